/**
 * PageRank: each vertex's share of a random walk that follows an edge with probability `damping`, and otherwise,
 * or from a sink, jumps. The ranks add up to 1.
 */
import { add, defineAlgorithm, InputError, type LocalIndex } from "../src/program/index.js";

const DEFAULT_TOLERANCE = 1e-6;

export default defineAlgorithm({
  name: "pagerank",
  description: "The share of a random walk that each vertex gets",
  options: {
    damping: { type: "number", default: 0.85, min: 0, below: 1, description: "the chance of following an edge" },
    iterations: { type: "integer", min: 0, description: "run exactly this many rounds from 1/n" },
    tolerance: { type: "number", min: 1e-12, description: "the most L1 distance from the exact ranks (default 1e-6)" },
    weighted: { type: "boolean", description: "choose among a vertex's edges by weight" },
    personalize: { type: "vertices", description: "jump to these vertices alone" },
  },
  usesWeights: ({ weighted }) => weighted,
  refuse: ({ iterations, tolerance }) =>
    iterations !== undefined && tolerance !== undefined ? "give --iterations or --tolerance, not both" : undefined,
  tolerance: ({ iterations, tolerance = DEFAULT_TOLERANCE }) => (iterations === undefined ? tolerance : 0),

  async run(graph, { damping, iterations, tolerance = DEFAULT_TOLERANCE, weighted, personalize }) {
    if (graph.weights.least < 0) throw new InputError(`pagerank cannot use the negative weight ${graph.weights.least}`);
    const outflow = graph.column(Float64Array, (v) => graph.degree(v, "out"));
    if (weighted) {
      await graph.iterate({
        rounds: 1,
        gather: { over: "out", sum: add, edge: (_, weight) => weight },
        apply(v, sum) {
          outflow[v] = sum;
        },
      });
    }

    const uniform = 1 / graph.vertices;
    const targets = new Set(personalize);
    const personal =
      personalize && graph.column(Float64Array, (v) => (targets.has(graph.index[v]) ? 1 / targets.size : 0));
    const jump = (v: LocalIndex): number => (personal === undefined ? uniform : personal[v]);

    const rank = graph.column(Float64Array);
    /** What a vertex passes along each unit of weight. It is all that its neighbours read. */
    const share = graph.column(Float64Array);
    const setRank = (v: LocalIndex, value: number): void => {
      rank[v] = value;
      share[v] = outflow[v] > 0 ? value / outflow[v] : 0;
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

    // The sinks' rank would wake every vertex in every round. Leaving it out only scales the solution.
    // Sums that are out by a share e leave the ranks out by e·d/(1 − d), and scaling them at most doubles that.
    graph.update((v) => setRank(v, jump(v)));
    await graph.iterate({
      gather,
      tolerance: Math.min(0.1, (tolerance * (1 - damping)) / (2 * damping)),
      apply: (v, sum) => setRank(v, (1 - damping) * jump(v) + damping * sum),
    });
    const total = await graph.reduce(add, (v) => rank[v]);
    graph.update((v) => setRank(v, rank[v] / total));
    return { columns: { rank } };
  },
});
