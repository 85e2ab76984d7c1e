/**
 * Eigenvector centrality: a vertex's score is in proportion to the sum of the scores that point to it. It is found by
 * power iteration from equal scores, and scaled to a length of 1.
 */
import { add, defineAlgorithm, type LocalIndex, max } from "../../src/program/index.js";
import { outOfRange, refuseNegative } from "../support/weights.js";
import { finish, POWER_OPTIONS, settle } from "./power-iteration.js";

/** A score keeps this share of itself in a round. With none, those of a bipartite graph would swing for ever. */
const KEPT = 0.2;

export default defineAlgorithm({
  name: "eigenvector",
  description: "Eigenvector centrality: a vertex matters as much as those that point to it",
  options: POWER_OPTIONS,
  usesWeights: ({ weighted }) => weighted,
  tolerance: ({ tolerance }) => tolerance,
  mayDiffer: ["iterations", "eigenvalue"],

  async run(graph, options) {
    refuseNegative(graph, "eigenvector");
    const outWeight = graph.column(Float64Array);
    await graph.iterate({
      rounds: 1,
      gather: { over: "out", sum: add, edge: (_from, weight) => weight },
      apply(v, sum) {
        outWeight[v] = sum;
      },
    });
    if ((await graph.reduce(max, (v) => outWeight[v])) === Infinity)
      throw outOfRange(graph, "large", "a sum of scores");

    // The scores add up to 1 until the end, so all that they pass along the edges is the eigenvalue.
    const eigenvector = graph.column(Float64Array, 1 / graph.vertices);
    const passed = (v: LocalIndex): number => eigenvector[v] * outWeight[v];
    const end = await settle(graph, eigenvector, options, {
      total: passed,
      next: (v, sum, total) => (total > 0 ? KEPT * eigenvector[v] + (1 - KEPT) * (sum / total) : eigenvector[v]),
    });
    const eigenvalue = await graph.reduce(add, passed);
    await finish(graph, eigenvector, end, options.tolerance);
    if (graph.directed && graph.edges > 0 && eigenvalue < graph.weights.least / 2)
      graph.notice("the graph has no cycle, so only the ends of its longest paths score: katz suits it better");
    return { columns: { eigenvector }, result: { eigenvalue, iterations: end.rounds } };
  },
});
