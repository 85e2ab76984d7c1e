/** Small helpers for typed arrays. */
export type NumberArray = Float64Array | Float32Array | Int32Array | Uint32Array | Uint16Array | Uint8Array;

export interface ArrayType<T extends NumberArray> {
  new (length: number): T;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

export function typeOf<T extends NumberArray>(array: T): ArrayType<T> {
  // A Buffer is a Uint8Array whose constructor must not be called.
  return (array instanceof Uint8Array ? Uint8Array : array.constructor) as unknown as ArrayType<T>;
}

export function bytesOf(array: NumberArray): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/** Below this, making the views for a native copy takes longer than it saves. */
const NATIVE_COPY_BYTES = 2048;

/**
 * `into.set(from, at)` for arrays that do not overlap. Where either lies in shared memory, V8 copies a word at a time,
 * or even a byte. Node's `fill` always copies as C does.
 */
export function copyInto(into: NumberArray, from: NumberArray, at = 0): void {
  const { byteLength, length } = from;
  const isPlain = into.buffer instanceof ArrayBuffer && from.buffer instanceof ArrayBuffer;
  if (byteLength < NATIVE_COPY_BYTES || isPlain || typeOf(into) !== typeOf(from) || at + length > into.length)
    into.set(from, at);
  else Buffer.from(into.buffer, into.byteOffset + at * into.BYTES_PER_ELEMENT, byteLength).fill(bytesOf(from));
}

/** Reads received bytes as numbers, copying only when they are not aligned. */
export function viewAs<T extends NumberArray>(Type: ArrayType<T>, bytes: Uint8Array): T {
  const width = Type.BYTES_PER_ELEMENT;
  if (bytes.length % width !== 0) throw new Error(`malformed message: ${bytes.length} bytes of ${width}-byte numbers`);
  const aligned = bytes.byteOffset % width === 0 ? bytes : new Uint8Array(bytes);
  return new Type(aligned.buffer as ArrayBuffer, aligned.byteOffset, aligned.length / width);
}

/** `array` if it holds `length` elements, else a copy that does, with room to spare. */
export function withRoom<T extends NumberArray>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (typeOf(array))(Math.max(length, array.length * 2));
  larger.set(array);
  return larger;
}

export function concat<T extends NumberArray>(Type: ArrayType<T>, parts: readonly NumberArray[]): T {
  const whole = new Type(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** Fills `into` with `first`, `first + 1` and so on, and returns it. */
export function countFrom(first: number, into: Int32Array): Int32Array {
  for (let i = 0; i < into.length; i++) into[i] = first + i;
  return into;
}

/** Turns the counts in `counts[1..]` into offsets, in place. Returns the total. */
export function accumulate(counts: Int32Array): number {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
  return counts[counts.length - 1];
}

/** The last `i` with `starts[i] <= value`, for ascending `starts`. */
export function rangeOf(starts: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if (starts[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The first `i` from `from` with `sorted[i] >= value`, or `to`. */
export function firstAtLeast(sorted: Int32Array, value: number, from = 0, to: number = sorted.length): number {
  let low = from;
  for (let high = to; low < high;) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Cuts 0 to `length` into `parts` near-equal ranges. Returns the `parts + 1` boundaries. */
export function evenStarts(length: number, parts: number): number[] {
  return Array.from({ length: parts + 1 }, (_, part) => Math.floor((length * part) / parts));
}

/** Fills `into` with the values at `positions`, counted from `offset`, and returns it. */
export function pick<T extends NumberArray>(from: NumberArray, positions: Int32Array, into: T, offset = 0): T {
  for (let i = 0; i < positions.length; i++) into[i] = from[offset + positions[i]];
  return into;
}

export function bitCount(mask: number): number {
  let x = (mask - ((mask >>> 1) & 0x55555555)) | 0;
  x = (x & 0x33333333) + ((x >>> 2) & 0x33333333);
  return Math.imul((x + (x >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function picked<T extends NumberArray>(from: T, positions: Int32Array): T {
  return pick(from, positions, new (typeOf(from))(positions.length));
}

/** Adds `by` to each value, and returns the array. */
export function addToAll(values: Int32Array, by: number): Int32Array {
  if (by !== 0) for (let i = 0; i < values.length; i++) values[i] += by;
  return values;
}

/** The inverse of a permutation: for each value, where it is. */
export function inverse(permutation: Int32Array): Int32Array {
  const places = new Int32Array(permutation.length);
  for (let i = 0; i < permutation.length; i++) places[permutation[i]] = i;
  return places;
}

/** Adds each amount to the total at its place. */
export function addAt(totals: Int32Array, places: Int32Array, amounts: Int32Array): void {
  for (let i = 0; i < amounts.length; i++) totals[places[i]] += amounts[i];
}

/** Makes an array in some chosen place, such as a shard's arena. */
export type Allocate = <T extends NumberArray>(Type: ArrayType<T>, length: number) => T;

export const allocateFresh: Allocate = (Type, length) => new Type(length);

export function copyTo<T extends NumberArray>(allocate: Allocate, array: T): T {
  const copy = allocate(typeOf(array), array.length);
  copy.set(array);
  return copy;
}
