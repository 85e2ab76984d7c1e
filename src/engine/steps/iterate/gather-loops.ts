/** The JavaScript loops of a gather, written as hot-loops.ts describes. */
import type { IndexSet } from "../../../exchange/index-set.js";
import type { Adjacency } from "../../../graph/shard.js";
import type { Column, VectorIteration } from "../../../program/steps.js";
import type { Sum } from "../../../program/sums.js";
import type { RowLoop } from "../../../runtime/hot-loops.js";

export type Edge = (from: number, weight: number, to: number, e?: number) => number;
type RowSum = (v: number) => number;

/** What a gather adds up when it has no `edge` of its own. */
export function weightedValue(column: Column): Edge {
  return (from, weight) => column[from] * weight;
}

/** The sum over one replica's row. Four edges at a time, so that their reads of memory overlap. */
export function rowLoop(
  { offsets, neighbours, weights }: Adjacency,
  edge: Edge,
  { identity, combine }: Sum,
  numbers: Int32Array | undefined,
): RowSum {
  // A fourth argument would change the meaning of an `edge` such as Math.min.
  const term =
    numbers === undefined
      ? (e: number, v: number): number => edge(neighbours[e], weights === undefined ? 1 : weights[e], v)
      : (e: number, v: number): number => edge(neighbours[e], weights === undefined ? 1 : weights[e], v, numbers[e]);
  return (v) => {
    const end = offsets[v + 1];
    let e = offsets[v];
    let sum = identity;
    for (const rest = e + ((end - e) & 3); e < rest; e++) sum = combine(sum, term(e, v));
    for (; e < end; e = (e + 4) | 0) {
      const pair = combine(term(e, v), term((e + 1) | 0, v));
      sum = combine(sum, combine(pair, combine(term((e + 2) | 0, v), term((e + 3) | 0, v))));
    }
    return sum;
  };
}

/** The same for a gather with lanes, which accumulates into `sums` and returns nothing of use. */
export function vectorRowLoop(
  { offsets, neighbours, weights }: Adjacency,
  { accumulate }: VectorIteration["gather"],
  sums: Float64Array,
  numbers: Int32Array | undefined,
): RowSum {
  return (v) => {
    for (let e = offsets[v], end = offsets[v + 1]; e < end; e++) {
      const number = numbers === undefined ? undefined : numbers[e];
      accumulate(sums, neighbours[e], weights === undefined ? 1 : weights[e], v, number as number);
    }
    return 0;
  };
}

/** `Rows.sum` over one or two lists of edges. With `vectorSums`, the rows leave their sums there. */
export function functionRows(
  [one, other]: RowSum[],
  { identity, combine }: Sum,
  window: Float64Array,
  vectorSums: Float64Array | undefined,
): RowLoop {
  vectorSums?.fill(identity);
  const moveLanes = (sums: Float64Array, i: number): void => {
    for (let lane = 0; lane < sums.length; lane++) {
      window[i * sums.length + lane] = sums[lane];
      sums[lane] = identity;
    }
  };
  return (list, first, count, stride) => {
    for (let i = 0; i < count; i++) {
      const v = list === undefined ? first + stride * i : list[first + i];
      const sum = other === undefined ? one(v) : combine(one(v), other(v));
      if (vectorSums === undefined) window[i] = sum;
      else moveLanes(vectorSums, i);
    }
  };
}

/** Keeps the window's sums as those of `count` replicas from `first`, and adds those that changed to `moved`. */
export function storeLoop(
  window: Float64Array,
  partial: Float64Array,
  lanes: number,
  moved: IndexSet | undefined,
): RowLoop {
  const storeCell = (v: number, cell: number, sum: number): void => {
    const old = partial[cell];
    if (moved !== undefined && sum !== old && !(Number.isNaN(sum) && Number.isNaN(old))) moved.add(v);
    partial[cell] = sum;
  };
  const storeLanes = (v: number, i: number): void => {
    for (let lane = 0; lane < lanes; lane++) storeCell(v, v * lanes + lane, window[i * lanes + lane]);
  };
  return (list, first, count) => {
    for (let i = 0; i < count; i++) {
      const v = list === undefined ? first + i : list[first + i];
      if (lanes === 1) storeCell(v, v, window[i]);
      else storeLanes(v, i);
    }
  };
}
