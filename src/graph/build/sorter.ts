/** Drives the kernel in sorter.as.ts. */
import { copyInto } from "../../runtime/arrays.js";
import { dealSlots, type MachineMemory, slotsOf } from "../../runtime/memory.js";
import { Pipeline } from "../../runtime/threads/shared-kernel.js";
import type { Kernel } from "../../runtime/wasm.js";
import type { EdgeBlock, Weights } from "../edge-store.js";
import type { Merge } from "./csr.js";
import { SORTER_WASM } from "./generated/sorter-wasm.js";

type Name = "orient" | "sort" | "sortByBucket" | "sortByEnd" | "mergeRows";

/** As in the kernel. */
const MOST_DIGIT_BITS = 11;
const LANES = 4;
const MERGES = ["keep", "least", "sum"];
const FIELD = { ends: 0, weights: 1, otherEnds: 2, otherWeights: 3, counters: 4, keys: 5, unequal: 6, length: 16 };
/** Several sorters are used only as far as they fit in this much memory together. */
const MOST_SHARED_BYTES = 2 ** 28;

/** Edges, as pairs of row and neighbour, in the sorter's memory. */
interface Side {
  ends: Int32Array;
  weights: Float64Array | undefined;
}

export interface Edges {
  ends: Int32Array;
  weights: Weights | undefined;
}

export interface MergedRows {
  neighbours: Int32Array;
  weights: Float64Array | undefined;
  /** Where each row ends in `neighbours`, or 0 for a row without edges. */
  rowEnds: Int32Array;
  /** Edges that were kept with their least weight, and had duplicates of another. */
  unequal: number;
}

/** A bucket of `count` edges, whose rows are `rows` from `base`, and whose neighbours are below `vertices`. */
export interface Bucket {
  count: number;
  base: number;
  rows: number;
  vertices: number;
}

/** The most that any call on a sorter will have. */
interface Limits {
  keys: number;
  rows?: number;
  tableSize?: number;
}

function counterCount({ keys, rows = 0 }: Limits): number {
  return Math.max(rows, LANES * Math.max(keys, 2 ** MOST_DIGIT_BITS));
}

/** The WebAssembly memory that a `Sorter` takes. */
export function sorterBytes(capacity: number, weighted: boolean, limits: Limits): number {
  return (weighted ? 34 : 18) * capacity + 4 * counterCount(limits) + 2 * (limits.tableSize ?? 0);
}

interface SorterArrays {
  fields: Uint32Array;
  ends: Int32Array;
  weights: Float64Array;
  counters: Int32Array;
  keys: Uint16Array;
}

/** Room to sort some edges in WebAssembly. Each sort reads `current` and leaves its result there. */
export class Sorter {
  /** A key for each edge. */
  readonly keys: Uint16Array;
  readonly address: number;
  private readonly sides: Side[];
  private readonly fields: Uint32Array;
  private readonly counters: Int32Array;

  constructor(
    private readonly kernel: Kernel<Name>,
    { fields, ends, weights, counters, keys }: SorterArrays,
  ) {
    const capacity = keys.length;
    this.sides = [0, capacity].map((first) => ({
      ends: ends.subarray(2 * first, 2 * (first + capacity)),
      weights: weights.length > 0 ? weights.subarray(first, first + capacity) : undefined,
    }));
    [this.keys, this.counters, this.fields, this.address] = [keys, counters, fields, fields.byteOffset];
    this.face(this.sides);
    [fields[FIELD.counters], fields[FIELD.keys]] = [counters.byteOffset, keys.byteOffset];
  }

  private face([current, other]: Side[]): void {
    const { fields } = this;
    [fields[FIELD.ends], fields[FIELD.weights]] = [current.ends.byteOffset, current.weights?.byteOffset ?? 0];
    [fields[FIELD.otherEnds], fields[FIELD.otherWeights]] = [other.ends.byteOffset, other.weights?.byteOffset ?? 0];
  }

  get current(): Side {
    return this.sides[this.fields[FIELD.ends] === this.sides[0].ends.byteOffset ? 0 : 1];
  }

  /** Copies edges `from` up to `to` of the caller's to place `at`. */
  put({ ends, weights }: Edges, from: number, to: number, at: number): void {
    const { current } = this;
    copyInto(current.ends, ends.subarray(2 * from, 2 * to), 2 * at);
    if (weights && current.weights) copyInto(current.weights, weights.subarray(from, to), at);
  }

  /** Makes the memory that the last sort read the one that the next will. */
  turn(): void {
    this.face(this.current === this.sides[0] ? this.sides.toReversed() : this.sides);
  }

  /** Puts the lesser end of each edge first. */
  orient(count: number): void {
    this.kernel.orient(this.current.ends.byteOffset, count);
  }

  /** Returns what `starts` does. */
  sortByKeys(count: number, limit: number): Int32Array {
    this.kernel.sort(this.address, count, limit);
    return this.starts(limit);
  }

  /** After a sort by keys below `limit`: where each key's edges begin, and last their count. */
  starts(limit: number): Int32Array {
    const starts = new Int32Array(limit + 1);
    for (let key = 1; key <= limit; key++) starts[key] = this.counters[LANES * key - 1];
    return starts;
  }

  /** Overwrites a block's edges with the sorter's. */
  copyBack({ ends, weights, count }: EdgeBlock): void {
    const { current } = this;
    copyInto(ends, current.ends.subarray(0, 2 * count));
    if (current.weights && weights) copyInto(weights, current.weights.subarray(0, count));
  }

  /** After a bucket of so many rows has been merged into `kept` edges. */
  merged(kept: number, rows: number): MergedRows {
    const { ends, weights } = this.current;
    const [rowEnds, unequal] = [this.counters.subarray(0, rows), this.fields[FIELD.unequal]];
    return { neighbours: ends.subarray(0, kept), weights: weights?.subarray(0, kept), rowEnds, unequal };
  }
}

/** Sorters of up to `capacity` edges each, which a machine's threads work on while the main one fills and empties them. */
export class Sorters {
  /** What `byBucket` reads. */
  readonly table: Uint16Array;
  readonly release: () => void;
  private readonly pipeline: Pipeline<Name, Sorter>;

  /** For so many nanoseconds of `work`. With none, there is one sorter. */
  constructor(capacity: number, weighted: boolean, limits: Limits, memory: MachineMemory, work = 0) {
    const threads = work > 0 ? memory.team.threadsFor(work) : 1;
    const affordable = Math.floor(MOST_SHARED_BYTES / sorterBytes(capacity, weighted, limits));
    const count = threads > 1 && affordable > 1 ? Math.min(2 * threads, affordable) : 1;
    const slot = {
      fields: [Uint32Array, FIELD.length],
      ends: [Int32Array, 4 * capacity],
      weights: [Float64Array, weighted ? 2 * capacity : 0],
      counters: [Int32Array, counterCount(limits)],
      keys: [Uint16Array, capacity],
    } as const;
    const layout = { slots: slotsOf(slot, count), table: [Uint16Array, limits.tableSize ?? 0] } as const;
    const { arrays, region, release } = memory.lease(layout, memory.homeFor(count));
    const kernel = memory.sharedKernel<Name>(region, SORTER_WASM);
    const sorters = dealSlots(arrays.slots, slot).map((own) => new Sorter(kernel.own, own));
    [this.table, this.pipeline] = [arrays.table, new Pipeline(kernel, sorters)];
    this.release = (): void => {
      kernel.release();
      release();
    };
  }

  /** The one to fill for the next task. */
  free(): Sorter {
    return this.pipeline.freeSlot();
  }

  /** Each of these starts a task on the sorter that `free` gave, and calls `take` when it is done, in order. */
  byBucket(sorter: Sorter, count: number, buckets: number, shift: number, take: () => void): void {
    this.pipeline.start("sortByBucket", [sorter.address, count, buckets, this.table.byteOffset, shift], take);
  }

  byRow(sorter: Sorter, count: number, rows: number, take: () => void): void {
    this.pipeline.start("sortByEnd", [sorter.address, count, 0, 0, rows], take);
  }

  /** By row and then neighbour, with duplicates merged. */
  mergeRows(
    sorter: Sorter,
    { count, base, rows, vertices }: Bucket,
    merge: Merge,
    take: (rows: MergedRows) => void,
  ): void {
    const numbers = [sorter.address, count, base, rows, vertices, MERGES.indexOf(merge)];
    this.pipeline.start("mergeRows", numbers, (kept) => take(sorter.merged(kept, rows)));
  }

  drain(): void {
    this.pipeline.drain();
  }
}

/** Nanoseconds for one pass of a sort over an edge. */
export const SORT_WORK = 6;
