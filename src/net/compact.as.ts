/**
 * AssemblyScript: the forms of the compact encoding. After a change, run scripts/build-wasm.ts.
 *
 * A writer returns the address after what it wrote. A reader returns the address after what it read, which is
 * beyond `limit` if the bytes were not a batch. Readers may look up to 8 bytes past `limit`.
 */

import { packIntegers, unpackIntegers } from "./integers.as";

/** Each of the `columns` of `count` rows of integers in turn. */
export function packColumns(values: usize, count: i32, columns: i32, out: usize): usize {
  let at = out;
  for (let column = 0; column < columns; column++) at = packIntegers(values + 4 * column, count, 4 * columns, at);
  return at;
}

export function unpackColumns(start: usize, limit: usize, count: i32, columns: i32, values: usize): usize {
  let at = start;
  for (let column = 0; column < columns; column++)
    at = unpackIntegers(at, limit, count, 4 * columns, values + 4 * column);
  return at;
}

const EVERY = 0;
const BITMAP = 1;
const GAPS = 2;

/** Forms 1 to 4 are that many bytes above the least value. */
const CONSTANT = 0;
const VARINTS = 5;
const FLOAT32 = 6;
const FLOAT64 = 7;
/** Zigzags, as integers.as.ts packs them. In the second form none is 0, and each is written less one. */
const PACKED = 8;
const PACKED_LESS_ONE = 9;

const MALFORMED = 0x7fffffff;

/** The count of slots that `readSlots` last read. */
export let slotCount = 0;
let varint: u64 = 0;

function zigzag(value: i64): u64 {
  return (value << 1) ^ (value >> 63);
}

function unzigzag(code: u64): i64 {
  return ((code >> 1) as i64) ^ -((code & 1) as i64);
}

function varintLength(value: u64): i32 {
  return (70 - (clz(value | 1) as i32)) / 7;
}

function putVarint(start: i32, value: u64): i32 {
  let at = start;
  let rest = value;
  for (; rest > 127; rest >>= 7) store<u8>(at++, (rest as u8) | 128);
  store<u8>(at, rest as u8);
  return at + 1;
}

/** Leaves the value in `varint`. */
function getVarint(start: i32, limit: i32): i32 {
  varint = 0;
  for (let at = start, shift: u64 = 0; at < limit && shift < 64; at++, shift += 7) {
    const byte = load<u8>(at);
    varint |= ((byte & 127) as u64) << shift;
    if (byte < 128) return at + 1;
  }
  return MALFORMED;
}

/** Ascending slots, from those that both ends know to run from `first` up to `end`. */
export function writeSlots(slots: i32, count: i32, first: i32, end: i32, out: i32): i32 {
  if (count === end - first) return putVarint(out, EVERY);
  const bitmapEnd = out + 1 + ((end - first + 7) >> 3);
  let at = putVarint(putVarint(out, GAPS), count);
  for (let i = 0, next = first; i < count && at < bitmapEnd; i++) {
    const slot = load<i32>(slots + 4 * i);
    at = putVarint(at, slot - next);
    next = slot + 1;
  }
  if (at < bitmapEnd) return at;
  store<u8>(out, BITMAP);
  memory.fill(out + 1, 0, bitmapEnd - out - 1);
  for (let i = 0; i < count; i++) {
    const bit = load<i32>(slots + 4 * i) - first;
    store<u8>(out + (bit >> 3), (load<u8>(out + (bit >> 3), 1) as i32) | (1 << (bit & 7)), 1);
  }
  return bitmapEnd;
}

export function readSlots(start: i32, limit: i32, first: i32, end: i32, slots: i32): i32 {
  const form = load<u8>(start);
  let at = start + 1;
  let count = 0;
  if (form === EVERY) {
    for (; count < end - first; count++) store<i32>(slots + 4 * count, first + count);
  } else if (form === BITMAP) {
    for (let base = first; base < end && at <= limit; base += 8) {
      for (let rest: i32 = load<u8>(at++); rest !== 0; rest &= rest - 1) {
        if (base + ctz(rest) >= end) return MALFORMED;
        store<i32>(slots + 4 * count++, base + ctz(rest));
      }
    }
  } else {
    at = getVarint(at, limit);
    if (form !== GAPS || varint > ((end - first) as u64)) return MALFORMED;
    for (let next = first, wanted = varint as i32; count < wanted; count++) {
      at = getVarint(at, limit);
      if (varint >= ((end - next) as u64)) return MALFORMED;
      next += (varint as i32) + 1;
      store<i32>(slots + 4 * count, next - 1);
    }
  }
  slotCount = count;
  return at;
}

/** Returns 0 if some value is not an integer that a double and a zigzag both hold. */
function writeIntegers(values: i32, count: i32, out: i32): i32 {
  let least = i64.MAX_VALUE;
  let greatest = i64.MIN_VALUE;
  let varints = 0;
  for (let i = 0; i < count; i++) {
    const value = load<f64>(values + 8 * i);
    if (trunc(value) !== value || abs(value) > f64.MAX_SAFE_INTEGER) return 0;
    least = min(least, value as i64);
    greatest = max(greatest, value as i64);
    varints += varintLength(zigzag(value as i64));
  }
  const width = (71 - (clz((greatest - least) | 1) as i32)) >> 3;
  const fixed = width <= 4 && width * count + varintLength(zigzag(least)) < varints;
  let at = fixed ? putVarint(putVarint(out, width), zigzag(least)) : putVarint(out, VARINTS);
  for (let i = 0; i < count; i++) {
    const value = load<f64>(values + 8 * i) as i64;
    if (fixed) {
      // It writes four bytes, and the next value overwrites those that were not needed.
      store<u32>(at, (value - least) as u32);
      at += width;
    } else at = putVarint(at, zigzag(value));
  }
  return at;
}

function same(a: f64, b: f64): bool {
  return a === b || reinterpret<u64>(a) === reinterpret<u64>(b);
}

/** Returns 0 if some value is not a small integer. */
export function writePacked(values: i32, count: i32, out: i32, scratch: i32): i32 {
  let least = 1;
  for (let i = 0; i < count; i++) {
    const value = load<f64>(values + 8 * i);
    if (!(abs(value) < 1073741824.0) || trunc(value) !== value) return 0;
    const code = ((value as i32) << 1) ^ ((value as i32) >> 31);
    store<i32>(scratch + 4 * i, code);
    least = min(least, code);
  }
  for (let i = 0; i < count && least > 0; i++) store<i32>(scratch + 4 * i, load<i32>(scratch + 4 * i) - 1);
  return packIntegers(scratch, count, 4, putVarint(out, PACKED + least)) as i32;
}

export function readPacked(start: i32, limit: i32, count: i32, values: i32, scratch: i32, least: i32): i32 {
  const end = unpackIntegers(start, limit, count, 4, scratch) as i32;
  for (let i = 0; i < count; i++) {
    const code = load<i32>(scratch + 4 * i) + least;
    store<f64>(values + 8 * i, ((code >>> 1) ^ -(code & 1)) as f64);
  }
  return end;
}

/** The form VARINTS in one quick pass, for values that are known to be integers. Returns 0 if one is not small. */
export function writeSmall(values: i32, count: i32, out: i32): i32 {
  let at = putVarint(out, VARINTS);
  for (let i = 0; i < count; i++) {
    const value = load<f64>(values + 8 * i);
    if (!(abs(value) < 8192)) return 0;
    // Adding 1.5 × 2^52 leaves an integer in the low bits.
    const whole = reinterpret<i64>(value + 6755399441055744.0) as i32;
    const code = (whole << 1) ^ (whole >> 31);
    const long = (code > 127) as i32;
    store<u16>(at, (code & 127) | (long << 7) | ((code >> 7) << 8));
    at += 1 + long;
  }
  return at;
}

/** With `scratch`, small integers are packed bit by bit. */
export function writeNumbers(values: i32, count: i32, out: i32, scratch: i32): i32 {
  let equal = 1;
  while (equal < count && same(load<f64>(values + 8 * equal), load<f64>(values))) equal++;
  if (count > 1 && equal === count) return writeNumbers(values, 1, putVarint(out, CONSTANT), 0);
  const afterPacked = scratch !== 0 && count > 2 ? writePacked(values, count, out, scratch) : 0;
  if (afterPacked !== 0) return afterPacked;
  const afterIntegers = writeIntegers(values, count, out);
  if (afterIntegers !== 0) return afterIntegers;
  for (let i = 0; i < count; i++) {
    const value = load<f64>(values + 8 * i);
    store<f32>(out + 4 * i, value as f32, 1);
    if (same(value as f32 as f64, value)) continue;
    memory.copy(putVarint(out, FLOAT64), values, 8 * count);
    return out + 1 + 8 * count;
  }
  return putVarint(out, FLOAT32) + 4 * count;
}

/** `writeNumbers`, or with `quick` first `writeSmall`. */
export function writeBlock(values: i32, count: i32, out: i32, scratch: i32, quick: bool): i32 {
  const end = quick ? writeSmall(values, count, out) : 0;
  return end !== 0 ? end : writeNumbers(values, count, out, scratch);
}

export function readNumbers(start: i32, limit: i32, count: i32, values: i32, scratch: i32): i32 {
  const form: i32 = load<u8>(start);
  let at = start + 1;
  if (at > limit || form > PACKED_LESS_ONE) return MALFORMED;
  if (form >= PACKED) return readPacked(at, limit, count, values, scratch, form - PACKED);
  if (form === CONSTANT) {
    at = count > 1 ? readNumbers(at, limit, 1, values, scratch) : MALFORMED;
    for (let i = 1; i < count; i++) store<f64>(values + 8 * i, load<f64>(values));
    return at;
  }
  if (form === VARINTS) {
    for (let i = 0; i < count; i++) {
      const byte: i32 = at < limit ? load<u8>(at) : 128;
      if (byte < 128) {
        store<f64>(values + 8 * i, ((byte >> 1) ^ -(byte & 1)) as f64);
        at++;
        continue;
      }
      at = getVarint(at, limit);
      store<f64>(values + 8 * i, unzigzag(varint) as f64);
    }
    return at;
  }
  if (form < VARINTS) at = getVarint(at, limit);
  const width = form === FLOAT64 ? 8 : min(form, 4);
  if (at > limit - width * count) return MALFORMED;
  if (form === FLOAT64) memory.copy(values, at, 8 * count);
  else if (form === FLOAT32) for (let i = 0; i < count; i++) store<f64>(values + 8 * i, load<f32>(at + 4 * i));
  else {
    const least = unzigzag(varint);
    const mask = u32.MAX_VALUE >> (32 - 8 * width);
    for (let i = 0; i < count; i++)
      store<f64>(values + 8 * i, (least + ((load<u32>(at + width * i) & mask) as i64)) as f64);
  }
  return at + width * count;
}
