/**
 * AssemblyScript: a traversal by levels. After a change, run scripts/build-wasm.ts.
 *
 * A replica's `state`, a byte, says when it was reached. The queue lists replicas in that order.
 */

const UNSEEN = 0;
const SEEN = 1;
/** At the level in hand. */
const FRESH = 2;

/** The caller gives these, by name. */
declare const state: i32;
declare const queue: i32;
declare const values: i32;
/** For each replica, the global index by which it was reached, and its own. `via` is 0 if the step does not ask. */
declare const via: i32;
declare const index: i32;
declare const masters: i32;
declare const slotMaster: i32;
/** For each of the masters' slots, whether its mirror found the vertex by itself. */
declare const knows: i32;
/** Where slots, and the `via` of each, pass to and from the caller. */
declare const slots: i32;
declare const vias: i32;

export let size = 0;
export let examined: f64 = 0;

function at(array: i32, i: i32): i32 {
  return load<i32>(array + 4 * i);
}

function reach(v: i32, by: i32): void {
  store<u8>(state + v, FRESH);
  store<i32>(queue + 4 * size++, v);
  if (via !== 0) store<i32>(via + 4 * v, by);
}

/** Gives a range of the queue its value, and returns its count of edges. */
export function settle(offsets: i32, from: i32, to: i32, value: f64): i32 {
  let arcs = 0;
  for (let i = from; i < to; i++) {
    const v = at(queue, i);
    store<u8>(state + v, SEEN);
    store<f64>(values + 8 * v, value);
    arcs += at(offsets, v + 1) - at(offsets, v);
  }
  return arcs;
}

export function push(offsets: i32, neighbours: i32, from: i32, to: i32): void {
  const states = state;
  for (let i = from; i < to; i++) {
    const u = at(queue, i);
    for (let e = at(offsets, u), end = at(offsets, u + 1); e < end; e++) {
      if (load<u8>(states + at(neighbours, e)) === UNSEEN) reach(at(neighbours, e), at(index, u));
    }
    examined += at(offsets, u + 1) - at(offsets, u);
  }
}

/**
 * Any neighbour that was seen is in the frontier, or the replica would have been reached before. It returns the count
 * of edges examined, and writes only to its own range of replicas, so that threads can pull side by side.
 */
export function pull(offsets: i32, neighbours: i32, from: i32, to: i32): i32 {
  const states = state;
  let looked = 0;
  for (let v = from; v < to; v++) {
    if (load<u8>(states + v) !== UNSEEN) continue;
    for (let e = at(offsets, v), end = at(offsets, v + 1); e < end; e++) {
      looked++;
      if (load<u8>(states + at(neighbours, e)) !== SEEN) continue;
      store<u8>(states + v, FRESH);
      if (via !== 0) store<i32>(via + 4 * v, at(index, at(neighbours, e)));
      break;
    }
  }
  return looked;
}

/** Queues what `pull` has reached, ascending. It reads up to 15 bytes past the states. */
export function queuePulled(replicas: i32): void {
  let count = size;
  for (let first = 0; first < replicas; first += 16) {
    let fresh = i8x16.bitmask(i8x16.eq(v128.load(state + first), i8x16.splat(FRESH as i8)));
    for (; fresh !== 0 && first + ctz(fresh) < replicas; fresh &= fresh - 1)
      store<i32>(queue + 4 * count++, first + ctz(fresh));
  }
  size = count;
}

/** Lists the slots of the mirrors in the queue from `first`, and returns their count. */
export function freshMirrors(first: i32): i32 {
  let count = 0;
  for (let i = first; i < size; i++)
    if (at(queue, i) >= masters) store<i32>(slots + 4 * count++, at(queue, i) - masters);
  return count;
}

export function listVias(count: i32): void {
  for (let i = 0; i < count; i++) store<i32>(vias + 4 * i, at(via, masters + at(slots, i)));
}

export function takeOffers(count: i32): void {
  for (let i = 0; i < count; i++) {
    const v = at(slotMaster, at(slots, i));
    store<u8>(knows + at(slots, i), 1);
    if (load<u8>(state + v) === UNSEEN) reach(v, at(vias, i));
  }
}

/** Appends to the `count` slots those of a range whose master is fresh and whose mirror does not know. */
export function listSyncs(count: i32, from: i32, to: i32): i32 {
  let listed = count;
  for (let slot = from; slot < to; slot++) {
    store<i32>(slots + 4 * listed, slot);
    listed += ((load<u8>(state + at(slotMaster, slot)) === FRESH) as i32) & (load<u8>(knows + slot) ^ 1);
  }
  return listed;
}

export function takeSyncs(count: i32): void {
  for (let i = 0; i < count; i++) reach(masters + at(slots, i), -1);
}
