/** AssemblyScript: lines of small integers, converted eight digits at a time. */
import {
  byteAt,
  CR,
  delimiter,
  ENDS,
  LF,
  maxSource,
  maxTarget,
  minFields,
  SPACE,
  TAB,
  TEXT,
  targetOffset,
  WEIGHTS,
  wantsWeights,
  weightField,
  ZERO,
} from "./settings.as";

const EIGHT_ZEROS: u64 = ((0x30303030 as u64) << 32) | 0x30303030;

/** The eight bytes before `end` as digits, with zeros for those that are more than `length` before it. */
function digitsBefore(slot: i32, end: i32, length: i32): u64 {
  return (load<u64>(slot + end, TEXT - 8) ^ EIGHT_ZEROS) & ((-1 as u64) << ((64 - 8 * length) as u64));
}

/** The values of two groups of eight digits, in the first two 32-bit lanes. */
function valuesOf(digits: v128): v128 {
  const twos = i16x8.shr_u(i16x8.mul(digits, i16x8.splat(0x0a01)), 8);
  const fours = i32x4.dot_i16x8_s(twos, i32x4.splat(0x00010064));
  return i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), i32x4.splat(0x00012710));
}

/** Where `takePlainLines` stopped, in STOPS. */
export let plainStops = 0;

/**
 * The commonest line by far: two ids of up to eight digits, perhaps a third such number, and single separators.
 * Takes as many in a row as there are, and returns the new count of edges.
 */
export function takePlainLines(slot: i32, firstStop: i32, lineStart: i32, length: i32, edgesBefore: i32): i32 {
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
    if (byteAt(slot, first) !== separator && byteAt(slot, first) !== otherSeparator) break;
    const firstLength = first - at;
    const secondLength = second - first - 1;
    if ((((firstLength - 1) | (secondLength - 1)) as u32) >= 8) break;
    if ((byteAt(slot, at) === ZERO && firstLength > 1) || (byteAt(slot, first + 1) === ZERO && secondLength > 1)) break;
    const digits = i64x2.replace_lane(
      i64x2.splat(digitsBefore(slot, first, firstLength)),
      1,
      digitsBefore(slot, second, secondLength),
    );
    const ids = valuesOf(digits);
    const outside = v128.or(i32x4.lt_u(ids, least), i32x4.gt_u(ids, most));
    if (v128.any_true(i8x16.sub_sat_u(digits, nine)) || i64x2.extract_lane(outside, 0) !== 0) break;
    let last = second;
    let next = stops + 8;
    if (three) {
      if (byteAt(slot, second) !== separator && byteAt(slot, second) !== otherSeparator) break;
      last = load<i32>(next);
      next += 4;
      if (((last - second - 2) as u32) >= 8) break;
      const third = i64x2.splat(digitsBefore(slot, last, last - second - 1));
      if (v128.any_true(i8x16.sub_sat_u(third, nine))) break;
      if (wantsWeights)
        store<f64>(slot + 8 * edges, f64x2.extract_lane(f64x2.convert_low_i32x4_s(valuesOf(third)), 0), WEIGHTS);
    }
    if (byteAt(slot, last) !== LF) {
      if (byteAt(slot, last) !== CR || byteAt(slot, last + 1) !== LF) break;
      last++;
      next += 4;
    }
    store<i64>(slot + 8 * edges, i64x2.extract_lane(i32x4.add(ids, offset), 0), ENDS);
    stops = next;
    at = last + 1;
  }
  plainStops = stops;
  return edges;
}
