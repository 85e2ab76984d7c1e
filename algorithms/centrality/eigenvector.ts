/**
 * Eigenvector centrality: a vertex's score is in proportion to the sum of the scores that point to it. It is found by
 * power iteration from equal scores, and scaled to a length of 1.
 */
import { add, defineAlgorithm } from "../../src/program/index.js";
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
    // The scores add up to 1 until the end, so their sums add up to the eigenvalue.
    const eigenvector = graph.column(Float64Array, 1 / graph.vertices);
    let eigenvalue = 0;
    const end = await settle(graph, eigenvector, options, async (sums) => {
      const total = await graph.reduce(add, (v) => sums[v]);
      if (total === Infinity) throw outOfRange(graph, "large", "a sum of scores");
      eigenvalue = total;
      return (v) => (total > 0 ? KEPT * eigenvector[v] + (1 - KEPT) * (sums[v] / total) : eigenvector[v]);
    });
    await finish(graph, eigenvector, end, options.tolerance);
    if (graph.directed && graph.edges > 0 && eigenvalue < graph.weights.least / 2)
      graph.notice("the graph has no cycle, so only the ends of its longest paths score: katz suits it better");
    return { columns: { eigenvector }, result: { eigenvalue, iterations: end.rounds } };
  },
});
