/** The loops of a monotone step. Each step gets a private copy, so they refer to nothing outside. */
import type { IndexSet } from "../exchange/index-set.js";
import type { Adjacency } from "../graph/adjacency.js";
import type { Column, Relaxation } from "../program/steps.js";
import type { BucketQueue } from "./bucket-queue.js";
import type { ListLoop } from "./iterate-loops.js";

export interface RelaxArrays {
  /** The best offer that each replica has had. It is the step's own column when offers take effect at once. */
  best: Column;
  index: Int32Array;
  /** Replicas whose `best` has improved. */
  improved: IndexSet;
  /** A bit for each replica of the frontier, during a pull. */
  inFrontier: Int32Array;
}

/** Makes the listed replicas' offers along their edges. */
export function pushLoop(adjacency: Adjacency, step: Relaxation, arrays: RelaxArrays): ListLoop {
  const { offsets, neighbours, weights } = adjacency;
  const { into, edge, via } = step;
  const { combine } = step.sum;
  const { best, index, improved } = arrays;
  const { flags, list: improvedList } = improved;
  return (list, from, to) => {
    let size = improved.size;
    for (let i = from; i < to; i++) {
      const u = list[i];
      const value = into[u];
      for (let e = offsets[u], end = offsets[u + 1]; e < end; e++) {
        const v = neighbours[e];
        const old = best[v];
        const better = combine(old, edge(value, weights === undefined ? 1 : weights[e]));
        if (better === old) continue;
        best[v] = better;
        // A narrow column may round the gain away, and then a cycle would improve for ever.
        if (best[v] === old) continue;
        if (via !== undefined) via[v] = index[u];
        improvedList[size] = v;
        size += 1 - flags[v];
        flags[v] = 1;
      }
    }
    improved.size = size;
  };
}

/**
 * Has a range of replicas look for offers from the frontier, each stopping at one as good as `bound`, the best
 * that the frontier could make. Returns the count of edges looked at.
 */
export function pullLoop(
  adjacency: Adjacency,
  step: Relaxation,
  arrays: RelaxArrays,
): (from: number, to: number, bound: number) => number {
  const { offsets, neighbours, weights } = adjacency;
  const { into, edge, via } = step;
  const { combine } = step.sum;
  const { best, index, improved, inFrontier } = arrays;
  return (from, to, bound) => {
    let examined = 0;
    for (let v = from; v < to; v++) {
      const old = best[v];
      if (combine(old, bound) === old) continue;
      let found = old;
      let finder = -1;
      let e = offsets[v];
      for (const end = offsets[v + 1]; e < end; ) {
        const u = neighbours[e++];
        if ((inFrontier[u >>> 5] & (1 << u)) === 0) continue;
        const better = combine(found, edge(into[u], weights === undefined ? 1 : weights[e - 1]));
        if (better === found) continue;
        found = better;
        finder = u;
        if (combine(found, bound) === found) break;
      }
      examined += e - offsets[v];
      if (finder < 0) continue;
      best[v] = found;
      if (best[v] === old) continue;
      if (via !== undefined) via[v] = index[finder];
      improved.add(v);
    }
    return examined;
  };
}

/** Marks the listed replicas in `inFrontier`, and continues the sum of their values. */
export function markLoop(
  step: Relaxation,
  arrays: RelaxArrays,
): (list: Int32Array, from: number, to: number, start: number) => number {
  const { into } = step;
  const { combine } = step.sum;
  const { inFrontier } = arrays;
  return (list, from, to, start) => {
    let sum = start;
    for (let i = from; i < to; i++) {
      inFrontier[list[i] >>> 5] |= 1 << list[i];
      sum = combine(sum, into[list[i]]);
    }
    return sum;
  };
}

/** Queues the listed replicas by their values' priorities, and sets `bits` as their state. */
export function enqueueLoop(
  step: Relaxation,
  buckets: BucketQueue,
  states: Uint8Array,
): (list: Int32Array, from: number, to: number, bits: number) => void {
  const { into, priority } = step;
  const [queue, state] = [buckets, states];
  // Beyond this, neighbouring whole numbers can no longer be told apart.
  const limit = 2 ** 52;
  return (list, from, to, bits) => {
    for (let i = from; i < to; i++) {
      const v = list[i];
      const rank = priority === undefined ? 0 : priority(into[v]);
      state[v] = bits;
      queue.push(v, rank < limit ? (rank > -limit ? Math.floor(rank) : -limit) : limit);
    }
  };
}
