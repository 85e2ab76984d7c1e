/** The one loop of `iterate`. Its methods are a superstep's stages, in the order in which a scheduler calls them. */
import { IndexSet } from "../../../exchange/index-set.js";
import { type Batches, type End, roundsValues } from "../../../exchange/links.js";
import type { Partials } from "../../../exchange/partials.js";
import type { Published, Publisher } from "../../../exchange/publisher.js";
import { Questions } from "../../../exchange/questions.js";
import { HAS_ANY } from "../../../graph/shard.js";
import type { Batch } from "../../../net/peers.js";
import { add } from "../../../program/sums.js";
import type { NumberArray } from "../../../runtime/arrays.js";
import { overRows, type RowLoop } from "../../../runtime/hot-loops.js";
import { iterationChecks, type ReadCheck } from "../../checks/stale-reads.js";
import { type AnyIteration, asVector } from "../../checks/step-fields.js";
import { adjacencies, arcCount, arcsOf, edgeBits, reverse } from "../../directions.js";
import { restoreArrays, type State } from "../../recovery/journal.js";
import type { Stepper } from "../../schedulers/stepper.js";
import type { Turns } from "../../schedulers/turns.js";
import type { IterateContext } from "./apply-loops.js";
import { applyLoop, type Round, wholeSums } from "./apply-loops.js";
import { Gather } from "./gather.js";
import { WINDOW } from "./kernel-rows.js";
import type { Plan, Schedule } from "./schedules.js";
import type { Stop } from "./stops.js";

/** In place, masters that are gathered together do not see each other's news. They are this share of all, or this many. */
const SWEPT_TOGETHER = { share: 1 / 512, least: 8 };
/** In place, active masters run at most so often in a round, and over at most this share of the edges in all. */
const REPEATS = { most: 16, share: 1 / 4 };
/** A step that runs until it settles is taken to have about so many rounds. */
export const USUAL_ROUNDS = 40;
/** With a lower mean degree, a sweep has few windows that are worth sharing among threads. */
const SHARED_SWEEP_DEGREE = 16;
const NONE = new Int32Array(0);

export interface Parts {
  schedule: Schedule;
  stop: Stop;
  round: Round;
  /** The masters that will run. */
  active: IndexSet;
  publisher: Publisher;
  partials: Partials;
  /** For `signals` in schedules.ts. */
  scatters: Published | undefined;
  /** Under the serializable engine. */
  turns: Turns | undefined;
}

export class IterateLoop implements Stepper {
  readonly gatherKind: "gather" | "signal";
  readonly combineVotes: Stepper["combineVotes"];
  readonly votesByRoot: boolean;
  private plan: Plan = {};
  /** The masters that the next apply runs, or that the last one ran. Without it, all. */
  private running: Int32Array | undefined;
  private readonly sums: Gather | undefined;
  /** The replicas whose partial sum has changed, where that is what wakes a master. */
  private readonly moved: IndexSet | undefined;
  private readonly questions: Questions;
  private readonly mirrorSlots: IndexSet;
  /** The edges of the mirrors that speak in the second exchange. */
  private readonly speakers: number;
  private readonly whole: RowLoop | undefined;
  private readonly applyWindow: RowLoop;
  private readonly readChecks: ReadCheck[];

  constructor(
    private readonly context: IterateContext,
    private readonly spec: AnyIteration,
    private readonly parts: Parts,
  ) {
    const { shard, links } = context;
    const { gather, scatter } = spec;
    const { wakes } = parts.schedule;
    const [sum, lanes, gatherEdges] = [gather?.sum ?? add, asVector(gather)?.lanes, edgeBits(gather?.over ?? "all")];
    this.gatherKind = wakes === "signals" ? "signal" : "gather";
    this.combineVotes = parts.turns && Math.max;
    this.votesByRoot = wakes === "always" && !!spec.until && roundsValues(links);
    this.speakers = !scatter ? gatherEdges : scatter.over === "none" ? HAS_ANY : edgeBits(reverse(scatter.over));
    this.moved = wakes === "sums" ? new IndexSet(shard.index.length) : undefined;
    this.questions = new Questions(links, gatherEdges);
    this.mirrorSlots = new IndexSet(links.mirrors);
    this.readChecks = iterationChecks(context, spec);
    this.sums = gather && new Gather(context, gather, this.moved);
    if (spec.rounds !== undefined || (this.sums?.meanDegree ?? 0) >= SHARED_SWEEP_DEGREE)
      this.sums?.expect(spec.rounds ?? USUAL_ROUNDS);
    const window = this.sums?.window ?? new Float64Array(WINDOW);
    const arrays = this.sums && { partial: this.sums.partial, received: parts.partials.told.held, window };
    this.whole = arrays && context.compile(wholeSums)(shard, sum, { ...arrays, lanes: lanes ?? 1 });
    const term = wakes === "always" ? spec.total : undefined;
    const [vectorSums, scatters] = [lanes ? new Float64Array(lanes) : undefined, parts.scatters?.column as Uint8Array];
    this.applyWindow = context.compile(applyLoop)(spec, term, window, vectorSums, scatters, parts.round);
  }

  get finished(): boolean {
    return this.parts.stop.finished?.() ?? false;
  }

  /** After a signal a master always asks. After a changed sum it asks only if it may not remember the others. */
  get asks(): boolean {
    const { schedule, round, turns } = this.parts;
    if (!this.sums || schedule.wakes === "always") return false;
    return schedule.wakes === "signals" || (!this.context.links.protocol.differences && (round.number > 0 || !!turns));
  }

  private get runningMasters(): Int32Array {
    return this.running ?? this.context.everyone.subarray(0, this.context.shard.masters);
  }

  sync(): Batches {
    const { publisher, schedule, round } = this.parts;
    this.sums?.invalidate();
    return schedule.wakes === "always"
      ? publisher.packAll(round.number)
      : publisher.pack(this.runningMasters, round.number);
  }

  readSync(from: number, body: Uint8Array): void {
    const { publisher, schedule, round } = this.parts;
    const noting = schedule.wakes === "signals" || (schedule.wakes === "sums" && round.number > 0);
    const slots = publisher.unpack(from, body, noting);
    schedule.synced?.(slots);
    this.sums?.invalidate();
  }

  votes(): number[] {
    return this.parts.stop.votes();
  }

  begin(votes: readonly number[]): boolean {
    return this.parts.stop.goesOn(votes);
  }

  gather(): Batches {
    const { schedule, publisher, round } = this.parts;
    const { shard, links } = this.context;
    const { sums } = this;
    for (const check of this.readChecks) check.run(this.runningMasters);
    this.plan = schedule.plan(publisher.changed.take(), round.number);
    const { due, everyone } = this.plan;
    if (schedule.wakes === "signals") return links.pack(this.end("mirrors"), this.wake(due ?? NONE));
    if (!sums) return [];
    if (due) sums.atListed(due);
    else sums.atRange(shard.masters, shard.index.length, !everyone);
    const slots = everyone ? links.slotsOf(this.end("mirrors")) : this.wake(this.moved?.take() ?? NONE);
    return this.parts.partials.pack(slots, sums.partial, round.number);
  }

  /** The masters' own sums, while the mirrors' travel. In place, they wait for `apply`. */
  meanwhile(): void {
    const { due, everyone, inPlace } = this.plan;
    if (due || (everyone && inPlace)) return;
    const { shard, links } = this.context;
    // With nothing to wait for, the main thread applies while the helpers gather.
    this.sums?.atRange(0, shard.masters, !everyone, everyone && links.peers.machines === 1);
    if (this.moved) this.parts.active.addAll(this.moved.take());
  }

  readGather(from: number, body: Uint8Array): void {
    const { links, shard } = this.context;
    const signalled = this.parts.schedule.wakes === "signals";
    const slots = signalled ? links.unpack(this.end("masters"), from, body)[0] : this.parts.partials.unpack(from, body);
    if (this.plan.everyone) return;
    for (let i = 0; i < slots.length; i++) this.parts.active.add(shard.slotMaster[slots[i]]);
    if (this.asks && !signalled) this.questions.hear(slots);
  }

  ask(): Batches {
    const { schedule, active } = this.parts;
    const woken = active.takeSorted();
    this.running = this.plan.everyone ? undefined : (schedule.choose?.(woken) ?? woken).slice();
    return this.asks ? this.questions.pack(this.running ?? NONE) : [];
  }

  answer(from: number, body: Uint8Array): Batch | undefined {
    const sums = this.sums as Gather;
    const slots = this.questions.unpack(from, body);
    if (this.parts.schedule.wakes === "signals") sums.atListed(slots.map((slot) => this.context.shard.masters + slot));
    return this.parts.partials.pack(slots, sums.partial, this.parts.round.number)[from];
  }

  readAnswer(from: number, body: Uint8Array): void {
    this.parts.partials.unpack(from, body);
  }

  apply(): number {
    const { running } = this;
    const { schedule, round, turns } = this.parts;
    this.parts.stop.gathered?.();
    round.told = turns?.sweep ?? round.number;
    if (running) this.applyListed(running);
    else if (this.plan.inPlace && this.sums) this.sweep(this.sums);
    else this.applyEveryone();
    schedule.ran?.(running);
    round.number++;
    this.plan = {};
    return running?.length ?? this.context.shard.masters;
  }

  private applyRows(list: Int32Array | undefined, first: number, count: number, stride: number): void {
    if (this.whole && (list || this.context.shard.slots.length > 0)) overRows(this.whole, list, first, count, stride);
    overRows(this.applyWindow, list, first, count, stride);
  }

  private applyEveryone(): void {
    const { masters } = this.context.shard;
    for (let from = 0; from < masters; from += WINDOW) {
      const count = Math.min(WINDOW, masters - from);
      this.sums?.recall(from, from + count);
      this.applyRows(undefined, from, count, 1);
    }
  }

  /**
   * Each window is gathered just before it is applied, and so reads the earlier ones' news (Gauss–Seidel). Of a range,
   * the even masters go before the odd, since on a mesh or a road the next in order is often a neighbour.
   */
  private sweep(sums: Gather): void {
    const { masters } = this.context.shard;
    const size = 2 * Math.min(WINDOW, Math.max(SWEPT_TOGETHER.least, Math.floor(SWEPT_TOGETHER.share * masters)));
    for (let from = 0; from < masters; from += size) {
      const to = Math.min(masters, from + size);
      for (let first = from; first < Math.min(to, from + 2); first++) {
        const count = (to - first + 1) >> 1;
        sums.intoWindow(first, count, 2);
        this.applyRows(undefined, first, count, 2);
        sums.changed(from, to);
      }
    }
    sums.countRange(0, masters);
  }

  private applyListed(masters: Int32Array): void {
    const repeats = this.plan.inPlace && masters.length > 0 ? this.repeatsFor(masters) : 1;
    for (let repeat = 0; repeat < repeats; repeat++) {
      if (repeat > 0 || this.parts.schedule.wakes === "signals") this.sums?.atListed(masters);
      for (let first = 0; first < masters.length; first += WINDOW) {
        const count = Math.min(WINDOW, masters.length - first);
        this.applyRows(masters, first, count, 1);
      }
      this.sums?.invalidate();
    }
    if (repeats > 1) this.moved?.take();
  }

  private repeatsFor(masters: Int32Array): number {
    const edges = adjacencies(this.context.shard, this.spec.gather?.over ?? "all");
    const affordable = (REPEATS.share * arcCount(edges)) / (arcsOf(edges, masters) + masters.length);
    return Math.max(1, Math.min(REPEATS.most, affordable));
  }

  private end(side: End["side"]): End {
    return { side, edges: this.speakers };
  }

  /** Activates the masters among these replicas, and returns the slots of the mirrors. */
  private wake(replicas: Int32Array): Int32Array {
    const { masters } = this.context.shard;
    const { active } = this.parts;
    for (let i = 0; i < replicas.length; i++) {
      if (replicas[i] < masters) active.add(replicas[i]);
      else this.mirrorSlots.add(replicas[i] - masters);
    }
    return this.mirrorSlots.takeSorted();
  }

  /** What the program gets back. */
  outcome(): { totals: number[]; total: number; gaveUp: boolean } {
    const { stop, round } = this.parts;
    return { totals: stop.result(), total: round.total, gaveUp: stop.gaveUp?.() ?? false };
  }

  release(): void {
    this.sums?.release();
  }

  /** The sums that each replica has made, that each mirror has given, and that each master holds. */
  private arrays(): Record<string, NumberArray> {
    const { sums, moved } = this;
    const { scatters, partials } = this.parts;
    return {
      ...partials.told,
      ...(sums && moved && { partial: sums.partial }),
      ...(scatters && { scatters: scatters.column, scattersCopy: scatters.copy }),
    };
  }

  save(): State {
    const { round, schedule, stop, turns } = this.parts;
    const progress = { round: round.number, total: round.total, ran: this.running, turns: turns?.save() };
    const { publisher, partials } = this.parts;
    // What has been sent only in part: the true values of some masters, and the sums of some mirrors.
    const values =
      this.moved && publisher.behind.length > 0 ? publisher.rounded?.map((rows) => rows.values) : undefined;
    const behind = { masters: publisher.behind, values, slots: partials.behind };
    return { ...this.arrays(), behind, ...progress, ...schedule.save?.(), ...stop.save?.() };
  }

  restore(state: State): void {
    const { round, schedule, stop, turns } = this.parts;
    restoreArrays(this.arrays(), state);
    [round.number, this.running] = [state.round as number, state.ran as Int32Array | undefined];
    round.total = (state.total as number | undefined) ?? round.total;
    const behind = state.behind as { masters: Int32Array; values?: Float64Array[]; slots: Int32Array } | undefined;
    if (behind) [this.parts.publisher.behind, this.parts.partials.behind] = [behind.masters, behind.slots];
    for (const [i, values] of behind?.values?.entries() ?? []) this.parts.publisher.rounded?.[i].values.set(values);
    turns?.restore(state.turns as State);
    schedule.restore?.(state);
    stop.restore?.(state);
  }
}
