/**
 * The bytes of a batch: which slots it speaks of, then one run of numbers for each field.
 *
 * Plain, as the three baselines use it, is a count, a 4-byte id a record, and each field in its column's type.
 * Compact takes the smallest of the lossless forms in compact.as.ts. It is WebAssembly because a short run would
 * otherwise spend longer compiling these loops than running them.
 */
import { type ArrayType, bytesOf, concat, copyInto, type NumberArray, viewAs } from "../runtime/arrays.js";
import { Pipeline } from "../runtime/threads/shared-kernel.js";
import type { Workspace } from "../runtime/workspace.js";
import { BLOCK, type Buffers, codecForRun, codecOf, SLACK } from "./codec.js";

const MOST_INTEGERS_A_BYTE = 128;
/** A bit that both layouts have to spare: the top one of the first id, or of the byte that names the slots' form. */
const FLAG = 0x80;

/** The two halves of the compact form. With neither, a batch is plain. */
export interface Layout {
  /** Records are named by their positions in the link, as a bitmap or as gaps, and not by ids. */
  positions: boolean;
  /** Each run of numbers takes its smallest lossless form. */
  narrowNumbers: boolean;
}

export const COMPACT: Layout = { positions: true, narrowNumbers: true };

/** Up to here, copying byte by byte is quicker than making a view to copy from. */
const FEW_BYTES = 64;

function copyBytes(from: Uint8Array, start: number, length: number, into: Uint8Array, at: number): void {
  if (length > FEW_BYTES) copyInto(into, from.subarray(start, start + length), at);
  else for (let i = 0; i < length; i++) into[at + i] = from[start + i];
}

/** Fewer steps than this take no time however they are packed. */
const QUICK_STEPS = 4096;
const HANDED_OVER_BYTES = 1 << 14;
/** As in compact.as.ts. */
const FLOAT64 = 7;

/** Whether a glance shows that no form is smaller than whole doubles, as for most ranks and scores. */
function needsDoubles([first, second]: Float64Array): boolean {
  return Math.fround(first) !== first && !Number.isInteger(first) && first !== second && !Number.isNaN(first);
}

/** A small one is cut from Node's pool, since memory of its own would cost more than all else in a short batch. */
function freshBytes(length: number): Uint8Array {
  return length <= 256 ? Buffer.allocUnsafe(length) : Buffer.allocUnsafeSlow(length);
}

/** Writes one batch after another. */
export class Encoder {
  private bytes = freshBytes(128);
  private at = 0;
  private flagAt = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly layout: Layout = COMPACT,
  ) {}

  /** The finished batch, which later ones do not overwrite. */
  take(): Uint8Array {
    // A large one is handed over where it lies.
    if (this.at > HANDED_OVER_BYTES && 2 * this.at > this.bytes.length) {
      const body = this.bytes.subarray(0, this.at);
      [this.bytes, this.at] = [freshBytes(128), 0];
      return body;
    }
    const body = freshBytes(this.at);
    copyBytes(this.bytes, 0, this.at, body, 0);
    this.at = 0;
    return body;
  }

  /** A whole number below 2^32, in one to five bytes. */
  count(value: number): void {
    this.reserve(5);
    let rest = value;
    for (; rest > 127; rest >>>= 7) this.bytes[this.at++] = rest | 128;
    this.bytes[this.at++] = rest;
  }

  /** Ascending `slots`, from those that both ends know to run from `first` up to `end`. */
  slots(slots: Int32Array, first: number, end: number): void {
    if (!this.layout.positions) {
      this.count(slots.length);
      this.flagAt = this.at + 3;
      this.raw(shifted(slots, -first, new Int32Array(slots.length)));
      return;
    }
    this.flagAt = this.at;
    const { kernel, buffers } = codecOf(this.workspace, end - first);
    const [own] = buffers;
    own.slots.set(slots);
    this.written(own, kernel.writeSlots(own.slots.byteOffset, slots.length, first, end, own.bytes.byteOffset));
  }

  /** Gives the batch one bit of its own, at no cost in bytes. It must have a slot. */
  flag(): void {
    this.bytes[this.flagAt] |= FLAG;
  }

  /** A run whose length the reader knows. The plain layout writes it as `Type`. */
  numbers(values: NumberArray, Type: ArrayType<NumberArray>, steps?: "bits" | "bytes"): void {
    if (!this.layout.narrowNumbers) {
      this.raw(values instanceof Type ? values : concat(Type, [values]));
      return;
    }
    const { shared, buffers } = codecForRun(this.workspace, values.length);
    const pipeline = new Pipeline(shared, buffers);
    for (let from = 0; from < values.length; from += BLOCK) {
      const block = values.subarray(from, from + BLOCK);
      if (block instanceof Float64Array && needsDoubles(block)) {
        pipeline.drain();
        this.reserve(9 + 8 * (values.length - from) + (values.length - from) / BLOCK);
        this.count(FLOAT64);
        this.raw(block);
        continue;
      }
      const own = pipeline.freeSlot();
      copyInto(own.values, block);
      const quick = steps === "bytes" && block.length > QUICK_STEPS;
      const scratch = steps && !quick ? own.slots.byteOffset : 0;
      const numbers = [own.values.byteOffset, block.length, own.bytes.byteOffset, scratch, Number(quick)];
      pipeline.start("writeBlock", numbers, (end) => this.written(own, end));
    }
    pipeline.drain();
  }

  /** A quantizer's steps, after its count of bits. Most are tiny. `frugal`, they are packed bit by bit, which takes longer than a byte or two each. */
  steps(values: Float64Array, bits: number, frugal = true): void {
    this.count(bits);
    this.numbers(values, Float64Array, frugal ? "bits" : "bytes");
  }

  /** Integers under any layout, in as few bits as they need. With two `columns`, they are pairs, such as edges. */
  integers(values: NumberArray, columns: 1 | 2 = 1): void {
    this.count(values.length / columns);
    if (values.length === 0) return;
    const { shared, buffers } = codecForRun(this.workspace, values.length);
    const pipeline = new Pipeline(shared, buffers);
    for (let from = 0; from < values.length; from += columns * BLOCK) {
      const block = values.length <= columns * BLOCK ? values : values.subarray(from, from + columns * BLOCK);
      const own = pipeline.freeSlot();
      copyInto(own.slots, block);
      const numbers = [own.slots.byteOffset, block.length / columns, columns, own.bytes.byteOffset];
      pipeline.start("packColumns", numbers, (end) => this.written(own, end));
    }
    pipeline.drain();
  }

  private written({ bytes }: Buffers, end: number): void {
    const length = end - bytes.byteOffset;
    this.reserve(length);
    copyBytes(bytes, 0, length, this.bytes, this.at);
    this.at += length;
  }

  private reserve(more: number): void {
    if (this.at + more <= this.bytes.length) return;
    const larger = freshBytes(Math.ceil(Math.max(this.at + more, 2 * this.bytes.length)));
    copyBytes(this.bytes, 0, this.at, larger, 0);
    this.bytes = larger;
  }

  raw(array: NumberArray): void {
    this.reserve(array.byteLength);
    copyInto(this.bytes, bytesOf(array), this.at);
    this.at += array.byteLength;
  }
}

function shifted(slots: Int32Array, by: number, into: Int32Array): Int32Array {
  for (let i = 0; i < slots.length; i++) into[i] = slots[i] + by;
  return into;
}

function ascendsWithin(slots: Int32Array, first: number, end: number): boolean {
  for (let i = 0, next = first; i < slots.length; next = slots[i++] + 1)
    if (slots[i] < next || slots[i] >= end) return false;
  return true;
}

function malformed(what: string): never {
  throw new Error(`malformed batch: ${what}`);
}

/** Reads one batch, and refuses any that runs past its end or names a slot outside its link. */
export class Decoder {
  /** Whether the writer flagged the batch. It is known once the slots are read. */
  flagged = false;
  private at = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly bytes: Uint8Array,
    private readonly layout: Layout = COMPACT,
  ) {}

  count(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 32; scale *= 128) {
      if (this.done) malformed("it is cut short");
      const byte = this.bytes[this.at++];
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    return malformed("a count is too large");
  }

  /** Returns the start of `into`, which must have room for the whole range. */
  slots(first: number, end: number, into: Int32Array): Int32Array {
    if (!this.layout.positions) {
      const count = this.count();
      if (count > end - first) malformed("it has too many records");
      const ids = viewAs(Int32Array, this.take(4 * count));
      const slots = shifted(ids, first, into.subarray(0, count));
      this.flagged = ids[0] < 0;
      if (this.flagged) slots[0] = first + (ids[0] & 0x7fffffff);
      return ascendsWithin(slots, first, end) ? slots : malformed("a slot is out of range");
    }
    const { kernel, buffers } = codecOf(this.workspace, end - first);
    const [{ slots, bytes }] = buffers;
    this.flagged = this.bytes[this.at] >= FLAG;
    this.read(bytes, (end - first) / 8, (start, limit) => {
      bytes[0] &= ~FLAG;
      return kernel.readSlots(start, limit, first, end, slots.byteOffset);
    });
    into.set(slots.subarray(0, kernel.slotCount.value));
    return into.subarray(0, kernel.slotCount.value);
  }

  /** Fills `into`, and returns it. */
  numbers<T extends NumberArray>(into: T, Type: ArrayType<NumberArray>): T {
    if (!this.layout.narrowNumbers) {
      into.set(viewAs(Type, this.take(into.length * Type.BYTES_PER_ELEMENT)));
      return into;
    }
    const { kernel, buffers } = codecOf(this.workspace);
    const [{ values, slots, bytes }] = buffers;
    for (let from = 0; from < into.length; from += BLOCK) {
      const count = Math.min(BLOCK, into.length - from);
      if (this.bytes[this.at] === FLOAT64 && into instanceof Float64Array) {
        bytesOf(into).set(this.take(1 + 8 * count).subarray(1), 8 * from);
        continue;
      }
      this.read(bytes, 8 * count, (start, limit) =>
        kernel.readNumbers(start, limit, count, values.byteOffset, slots.byteOffset),
      );
      into.set(values.subarray(0, count), from);
    }
    return into;
  }

  /** Whether the whole batch has been read. */
  get done(): boolean {
    return this.at >= this.bytes.length;
  }

  /**
   * Hands over the integers a block at a time. A block is valid during the call alone, which must not decode. Where a
   * block begins is known only when the one before has been read, so a helper thread can be just one ahead.
   */
  eachBlock(length: number, columns: 1 | 2, take: (block: Int32Array, from: number) => void): void {
    const { kernel, shared, buffers } = codecForRun(this.workspace, columns * length);
    let takeLast: (() => void) | undefined;
    for (let from = 0; from < length; from += BLOCK) {
      const { slots, bytes } = buffers[(from / BLOCK) % Math.min(2, buffers.length)];
      const count = Math.min(BLOCK, length - from);
      this.read(bytes, columns * (4 * count + (count >> 7) + 1), (start, limit) => {
        if (!takeLast) return kernel.unpackColumns(start, limit, count, columns, slots.byteOffset);
        const task = shared.start("unpackColumns", [start, limit, count, columns, slots.byteOffset]);
        takeLast();
        return shared.finish(task);
      });
      const takeBlock = (): void => take(slots.subarray(0, columns * count), columns * from);
      if (buffers.length === 1) takeBlock();
      else takeLast = takeBlock;
    }
    takeLast?.();
  }

  integers(columns: 1 | 2 = 1): Int32Array {
    const length = this.count();
    if (length > MOST_INTEGERS_A_BYTE * this.bytes.length) malformed("it has too many records");
    const values = new Int32Array(columns * length);
    this.eachBlock(length, columns, (block, from) => copyInto(values, block, from));
    return values;
  }

  /** Gives a reader of the kernel the next bytes, of which it needs about `most`. */
  private read(bytes: Uint8Array, most: number, reader: (start: number, limit: number) => number): void {
    const given = Math.min(Math.floor(most) + SLACK, this.bytes.length - this.at);
    copyBytes(this.bytes, this.at, given, bytes, 0);
    const length = reader(bytes.byteOffset, bytes.byteOffset + given) - bytes.byteOffset;
    if (length > given) malformed("it is cut short, or holds what no writer writes");
    this.at += length;
  }

  take(length: number): Uint8Array {
    if (this.at + length > this.bytes.length) malformed("it is cut short");
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }
}
