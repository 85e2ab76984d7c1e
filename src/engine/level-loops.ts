/**
 * The loops of a traversal by levels. They call no program's code and use integers alone, and
 * they are few and small: in a search of a few dozen milliseconds, compiling them is most of the time.
 */
import type { Adjacency } from "../graph/adjacency.js";
import type { Column } from "../program/steps.js";

/** In `state`, 0 is not reached, 1 is reached at an earlier level, and 2 is reached at the level in hand. */
export interface Search {
  state: Uint8Array;
  /** Replicas in the order in which they were reached. */
  queue: Int32Array;
  size: number;
  index: Int32Array;
  /** The global index by which each was reached, if it is wanted. */
  via: Int32Array | undefined;
  examined: number;
}

export function pushRange({ offsets, neighbours }: Adjacency, search: Search, from: number, to: number): void {
  const { state, queue, index, via } = search;
  let size = search.size;
  for (let i = from; i < to; i++) {
    const u = queue[i];
    for (let e = offsets[u], end = offsets[u + 1]; e < end; e++) {
      const v = neighbours[e];
      if (state[v] !== 0) continue;
      state[v] = 2;
      queue[size++] = v;
      if (via !== undefined) via[v] = index[u];
    }
  }
  search.size = size;
}

/**
 * Written as hot-loops.ts describes. Any neighbour that was seen is in the frontier, or the replica would have been
 * reached before.
 */
export function pullLoop({ offsets, neighbours }: Adjacency, search: Search): (from: number, to: number) => void {
  const { state, queue, index, via } = search;
  const firstSeen = (start: number, end: number): number => {
    let e = start;
    while (e < end && state[neighbours[e]] !== 1) e++;
    return e;
  };
  return (from, to) => {
    let size = search.size;
    let examined = 0;
    for (let v = from; v < to; v++) {
      if (state[v] !== 0) continue;
      const e = firstSeen(offsets[v], offsets[v + 1]);
      examined += e - offsets[v];
      if (e === offsets[v + 1]) continue;
      state[v] = 2;
      queue[size++] = v;
      if (via !== undefined) via[v] = index[neighbours[e]];
    }
    search.examined += examined + size - search.size;
    search.size = size;
  };
}

/** Gives a range of the queue its value, and returns its count of edges in `offsets`. */
export function settleRange(
  { state, queue }: Search,
  offsets: Int32Array,
  into: Column,
  value: number,
  from: number,
  to: number,
): number {
  let arcs = 0;
  for (let i = from; i < to; i++) {
    const v = queue[i];
    state[v] = 1;
    into[v] = value;
    arcs += offsets[v + 1] - offsets[v];
  }
  return arcs;
}

/** Turns mirrors into their slots, and reads how each was reached. */
export function listOffers(
  { via }: Search,
  mirrors: Int32Array,
  masters: number,
  slots: Int32Array,
  vias: Float64Array,
): void {
  for (let i = 0; i < mirrors.length; i++) {
    slots[i] = mirrors[i] - masters;
    vias[i] = via === undefined ? 0 : via[mirrors[i]];
  }
}

/** Reaches the masters at these slots, and notes that those mirrors need not be told. */
export function takeOffers(
  search: Search,
  slotMaster: Int32Array,
  slots: Int32Array,
  vias: Float64Array,
  knows: Uint8Array,
): void {
  const { state, queue, via } = search;
  let size = search.size;
  for (let i = 0; i < slots.length; i++) {
    const v = slotMaster[slots[i]];
    knows[slots[i]] = 1;
    if (state[v] !== 0) continue;
    state[v] = 2;
    queue[size++] = v;
    if (via !== undefined) via[v] = vias[i];
  }
  search.size = size;
}

/** Copies to `news` those of `slots` whose master is fresh and whose mirror does not know. Returns their count. */
export function listNews(
  { state }: Search,
  slotMaster: Int32Array,
  slots: Int32Array,
  knows: Uint8Array,
  news: Int32Array,
): number {
  let count = 0;
  for (let i = 0; i < slots.length; i++) {
    if (knows[slots[i]] === 0 && state[slotMaster[slots[i]]] === 2) news[count++] = slots[i];
  }
  return count;
}

export function takeNews(search: Search, masters: number, slots: Int32Array): void {
  const { queue } = search;
  const { size } = search;
  for (let i = 0; i < slots.length; i++) queue[size + i] = masters + slots[i];
  search.size = size + slots.length;
}
