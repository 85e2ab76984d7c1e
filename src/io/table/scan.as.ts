/**
 * AssemblyScript: the fast path of the table reader. After a change, run scripts/build-wasm.ts.
 *
 * A first pass finds every byte that ends a field, 64 bytes at a time. A second walks those positions, so that
 * neither waits on the field before it nor branches on a field's length. It takes only lines whose meaning is
 * beyond doubt, and lists the others for the general path, which alone decides what is an error.
 */

export const TEXT_BYTES: i32 = 1 << 18;
/** The shortest edge is "1 2\n". */
export const MAX_EDGES: i32 = TEXT_BYTES / 4;

// Where things are in memory. Loads may run up to 64 bytes past the text.
export const TEXT: i32 = 1024;
const STOPS: i32 = TEXT + TEXT_BYTES + 1024;
export const ENDS: i32 = STOPS + 4 * TEXT_BYTES + 1024;
export const WEIGHTS: i32 = ENDS + 8 * MAX_EDGES + 1024;
/** For each id that is not a plain integer: its start, its end and its index in ENDS. */
export const SPANS: i32 = WEIGHTS + 8 * MAX_EDGES + 1024;
/** The starts of the lines that were not taken. */
export const LEFT: i32 = SPANS + 24 * MAX_EDGES + 1024;
/** The counts of edges, spans and lines left. */
export const COUNTS: i32 = LEFT + 4 * TEXT_BYTES;

const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;
const ZERO = 48;
const MAX_EXACT_DIGITS = 15;
const EIGHT_ZEROS: u64 = ((0x30303030 as u64) << 32) | 0x30303030;

let delimiter = SPACE;
let sourceField = 0;
let targetField = 1;
let weightField = -1;
let decimalMark = 46;
let wantsWeights = false;
let minFields = 2;
let maxFields = 2;
let maxIdBytes = 0;
/** With bounds, ids are integers from 1. Both are −1 where there are none. */
let maxSource = -1;
let maxTarget = -1;
let targetOffset = 0;
let tag = 0;
/** A source with this length and first byte may be a repeated header. */
let nameLength = 0;
let nameStart = 0;

export function setFields(separator: i32, source: i32, target: i32, least: i32, most: i32, idBytes: i32): void {
  delimiter = separator;
  sourceField = source;
  targetField = target;
  minFields = least;
  maxFields = most;
  maxIdBytes = idBytes;
}

export function setWeights(field: i32, mark: i32, wanted: bool): void {
  weightField = field;
  decimalMark = mark;
  wantsWeights = wanted;
}

export function setBounds(sources: i32, targets: i32, offset: i32, letter: i32): void {
  maxSource = sources;
  maxTarget = targets;
  targetOffset = offset;
  tag = letter;
}

export function setName(length: i32, first: i32): void {
  nameLength = length;
  nameStart = first;
}

function byteAt(at: i32): i32 {
  return load<u8>(at, TEXT);
}

/** Lists the control characters and delimiters. Those past `length` are left over from other text, and never read. */
function findStops(length: i32): void {
  const space = i8x16.splat(SPACE as i8);
  const separator = i8x16.splat(delimiter as i8);
  let out = STOPS;
  for (let at = 0; at < length; at += 64) {
    const a = v128.load(at, TEXT);
    const b = v128.load(at, TEXT + 16);
    const c = v128.load(at, TEXT + 32);
    const d = v128.load(at, TEXT + 48);
    let mask =
      (i8x16.bitmask(v128.or(i8x16.lt_u(a, space), i8x16.eq(a, separator))) as u64) |
      ((i8x16.bitmask(v128.or(i8x16.lt_u(b, space), i8x16.eq(b, separator))) as u64) << 16) |
      ((i8x16.bitmask(v128.or(i8x16.lt_u(c, space), i8x16.eq(c, separator))) as u64) << 32) |
      ((i8x16.bitmask(v128.or(i8x16.lt_u(d, space), i8x16.eq(d, separator))) as u64) << 48);
    const end = out + 4 * (popcnt(mask) as i32);
    // Four at a time, overshooting, so that the count of rounds is easy to predict.
    for (; out < end; out += 16) {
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

/** The eight bytes before `end` as digits, with zeros for those that are more than `length` before it. */
function digitsBefore(end: i32, length: i32): u64 {
  return (load<u64>(end, TEXT - 8) ^ EIGHT_ZEROS) & ((-1 as u64) << ((64 - 8 * length) as u64));
}

/** The values of two groups of eight digits, in the first two 32-bit lanes. */
function valuesOf(digits: v128): v128 {
  const twos = i16x8.shr_u(i16x8.mul(digits, i16x8.splat(0x0a01)), 8);
  const fours = i32x4.dot_i16x8_s(twos, i32x4.splat(0x00010064));
  return i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), i32x4.splat(0x00012710));
}

/** Where `takePlainLines` stopped, in STOPS. */
let plainStops = 0;

/**
 * The commonest line by far: two ids of up to eight digits, perhaps a third such number, and single separators.
 * Takes as many in a row as there are, and returns the new count of edges. Exported only to keep it a function of
 * its own, with its variables in registers.
 */
export function takePlainLines(firstStop: i32, lineStart: i32, length: i32, edgesBefore: i32): i32 {
  const separator = delimiter;
  const otherSeparator = separator === SPACE ? TAB : separator;
  const three = minFields === 3 || weightField === 2;
  const least = i32x4.splat(maxSource < 0 ? 0 : 1);
  const most = i32x4.replace_lane(i32x4.splat(maxSource), 1, maxTarget);
  const offset = i32x4.replace_lane(i32x4.splat(0), 1, targetOffset);
  const nine = i8x16.splat(9);
  let stops = firstStop;
  let edges = edgesBefore;
  for (let at = lineStart; at < length; edges++) {
    const first = load<i32>(stops);
    const second = load<i32>(stops, 4);
    if (byteAt(first) !== separator && byteAt(first) !== otherSeparator) break;
    const firstLength = first - at;
    const secondLength = second - first - 1;
    if ((((firstLength - 1) | (secondLength - 1)) as u32) >= 8) break;
    if ((byteAt(at) === ZERO && firstLength > 1) || (byteAt(first + 1) === ZERO && secondLength > 1)) break;
    const digits = i64x2.replace_lane(
      i64x2.splat(digitsBefore(first, firstLength)),
      1,
      digitsBefore(second, secondLength),
    );
    const ids = valuesOf(digits);
    const outside = v128.or(i32x4.lt_u(ids, least), i32x4.gt_u(ids, most));
    if (v128.any_true(i8x16.sub_sat_u(digits, nine)) || i64x2.extract_lane(outside, 0) !== 0) break;
    let last = second;
    let next = stops + 8;
    if (three) {
      if (byteAt(second) !== separator && byteAt(second) !== otherSeparator) break;
      last = load<i32>(next);
      next += 4;
      if (((last - second - 2) as u32) >= 8) break;
      const third = i64x2.splat(digitsBefore(last, last - second - 1));
      if (v128.any_true(i8x16.sub_sat_u(third, nine))) break;
      if (wantsWeights)
        store<f64>(8 * edges, f64x2.extract_lane(f64x2.convert_low_i32x4_s(valuesOf(third)), 0), WEIGHTS);
    }
    if (byteAt(last) !== LF) {
      if (byteAt(last) !== CR || byteAt(last + 1) !== LF) break;
      last++;
      next += 4;
    }
    store<i64>(8 * edges, i64x2.extract_lane(i32x4.add(ids, offset), 0), ENDS);
    stops = next;
    at = last + 1;
  }
  plainStops = stops;
  return edges;
}

/** The value of any plain id, or else −1. */
function plainId(start: i32, end: i32): i32 {
  if (end - start > 10 || (byteAt(start) === ZERO && end - start > 1)) return -1;
  let value: i64 = 0;
  for (let at = start; at < end; at++) {
    const digit = byteAt(at) - ZERO;
    if ((digit as u32) > 9) return -1;
    value = value * 10 + digit;
  }
  return value <= i32.MAX_VALUE ? (value as i32) : -1;
}

/** NaN unless the field is a plain decimal that can be converted exactly, or need not be. */
function decimal(start: i32, end: i32): f64 {
  const negative = byteAt(start) === 45;
  let value: i64 = 0;
  let scale: i64 = 1;
  let step: i64 = 1;
  let digits = 0;
  for (let at = start + (negative ? 1 : 0); at < end; at++) {
    const byte = byteAt(at);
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

function isSimplyQuoted(start: i32, end: i32): bool {
  let at = start + 1;
  while (at < end && byteAt(at) !== QUOTE) at++;
  return at === end - 1;
}

/** Parses `length` bytes of whole lines at TEXT. */
export function scan(length: i32): void {
  findStops(length);
  const separator = delimiter;
  const blank = separator === SPACE;
  const otherSeparator = blank ? TAB : separator;
  const mayBePlain = sourceField === 0 && targetField === 1 && (weightField < 0 || weightField === 2) && minFields <= 3;
  let stops = STOPS;
  let edges = 0;
  let spans = SPANS;
  let left = LEFT;
  for (let at = 0; at < length; ) {
    if (mayBePlain && byteAt(at) <= ZERO + 9) {
      edges = takePlainLines(stops, at, length, edges);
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
      stop = byteAt(end);
      while (start < end && byteAt(start) === SPACE) start++;
      while (start < end && byteAt(end - 1) === SPACE) end--;
      if (start === end) field += blank ? 0 : 1;
      else {
        const first = byteAt(start);
        // What may start a comment or a byte-order mark.
        if (first === 35 || first === 37 || first === 0xef || (first === 47 && byteAt(start + 1) === 47)) break;
        if (first === QUOTE) {
          if (end - start < 3 || !isSimplyQuoted(start, end)) break;
          start++;
          end--;
        }
        if (field === sourceField || field === targetField) {
          let id = plainId(start, end);
          if (id < 0) {
            if (maxSource >= 0 || end - start > maxIdBytes) break;
            if (field === sourceField && end - start === nameLength && byteAt(start) === nameStart) break;
            store<i32>(spans, start);
            store<i32>(spans, end, 4);
            store<i32>(spans, 2 * edges + (field === sourceField ? 0 : 1), 8);
            spans += 12;
            id = 0;
          }
          if (field === sourceField) source = id;
          else target = id;
        } else if (field === weightField) weight = decimal(start, end);
        filled = ++field;
      }
      if (stop === separator || stop === otherSeparator) continue;
      if (stop === CR && byteAt(at) === LF) {
        stops += 4;
        at++;
        stop = LF;
      }
      taken = stop === LF;
      break;
    }
    taken = taken && (source | target) >= 0 && filled >= minFields && filled <= maxFields;
    taken = taken && (weightField < 0 || weight >= -f64.MAX_VALUE);
    if (maxSource >= 0) {
      taken = taken && source >= 1 && source <= maxSource && target >= 1 && target <= maxTarget;
      taken = taken && (tag === 0 || (byteAt(lineStart) === tag && byteAt(lineStart + 1) <= SPACE));
    }
    if (taken) {
      store<i32>(8 * edges, source, ENDS);
      store<i32>(8 * edges, target + targetOffset, ENDS + 4);
      if (wantsWeights) store<f64>(8 * edges, weight, WEIGHTS);
      edges++;
      continue;
    }
    for (; stop !== LF; stops += 4) {
      at = load<i32>(stops) + 1;
      stop = byteAt(at - 1);
    }
    spans = lineSpans;
    store<i32>(left, lineStart);
    left += 4;
  }
  store<i32>(COUNTS, edges);
  store<i32>(COUNTS, (spans - SPANS) / 12, 4);
  store<i32>(COUNTS, (left - LEFT) / 4, 8);
}
