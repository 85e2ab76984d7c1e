/** Tables with an entry for each vertex, in the memory of the kernel that streams edges past them. */
import type { ArrayType } from "../arrays.js";
import { instantiate, type Kernel } from "../wasm.js";
import { TABLES_WASM } from "./generated/tables-wasm.js";

type Name = "mark" | "markEnds" | "countSide" | "translate";

/** Values pass through the kernel's memory this many at a time. It is even, so that no edge is parted. */
const WINDOW = 1 << 12;

class Table<T extends Uint8Array | Int32Array> {
  readonly entries: T;
  private readonly kernel: Kernel<Name>;
  private readonly window: Int32Array;

  constructor(Type: ArrayType<T>, length: number) {
    const padded = Math.ceil(length / 4) * 4;
    const { kernel, take } = instantiate<Name>(TABLES_WASM, padded * Type.BYTES_PER_ELEMENT + 4 * WINDOW);
    this.kernel = kernel;
    this.entries = take(Type, padded).subarray(0, length) as T;
    this.window = take(Int32Array, WINDOW);
  }

  protected pass(name: Name, lists: readonly Int32Array[], ...more: number[]): void {
    for (const list of lists) {
      for (let from = 0; from < list.length; from += WINDOW) {
        const part = list.subarray(from, from + WINDOW);
        this.window.set(part);
        this.kernel[name](this.window.byteOffset, part.length, more[0], more[1]);
        if (name === "translate") part.set(this.window.subarray(0, part.length));
      }
    }
  }
}

export class ByteTable extends Table<Uint8Array> {
  constructor(length: number) {
    super(Uint8Array, length);
  }

  mark(lists: readonly Int32Array[], value: number): void {
    this.pass("mark", lists, value);
  }

  markEnds(pairs: readonly Int32Array[], sourceBits: number, targetBits: number): void {
    this.pass("markEnds", pairs, sourceBits, targetBits);
  }
}

export class IndexTable extends Table<Int32Array> {
  constructor(length: number) {
    super(Int32Array, length);
  }

  /** Counts each edge at one end. An undirected edge's source is its lesser end. */
  count(pairs: readonly Int32Array[], end: "source" | "target", directed: boolean): Int32Array {
    this.pass("countSide", pairs, Number(end === "target"), Number(directed));
    return this.entries;
  }

  /** Replaces each value with its entry. With `falling`, they are edges' ends, and the greater is put first. */
  translate(lists: readonly Int32Array[], falling = false): void {
    this.pass("translate", lists, Number(falling));
  }
}
