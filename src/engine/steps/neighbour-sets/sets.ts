/** Drives the kernel in sets.as.ts. Sets of higher-ranked neighbours orient a graph so that even a hub's set is small. */
import { type Lists, swapLists } from "../../../exchange/lists.js";
import { VertexSet } from "../../../graph/ids/vertex-set.js";
import { HAS_ANY, type Shard } from "../../../graph/shard.js";
import { addToAll, copyInto, picked } from "../../../runtime/arrays.js";
import { bytesFor, dealSlots, slotsOf } from "../../../runtime/memory.js";
import { Pipeline, type SharedKernel } from "../../../runtime/threads/shared-kernel.js";
import type { Kernel } from "../../../runtime/wasm.js";
import { inWindows, WINDOW } from "../../row-windows.js";
import type { StepContext } from "../../step-context.js";
import { SETS_WASM } from "./generated/sets-wasm.js";

/** The most entries to make room for at first. Pages cost nothing until they are touched. */
const FIRST_ENTRIES = 1 << 25;

/** Whether ranks address the kernel's tables directly, as they do where those are then not much larger. */
function hasDenseRanks({ facts, index }: Shard): boolean {
  return facts.vertices <= Math.min(4 * index.length, 1 << 26);
}

/** Whether each replica's rank is its local index and no other rank exists, as on a lone machine. */
function ranksAreIndices({ facts, masters, rank, slotMaster }: Shard): boolean {
  // The masters are in rank order.
  return masters === facts.vertices && slotMaster.length === 0 && rank[masters - 1] === masters - 1;
}

/** Ranks, and a number for each. */
export type Credits = [ranks: Int32Array, amounts: Float64Array];

type OverRows = "measure" | "collect" | "count" | "weigh";
type Name = OverRows | "flagReplicated" | "absorb" | "payOut" | "settle" | "listShared";

/** Nanoseconds for an arc, times the mean degree. A shard of a lower one has few triangles, and its time goes on fresh pages. */
const ARC_WORK = 6;
const LEAST_SHARED_DEGREE = 6;
/** A window that could owe more entries than this is not shared. An entry has three words. */
const MOST_OWED = 1 << 19;
/** Several slots are used only as far as they fit in this much memory together. */
const MOST_SHARED_BYTES = 2 ** 30;

/** What one task has to itself: a window of rows, and the tables of intersect.as.ts. */
type Slot = Record<"rows" | "arcs" | "marks" | "owed", Int32Array> & Record<"arcTerms" | "sums", Float64Array>;

type Leased = Record<"rank" | "offsets" | "keys" | "list" | "slotOffsets" | "slots" | "parts", Int32Array> &
  Record<"earned" | "listTerms" | "terms", Float64Array> & {
    flags: Uint8Array;
    windows: Slot[];
    shared: SharedKernel<Name>;
    kernel: Kernel<Name>;
    release(): void;
  };

/** The arrays of sets.as.ts, with room for so many entries, and the kernel that works on them. */
function leaseArrays({ shard, links }: StepContext, entries: number, weighted: boolean): Leased {
  const { memory } = links.peers.workspace;
  const [replicas, slots, arcs] = [shard.index.length, shard.slotMaster.length, shard.out.neighbours.length];
  const ranks = Math.min(shard.facts.vertices, hasDenseRanks(shard) ? Infinity : replicas + entries);
  const [window, listed] = [WINDOW + replicas, Math.max(replicas, entries)];
  const degree = arcs / Math.max(1, replicas);
  const threads = degree < LEAST_SHARED_DEGREE ? 1 : memory.team.threadsFor(ARC_WORK * arcs * degree);
  const slot = {
    marks: [Int32Array, ranks],
    rows: [Int32Array, WINDOW + 1],
    arcs: [Int32Array, window],
    owed: [Int32Array, threads > 1 ? 3 * MOST_OWED : 0],
    arcTerms: [Float64Array, weighted ? window : 0],
    sums: [Float64Array, weighted ? ranks : 0],
  } as const;
  const count = threads > 1 ? Math.max(1, Math.min(2 * threads, Math.floor(MOST_SHARED_BYTES / bytesFor(slot)))) : 1;
  const { arrays, region, release } = memory.lease(
    {
      rank: [Int32Array, replicas],
      offsets: [Int32Array, replicas + 1],
      keys: [Int32Array, entries + 1],
      list: [Int32Array, listed],
      slotOffsets: [Int32Array, shard.masters + 1],
      slots: [Int32Array, slots],
      parts: [Int32Array, slots + 1],
      credit: [Float64Array, ranks],
      earned: [Float64Array, replicas],
      listTerms: [Float64Array, weighted ? listed : ranks],
      terms: [Float64Array, weighted ? entries + 1 : 0],
      flags: [Uint8Array, replicas],
      windows: slotsOf(slot, count),
    },
    memory.homeFor(count),
  );
  const windows = dealSlots(arrays.windows, slot);
  for (const array of [
    arrays.offsets,
    arrays.slotOffsets,
    arrays.flags,
    arrays.credit,
    arrays.earned,
    ...windows.map(({ marks }) => marks),
  ])
    region.zero(array);
  if (slots > 0) copyInto(arrays.slotOffsets, shard.slotOffsets);
  const credit = ranksAreIndices(shard) ? arrays.earned : arrays.credit;
  const shared = memory.sharedKernel<Name>(region, SETS_WASM, {
    ...arrays,
    credit,
    terms: weighted ? arrays.terms : 0,
  });
  return { ...arrays, windows, shared, kernel: shared.own, release };
}

export class NeighbourSets {
  private leased: Leased;

  /** With `terms`, one for each arc here, each neighbour comes with the term of the edge to it. */
  constructor(
    private readonly context: StepContext,
    private readonly terms: Float64Array | undefined,
  ) {
    const { masters, index, out } = context.shard;
    this.leased = leaseArrays(context, Math.min(out.neighbours.length + 1, FIRST_ENTRIES), !!terms);
    if (!ranksAreIndices(context.shard))
      this.leased.kernel.flagReplicated(this.leased.slotOffsets.byteOffset, masters, index.length);
  }

  [Symbol.dispose](): void {
    this.leased.shared.release();
    this.leased.release();
  }

  /** What each replica has earned here. */
  get earned(): Float64Array {
    return this.leased.earned;
  }

  private get lists(): Lists {
    const { offsets, keys, terms } = this.leased;
    return { offsets, keys, fields: this.terms ? [terms] : [] };
  }

  /** Makes room for `more` entries after the sets of the first `rows` replicas. */
  private reserve(more: number, rows = this.context.shard.masters): void {
    const { leased: old, context } = this;
    const used = old.offsets[rows];
    if (used + more < old.keys.length) return;
    this.leased = leaseArrays(context, Math.ceil(1.25 * (used + more)) + 1, !!this.terms);
    for (const name of ["rank", "offsets", "earned", "flags"] as const) this.leased[name].set(old[name]);
    for (const name of ["keys", "terms"] as const) this.leased[name].set(old[name].subarray(0, used));
    old.release();
    context.links.peers.workspace.endStage();
  }

  /** Copies some rows into a slot, and returns the first arguments of a pass over them. */
  private fill({ rows, arcs, arcTerms }: Slot, from: number, to: number): number[] {
    const { offsets, neighbours } = this.context.shard.out;
    copyInto(rows, offsets.subarray(from, to + 1));
    copyInto(arcs, neighbours.subarray(offsets[from], offsets[to]));
    if (this.terms) copyInto(arcTerms, this.terms.subarray(offsets[from], offsets[to]));
    return [rows.byteOffset, arcs.byteOffset, arcTerms.byteOffset, from, to - from];
  }

  private overRows(name: "measure" | "collect", ...more: number[]): void {
    const { out } = this.context.shard;
    inWindows(out, (from, to) => {
      if (name === "collect") this.reserve(out.offsets[to] - out.offsets[from], from);
      this.leased.kernel[name](...this.fill(this.leased.windows[0], from, to), ...more);
    });
  }

  /** Any thread intersects the sets of a window of rows, and the main one adds up what they are owed. */
  private intersectRows(name: "count" | "weigh"): void {
    const { out } = this.context.shard;
    const { shared, kernel, windows, offsets } = this.leased;
    const pipeline = new Pipeline(shared, windows);
    inWindows(out, (from, to) => {
      const mostOwed = out.offsets[to] - out.offsets[from] + offsets[to] - offsets[from] + to - from;
      const slot = pipeline.freeSlot();
      const owed = windows.length > 1 && mostOwed <= MOST_OWED ? slot.owed.byteOffset : 0;
      const numbers = [...this.fill(slot, from, to), slot.marks.byteOffset, owed, slot.sums.byteOffset];
      if (owed !== 0) return pipeline.start(name, numbers, (end) => kernel.payOut(owed, end));
      pipeline.drain();
      kernel[name](...numbers);
    });
    pipeline.drain();
    shared.release();
  }

  /** How many of each replica's neighbours here outrank it. */
  sizes(): Int32Array {
    const { rank } = this.context.shard;
    copyInto(this.leased.rank, rank);
    this.overRows("measure");
    return this.leased.list.slice(0, rank.length);
  }

  /** Gives each replica the set of its higher neighbours here whose rank is in the batch. */
  collect(batch: number, batches: number): void {
    copyInto(this.leased.rank, this.context.shard.rank);
    this.overRows("collect", batch, batches);
  }

  /** Has every replica's set hold those of all its vertex's replicas. */
  async share(): Promise<void> {
    const { shard, links } = this.context;
    const { masters, slotMaster } = shard;
    const route = { edges: HAS_ANY, ascending: true };
    const parts = await swapLists(links, this.lists, { ...route, from: "mirrors", rowOf: (slot) => masters + slot });
    this.reserve(parts.keys.length);
    const { kernel, list, listTerms, slotOffsets, slots, parts: partOffsets } = this.leased;
    list.set(parts.keys);
    if (this.terms) listTerms.set(parts.fields[0]);
    slots.set(shard.slots);
    partOffsets.set(parts.offsets);
    kernel.absorb(masters, slotOffsets.byteOffset, slots.byteOffset, partOffsets.byteOffset, parts.keys.length);

    const whole = await swapLists(links, this.lists, { ...route, from: "masters", rowOf: (slot) => slotMaster[slot] });
    this.reserve(whole.keys.length);
    const { offsets, keys, terms } = this.leased;
    keys.set(whole.keys, offsets[masters]);
    if (this.terms) terms.set(whole.fields[0], offsets[masters]);
    offsets.set(addToAll(whole.offsets, offsets[masters]), masters);
  }

  /** Adds to `earned`, and returns the credit of the vertices that have no replica here. */
  intersect(): Credits {
    const { shard, links } = this.context;
    const { kernel, rank, offsets, keys, list, listTerms } = this.leased;
    const lists = [rank, keys.subarray(0, offsets[rank.length])];
    // Places among the ranks that are known here are in the same order, and stand for them.
    const known = hasDenseRanks(shard) ? undefined : new VertexSet(links.peers.workspace, shard.facts.vertices, lists);
    known?.toPlaces(lists);
    this.intersectRows(this.terms ? "weigh" : "count");
    const others = list.slice(0, ranksAreIndices(shard) ? 0 : kernel.settle(rank.length));
    return [known ? picked(known.members(), others) : others, listTerms.slice(0, others.length)];
  }

  /** The masters that other machines may have credited, with nothing, and the mirrors with what they have earned. */
  shared(): [replicas: Int32Array, amounts: Float64Array] {
    const { kernel, list, listTerms, rank } = this.leased;
    const count = ranksAreIndices(this.context.shard) ? 0 : kernel.listShared(this.context.shard.masters, rank.length);
    return [list.slice(0, count), listTerms.slice(0, count)];
  }
}
