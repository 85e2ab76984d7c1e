/**
 * `iterate`: Gather-Apply-Scatter for any sum. It promises that `apply` is given the sum over all of a vertex's edges,
 * exactly or within the step's tolerance. Each replica sums its own edges, and each master keeps its mirrors' sums.
 *
 * There is one loop, in loop.ts, and it is made of three parts that are chosen apart:
 *
 * | Part                   | Choices                                                                        |
 * | ---------------------- | ------------------------------------------------------------------------------ |
 * | Who runs, schedules.ts | Everyone, changed sums or signals. By colour, or in place with sweeps.ts       |
 * | How edges are gathered | The kernel in row-sums.as.ts, or the program's function. gather.ts picks       |
 * | When it stops          | After its rounds, on a total that the program declares, or when quiet: stops.ts |
 */
import { IndexSet } from "../../../exchange/index-set.js";
import { FEW_MACHINES, roundsValues } from "../../../exchange/links.js";
import { nothingTold, Partials } from "../../../exchange/partials.js";
import { type Published, Publisher } from "../../../exchange/publisher.js";
import type { Slack } from "../../../exchange/quantizer.js";
import { HAS_ANY } from "../../../graph/shard.js";
import { add } from "../../../program/sums.js";
import { type AnyIteration, asVector } from "../../checks/step-fields.js";
import { edgeBits, reverse } from "../../directions.js";
import { type Colouring, Turns } from "../../schedulers/turns.js";
import type { StepContext } from "../../step-context.js";
import { type IterateContext, Round } from "./apply-loops.js";
import { IterateLoop, type Parts, USUAL_ROUNDS } from "./loop.js";
import { changedSums, changedSumsInTurns, everyRound, Scatter, signals } from "./schedules.js";
import { onTotals, whenQuiet } from "./stops.js";
import { withSweeps } from "./sweeps.js";

/** The share of a step's tolerance that quantized partial sums take. The published values take the rest. */
const PARTIALS_SHARE = 0.4;

/** How far off the masters' copies of partial sums may be, and the mirrors' copies of values. */
function slacksOf({ links, run }: StepContext, spec: AnyIteration): Record<"sums" | "values", Slack | undefined> {
  const { gather, scatter, rounds, tolerance = 0, anyOrder = true } = spec;
  const { quantized } = links.protocol;
  // In a step with rounds it is the program that lets precision follow convergence, by the tolerance that it gives.
  if (tolerance === 0 || (rounds !== undefined && !roundsValues(links))) return { sums: undefined, values: undefined };
  const free = anyOrder && !scatter && rounds === undefined && run.settings.engine !== "serializable";
  const adaptive = roundsValues(links) && free && (spec.until ? "nearest" : "cautious");
  const frugal = adaptive === "nearest" && links.peers.machines > FEW_MACHINES;
  const error = quantized && (gather?.sum ?? add).kind === "additive" ? PARTIALS_SHARE * tolerance : 0;
  // Two relative errors compound, so the second is a little less than what the first leaves.
  return {
    sums: error > 0 ? { error, adaptive, frugal } : undefined,
    values: { error: (tolerance - error) / (1 + error), adaptive, frugal },
  };
}

/** Carries the mirrors' sums. Where a step with rounds is quantized, it goes on from those of the last one like it. */
function partialsOf({ links, run }: StepContext, { gather, rounds }: AnyIteration, slack: Slack | undefined): Partials {
  const [sum, edges, lanes] = [gather?.sum ?? add, edgeBits(gather?.over ?? "all"), asVector(gather)?.lanes ?? 1];
  const [[read], [edgeColumn]] = [gather?.reads ?? [], gather?.edges ?? []];
  // They last as long as the first column that the gather reads.
  const keeper = read ? run.columns.describe(read) : edgeColumn && run.edgeColumns.describe(edgeColumn);
  const [kept, key] = [keeper && slack && rounds !== undefined ? keeper : { told: undefined }, `${edges} ${lanes}`];
  kept.told ??= {};
  kept.told[key] ??= nothingTold(links, sum, lanes);
  const told = kept.told[key];
  return new Partials(links, edges, sum, told, slack, lanes);
}

/** Publishes what the step's callbacks read, to the mirrors at which they read it. */
function publisherOf(
  { shard, links, run }: StepContext,
  { gather, scatter }: AnyIteration,
  scatters: Published | undefined,
  slack: Slack | undefined,
): Publisher {
  const scatterEdges = scatter && scatter.over !== "none" ? edgeBits(scatter.over) : 0;
  const everywhere = gather?.bothEnds || (scatter?.reads ?? []).length > 0;
  const readers = links.readers(everywhere ? HAS_ANY : scatterEdges | (gather ? edgeBits(reverse(gather.over)) : 0));
  const reads = new Set([...(gather?.reads ?? []), ...(scatter?.reads ?? [])]);
  const published = [...reads].map((column) => run.columns.published(shard, column, readers)).concat(scatters ?? []);
  return new Publisher(links, published, readers, slack);
}

function chooseSchedule(
  context: IterateContext,
  spec: AnyIteration,
  { round, active, publisher, partials, scatters, turns }: Omit<Parts, "schedule" | "stop">,
): Pick<Parts, "schedule" | "stop"> {
  const { gather, rounds, until, tolerance = 0, anyOrder = tolerance > 0 } = spec;
  const sweeps = gather && anyOrder && context.links.protocol.localSweeps && context.run.settings.engine === "sync";
  const behind = (): number => publisher.behind.length + partials.behind.length;
  if (rounds !== undefined || (until && sweeps))
    return { schedule: everyRound(rounds === undefined), stop: onTotals(context, spec, round, behind) };
  const scatter = new Scatter(context, spec);
  const stop = whenQuiet(spec, round, () => publisher.changed.size + active.size + behind(), turns);
  if (spec.scatter) {
    const counts = (scatters?.column ?? new Uint8Array(0)) as Uint8Array;
    return { schedule: signals(context, spec, scatter, { active, scatters: counts, turns }), stop };
  }
  if (turns) return { schedule: changedSumsInTurns(context, scatter, turns, active), stop };
  const schedule = changedSums(scatter);
  return sweeps ? withSweeps(context, spec, { scatter, schedule, stop, round }) : { schedule, stop };
}

function withCompiler(
  context: StepContext,
  { gather, scatter, apply, total, rounds = USUAL_ROUNDS }: AnyIteration,
): IterateContext {
  const { shard, links } = context;
  const edge = gather?.edge ?? asVector(gather)?.accumulate;
  const work = rounds * (shard.index.length + (edge || scatter ? shard.out.neighbours.length : 0));
  const compile = links.peers.workspace.loops.compilerFor(work, apply, total, edge, gather?.sum.combine, scatter?.when);
  return Object.assign(Object.create(context), { compile });
}

export function startIteration(given: StepContext, spec: AnyIteration, colouring?: Colouring): IterateLoop {
  const context = withCompiler(given, spec);
  const { shard } = context;
  const { scatter, rounds } = spec;
  const slacks = slacksOf(context, spec);
  const scatters =
    scatter && scatter.over !== "none"
      ? { column: new Uint8Array(shard.index.length), copy: new Uint8Array(shard.masters), lanes: 1 }
      : undefined;
  const round = new Round();
  round.total = spec.rescale ? 1 : 0;
  const shared = {
    round,
    partials: partialsOf(context, spec, slacks.sums),
    scatters,
    active: new IndexSet(shard.masters),
    publisher: publisherOf(context, spec, scatters, slacks.values),
    turns: colouring && rounds === undefined ? new Turns(colouring) : undefined,
  };
  return new IterateLoop(context, spec, { ...shared, ...chooseSchedule(context, spec, shared) });
}
