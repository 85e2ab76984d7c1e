/** CSR in both directions, from sorted rows. The loops are as hot-loops.ts describes. */
import { accumulate, typeOf } from "../arrays.js";
import { InputError } from "../errors.js";
import { inChunks, privateCopy } from "../hot-loops.js";
import type { Take } from "../wasm.js";
import { copyAdjacency, copyTo } from "./arena.js";
import type { Weights } from "./edge-store.js";

/** Row `v` is `neighbours[offsets[v]]` up to `neighbours[offsets[v + 1]]`. Without `weights`, edges weigh 1. */
export interface Adjacency {
  offsets: Int32Array;
  neighbours: Int32Array;
  weights: Weights | undefined;
}

/** What becomes of edges with the same ends: all stay, or one stays with their least or their total weight. */
export type Merge = "keep" | "least" | "sum";

/** An undirected edge is two arcs, and offsets are 32-bit. */
const MAX_EDGES = 2 ** 30 - 1;

export function checkEdgeCount(edges: number): void {
  if (edges > MAX_EDGES) {
    throw new InputError(`a machine would hold ${edges} edges, over its limit of ${MAX_EDGES}: use more machines`);
  }
}

function countLoop(neighbours: Int32Array, counts: Int32Array): (from: number, to: number) => void {
  return (from, to) => {
    for (let e = from; e < to; e++) counts[neighbours[e] + 1]++;
  };
}

/** How often each vertex is a neighbour, one place up. */
function countTargets({ offsets, neighbours }: Adjacency): Int32Array {
  const counts = new Int32Array(offsets.length);
  inChunks(offsets[offsets.length - 1], privateCopy(countLoop)(neighbours, counts));
  return counts;
}

/** For a range of rows, appends each to the row in `into` of each of its neighbours. */
function transposeLoop(
  { offsets, neighbours, weights }: Adjacency,
  into: Adjacency,
  next: Int32Array,
): (from: number, to: number) => void {
  const { neighbours: written, weights: writtenWeights } = into;
  const row = (v: number): void => {
    for (let e = offsets[v], end = offsets[v + 1]; e < end; e++) {
      const at = next[neighbours[e]]++;
      written[at] = v;
      if (writtenWeights !== undefined) writtenWeights[at] = (weights as Weights)[e];
    }
  };
  return (from, to) => {
    for (let v = from; v < to; v++) row(v);
  };
}

/** Copies a range of rows to the start of the same rows of `into`. */
function copyLoop({ offsets, neighbours, weights }: Adjacency, into: Adjacency): (from: number, to: number) => void {
  const { offsets: starts, neighbours: written, weights: writtenWeights } = into;
  const row = (v: number): void => {
    for (let e = offsets[v], end = offsets[v + 1], at = starts[v]; e < end; e++, at++) {
      written[at] = neighbours[e];
      if (writtenWeights !== undefined) writtenWeights[at] = (weights as Weights)[e];
    }
  };
  return (from, to) => {
    for (let v = from; v < to; v++) row(v);
  };
}

function emptyLike({ weights }: Adjacency, offsets: Int32Array, take: Take): Adjacency {
  const arcs = offsets[offsets.length - 1];
  return {
    offsets: copyTo(take, offsets),
    neighbours: take(Int32Array, arcs),
    weights: weights && take(typeOf(weights), arcs),
  };
}

/** `take` makes the arrays. */
export function directedAdjacency(rows: Adjacency, take: Take): { in: Adjacency; out: Adjacency } {
  const offsets = countTargets(rows);
  accumulate(offsets);
  const inward = emptyLike(rows, offsets, take);
  inChunks(offsets.length - 1, privateCopy(transposeLoop)(rows, inward, offsets));
  return { in: inward, out: copyAdjacency(take, rows) };
}

/** An undirected graph, from rows that hold each edge at its greater end. A loop is one arc. */
export function symmetricAdjacency(rows: Adjacency, take: Take): Adjacency {
  const vertices = rows.offsets.length - 1;
  const offsets = countTargets(rows);
  /** Where each row's loops and greater neighbours begin. */
  const middles = new Int32Array(vertices);
  for (let v = 0; v < vertices; v++) {
    let end = rows.offsets[v + 1];
    while (end > rows.offsets[v] && rows.neighbours[end - 1] === v) end--;
    middles[v] = offsets[v] + end - rows.offsets[v];
    offsets[v + 1] += middles[v];
  }
  const whole = emptyLike(rows, offsets, take);
  inChunks(vertices, privateCopy(copyLoop)(rows, whole));
  inChunks(vertices, privateCopy(transposeLoop)(rows, whole, middles));
  return whole;
}
