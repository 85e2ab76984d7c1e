/**
 * `bestMatches`: for each vertex, the few others that score highest with it, by shared neighbours or by dot product.
 * A vertex's matches are found on its master, and no score travels. The answer is the same on any cut.
 */
import type { Matching, NeighbourMatching, VectorMatching } from "../../../program/neighbourhoods.js";
import type { Rows } from "../../../program/output.js";
import { checkFields, type FieldsOf } from "../../../runtime/choice.js";
import type { StepContext } from "../../step-context.js";
import { Best } from "./best.js";
import { matchByNeighbours } from "./by-neighbours.js";
import { matchByVectors } from "./by-vectors.js";

const COMMON = { count: true, where: true, unlinked: true } as const;
const BY_NEIGHBOURS: FieldsOf<NeighbourMatching> = { ...COMMON, shared: true, alongside: true, score: true };
const BY_VECTORS: FieldsOf<VectorMatching> = { ...COMMON, vectors: true, among: true };

export async function bestMatches(context: StepContext, spec: Matching): Promise<Rows> {
  const { run, shard } = context;
  const { count, where, unlinked = false } = spec;
  checkFields("field of bestMatches", spec, "vectors" in spec ? BY_VECTORS : BY_NEIGHBOURS);
  if (!("vectors" in spec) && typeof spec.shared !== "function") throw new Error("bestMatches needs shared or vectors");
  if (!(Number.isInteger(count) && count >= 1)) throw new Error("the count of bestMatches is a whole number from 1");
  run.needsRounds();
  const { seekers, room, sizes, others, scores } = await run.journal.call(["bestMatches"], async () => {
    const seekers = context.everyone.subarray(0, shard.masters).filter((v) => !where || where(v));
    const search = {
      context,
      seekers,
      unlinked,
      best: new Best(seekers.length, Math.min(count, shard.facts.vertices)),
    };
    await ("vectors" in spec ? matchByVectors(search, spec) : matchByNeighbours(search, spec));
    return { seekers, ...search.best.ranked() };
  });
  return {
    columns: { other: Int32Array, score: Float64Array },
    fill(add: Parameters<Rows["fill"]>[0]): void {
      for (let row = 0; row < seekers.length; row++)
        for (let cell = row * room; cell < row * room + sizes[row]; cell++)
          add(shard.index[seekers[row]], others[cell], scores[cell]);
    },
  };
}
