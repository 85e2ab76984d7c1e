/**
 * PageRank: each vertex's share of a random walk that follows an edge with probability `damping`, and otherwise,
 * or from a sink, jumps. The ranks add up to 1.
 */
import {
  add,
  defineAlgorithm,
  type GlobalIndex,
  type Graph,
  InputError,
  type LocalIndex,
} from "../../src/program/index.js";
import { outOfRange, refuseNegative } from "../support/weights.js";
import { localRanks } from "./local-ranks.js";
import { precisionOf, totalWithin } from "./rank-precision.js";

const DEFAULT_TOLERANCE = 1e-6;
/** Below this a double loses digits. */
const LEAST_NORMAL = 2 ** -1022;

/** Each vertex's share of the jumps, if they are not spread evenly over all. */
async function jumpsOf(graph: Graph, vertices?: GlobalIndex[], attribute?: string): Promise<Float64Array | undefined> {
  const targets = new Set(vertices);
  if (attribute === undefined)
    return vertices && graph.column(Float64Array, (v) => (targets.has(graph.index[v]) ? 1 / targets.size : 0));
  const weight = await graph.attribute(attribute, 0);
  const total = await graph.reduce(add, (v) => {
    if (weight[v] < 0) throw new InputError(`--personalize-by cannot use the negative value ${weight[v]}`);
    return !vertices || targets.has(graph.index[v]) ? weight[v] : 0;
  });
  if (total === 0 || total === Infinity)
    throw new InputError(`--personalize-by needs a finite total above 0, and "${attribute}" adds up to ${total}`);
  return graph.column(Float64Array, (v) => (!vertices || targets.has(graph.index[v]) ? weight[v] / total : 0));
}

/** The total weight of each vertex's out-edges. */
async function outflowOf(graph: Graph, damping: number, weighted: boolean): Promise<Float64Array> {
  const outflow = graph.column(Float64Array, (v) => graph.degree(v, "out"));
  if (!weighted) return outflow;
  await graph.iterate({
    rounds: 1,
    gather: { over: "out", sum: add, edge: (_, weight) => weight },
    apply(v, sum) {
      // Ranks, from (1 − damping)/n up to 1, will be divided by it.
      if (sum > 0 && sum < LEAST_NORMAL) throw outOfRange(graph, "small", "a rank over its vertex's weights");
      if ((1 - damping) / graph.vertices / sum < LEAST_NORMAL)
        throw outOfRange(graph, "large", "a rank over its vertex's weights");
      outflow[v] = sum;
    },
  });
  return outflow;
}

export default defineAlgorithm({
  name: "pagerank",
  description: "The share of a random walk that each vertex gets",
  options: {
    damping: { type: "number", default: 0.85, min: 0, below: 1, description: "the chance of following an edge" },
    iterations: { type: "integer", min: 0, description: "run exactly this many rounds from 1/n" },
    tolerance: { type: "number", min: 1e-12, description: "the most L1 distance from the exact ranks (default 1e-6)" },
    weighted: { type: "boolean", description: "choose among a vertex's edges by weight" },
    personalize: { type: "vertices", description: "jump to these vertices alone" },
    personalizeBy: { type: "string", description: "jump in proportion to this vertex attribute" },
  },
  usesWeights: ({ weighted }) => weighted,
  refuse: ({ iterations, tolerance }) =>
    iterations !== undefined && tolerance !== undefined ? "give --iterations or --tolerance, not both" : undefined,
  tolerance: ({ iterations, tolerance = DEFAULT_TOLERANCE }) => (iterations === undefined ? tolerance : 0),
  reached: (rank) => rank > 0,

  async run(graph, { damping, iterations, tolerance = DEFAULT_TOLERANCE, weighted, personalize, personalizeBy }) {
    refuseNegative(graph, "pagerank");
    const outflow = await outflowOf(graph, damping, weighted);
    const uniform = 1 / graph.vertices;
    const personal = await jumpsOf(graph, personalize, personalizeBy);
    const jump = personal ? (v: LocalIndex): number => personal[v] : (): number => uniform;

    const rank = graph.column(Float64Array);
    /** What a vertex passes along each unit of weight. It is all that its neighbours read. */
    const share = graph.column(Float64Array);
    const setRank = (v: LocalIndex, value: number): void => {
      const out = outflow[v];
      share[v] = out > 0 ? value / out : 0;
      rank[v] = value;
    };
    const gather = { over: "in", reads: [share], sum: add } as const;

    if (iterations !== undefined) {
      graph.update((v) => setRank(v, uniform));
      await graph.iterate({
        rounds: iterations,
        gather,
        total: (v) => (outflow[v] > 0 ? 0 : rank[v]),
        apply: (v, sum, sinks) => setRank(v, (1 - damping + damping * sinks) * jump(v) + damping * sum),
      });
      return { columns: { rank } };
    }

    const { allowedMove, ...limits } = precisionOf(graph, damping, tolerance, personal !== undefined);
    const next = (v: LocalIndex, sum: number, returning: number): number =>
      (1 - damping + returning) * jump(v) + damping * sum;
    graph.update((v) => setRank(v, jump(v)));
    const ending = await graph.iterate({
      gather,
      // What jumps beyond 1 − d: the sinks' rank, and a share of any drift in the total. Leaving it out only scales the ranks.
      total: (v) => (outflow[v] > 0 ? 1 - damping : 1) * rank[v] - (1 - damping) * uniform,
      apply(v, sum, returning) {
        const before = rank[v];
        const after = next(v, sum, returning);
        setRank(v, after);
        return Math.abs(after - before) - allowedMove * after;
      },
      until: (beyondAllowed) => beyondAllowed <= 0,
      ...limits,
    });
    const total = await totalWithin({ graph, damping, tolerance, weighted, rank, gather, next, setRank, ending });
    graph.update((v) => {
      rank[v] /= total;
    });
    return { columns: { rank } };
  },

  async explore(graph, { damping, iterations, tolerance = DEFAULT_TOLERANCE, personalize, personalizeBy }) {
    if (!personalize || personalizeBy !== undefined || iterations !== undefined) return undefined;
    const rows = await localRanks(graph, personalize, damping, tolerance);
    return rows && { rows };
  },
});
