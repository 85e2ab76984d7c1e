/** Each rater's best unrated items, by the product of their factors. Every pair of a rater and an item is scored. */
import { add, type Graph, type Rows } from "../../src/program/index.js";
import { warnOfWork } from "../support/pairs.js";

/** A product of this many lanes takes about as long as one of the steps that `warnOfWork` counts. */
const LANES_A_STEP = 4;

export async function warnOfPairs(graph: Graph, rank: number): Promise<void> {
  const raters = await graph.reduce(add, (v) => +(graph.degree(v, "out") > 0));
  const items = await graph.reduce(add, (v) => +(graph.degree(v, "in") > 0));
  const what = `steps, to score each of ${items} items for each of ${raters} raters`;
  warnOfWork(graph, raters * items * Math.ceil(rank / LANES_A_STEP), what, "more machines share that work evenly");
}

export function recommendations(graph: Graph, factor: Float64Array, count: number): Promise<Rows> {
  return graph.bestMatches({
    count,
    vectors: factor,
    where: (v) => graph.degree(v, "out") > 0,
    among: (v) => graph.degree(v, "in") > 0,
    unlinked: true,
  });
}
