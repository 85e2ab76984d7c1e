/** The loops of a Gather-Apply-Scatter step. Each step gets a private copy, so they refer to nothing outside. */
import type { IndexSet } from "../exchange/index-set.js";
import type { Adjacency } from "../graph/adjacency.js";
import type { Shard } from "../graph/shard.js";
import type { Iteration } from "../program/steps.js";
import type { Sum } from "../program/sums.js";

export type ListLoop = (list: Int32Array, from: number, to: number) => void;

/** Recomputes the partial sums of the listed replicas, and adds those that changed to `moved`. */
export function pullLoop(
  [first, second]: readonly Adjacency[],
  { edge, sum: { identity, combine } }: NonNullable<Iteration["gather"]>,
  sums: Float64Array,
  movedSet: IndexSet | undefined,
): ListLoop {
  // Declared as constants, which V8 folds into the compiled loop. It does not do that for parameters.
  const { offsets, neighbours, weights } = first;
  const [other, term, plus, zero, partial, moved] = [second, edge, combine, identity, sums, movedSet];
  return (list, from, to) => {
    for (let i = from; i < to; i++) {
      const v = list[i];
      let sum = zero;
      for (let e = offsets[v], end = offsets[v + 1]; e < end; e++) {
        sum = plus(sum, term(neighbours[e], weights === undefined ? 1 : weights[e], v));
      }
      if (other !== undefined) {
        for (let e = other.offsets[v], end = other.offsets[v + 1]; e < end; e++) {
          sum = plus(sum, term(other.neighbours[e], other.weights === undefined ? 1 : other.weights[e], v));
        }
      }
      if (moved !== undefined && sum !== partial[v] && !(Number.isNaN(sum) && Number.isNaN(partial[v]))) moved.add(v);
      partial[v] = sum;
    }
  };
}

/** Adds the neighbours of the listed replicas to `signalled`. */
export function scatterLoop(
  adjacency: Adjacency,
  test: NonNullable<Iteration["scatter"]>["when"],
  set: IndexSet,
): ListLoop {
  const { offsets, neighbours, weights } = adjacency;
  const [when, signalled] = [test, set];
  return (list, from, to) => {
    for (let i = from; i < to; i++) {
      const v = list[i];
      for (let e = offsets[v], end = offsets[v + 1]; e < end; e++) {
        if (when === undefined || when(v, weights === undefined ? 1 : weights[e], neighbours[e]))
          signalled.add(neighbours[e]);
      }
    }
  };
}

export interface ApplyArrays {
  partial: Float64Array;
  held: Float64Array;
  /** How often each vertex has scattered, modulo 256. It is published as any other column is. */
  scatters: Uint8Array | undefined;
  /** One number: this round's total. */
  total: Float64Array;
}

/** Applies the listed masters, to their own partial sum and then their mirrors' in machine order. */
export function applyLoop(shard: Shard, step: Iteration, sum: Sum, arrays: ApplyArrays): ListLoop {
  const { slotOffsets, slots } = shard;
  const { apply } = step;
  const { combine } = sum;
  const { partial, held, scatters, total } = arrays;
  return (list, from, to) => {
    for (let i = from; i < to; i++) {
      const v = list[i];
      let whole = partial[v];
      for (let k = slotOffsets[v], end = slotOffsets[v + 1]; k < end; k++) whole = combine(whole, held[slots[k]]);
      const asked = apply(v, whole, total[0]);
      if (scatters !== undefined && asked) scatters[v]++;
    }
  };
}

/** Continues a sum of `term` over a range of masters. */
export function reduceLoop(
  sum: Sum,
  callback: (v: number) => number,
): (from: number, to: number, start: number) => number {
  const { combine } = sum;
  const term = callback;
  return (from, to, start) => {
    let total = start;
    for (let v = from; v < to; v++) total = combine(total, term(v));
    return total;
  };
}
