/** Builds CSR from unordered edges by counting sorts alone: no comparison, and every row comes out ascending. */
import { accumulate, typeOf } from "../arrays.js";
import { InputError } from "../errors.js";
import type { EdgeStore, Weights } from "./edge-store.js";
import { abandon } from "./memory.js";

/** Row `v` is `neighbours[offsets[v]]` up to `neighbours[offsets[v + 1]]`. Without `weights`, edges weigh 1. */
export interface Adjacency {
  offsets: Int32Array;
  neighbours: Int32Array;
  weights: Weights | undefined;
}

/** What becomes of edges with the same ends: all stay, or one stays with their least or their total weight. */
export type Merge = "keep" | "least" | "sum";

const MAX_ARCS = 2 ** 31 - 1;

function checkArcs(arcs: number): void {
  if (arcs > MAX_ARCS)
    throw new InputError(`a machine would hold ${arcs} arcs, over its limit of ${MAX_ARCS}: use more machines`);
}

function countSources(ends: Int32Array, offsets: Int32Array): void {
  for (let i = 0; i < ends.length; i += 2) offsets[ends[i] + 1]++;
}

function fillRows(ends: Int32Array, from: Weights | undefined, count: number, next: Int32Array, rows: Adjacency): void {
  const { neighbours, weights } = rows;
  for (let i = 0; i < count; i++) {
    const at = next[ends[2 * i]]++;
    neighbours[at] = ends[2 * i + 1];
    if (weights !== undefined) weights[at] = (from as Weights)[i];
  }
}

function mergeRows({ offsets, neighbours, weights }: Adjacency, sum: boolean): void {
  /** One more than where each neighbour was last kept. */
  const keptAt = new Int32Array(offsets.length);
  let kept = 0;
  for (let v = 0, e = 0; v + 1 < offsets.length; v++) {
    const first = kept;
    for (const end = offsets[v + 1]; e < end; e++) {
      const u = neighbours[e];
      const earlier = keptAt[u] - 1;
      if (earlier < first) {
        if (weights !== undefined) weights[kept] = weights[e];
        neighbours[kept++] = u;
        keptAt[u] = kept;
      } else if (weights !== undefined) {
        weights[earlier] = sum ? weights[earlier] + weights[e] : Math.min(weights[earlier], weights[e]);
      }
    }
    offsets[v + 1] = kept;
  }
}

/** Empties the store into rows by source, in no order within a row. */
export function rowsBySource(store: EdgeStore, vertices: number, merge: Merge): Adjacency {
  const count = store.count;
  checkArcs(count);
  const offsets = new Int32Array(vertices + 1);
  for (const ends of store.pairs()) countSources(ends, offsets);
  accumulate(offsets);
  const rows = { offsets, neighbours: new Int32Array(count), weights: store.weightType && new store.weightType(count) };
  const next = offsets.slice();
  for (const block of store.take()) fillRows(block.ends, block.weights, block.count, next, rows);
  if (merge !== "keep") mergeRows(rows, merge === "sum");
  return rows;
}

/** For each `v` in turn, appends `v` to the row in `into` of each neighbour from `starts[v]` up to `ends[v]`. */
function transposeInto(
  from: Adjacency,
  starts: Int32Array,
  ends: Int32Array,
  into: Adjacency,
  next: Int32Array,
  loops: boolean,
): void {
  const { neighbours, weights } = from;
  const { neighbours: written, weights: writtenWeights } = into;
  for (let v = 0; v < ends.length; v++) {
    for (let e = starts[v], end = ends[v]; e < end; e++) {
      const u = neighbours[e];
      if (u === v && !loops) continue;
      const at = next[u]++;
      written[at] = v;
      if (writtenWeights !== undefined) writtenWeights[at] = (weights as Weights)[e];
    }
  }
}

function countTargets({ offsets, neighbours }: Adjacency): Int32Array {
  const counts = new Int32Array(offsets.length);
  for (let e = 0, end = offsets[offsets.length - 1]; e < end; e++) counts[neighbours[e] + 1]++;
  return counts;
}

function emptyLike({ weights }: Adjacency, offsets: Int32Array): Adjacency {
  const arcs = offsets[offsets.length - 1];
  return { offsets, neighbours: new Int32Array(arcs), weights: weights && new (typeOf(weights))(arcs) };
}

/** Both directions of a directed graph. The out-edges reuse the memory of `rows`. */
export function directedAdjacency(rows: Adjacency): { in: Adjacency; out: Adjacency } {
  abandon(2 * rows.neighbours.byteLength);
  const offsets = countTargets(rows);
  const arcs = accumulate(offsets);
  const inward = emptyLike(rows, offsets);
  transposeInto(rows, rows.offsets, rows.offsets.subarray(1), inward, offsets.slice(), true);
  const out = {
    offsets: rows.offsets,
    neighbours: rows.neighbours.subarray(0, arcs),
    weights: rows.weights?.subarray(0, arcs),
  };
  transposeInto(inward, offsets, offsets.subarray(1), out, rows.offsets.slice(), true);
  return { in: inward, out };
}

/** An undirected graph, from rows that hold each edge once, at its greater end. A loop is one arc. */
export function symmetricAdjacency(rows: Adjacency, loops: Int32Array | undefined): Adjacency {
  abandon(2 * rows.neighbours.byteLength);
  const vertices = rows.offsets.length - 1;
  checkArcs(2 * rows.offsets[vertices]);
  const offsets = countTargets(rows);
  /** Where each row's neighbours from itself upwards begin. */
  const middles = new Int32Array(vertices);
  for (let v = 0; v < vertices; v++) {
    middles[v] = offsets[v] + rows.offsets[v + 1] - rows.offsets[v] - (loops ? loops[v] : 0);
    offsets[v + 1] += middles[v];
  }
  const whole = emptyLike(rows, offsets);
  transposeInto(rows, rows.offsets, rows.offsets.subarray(1), whole, middles.slice(), true);
  transposeInto(whole, middles, offsets.subarray(1), whole, offsets.slice(), false);
  return whole;
}

/** How many loops each row holds. */
export function countLoops({ offsets, neighbours }: Adjacency): Int32Array {
  const loops = new Int32Array(offsets.length - 1);
  for (let v = 0; v < loops.length; v++) {
    for (let e = offsets[v]; e < offsets[v + 1]; e++) if (neighbours[e] === v) loops[v]++;
  }
  return loops;
}
