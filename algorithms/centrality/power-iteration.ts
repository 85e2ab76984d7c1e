/** What Katz's and eigenvector centrality share: scores are summed along the edges, round after round, until they settle. */
import { add, type Graph, type LocalIndex } from "../../src/program/index.js";

export const POWER_OPTIONS = {
  iterations: { type: "integer", default: 1000, min: 1, description: "the most rounds" },
  tolerance: { type: "number", default: 1e-6, min: 0, description: "the error allowed in all scores together" },
  weighted: { type: "boolean", description: "count an edge as its weight" },
} as const;

/** Where the protocol rounds scores, they travel this many times as finely as they last moved, and never coarser. */
const FINER = 256;
const COARSEST = 1e-4;
/** Scores that move by more than this in a round are taken to grow without end. */
const RUNAWAY = 1e100;
/** The rate of settling is taken over this many rounds. It is even, since scores swing between a bipartite graph's sides. */
const SPAN = 6;
/** After this many rounds, the rate is near its limit. */
const TELLING = 4 * SPAN;

export interface Settling {
  rounds: number;
  /** An estimate of the L1 distance that is left to go, for scores of length 1. */
  error: number;
  /** Each of the last rounds moved the scores this many times as far as the one before. */
  rate: number;
}

/** `rule` is given each vertex's sum of `score` over its in-edges, and says what its next score is. */
export async function settle(
  graph: Graph,
  score: Float64Array,
  { iterations, tolerance }: { iterations: number; tolerance: number },
  rule: (sums: Float64Array) => Promise<(v: LocalIndex) => number>,
): Promise<Settling> {
  const sums = graph.column(Float64Array);
  const moves: number[] = [];
  let [error, rate, precision] = [Infinity, 0, 0];
  while (moves.length < iterations && error > tolerance) {
    const [squares] = await graph.iterate({
      rounds: 1,
      tolerance: precision,
      total: (v) => score[v] * score[v],
      gather: { over: "in", reads: [score], sum: add },
      apply(v, sum) {
        sums[v] = sum;
      },
    });
    const next = await rule(sums);
    const moved = await graph.reduce(add, (v) => Math.abs(next(v) - score[v]));
    graph.update((v) => {
      score[v] = next(v);
    });
    const span = Math.min(SPAN, moves.length);
    moves.push(moved);
    if (span > 0) rate = moved === 0 ? 0 : (moved / moves[moves.length - 1 - span]) ** (1 / span);
    // Where the walks of an undirected graph fade, no round moves the scores by more than their count.
    const runaway = graph.directed || moves.length < TELLING ? RUNAWAY : 2 * graph.vertices;
    if (!(moved < runaway)) return { rounds: moves.length, error: Infinity, rate: span > 0 ? rate : Infinity };
    // The total of scores of length 1 is at most the root of their count, which bounds what rounding may have hidden.
    const [share, mostTotal] = [moved / Math.sqrt(squares || 1), Math.sqrt(graph.vertices)];
    const unsure = Math.max(share, precision * mostTotal);
    error =
      unsure < Number.EPSILON * mostTotal || unsure === 0
        ? 0
        : span > 0 && rate < 1
          ? (2 * unsure) / (1 - rate)
          : Infinity;
    if (graph.roundsValues && tolerance > 0) precision = Math.min(COARSEST, share / mostTotal / FINER);
  }
  return { rounds: moves.length, error, rate };
}

/** Scales the scores to a Euclidean length of 1, and says so if they have not settled. */
export async function finish(graph: Graph, score: Float64Array, end: Settling, tolerance: number): Promise<void> {
  if (end.error > tolerance) graph.notice(`the scores had not settled after ${end.rounds} rounds: raise --iterations`);
  const length = Math.sqrt(await graph.reduce(add, (v) => score[v] * score[v]));
  graph.update((v) => {
    score[v] /= length;
  });
}
