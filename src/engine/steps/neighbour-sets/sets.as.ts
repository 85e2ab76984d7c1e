/**
 * AssemblyScript: builds each replica's set of higher neighbours. After a change, run
 * scripts/build-wasm.ts. A set is a rising run of `keys`, which are ranks.
 *
 * Some rows of the shard come as `rows`, where each starts, and `arcs` and `arcTerms`, its neighbours and their terms.
 */

import { addTo, at, credit, earned, flags, keys, list, listTerms, number, offsets, rank, terms } from "./arrays.as";

export { count, payOut, weigh } from "./intersect.as";

/** A replica's flags: its vertex has other replicas; it is in the set of such a vertex. */
const REPLICATED = 1;
const EXPOSED = 2;

/** Merges a rising part of the list into the entries from `start` up to `end`, from the back. */
export function merge(start: i32, end: i32, first: i32, last: i32): void {
  for (let mine = end - 1, theirs = last - 1, to = end + last - first - 1; theirs >= first; to--) {
    const own = mine >= start && at(keys, mine) > at(list, theirs);
    store<i32>(keys + 4 * to, own ? at(keys, mine) : at(list, theirs));
    if (terms !== 0) store<f64>(terms + 8 * to, own ? number(terms, mine) : number(listTerms, theirs));
    mine -= own as i32;
    theirs -= !own as i32;
  }
}

/** A row's ranks rise within the masters, and within each group of mirrors. So a set is a few runs to be merged. */
export function sortSet(start: i32, end: i32): void {
  for (let sorted = start; sorted < end;) {
    let count = 0;
    do {
      store<i32>(list + 4 * count, at(keys, sorted + count));
      if (terms !== 0) store<f64>(listTerms + 8 * count, number(terms, sorted + count));
    } while (sorted + ++count < end && at(keys, sorted + count) > at(keys, sorted + count - 1));
    merge(start, sorted, 0, count);
    sorted += count;
  }
}

/** Lists, for `count` rows from replica `first`, how many neighbours here are higher. */
export function measure(rows: i32, arcs: i32, _arcTerms: i32, first: i32, count: i32): void {
  for (let i = 0; i < count; i++) {
    let size = 0;
    for (let e = at(rows, i) - at(rows, 0), last = at(rows, i + 1) - at(rows, 0); e < last; e++)
      size += (at(rank, at(arcs, e)) < at(rank, first + i)) as i32;
    store<i32>(list + 4 * (first + i), size);
  }
}

/** Makes the sets of `count` rows from replica `first`, of the neighbours here whose rank is in the batch. */
export function collect(rows: i32, arcs: i32, arcTerms: i32, first: i32, count: i32, batch: i32, batches: i32): void {
  const base = arcs - 4 * at(rows, 0);
  let end = at(offsets, first);
  for (let i = 0; i < count; i++) {
    const start = end;
    const own = at(rank, first + i);
    const replicated = load<u8>(flags + first + i) & REPLICATED;
    let descents = 0;
    for (let e = at(rows, i), last = at(rows, i + 1), previous = -1; e < last; e++) {
      const w = at(base, e);
      const key = at(rank, w);
      store<i32>(keys + 4 * end, key);
      if (terms !== 0) store<f64>(terms + 8 * end, number(arcTerms, e - at(rows, 0)));
      const taken = batches === 1 ? ((key < own) as i32) : ((key < own && key % batches === batch) as i32);
      if (replicated) store<u8>(flags + w, load<u8>(flags + w) | (taken * EXPOSED));
      descents |= taken & ((key < previous) as i32);
      previous = select(key, previous, taken);
      end += taken;
    }
    if (descents !== 0) sortSet(start, end);
    store<i32>(offsets + 4 * (first + i), end, 4);
  }
}

/** Moves the sets of the replicas from `first` up to `last` later by `gap` entries. The offset of `first` stays. */
export function shift(first: i32, last: i32, gap: i32): void {
  const start = at(offsets, first);
  const length = at(offsets, last) - start;
  memory.copy(keys + 4 * (start + gap), keys + 4 * start, 4 * length);
  if (terms !== 0) memory.copy(terms + 8 * (start + gap), terms + 8 * start, 8 * length);
  for (let v = first + 1; v <= last; v++) store<i32>(offsets + 4 * v, at(offsets, v) + gap);
}

/**
 * Merges the mirrors' parts, which are the list, into the masters' sets, from the last master back. `parts` has each
 * slot's offset in the list.
 */
export function absorb(masters: i32, slotOffsets: i32, slots: i32, parts: i32, total: i32): void {
  for (let v = masters - 1, gap = total, last = masters; gap > 0; v--) {
    let size = 0;
    for (let k = at(slotOffsets, v); k < at(slotOffsets, v + 1); k++)
      size += at(parts, at(slots, k) + 1) - at(parts, at(slots, k));
    if (size === 0) continue;
    shift(v + 1, last, gap);
    gap -= size;
    shift(v, v + 1, gap);
    let end = at(offsets, v + 1);
    for (let k = at(slotOffsets, v); k < at(slotOffsets, v + 1); k++) {
      const first = at(parts, at(slots, k));
      const after = at(parts, at(slots, k) + 1);
      merge(at(offsets, v) + gap, end, first, after);
      end += after - first;
    }
    store<i32>(offsets + 4 * v, end, 4);
    last = v;
  }
}

/** Moves the credit of each replica's rank to what it has earned. Lists the other ranks that have any, with it. */
export function settle(replicas: i32): i32 {
  for (let v = 0; v < replicas; v++) {
    if (number(credit, at(rank, v)) === 0) continue;
    addTo(earned, v, number(credit, at(rank, v)));
    store<f64>(credit + 8 * at(rank, v), 0);
  }
  let listed = 0;
  for (let k = 0, entries = at(offsets, replicas); k < entries; k++) {
    if (number(credit, at(keys, k)) === 0) continue;
    store<i32>(list + 4 * listed, at(keys, k));
    store<f64>(listTerms + 8 * listed++, number(credit, at(keys, k)));
    store<f64>(credit + 8 * at(keys, k), 0);
  }
  return listed;
}

export function flagReplicated(slotOffsets: i32, masters: i32, replicas: i32): void {
  for (let v = 0; v < masters; v++) store<u8>(flags + v, (at(slotOffsets, v + 1) > at(slotOffsets, v)) as i32);
  memory.fill(flags + masters, REPLICATED as u8, replicas - masters);
}

/** Lists the masters that other machines may have credited, and the mirrors that have earned, with their earnings. */
export function listShared(masters: i32, replicas: i32): i32 {
  let listed = 0;
  for (let v = 0; v < replicas; v++) {
    if (v < masters ? load<u8>(flags + v) === 0 : number(earned, v) === 0) continue;
    store<i32>(list + 4 * listed, v);
    store<f64>(listTerms + 8 * listed++, v < masters ? 0 : number(earned, v));
  }
  return listed;
}
