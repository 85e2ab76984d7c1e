/** Hands the steps that any engine can run, `iterate`, `relax` and `unite`, to the engine of the run. */
import { HAS_ANY } from "../graph/shard.js";
import { allReduce } from "../net/collectives.js";
import type { Relaxation } from "../program/steps.js";
import { min } from "../program/sums.js";
import type { AnyIteration } from "./checks/step-fields.js";
import { edgeBits, reverse } from "./directions.js";
import { refresh } from "./refresh.js";
import { runAsynchronously } from "./schedulers/async-engine.js";
import type { Stepper } from "./schedulers/stepper.js";
import { runInSupersteps } from "./schedulers/sync-engine.js";
import type { Colouring } from "./schedulers/turns.js";
import type { StepContext } from "./step-context.js";
import { unite } from "./steps/components/index.js";
import { localPieces } from "./steps/components/local-pieces.js";
import { startIteration } from "./steps/iterate/index.js";
import { startRelaxation } from "./steps/relax/index.js";

async function drive(context: StepContext, step: Stepper, inRounds = false): Promise<void> {
  try {
    await (context.run.settings.engine === "async" && !inRounds ? runAsynchronously : runInSupersteps)(context, step);
    step.finish?.();
  } finally {
    step.release();
  }
}

/** Returns each round's total. With `until` it returns the last total, and whether the step gave up. */
export async function driveIteration(
  context: StepContext,
  spec: AnyIteration,
  colouring: Colouring | undefined,
): Promise<number[]> {
  const { run } = context;
  const step = startIteration(context, spec, colouring);
  if (spec.rounds !== undefined) run.needsRounds();
  await drive(context, step, spec.rounds !== undefined);
  const { totals, total, gaveUp } = step.outcome();
  if (!spec.until) return totals;
  // Under the async engine each machine counts its own rounds.
  return [total, ...(run.settings.engine === "async" ? await allReduce(run.peers, "control", [+gaveUp]) : [+gaveUp])];
}

export async function driveRelaxation(context: StepContext, spec: Relaxation): Promise<void> {
  const { run, shard, links } = context;
  await drive(context, await startRelaxation(context, spec));
  run.columns.handBack(shard, spec.into, links.readers(edgeBits(reverse(spec.over))), spec.sum.identity);
  if (spec.via) run.columns.handBack(shard, spec.via, 0, -1);
}

export async function driveUnion(
  context: StepContext,
  label: Int32Array | undefined,
  least: Int32Array,
): Promise<void> {
  const { run, shard } = context;
  run.columns.takeOver(shard, least, 0);
  if (label) await refresh(context, [label], HAS_ANY);
  if (label || run.settings.engine !== "async") return unite(context, label, least);
  // With no rounds to count, the pieces' names spread as any other monotone value does.
  localPieces(context, undefined, least).nameAll();
  const into = run.columns.create(shard, Float64Array, 0, 1);
  into.set(least.subarray(0, shard.masters));
  const same = (value: number): number => value;
  await driveRelaxation(context, { over: "all", sum: min, into, edge: same, bestOffer: same });
  least.set(into);
}
