/**
 * AssemblyScript: intersects the sets that sets.as.ts has built. `marks` has a number for each rank, 0 between calls.
 *
 * A task that runs beside others only lists what each vertex is owed, at `owed`, and `payOut` adds it up in the rows'
 * order. With `owed` 0 it is added at once, in the same order.
 */
import { at, credit, earned, keys, number, offsets, rank, terms } from "./arrays.as";

/** An entry is the address of a double, and an amount to add to it. */
const ENTRY_BYTES = 12;

/** Returns the end of the list. */
function owe(owed: i32, array: i32, i: i32, amount: f64): i32 {
  const address = array + 8 * i;
  if (owed === 0) {
    store<f64>(address, load<f64>(address) + amount);
    return 0;
  }
  store<i32>(owed, address);
  store<f64>(owed, amount, 4);
  return owed + ENTRY_BYTES;
}

export function payOut(start: i32, end: i32): void {
  for (let entry = start; entry !== end; entry += ENTRY_BYTES)
    inline.always(owe(0, load<i32>(entry), 0, load<f64>(entry, 4)));
}

/** The low bit of a mark says that its rank is in the set, and the rest counts its hits. So a test has no branch. */
function hit(marks: i32, key: i32): i32 {
  const mark = load<i32>(marks + 4 * key);
  store<i32>(marks + 4 * key, mark + 2 * (mark & 1));
  return mark & 1;
}

function countCommon(marks: i32, u: i32, highest: i32): i32 {
  let count = 0;
  let k = keys + 4 * at(offsets, u);
  const end = keys + 4 * at(offsets, u + 1);
  for (; end - k >= 16 && load<i32>(k, 12) <= highest; k += 16)
    count +=
      hit(marks, load<i32>(k)) +
      hit(marks, load<i32>(k, 4)) +
      hit(marks, load<i32>(k, 8)) +
      hit(marks, load<i32>(k, 12));
  for (; k !== end && load<i32>(k) <= highest; k += 4) count += hit(marks, load<i32>(k));
  return count;
}

/** For each row's replica `v`, marks its set and scans that of each lower neighbour. Each of three vertices earns 1. */
export function count(rows: i32, arcs: i32, _arcTerms: i32, first: i32, count: i32, marks: i32, list: i32): i32 {
  const base = arcs - 4 * at(rows, 0);
  let owed = list;
  for (let i = 0; i < count; i++) {
    const v = first + i;
    const start = at(offsets, v);
    const end = at(offsets, v + 1);
    if (start === end) continue;
    const own = at(rank, v);
    const highest = at(keys, end - 1);
    let found: i64 = 0;
    for (let k = start; k < end; k++) store<i32>(marks + 4 * at(keys, k), 1);
    for (let e = at(rows, i), last = at(rows, i + 1); e < last; e++) {
      const u = at(base, e);
      if (at(rank, u) < own) continue;
      const common = countCommon(marks, u, highest);
      if (common === 0) continue;
      owed = inline.always(owe(owed, earned, u, common));
      found += common;
    }
    if (found !== 0) owed = inline.always(owe(owed, earned, v, found as f64));
    for (let k = start; k < end; k++) {
      const hits = load<i32>(marks + 4 * at(keys, k)) >>> 1;
      if (hits !== 0) owed = inline.always(owe(owed, credit, at(keys, k), hits as f64));
      store<i32>(marks + 4 * at(keys, k), 0);
    }
  }
  return owed;
}

/**
 * As `count`, but each of the three earns the term of the edge opposite. A mark is one more than its place in the set,
 * and `sums` has a double for each place.
 */
export function weigh(
  rows: i32,
  arcs: i32,
  arcTerms: i32,
  first: i32,
  count: i32,
  marks: i32,
  list: i32,
  sums: i32,
): i32 {
  let owed = list;
  for (let i = 0; i < count; i++) {
    const v = first + i;
    const start = at(offsets, v);
    const size = at(offsets, v + 1) - start;
    let ofV = 0.0;
    for (let place = 0; place < size; place++) {
      store<i32>(marks + 4 * at(keys, start + place), place + 1);
      store<f64>(sums + 8 * place, 0);
    }
    for (let e = at(rows, i) - at(rows, 0); e < at(rows, i + 1) - at(rows, 0); e++) {
      const u = at(arcs, e);
      if (at(rank, u) < at(rank, v)) continue;
      let ofU = 0.0;
      for (let k = at(offsets, u), end = at(offsets, u + 1); k < end && at(keys, k) < at(rank, v); k++) {
        const place = load<i32>(marks + 4 * at(keys, k)) - 1;
        if (place < 0) continue;
        store<f64>(sums + 8 * place, number(sums, place) + number(arcTerms, e));
        ofV += number(terms, k);
        ofU += number(terms, start + place);
      }
      if (ofU !== 0) owed = owe(owed, earned, u, ofU);
    }
    if (ofV !== 0) owed = owe(owed, earned, v, ofV);
    for (let place = 0; place < size; place++) {
      if (number(sums, place) !== 0) owed = owe(owed, credit, at(keys, start + place), number(sums, place));
      store<i32>(marks + 4 * at(keys, start + place), 0);
    }
  }
  return owed;
}
