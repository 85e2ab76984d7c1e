/** Builds CSR from unordered edges by counting sorts alone: no comparison, and every row comes out ascending. */
import { accumulate, typeOf } from "../arrays.js";
import { InputError } from "../errors.js";
import { inChunks, type ListLoop, overLists, privateCopy } from "../hot-loops.js";
import type { EdgeStore, Weights } from "./edge-store.js";
import { abandon } from "./memory.js";

/** Row `v` is `neighbours[offsets[v]]` up to `neighbours[offsets[v + 1]]`. Without `weights`, edges weigh 1. */
export interface Adjacency {
  offsets: Int32Array;
  neighbours: Int32Array;
  weights: Weights | undefined;
}

/** Rows in no order within themselves, with the count of each neighbour one place up in `targets`. */
export interface Rows extends Adjacency {
  targets: Int32Array;
}

/** What becomes of edges with the same ends: all stay, or one stays with their least or their total weight. */
export type Merge = "keep" | "least" | "sum";

const MAX_ARCS = 2 ** 31 - 1;

function checkArcs(arcs: number): void {
  if (arcs > MAX_ARCS) {
    throw new InputError(`a machine would hold ${arcs} arcs, over its limit of ${MAX_ARCS}: use more machines`);
  }
}

function countLoop(offsets: Int32Array): ListLoop {
  return (ends, from, to) => {
    for (let i = from; i < to; i += 2) offsets[ends[i] + 1]++;
  };
}

function fillLoop(
  { neighbours, weights }: Adjacency,
  next: Int32Array,
): (ends: Int32Array, given: Weights | undefined, from: number, to: number) => void {
  return (ends, given, from, to) => {
    for (let i = from; i < to; i++) {
      const at = next[ends[2 * i]]++;
      neighbours[at] = ends[2 * i + 1];
      if (weights !== undefined) weights[at] = (given as Weights)[i];
    }
  };
}

/** Moves one row's entries down to `first`, without its duplicates. Returns where the row now ends. */
function mergeLoop(
  { neighbours, weights, targets }: Rows,
  merge: Merge,
): (start: number, end: number, first: number) => number {
  /** One more than where each neighbour was last kept. */
  const keptAt = new Int32Array(targets.length);
  const [keep, sum] = [merge === "keep", merge === "sum"];
  return (start, end, first) => {
    let kept = first;
    for (let e = start; e < end; e++) {
      const u = neighbours[e];
      const earlier = keptAt[u] - 1;
      if (keep || earlier < first) {
        if (weights !== undefined) weights[kept] = weights[e];
        neighbours[kept++] = u;
        keptAt[u] = kept;
        targets[u + 1]++;
      } else if (weights !== undefined) {
        weights[earlier] = sum ? weights[earlier] + weights[e] : Math.min(weights[earlier], weights[e]);
      }
    }
    return kept;
  };
}

/** Empties the store into rows by source. */
export function rowsBySource(store: EdgeStore, vertices: number, merge: Merge): Rows {
  const count = store.count;
  checkArcs(count);
  const offsets = new Int32Array(vertices + 1);
  overLists(store.pairs(), privateCopy(countLoop)(offsets));
  accumulate(offsets);
  const weights = store.weightType && new store.weightType(count);
  const rows = { offsets, neighbours: new Int32Array(count), weights, targets: new Int32Array(vertices + 1) };
  const fill = privateCopy(fillLoop)(rows, offsets.slice());
  for (const block of store.take()) inChunks(block.count, (from, to) => fill(block.ends, block.weights, from, to));

  const mergeRow = privateCopy(mergeLoop)(rows, merge);
  for (let v = 0, start = 0; v < vertices; v++) {
    const end = offsets[v + 1];
    offsets[v + 1] = mergeRow(start, end, offsets[v]);
    start = end;
  }
  return rows;
}

/** Appends `v` to the row in `into` of each of its neighbours from `start` up to `end`. */
function transposeLoop(
  { neighbours, weights }: Adjacency,
  into: Adjacency,
  next: Int32Array,
): (v: number, start: number, end: number) => void {
  const { neighbours: written, weights: writtenWeights } = into;
  return (v, start, end) => {
    for (let e = start; e < end; e++) {
      const at = next[neighbours[e]]++;
      written[at] = v;
      if (writtenWeights !== undefined) writtenWeights[at] = (weights as Weights)[e];
    }
  };
}

/** Transposes the part of each row from `starts[v]`. Each row of `into` is filled from `firsts[v]`, in ascending order. */
function transpose(from: Adjacency, starts: Int32Array, into: Adjacency, firsts: Int32Array): void {
  const row = privateCopy(transposeLoop)(from, into, firsts.slice());
  const { offsets } = from;
  for (let v = 0; v + 1 < offsets.length; v++) row(v, starts[v], offsets[v + 1]);
}

function emptyLike({ weights }: Adjacency, offsets: Int32Array): Adjacency {
  const arcs = offsets[offsets.length - 1];
  return { offsets, neighbours: new Int32Array(arcs), weights: weights && new (typeOf(weights))(arcs) };
}

/** Both directions of a directed graph. They take over the memory of `rows`. */
export function directedAdjacency(rows: Rows): { in: Adjacency; out: Adjacency } {
  abandon(2 * rows.neighbours.byteLength);
  const arcs = accumulate(rows.targets);
  const inward = emptyLike(rows, rows.targets);
  transpose(rows, rows.offsets, inward, inward.offsets);
  const out = {
    offsets: rows.offsets,
    neighbours: rows.neighbours.subarray(0, arcs),
    weights: rows.weights?.subarray(0, arcs),
  };
  transpose(inward, inward.offsets, out, out.offsets);
  return { in: inward, out };
}

function countLoops({ offsets, neighbours }: Adjacency, v: number): number {
  let loops = 0;
  for (let e = offsets[v]; e < offsets[v + 1]; e++) if (neighbours[e] === v) loops++;
  return loops;
}

/** An undirected graph, from rows that hold each edge once, at its greater end. A loop is one arc. */
export function symmetricAdjacency(rows: Rows, mayHaveLoops: boolean): Adjacency {
  abandon(2 * rows.neighbours.byteLength);
  const vertices = rows.offsets.length - 1;
  checkArcs(2 * rows.offsets[vertices]);
  const offsets = rows.targets;
  /** Where each row's loops begin, and where its greater neighbours do. */
  const [middles, uppers] = [new Int32Array(vertices), new Int32Array(vertices)];
  for (let v = 0; v < vertices; v++) {
    uppers[v] = offsets[v] + rows.offsets[v + 1] - rows.offsets[v];
    middles[v] = uppers[v] - (mayHaveLoops ? countLoops(rows, v) : 0);
    offsets[v + 1] += middles[v];
  }
  const whole = emptyLike(rows, offsets);
  transpose(rows, rows.offsets, whole, middles);
  transpose(whole, uppers, whole, offsets);
  return whole;
}
