/** Modularity on one graph, which may be contracted: how to measure it, and what a vertex gains by a move. */
import { add, type Graph, type LabelCounts } from "../../src/program/index.js";
import { outOfRange, refuseNegative } from "../support/weights.js";

export const MODULARITY_OPTIONS = {
  weighted: { type: "boolean", description: "count an edge as its weight" },
  resolution: { type: "number", min: 0, description: "above 1 favours smaller communities (default 1)" },
} as const;

export interface Level {
  graph: Graph;
  /** The weight of each vertex's edges. A loop has both its ends there. */
  strength: Float64Array;
  /** Twice the weight of all edges. */
  total: number;
  /** How much the edges that chance would put inside a community count against it. */
  resolution: number;
}

/** A power of two near `total`. In this unit no product of weights overflows or vanishes, and none is rounded anew. */
export function unitOf(total: number): number {
  return 2 ** Math.floor(Math.log2(total));
}

async function weightWithin(graph: Graph, community?: Int32Array): Promise<Float64Array> {
  const weights = graph.column(Float64Array);
  await graph.iterate({
    rounds: 1,
    gather: {
      over: "all",
      reads: community ? [community] : [],
      bothEnds: true,
      sum: add,
      edge: (from, weight, to) =>
        from === to ? 2 * weight : !community || community[from] === community[to] ? weight : 0,
    },
    apply(v, sum) {
      weights[v] = sum;
    },
  });
  return weights;
}

export async function levelOf(graph: Graph, resolution: number): Promise<Level> {
  const strength = await weightWithin(graph);
  return { graph, strength, total: await graph.reduce(add, (v) => strength[v]), resolution };
}

/** The simple undirected graph beneath the input. */
export async function firstLevel(input: Graph, algorithm: string, weighted: boolean, resolution = 1): Promise<Level> {
  refuseNegative(input, algorithm);
  // Each edge counts at both its ends, and as much again is left for rounding.
  if (4 * input.weights.mean * input.edges === Infinity) throw outOfRange(input, "large", "their total");
  return levelOf(await input.undirected(weighted ? "sum" : "one"), resolution);
}

export async function modularityOf(
  { graph, strength, total, resolution }: Level,
  community: Int32Array,
): Promise<number> {
  if (total === 0) return 0;
  const inside = await weightWithin(graph, community);
  const volume = graph.column(Float64Array);
  await graph.sumByLabel(community, (v) => strength[v], volume);
  const unit = unitOf(total);
  const whole = total / unit;
  return graph.reduce(
    add,
    (v) => (inside[v] / unit - (resolution * (strength[v] / unit) * (volume[v] / unit)) / whole) / whole,
  );
}

/** The community next to `v` that it gains most by moving to, and the modularity that it gains, which may be 0. */
export function bestMove(
  { strength, total, resolution }: Level,
  v: number,
  own: number,
  ownVolume: number,
  { size, labels, amounts, alongside }: LabelCounts,
): [target: number, gain: number] {
  const unit = unitOf(total);
  const pull = resolution * (strength[v] / total);
  let stay = -pull * ((ownVolume - strength[v]) / unit);
  let [best, target] = [-Infinity, -1];
  for (let i = 0; i < size; i++) {
    const amount = amounts[i] / unit;
    const score = amount - pull * (alongside[i] / unit);
    if (labels[i] === own) stay += amount;
    else if (score > best || (score === best && labels[i] < target)) [best, target] = [score, labels[i]];
  }
  return [target, Math.max(0, (2 * (best - stay)) / (total / unit))];
}
