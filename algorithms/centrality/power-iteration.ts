/** What Katz's and eigenvector centrality share: scores are summed along the edges, round after round, until they settle. */
import { add, type Graph, type Iteration, type LocalIndex } from "../../src/program/index.js";

export const POWER_OPTIONS = {
  iterations: { type: "integer", default: 1000, min: 1, description: "the most rounds" },
  tolerance: { type: "number", default: 1e-6, min: 0, description: "the error allowed in all scores together" },
  weighted: { type: "boolean", description: "count an edge as its weight" },
} as const;

/** The error is estimated after each lap of rounds. They are even, since scores swing between a bipartite graph's sides. */
const LAP = { least: 4, most: 64 };
/** Where the protocol rounds scores, they travel this many times as finely as they will move, and never coarser. */
const [FINER, COARSEST] = [64, 1e-4];
/** Scores that move by more than this in a round are taken to grow without end. */
const RUNAWAY = 1e100;
/** After this many rounds, the rate of such growth is near its limit. */
const TELLING = 24;

export interface Rule extends Pick<Iteration, "total"> {
  /** The score of `v` after a round, from the sum of the scores on its in-edges. */
  next(v: LocalIndex, sum: number, total: number): number;
}

export interface Settling {
  rounds: number;
  /** An estimate of the L1 distance that is left to go, for scores of length 1. */
  error: number;
  /** Each of the last rounds moved the scores this many times as far as the one before. */
  rate: number;
}

export async function settle(
  graph: Graph,
  score: Float64Array,
  { iterations, tolerance }: { iterations: number; tolerance: number },
  { total, next }: Rule,
): Promise<Settling> {
  const move = graph.column(Float64Array);
  const apply = (v: LocalIndex, sum: number, all: number): void => {
    const value = next(v, sum, all);
    move[v] = Math.abs(value - score[v]);
    score[v] = value;
  };
  // Scores of length 1 add up to no more than this, which bounds what rounding may hide.
  const mostTotal = Math.sqrt(graph.vertices);
  let [rounds, error, rate, before, precision, lap] = [0, Infinity, Number.NaN, Number.NaN, 0, 2];
  while (rounds < iterations && error > tolerance) {
    lap = Math.min(lap, iterations - rounds);
    await graph.iterate({
      rounds: lap,
      tolerance: precision,
      total,
      gather: { over: "in", reads: [score], sum: add },
      apply,
    });
    rounds += lap;
    const moved = await graph.reduce(add, (v) => move[v]);
    [rate, before] = [moved === 0 ? 0 : (moved / before) ** (1 / lap), moved];
    // Where the walks of an undirected graph fade, no round moves the scores by more than their count.
    if (!(moved < (graph.directed || rounds < TELLING ? RUNAWAY : 2 * graph.vertices)))
      return { rounds, error: Infinity, rate };
    const share = moved / Math.sqrt((await graph.reduce(add, (v) => score[v] * score[v])) || 1);
    const unsure = Math.max(share, precision * mostTotal);
    error = unsure <= Number.EPSILON * mostTotal ? 0 : rate < 1 ? (2 * unsure) / (1 - rate) : Infinity;
    // The next lap is about a third of the rounds that seem to be left.
    const left = rate < 1 ? Math.log(tolerance / error) / Math.log(rate) : 0;
    lap = Math.max(LAP.least, Math.min(LAP.most, rounds + (rounds % 2), 2 * Math.round(left / 6 || 0)));
    if (graph.roundsValues && tolerance > 0)
      precision = Math.min(COARSEST, (share * (rate < 1 ? rate ** lap : 1)) / mostTotal / FINER);
  }
  return { rounds, error, rate };
}

/** Scales the scores to a Euclidean length of 1, and says so if they have not settled. */
export async function finish(graph: Graph, score: Float64Array, end: Settling, tolerance: number): Promise<void> {
  if (end.error > tolerance) graph.notice(`the scores had not settled after ${end.rounds} rounds: raise --iterations`);
  const length = Math.sqrt(await graph.reduce(add, (v) => score[v] * score[v]));
  graph.update((v) => {
    score[v] /= length;
  });
}
