/**
 * Alternating least squares: a vector for each source and each target, whose products come near the weights of the
 * edges between them. With one side held still, each vertex of the other has a small linear system, and its terms are
 * one vector gather. The penalty grows with the vertex's count of ratings, as in Zhou and others' ALS-WR.
 */
import { add, defineAlgorithm, type Graph, InputError, type LocalIndex } from "../../src/program/index.js";
import { outOfRange } from "../support/weights.js";
import { solvePacked } from "./cholesky.js";
import { type ExactSums, exactSums } from "./exact-sums.js";
import { recommendations, warnOfPairs } from "./recommend.js";

/** The systems magnify rounding by up to the square of the greatest rating over the regularisation. */
const MILD_RATIO = 1000;

/** Where the order of adding, and so the cut, would show in the factors. */
function sumsForLargeRatings(graph: Graph, lanes: number, regularisation: number): ExactSums | undefined {
  const rating = Math.max(graph.weights.greatest, -graph.weights.least);
  if (rating <= MILD_RATIO * regularisation) return undefined;
  // No solved vector's square is above that of the rating over the regularisation, or zeros would fit better.
  const greatest = Math.max(1, rating ** 2, rating ** 2 / regularisation);
  const exact = exactSums(lanes, graph.edges, greatest, 2 ** -36 * regularisation);
  if (!exact) graph.notice("ratings this large beside --regularisation leave the factors to rounding: scale them down");
  return exact;
}

export default defineAlgorithm({
  name: "als",
  description: "Factors of a matrix of ratings, whose rows are the sources and whose columns are the targets",
  options: {
    rank: { type: "integer", default: 8, min: 1, max: 256, description: "the length of each vertex's vector" },
    sweeps: { type: "integer", default: 10, min: 1, description: "how often each side is solved" },
    regularisation: {
      type: "number",
      default: 0.05,
      above: 0,
      description: "the penalty on a vector's square, for each rating",
    },
    tolerance: {
      type: "number",
      above: 0,
      max: 0.01,
      description: "the relative error allowed in each sum. Default: none",
    },
    recommend: { type: "integer", min: 1, description: "in place of the factors, each rater's N best unrated items" },
  },
  // The systems magnify an error in their sums, by about this much on ordinary ratings.
  tolerance: ({ tolerance = 0 }) => Math.max(1e-6, 1000 * tolerance),

  async run(graph, { rank, sweeps, regularisation, tolerance, recommend }) {
    if (!graph.directed)
      throw new InputError("als needs edges that run from raters to what they rate: give --directed");
    const both = await graph.reduce(add, (v) => +(graph.degree(v, "in") > 0 && graph.degree(v, "out") > 0));
    if (both > 0)
      throw new InputError(
        `als needs a two-mode graph, and ${both} of the vertices both rate and are rated: give --two-mode`,
      );

    if (graph.edges > 0 && graph.weights.least === 1 && graph.weights.greatest === 1)
      graph.notice("every rating is 1 (--weight-column names the column of ratings)");

    if (recommend) await warnOfPairs(graph, rank);

    const factor = graph.column(Float64Array, 0, rank);
    graph.update((v) => {
      if (graph.degree(v, "in") === 0) return;
      for (let i = 0; i < rank; i++) factor[v * rank + i] = graph.random(graph.index[v], i);
    });

    /** The lower triangle of Σ x·xᵀ, row by row, and then Σ rating·x. */
    const triangle = (rank * (rank + 1)) / 2;
    const accumulate = (sums: Float64Array, from: LocalIndex, rating: number): void => {
      for (let i = 0, at = 0, first = from * rank; i < rank; i++) {
        const x = factor[first + i];
        for (let j = 0; j <= i; j++) sums[at++] += x * factor[first + j];
        sums[triangle + i] += x * rating;
      }
    };
    const terms = new Float64Array(triangle + rank);
    const exact = tolerance ? undefined : sumsForLargeRatings(graph, terms.length, regularisation);
    const gather = { reads: [factor], sum: add, lanes: exact?.lanes ?? terms.length, accumulate };
    if (exact) {
      gather.accumulate = (sums, from, rating) => {
        accumulate(terms, from, rating);
        exact.add(sums, terms);
      };
    }
    for (let half = 0; half < 2 * sweeps; half++) {
      const over = half % 2 === 0 ? "out" : "in";
      await graph.iterate({
        rounds: 1,
        tolerance,
        gather: { over, ...gather },
        apply(v, sums) {
          const ratings = graph.degree(v, over);
          if (ratings > 0) factor.set(solvePacked(exact?.join(sums) ?? sums, rank, regularisation * ratings), v * rank);
        },
      });
      graph.progress((half + 1) / (2 * sweeps));
    }

    const squares = await graph.reduceEdges({
      reads: [factor],
      sum: add,
      term(source, rating, target) {
        let error = rating;
        for (let i = 0; i < rank; i++) error -= factor[source * rank + i] * factor[target * rank + i];
        return error * error;
      },
    });
    if (!Number.isFinite(squares))
      throw outOfRange(graph, "large", "the squares of the factors beside the regularisation");
    const result = { rmse: Math.sqrt(squares / Math.max(1, graph.edges)) };
    if (!recommend) return { columns: { factor }, result };
    return { rows: await recommendations(graph, factor, recommend), vertexColumns: ["other"], result };
  },
});
