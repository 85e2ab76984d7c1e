/**
 * AssemblyScript: the fast path of the table reader. After a change, run scripts/build-wasm.ts.
 *
 * A first pass finds every byte that ends a field, 64 bytes at a time. A second walks those positions, so that
 * neither waits on the field before it nor branches on a field's length. It takes only lines whose meaning is
 * beyond doubt, and lists the others for the general path, which alone decides what is an error.
 *
 * On a Kronecker edge list it measured about 1.8 times as fast as a bare JavaScript loop that knew only integers.
 */

import { plainStops, takePlainLines } from "./plain-lines.as";
import {
  byteAt,
  CELLS,
  COUNTS,
  CR,
  decimalMark,
  delimiter,
  ENDS,
  keptFields,
  LEFT,
  LF,
  LOOPS,
  maxFields,
  maxIdBytes,
  maxSource,
  maxTarget,
  minFields,
  nameLength,
  nameStart,
  QUOTE,
  SPACE,
  SPANS,
  STOPS,
  sourceField,
  TAB,
  TEXT,
  tag,
  takesQuotes,
  targetField,
  targetOffset,
  WEIGHTS,
  wantsWeights,
  watchedField,
  watchedLength,
  watchedStart,
  weightField,
  ZERO,
} from "./settings.as";

export {
  CELLS,
  COUNTS,
  ENDS,
  LEFT,
  LOOPS,
  MAX_EDGES,
  SLOT_BYTES,
  SPANS,
  TEXT,
  TEXT_BYTES,
  WEIGHTS,
} from "./settings.as";
// Exported only to keep it a function of its own, with its variables in registers.
export { takePlainLines };

const MAX_EXACT_DIGITS = 15;

/** Lists the control characters and delimiters. Those past `length` are left over from other text, and never read. */
function findStops(slot: i32, length: i32): void {
  const space = i8x16.splat(SPACE as i8);
  const separator = i8x16.splat(delimiter as i8);
  let out = slot + STOPS;
  for (let at = 0; at < length; at += 64) {
    const a = v128.load(slot + at, TEXT);
    const b = v128.load(slot + at, TEXT + 16);
    const c = v128.load(slot + at, TEXT + 32);
    const d = v128.load(slot + at, TEXT + 48);
    let mask =
      (i8x16.bitmask(v128.or(i8x16.lt_u(a, space), i8x16.eq(a, separator))) as u64) |
      ((i8x16.bitmask(v128.or(i8x16.lt_u(b, space), i8x16.eq(b, separator))) as u64) << 16) |
      ((i8x16.bitmask(v128.or(i8x16.lt_u(c, space), i8x16.eq(c, separator))) as u64) << 32) |
      ((i8x16.bitmask(v128.or(i8x16.lt_u(d, space), i8x16.eq(d, separator))) as u64) << 48);
    const end = out + 4 * (popcnt(mask) as i32);
    // Four at a time, overshooting, so that the count of rounds is easy to predict.
    for (; end - out > 0; out += 16) {
      store<i32>(out, at + (ctz(mask) as i32));
      mask &= mask - 1;
      store<i32>(out, at + (ctz(mask) as i32), 4);
      mask &= mask - 1;
      store<i32>(out, at + (ctz(mask) as i32), 8);
      mask &= mask - 1;
      store<i32>(out, at + (ctz(mask) as i32), 12);
      mask &= mask - 1;
    }
    out = end;
  }
}

/** The value of any plain id, or else −1. */
function plainId(slot: i32, start: i32, end: i32): i32 {
  if (end - start > 10 || (byteAt(slot, start) === ZERO && end - start > 1)) return -1;
  let value: i64 = 0;
  for (let at = start; at < end; at++) {
    const digit = byteAt(slot, at) - ZERO;
    if ((digit as u32) > 9) return -1;
    value = value * 10 + digit;
  }
  return value <= i32.MAX_VALUE ? (value as i32) : -1;
}

/** NaN unless the field is a plain decimal that can be converted exactly, or need not be. */
function decimal(slot: i32, start: i32, end: i32): f64 {
  const negative = byteAt(slot, start) === 45;
  let value: i64 = 0;
  let scale: i64 = 1;
  let step: i64 = 1;
  let digits = 0;
  for (let at = start + (negative ? 1 : 0); at < end; at++) {
    const byte = byteAt(slot, at);
    if (((byte - ZERO) as u32) <= 9) {
      value = value * 10 + (byte - ZERO);
      scale *= step;
      digits++;
    } else if (byte === decimalMark && step === 1) step = 10;
    else return f64.NaN;
  }
  if (digits === 0 || digits > (wantsWeights ? MAX_EXACT_DIGITS : 300)) return f64.NaN;
  if (!wantsWeights) return 1;
  const size = (value as f64) / (scale as f64);
  return negative ? -size : size;
}

function isSimplyQuoted(slot: i32, start: i32, end: i32): bool {
  let at = start + 1;
  while (at < end && byteAt(slot, at) !== QUOTE) at++;
  return at === end - 1;
}

function keepCell(slot: i32, cell: i32, start: i32, end: i32): void {
  store<i32>(slot + 8 * cell, start, CELLS);
  store<i32>(slot + 8 * cell, end, CELLS + 4);
}

/** Lists the loops, and finds the bitwise or of all ends, while they are in this thread's cache. */
function describeEnds(slot: i32, edges: i32): void {
  let bits: u64 = 0;
  let loops = 0;
  for (let edge = 0; edge < edges; edge++) {
    const ends = load<u64>(slot + 8 * edge, ENDS);
    bits |= ends;
    if (ends === rotl<u64>(ends, 32)) store<i32>(slot + 4 * loops++, edge, LOOPS);
  }
  store<i32>(slot, loops, COUNTS + 12);
  store<i32>(slot, (bits | (bits >> 32)) as i32, COUNTS + 16);
}

/** Parses `length` bytes of whole lines at the slot's TEXT. */
export function scan(slot: i32, length: i32): void {
  findStops(slot, length);
  const separator = delimiter;
  const blank = separator === SPACE;
  const otherSeparator = blank ? TAB : separator;
  const plainFields = watchedField < 0 ? 3 : 2;
  const kept = keptFields;
  const mayBePlain =
    kept === 0 &&
    sourceField === 0 &&
    targetField === 1 &&
    (weightField < 0 || weightField === 2) &&
    minFields <= plainFields;
  let stops = slot + STOPS;
  let edges = 0;
  let spans = slot + SPANS;
  let left = slot + LEFT;
  for (let at = 0; at < length;) {
    if (mayBePlain && byteAt(slot, at) <= ZERO + 9) {
      edges = takePlainLines(slot, stops, at, length, edges);
      if (plainStops !== stops) at = load<i32>(plainStops - 4) + 1;
      stops = plainStops;
      if (at === length) break;
    }
    const lineStart = at;
    const lineSpans = spans;
    let source = -1;
    let target = -1;
    let weight = f64.NaN;
    let field = 0;
    let filled = 0;
    let taken = false;
    let stop = 0;
    while (true) {
      let start = at;
      let end = load<i32>(stops);
      stops += 4;
      at = end + 1;
      stop = byteAt(slot, end);
      while (start < end && byteAt(slot, start) === SPACE) start++;
      while (start < end && byteAt(slot, end - 1) === SPACE) end--;
      if (field < kept) keepCell(slot, edges * kept + field, start, end);
      if (start === end) field += blank ? 0 : 1;
      else {
        const first = byteAt(slot, start);
        // What may start a comment or a byte-order mark.
        if (first === 35 || first === 37 || first === 0xef || (first === 47 && byteAt(slot, start + 1) === 47)) break;
        if (first === QUOTE) {
          if (!takesQuotes || end - start < 3 || !isSimplyQuoted(slot, start, end)) break;
          start++;
          end--;
          if (field < kept) keepCell(slot, edges * kept + field, start, end);
        }
        if (field === sourceField || field === targetField) {
          let id = plainId(slot, start, end);
          if (id < 0) {
            if (maxSource >= 0 || end - start > maxIdBytes) break;
            if (field === sourceField && end - start === nameLength && byteAt(slot, start) === nameStart) break;
            store<i32>(spans, start);
            store<i32>(spans, end, 4);
            store<i32>(spans, 2 * edges + (field === sourceField ? 0 : 1), 8);
            spans += 12;
            id = 0;
          }
          if (field === sourceField) source = id;
          else target = id;
        } else if (field === weightField) weight = decimal(slot, start, end);
        else if (
          field === watchedField &&
          (end - start !== watchedLength || (byteAt(slot, start) | 32) !== watchedStart)
        )
          break;
        filled = ++field;
      }
      if (stop === separator || stop === otherSeparator) continue;
      if (stop === CR && byteAt(slot, at) === LF) {
        stops += 4;
        at++;
        stop = LF;
      }
      taken = stop === LF;
      break;
    }
    taken = taken && (source | target) >= 0 && filled >= minFields && filled <= maxFields && field >= kept;
    taken = taken && (weightField < 0 || weight >= -f64.MAX_VALUE);
    if (maxSource >= 0) {
      taken = taken && source >= 1 && source <= maxSource && target >= 1 && target <= maxTarget;
      taken = taken && (tag === 0 || (byteAt(slot, lineStart) === tag && byteAt(slot, lineStart + 1) <= SPACE));
    }
    if (taken) {
      store<i32>(slot + 8 * edges, source, ENDS);
      store<i32>(slot + 8 * edges, target + targetOffset, ENDS + 4);
      if (wantsWeights) store<f64>(slot + 8 * edges, weight, WEIGHTS);
      edges++;
      continue;
    }
    for (; stop !== LF; stops += 4) {
      at = load<i32>(stops) + 1;
      stop = byteAt(slot, at - 1);
    }
    spans = lineSpans;
    store<i32>(left, lineStart);
    left += 4;
  }
  store<i32>(slot, edges, COUNTS);
  store<i32>(slot, (spans - slot - SPANS) / 12, COUNTS + 4);
  store<i32>(slot, (left - slot - LEFT) / 4, COUNTS + 8);
  describeEnds(slot, edges);
}
