/**
 * Katz centrality: the walks that end at a vertex, where one of k edges counts alpha to the power k. That sum exists
 * only if alpha is below 1 over the graph's largest eigenvalue. The scores are scaled to a length of 1.
 */
import { defineAlgorithm, InputError } from "../../src/program/index.js";
import { outOfRange, refuseNegative } from "../support/weights.js";
import { finish, POWER_OPTIONS, type Settling, settle } from "./power-iteration.js";

const USUAL_ALPHA = 0.1;
/** Where that is too large, the default is this share of the limit. */
const SHARE_OF_LIMIT = 0.5;
/** With fewer rounds than this, scores that still gather speed may only be at their start. */
const TELLING_ROUNDS = 100;

const diverges = ({ error, rate, rounds }: Settling, iterations: number): boolean =>
  error === Infinity && !(rate < 1) && (rounds < iterations || rounds >= TELLING_ROUNDS);

export default defineAlgorithm({
  name: "katz",
  description: "Katz centrality: the walks that end at each vertex, the long ones counting less",
  options: {
    alpha: {
      type: "number",
      above: 0,
      description: "what each edge of a walk multiplies it by. Default: 0.1, or half its limit where 0.1 is too large",
    },
    ...POWER_OPTIONS,
  },
  usesWeights: ({ weighted }) => weighted,
  tolerance: ({ tolerance }) => tolerance,
  mayDiffer: ["iterations"],

  async run(graph, options) {
    refuseNegative(graph, "katz");
    for (let alpha = options.alpha ?? USUAL_ALPHA; ;) {
      const katz = graph.column(Float64Array, 1);
      const end = await settle(graph, katz, options, { next: (_v, sum) => 1 + alpha * sum });
      if (!diverges(end, options.iterations)) {
        await finish(graph, katz, end, options.tolerance);
        return { columns: { katz }, result: { alpha, iterations: end.rounds } };
      }
      // The scores grew by alpha times the eigenvalue in each round.
      const limit = Number((alpha / end.rate).toPrecision(2));
      if (!(limit > 0) && options.alpha === undefined) throw outOfRange(graph, "large", "a sum of scores");
      const cause = `is too large to converge on this graph${limit > 0 ? `, where it must be below about ${limit}` : ""}`;
      if (options.alpha !== undefined) throw new InputError(`--alpha ${alpha} ${cause}`);
      graph.notice(`an alpha of ${alpha} ${cause}: using --alpha ${SHARE_OF_LIMIT * limit}`);
      alpha = SHARE_OF_LIMIT * limit;
    }
  },
});
