/**
 * The bytes of a batch: which slots it speaks of, then one run of numbers for each field.
 *
 * Plain, as the three baselines use it, is a count, a 4-byte id a record, and each field in its column's type.
 * Compact takes the smallest of several forms for each run, and every form is lossless.
 */
import { type ArrayType, bytesOf, countFrom, type NumberArray, viewAs, withRoom } from "../arrays.js";

const [EVERY, BITMAP, GAPS] = [0, 1, 2];
/** Forms 1 to 4 are that many bytes above the least value. */
const [CONSTANT, VARINTS, FLOAT32, FLOAT64] = [0, 5, 6, 7];
/** Integers up to this size survive the zigzag's doubling. */
const INTEGER_LIMIT = 2 ** 52;

const zigzag = (value: number): number => (value < 0 ? -2 * value - 1 : 2 * value);
const unzigzag = (code: number): number => (code % 2 === 0 ? code / 2 : -(code + 1) / 2);

function varintLength(value: number): number {
  if (value < 0x4000) return value < 0x80 ? 1 : 2;
  let length = 3;
  for (let limit = 0x200000; value >= limit; limit *= 128) length++;
  return length;
}

function putVarint(bytes: Uint8Array, start: number, value: number): number {
  let at = start;
  let large = value;
  for (; large > 0x7fffffff; large = Math.floor(large / 128)) bytes[at++] = (large % 128) | 128;
  let rest = large | 0;
  for (; rest > 127; rest >>>= 7) bytes[at++] = rest | 128;
  bytes[at++] = rest;
  return at;
}

function putVarints(bytes: Uint8Array, start: number, values: Float64Array): number {
  let at = start;
  for (let i = 0; i < values.length; i++) at = putVarint(bytes, at, zigzag(values[i]));
  return at;
}

function putFixed(bytes: Uint8Array, start: number, values: Float64Array, least: number, width: number): void {
  const view = new DataView(bytes.buffer);
  // Each store writes four bytes, and the next overwrites those that were not needed.
  for (let i = 0; i < values.length; i++) view.setUint32(start + i * width, values[i] - least, true);
}

function putBitmap(bytes: Uint8Array, start: number, slots: Int32Array, first: number): void {
  for (let i = 0; i < slots.length; i++) bytes[start + ((slots[i] - first) >>> 3)] |= 1 << ((slots[i] - first) & 7);
}

function putGaps(bytes: Uint8Array, start: number, slots: Int32Array, first: number): number {
  let at = start;
  for (let i = 0, next = first; i < slots.length; next = slots[i++] + 1) at = putVarint(bytes, at, slots[i] - next);
  return at;
}

function gapBytes(slots: Int32Array, first: number): number {
  let length = varintLength(slots.length);
  for (let i = 0, next = first; i < slots.length; next = slots[i++] + 1) length += varintLength(slots[i] - next);
  return length;
}

/** The least and greatest of the last run surveyed, and its length as varints. */
const survey = new Float64Array(3);

/** Returns false at the first value that is not an integer. */
function surveyIntegers(values: Float64Array): boolean {
  survey[0] = Infinity;
  survey[1] = -Infinity;
  survey[2] = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (Math.floor(value) !== value || Math.abs(value) >= INTEGER_LIMIT) return false;
    if (value < survey[0]) survey[0] = value;
    if (value > survey[1]) survey[1] = value;
    survey[2] += varintLength(zigzag(value));
  }
  return true;
}

function allEqual(values: Float64Array): boolean {
  for (let i = 1; i < values.length; i++) if (values[i] !== values[0]) return false;
  return true;
}

function fitFloat32(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (Math.fround(values[i]) !== values[i]) return false;
  return true;
}

/** Writes one batch after another. */
export class Encoder {
  private bytes = new Uint8Array(1024);
  private at = 0;

  constructor(private readonly compact: boolean) {}

  /** The finished batch, in memory of its own. */
  take(): Uint8Array {
    const body = this.bytes.slice(0, this.at);
    this.at = 0;
    return body;
  }

  count(value: number): void {
    this.reserve(0);
    this.at = putVarint(this.bytes, this.at, value);
  }

  /** Ascending `slots`, from those that both ends know to run from `first` up to `end`. */
  slots(slots: Int32Array, first: number, end: number): void {
    const bitmap = (end - first + 7) >>> 3;
    if (!this.compact) {
      this.count(slots.length);
      this.raw(slots.map((slot) => slot - first));
    } else if (slots.length === end - first) {
      this.count(EVERY);
    } else if (slots.length >= bitmap || gapBytes(slots, first) >= bitmap) {
      this.count(BITMAP);
      this.reserve(bitmap);
      this.bytes.fill(0, this.at, this.at + bitmap);
      putBitmap(this.bytes, this.at, slots, first);
      this.at += bitmap;
    } else {
      this.count(GAPS);
      this.count(slots.length);
      this.reserve(bitmap);
      this.at = putGaps(this.bytes, this.at, slots, first);
    }
  }

  /** A run whose length the reader knows. The plain layout writes it as `Type`. */
  numbers(values: Float64Array, Type: ArrayType<NumberArray>): void {
    if (values.length === 0) return;
    if (!this.compact) {
      const typed = new Type(values.length);
      typed.set(values);
      this.raw(typed);
    } else if (values.length > 1 && allEqual(values)) {
      this.count(CONSTANT);
      this.numbers(values.subarray(0, 1), Type);
    } else if (!this.integers(values)) {
      const narrow = fitFloat32(values);
      this.count(narrow ? FLOAT32 : FLOAT64);
      this.raw(narrow ? new Float32Array(values) : values);
    }
  }

  private integers(values: Float64Array): boolean {
    if (!surveyIntegers(values)) return false;
    const [least, greatest, varints] = survey;
    const width = [1, 2, 3, 4].find((bytes) => greatest - least < 256 ** bytes);
    if (width && width * values.length + varintLength(zigzag(least)) < varints) {
      this.count(width);
      this.count(zigzag(least));
      this.reserve(width * values.length);
      putFixed(this.bytes, this.at, values, least, width);
      this.at += width * values.length;
    } else {
      this.count(VARINTS);
      this.reserve(varints);
      this.at = putVarints(this.bytes, this.at, values);
    }
    return true;
  }

  private raw(array: NumberArray): void {
    this.reserve(array.byteLength);
    this.bytes.set(bytesOf(array), this.at);
    this.at += array.byteLength;
  }

  /** Leaves room for one more varint, too. */
  private reserve(length: number): void {
    this.bytes = withRoom(this.bytes, this.at + length + 8);
  }
}

function malformed(what: string): never {
  throw new Error(`malformed batch: ${what}`);
}

function readBitmap(bitmap: Uint8Array, first: number, into: Int32Array): number {
  let count = 0;
  for (let i = 0; i < bitmap.length; i++) {
    for (let rest = bitmap[i]; rest !== 0; rest &= rest - 1)
      into[count++] = first + 8 * i + 31 - Math.clz32(rest & -rest);
  }
  return count;
}

function readFixed(bytes: Uint8Array, least: number, width: number, into: Float64Array): void {
  for (let i = 0, at = 0; i < into.length; i++, at += width) {
    let value = 0;
    for (let k = width - 1; k >= 0; k--) value = (value << 8) | bytes[at + k];
    into[i] = least + (value >>> 0);
  }
}

/** Reads one batch, and refuses any that runs past its end or names a slot outside its link. */
export class Decoder {
  private at = 0;

  constructor(
    private readonly compact: boolean,
    private readonly bytes: Uint8Array,
  ) {}

  count(): number {
    const { bytes } = this;
    let value = 0;
    for (let scale = 1; this.at < bytes.length && scale < 2 ** 56; scale *= 128) {
      const byte = bytes[this.at++];
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    return malformed("a number is cut short");
  }

  /** Returns the start of `into`, which must have room for the whole range. */
  slots(first: number, end: number, into: Int32Array): Int32Array {
    const form = this.compact ? this.count() : undefined;
    let count = end - first;
    if (form === EVERY) {
      countFrom(first, into.subarray(0, count));
    } else if (form === BITMAP) {
      count = readBitmap(this.take((count + 7) >>> 3), first, into);
      if (count > end - first || into[count - 1] >= end) malformed("a slot is out of range");
    } else {
      count = this.count();
      if (count > end - first) malformed("it has too many records");
      this.listedSlots(first, end, into.subarray(0, count));
    }
    return into.subarray(0, count);
  }

  /** Fills `into`, and returns it. */
  numbers(into: Float64Array, Type: ArrayType<NumberArray>): Float64Array {
    const count = into.length;
    if (count === 0) return into;
    const form = this.compact ? this.count() : undefined;
    if (form === undefined) into.set(viewAs(Type, this.take(count * Type.BYTES_PER_ELEMENT)));
    else if (form === CONSTANT && count > 1) into.fill(this.numbers(into.subarray(0, 1), Type)[0]);
    else if (form === FLOAT64) bytesOf(into).set(this.take(8 * count));
    else if (form === FLOAT32) into.set(viewAs(Float32Array, this.take(4 * count)));
    else if (form === VARINTS) this.varints(into);
    else if (form >= 1 && form <= 4) {
      const least = unzigzag(this.count());
      readFixed(this.take(form * count), least, form, into);
    } else malformed(`unknown form ${form}`);
    return into;
  }

  private varints(into: Float64Array): void {
    for (let i = 0; i < into.length; i++) into[i] = unzigzag(this.count());
  }

  private listedSlots(first: number, end: number, into: Int32Array): void {
    const ids = this.compact ? undefined : viewAs(Uint32Array, this.take(4 * into.length));
    for (let i = 0, next = first; i < into.length; i++) {
      const slot = ids ? first + ids[i] : next + this.count();
      if (slot >= end || slot < next) malformed("a slot is out of range");
      into[i] = slot;
      next = slot + 1;
    }
  }

  private take(length: number): Uint8Array {
    if (this.at + length > this.bytes.length) malformed("it is cut short");
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }
}

/** A list of integers by itself, in its smallest form. */
export function encodeIntegers(integers: Int32Array): Uint8Array {
  const out = new Encoder(true);
  out.count(integers.length);
  out.numbers(new Float64Array(integers), Int32Array);
  return out.take();
}

/** `most` is the longest that the list may be. */
export function decodeIntegers(bytes: Uint8Array, most: number): Int32Array {
  const fields = new Decoder(true, bytes);
  const count = fields.count();
  if (count > most) malformed("it has too many records");
  return new Int32Array(fields.numbers(new Float64Array(count), Int32Array));
}
