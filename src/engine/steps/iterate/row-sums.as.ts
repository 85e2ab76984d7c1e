/**
 * AssemblyScript: the gather of a column times the weights, by `add`, `min` or `max`. After a change, run
 * scripts/build-wasm.ts. Each export is compiled at its first call, so a step pays for one alone.
 */

const ADD = 0;
const MIN = 1;
const MAX = 2;

/** A list of rows is three addresses. Its weights' is 0 where every edge weighs 1. */
const OFFSETS = 0;
const NEIGHBOURS = 4;
const WEIGHTS = 8;
const LIST_BYTES = 12;

/** As in program/sums.ts. */
function combine(by: i32, a: f64, b: f64): f64 {
  return by === ADD ? a + b : select(b, a, by === MIN ? b < a : b > a);
}

/** The term of the edge whose neighbour is `ahead` bytes after `at`. `Weight` is `i16` where there are no weights. */
function term<Weight>(column: usize, neighbours: usize, weights: usize, at: usize, ahead: usize): f64 {
  const v =
    ahead === 0 ? load<u32>(at) : ahead === 4 ? load<u32>(at, 4) : ahead === 8 ? load<u32>(at, 8) : load<u32>(at, 12);
  const value = load<f64>(column + (v << 3));
  if (sizeof<Weight>() === 2) return value;
  return value * (load<Weight>(weights + ((at + ahead - neighbours) >> 2) * sizeof<Weight>()) as f64);
}

/**
 * Writes the sums of `count` rows to `out`: those in `list`, or if that is 0, every `stride`-th from `first`. It combines in the
 * order that `rowLoop` does, so that a row has the same bits whichever of them summed it. With `adding`, it combines
 * them with what is there.
 */
function sumList<Weight>(
  by: i32,
  rows: usize,
  column: usize,
  list: usize,
  first: i32,
  count: i32,
  stride: i32,
  out: usize,
  adding: bool,
): void {
  const starts = load<usize>(rows, OFFSETS);
  const arcs = load<usize>(rows, NEIGHBOURS);
  const weights = load<usize>(rows, WEIGHTS);
  const end = out + 8 * count;
  const step: usize = list === 0 ? 4 * stride : 4;
  for (let to = out, next = list === 0 ? starts + 4 * first : list; to !== end; to += 8, next += step) {
    const row = list === 0 ? next : starts + 4 * load<i32>(next);
    let at = arcs + 4 * load<i32>(row);
    const last = arcs + 4 * load<i32>(row, 4);
    let sum = by === ADD ? 0.0 : by === MIN ? Infinity : -Infinity;
    // Most rows are short, and a loop would cost them more than their edges do.
    const rest = (last - at) & 12;
    if (rest > 0) {
      sum = inline.always(combine(by, sum, inline.always(term<Weight>(column, arcs, weights, at, 0))));
      if (rest > 4) {
        sum = inline.always(combine(by, sum, inline.always(term<Weight>(column, arcs, weights, at, 4))));
        if (rest > 8) sum = inline.always(combine(by, sum, inline.always(term<Weight>(column, arcs, weights, at, 8))));
      }
      at += rest;
    }
    for (; at !== last; at += 16) {
      const a = inline.always(term<Weight>(column, arcs, weights, at, 0));
      const b = inline.always(term<Weight>(column, arcs, weights, at, 4));
      const c = inline.always(term<Weight>(column, arcs, weights, at, 8));
      const d = inline.always(term<Weight>(column, arcs, weights, at, 12));
      const pair = inline.always(combine(by, a, b));
      sum = inline.always(combine(by, sum, inline.always(combine(by, pair, inline.always(combine(by, c, d))))));
    }
    store<f64>(to, adding ? inline.always(combine(by, load<f64>(to), sum)) : sum);
  }
}

/** `lists` has two lists of rows. The second one's offsets are 0 unless the gather is over both directions. */
function sumRows<Weight>(
  by: i32,
  lists: usize,
  column: usize,
  list: usize,
  first: i32,
  count: i32,
  stride: i32,
  out: usize,
): void {
  inline.always(sumList<Weight>(by, lists, column, list, first, count, stride, out, false));
  if (load<usize>(lists + LIST_BYTES, OFFSETS) !== 0)
    inline.always(sumList<Weight>(by, lists + LIST_BYTES, column, list, first, count, stride, out, true));
}

export function addOnes(lists: usize, from: usize, list: usize, first: i32, count: i32, step: i32, out: usize): void {
  inline.always(sumRows<i16>(ADD, lists, from, list, first, count, step, out));
}
export function addBytes(lists: usize, from: usize, list: usize, first: i32, count: i32, step: i32, out: usize): void {
  inline.always(sumRows<u8>(ADD, lists, from, list, first, count, step, out));
}
export function addFloats(lists: usize, from: usize, list: usize, first: i32, count: i32, step: i32, out: usize): void {
  inline.always(sumRows<f32>(ADD, lists, from, list, first, count, step, out));
}
export function addDoubles(
  lists: usize,
  from: usize,
  list: usize,
  first: i32,
  count: i32,
  step: i32,
  out: usize,
): void {
  inline.always(sumRows<f64>(ADD, lists, from, list, first, count, step, out));
}
export function minOnes(lists: usize, from: usize, list: usize, first: i32, count: i32, step: i32, out: usize): void {
  inline.always(sumRows<i16>(MIN, lists, from, list, first, count, step, out));
}
export function minBytes(lists: usize, from: usize, list: usize, first: i32, count: i32, step: i32, out: usize): void {
  inline.always(sumRows<u8>(MIN, lists, from, list, first, count, step, out));
}
export function minFloats(lists: usize, from: usize, list: usize, first: i32, count: i32, step: i32, out: usize): void {
  inline.always(sumRows<f32>(MIN, lists, from, list, first, count, step, out));
}
export function minDoubles(
  lists: usize,
  from: usize,
  list: usize,
  first: i32,
  count: i32,
  step: i32,
  out: usize,
): void {
  inline.always(sumRows<f64>(MIN, lists, from, list, first, count, step, out));
}
export function maxOnes(lists: usize, from: usize, list: usize, first: i32, count: i32, step: i32, out: usize): void {
  inline.always(sumRows<i16>(MAX, lists, from, list, first, count, step, out));
}
export function maxBytes(lists: usize, from: usize, list: usize, first: i32, count: i32, step: i32, out: usize): void {
  inline.always(sumRows<u8>(MAX, lists, from, list, first, count, step, out));
}
export function maxFloats(lists: usize, from: usize, list: usize, first: i32, count: i32, step: i32, out: usize): void {
  inline.always(sumRows<f32>(MAX, lists, from, list, first, count, step, out));
}
export function maxDoubles(
  lists: usize,
  from: usize,
  list: usize,
  first: i32,
  count: i32,
  step: i32,
  out: usize,
): void {
  inline.always(sumRows<f64>(MAX, lists, from, list, first, count, step, out));
}
