/**
 * The vertices that one machine touches, numbered from 0 in rising order. A member's number is its **place**, and is
 * found in constant time. That lets a machine keep arrays over these vertices alone, at the cost of two bits for each
 * vertex of the whole graph. It drives the kernel in vertex-set.as.ts.
 */
import { type ArrayType, bitCount, copyInto } from "../../runtime/arrays.js";
import { Pipeline, type SharedKernel } from "../../runtime/threads/shared-kernel.js";
import type { Kernel } from "../../runtime/wasm.js";
import type { Workspace } from "../../runtime/workspace.js";
import { VERTEX_SET_WASM } from "./generated/vertex-set-wasm.js";

type Lists = readonly Int32Array[];
type OverLists = "mark" | "countEnds" | "toPlaces" | "toEntries" | "toBytes";
type Name = OverLists | "markEnds" | "addTables" | "number" | "list" | "narrow" | "spreadTo";

/** Values pass through the kernel's memory this many at a time, by one thread or by several. No edge is parted. */
const WINDOW = { alone: 1 << 12, shared: 1 << 14 };
/** Each thread counts in a table of its own, if all fit in this. */
const MOST_COUNTING_BYTES = 2 ** 28;
const SLOTS_A_THREAD = 3;
/** Nanoseconds for a value. */
const VALUE_WORK = 3;

function countOf(lists: Lists): number {
  return lists.reduce((count, list) => count + list.length, 0);
}

/** A lease of the kernel's memory, with a copy of the set in it and a table of `size` entries. */
class Pass<T extends Uint8Array | Int32Array> {
  readonly words: Int32Array;
  readonly table: T;
  readonly kernel: Kernel<Name>;
  /** The address that the kernel is given for the set. */
  set: number;
  readonly isShared: boolean;
  private readonly windows: Int32Array[];
  private readonly shared: SharedKernel<Name>;
  private readonly releaseArrays: () => void;

  /** For a pass over so many `values`. */
  constructor({ memory }: Workspace, words: Int32Array, Type: ArrayType<T>, size: number, values = 0) {
    const threads = values === 0 ? 1 : memory.team.threadsFor(VALUE_WORK * values);
    const [slots, length] = threads === 1 ? [1, WINDOW.alone] : [SLOTS_A_THREAD * threads, WINDOW.shared];
    const { arrays, region, release } = memory.lease(
      { words: [Int32Array, words.length], windows: [Int32Array, slots * length], table: [Type, size] },
      memory.homeFor(threads),
    );
    [this.words, this.table, this.set] = [arrays.words, arrays.table as unknown as T, arrays.words.byteOffset];
    this.windows = Array.from({ length: slots }, (_, i) => arrays.windows.subarray(i * length, (i + 1) * length));
    this.shared = memory.sharedKernel(region, VERTEX_SET_WASM);
    [this.kernel, this.isShared, this.releaseArrays] = [this.shared.own, threads > 1, release];
    copyInto(this.words, words);
  }

  /** Any thread runs the kernel on each window of the lists. The main one then gives it to `take`, in order. */
  run(
    name: OverLists,
    lists: Lists,
    more: number[],
    take?: (window: Int32Array, list: number, from: number, result: number) => void,
  ): void {
    const pipeline = new Pipeline(this.shared, this.windows);
    for (const [i, list] of lists.entries()) {
      for (let from = 0, { length } = this.windows[0]; from < list.length; from += length) {
        const part = list.subarray(from, from + length);
        const window = pipeline.freeSlot().subarray(0, part.length);
        copyInto(window, part);
        pipeline.start(name, [this.set, window.byteOffset, part.length, ...more], (result) =>
          take?.(window, i, from, result),
        );
      }
    }
    pipeline.drain();
  }

  /** Writes each list to `into` as the kernel leaves it. */
  rewrite(name: OverLists, lists: Lists, into: Lists, falling = false): void {
    this.run(name, lists, [this.table.byteOffset, Number(falling)], (window, i, from) =>
      copyInto(into[i], window, from),
    );
  }

  /** The totals of `count` bytes from `first`, over the equal parts of the table. */
  totals(first: number, count: number, parts: number): Int32Array {
    const [totals, [window], { table }] = [new Int32Array(count), this.windows, this];
    for (let from = 0; from < count; from += window.length) {
      const length = Math.min(window.length, count - from);
      this.kernel.addTables(table.byteOffset + first + from, length, parts, table.length / parts, window.byteOffset);
      copyInto(totals, window.subarray(0, length), from);
    }
    return totals;
  }

  release(): void {
    this.shared.release();
    this.releaseArrays();
  }
}

export type LookUp = ((members: Int32Array, into: Int32Array) => void) & { release(): void };

export class VertexSet {
  readonly size: number;
  private readonly words: Int32Array;

  /** The values in `lists`, which are all from 0 up to `limit`. */
  constructor(
    private readonly workspace: Workspace,
    limit: number,
    lists: Lists,
    private readonly all = false,
  ) {
    this.words = new Int32Array(2 * Math.ceil(limit / 32));
    if (all) this.words.fill(-1);
    if (all && limit % 32 !== 0) this.words[this.words.length - 2] = 2 ** (limit % 32) - 1;
    // Room for the largest table that could follow lets later passes have the same pages.
    this.size = this.pass(Int32Array, Math.min(limit, countOf(lists), 1 << 26), lists, (pass) => {
      pass.run("mark", lists, [Number(pass.isShared)]);
      const size = pass.kernel.number(pass.words.byteOffset, this.words.length / 2);
      copyInto(this.words, pass.words);
      return size;
    });
  }

  /** Every value below `limit`. */
  static ofAll(workspace: Workspace, limit: number): VertexSet {
    return new VertexSet(workspace, limit, [], true);
  }

  private pass<T extends Uint8Array | Int32Array, R>(
    Type: ArrayType<T>,
    size: number,
    lists: Lists,
    work: (pass: Pass<T>) => R,
  ): R {
    const pass = new Pass(this.workspace, this.words, Type, size, countOf(lists));
    if (this.all) pass.set = 0;
    try {
      return work(pass);
    } finally {
      pass.release();
    }
  }

  /** Ascending. */
  members(): Int32Array {
    return this.pass(Int32Array, this.size, [], ({ kernel, table, words }) => {
      kernel.list(words.byteOffset, this.words.length / 2, table.byteOffset);
      return table.slice();
    });
  }

  /** −1 for a vertex that is not a member. */
  placeOf(vertex: number): number {
    const bits = this.words[2 * (vertex >>> 5)];
    return (bits >>> vertex) & 1 ? this.words[2 * (vertex >>> 5) + 1] + bitCount(bits & ~(-1 << vertex)) : -1;
  }

  /** Replaces each member in `lists` with its place. */
  toPlaces(lists: Lists): void {
    this.pass(Int32Array, 0, lists, (pass) => pass.rewrite("toPlaces", lists, lists));
  }

  placesOf(members: Int32Array): Int32Array {
    const places = members.slice();
    this.toPlaces([places]);
    return places;
  }

  /** Replaces each member with its entry in `table`. With `falling`, they are edges' ends, and the greater is put first. */
  toEntries(table: Int32Array, lists: Lists, falling = false): void {
    this.pass(Int32Array, this.size, lists, (pass) => {
      copyInto(pass.table, table);
      pass.rewrite("toEntries", lists, lists, falling);
    });
  }

  /** The same for entries that rise, and by no more than the members do. The edges then need no look at the table. */
  toRisingEntries(table: Int32Array, lists: Lists): void {
    this.pass(Int32Array, this.size, lists, (pass) => {
      copyInto(pass.table, table);
      pass.set = pass.words.byteOffset;
      pass.kernel.spreadTo(pass.set, this.words.length / 2, pass.table.byteOffset);
      pass.rewrite("toPlaces", lists, lists);
    });
  }

  /** As `toEntries`, for a list at a time and into another array, until it is released. */
  lookUp(table: Int32Array): LookUp {
    const pass = new Pass(this.workspace, this.words, Int32Array, this.size);
    pass.table.set(table);
    const small = pass.kernel.narrow(pass.table.byteOffset, this.size);
    const find = (members: Int32Array, into: Int32Array): void => {
      pass.rewrite(small ? "toBytes" : "toEntries", [members], [into]);
    };
    return Object.assign(find, { release: () => pass.release() });
  }

  /** For each member, HAS_OUT if it is the source of one of these edges, and HAS_IN if it is a target. */
  edgeBits(pairs: Lists): Uint8Array {
    return this.pass(Uint8Array, this.size, pairs, (pass) => {
      pass.table.fill(0);
      pass.run("toPlaces", pairs, [], (ends) =>
        pass.kernel.markEnds(ends.byteOffset, ends.length, pass.table.byteOffset),
      );
      return pass.table.slice();
    });
  }

  /** How many of these edges each member is the source of, and the target. An undirected edge's source is its lesser end. */
  countEnds(pairs: Lists, directed: boolean): [sources: Int32Array, targets: Int32Array] {
    const { size } = this;
    const { team } = this.workspace.memory;
    const shares = team.threadsFor(VALUE_WORK * countOf(pairs)) > 1 && 2 * size * team.started <= MOST_COUNTING_BYTES;
    const tables = shares ? team.started : 1;
    return this.pass(Uint8Array, 2 * size * tables, shares ? pairs : [], (pass) => {
      const [{ table }, wrapped] = [pass, [] as number[]];
      table.fill(0);
      pass.run("countEnds", pairs, [table.byteOffset, size, Number(directed)], (ends, _list, _from, count) => {
        for (let i = 0; i < count; i++) wrapped.push(ends[i]);
      });
      const [sources, targets] = [0, size].map((first) => pass.totals(first, size, tables));
      for (const place of wrapped) (place < size ? sources : targets)[place % size] += 256;
      return [sources, targets];
    });
  }
}
