/** CSR in both directions, from sorted rows. The loops are as hot-loops.ts describes. */
import { type Allocate, type ArrayType, accumulate, copyInto, evenStarts, firstAtLeast } from "../../runtime/arrays.js";
import { InputError } from "../../runtime/errors.js";
import { copyIfWorthIt, inChunks } from "../../runtime/hot-loops.js";
import type { MachineMemory } from "../../runtime/memory.js";
import type { Region } from "../../runtime/wasm.js";
import type { Weights } from "../edge-store.js";
import type { Adjacency } from "../shard.js";
import { TRANSPOSE_WASM } from "./generated/transpose-wasm.js";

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
function countTargets({ offsets, neighbours }: Adjacency, counts: Int32Array): Int32Array {
  counts.fill(0);
  inChunks(offsets[offsets.length - 1], copyIfWorthIt(neighbours.length)(countLoop)(neighbours, counts));
  return counts;
}

/** For a range of rows, each ending at `ends`, appends it to the row in `into` of each of its neighbours. */
function transposeLoop(
  { offsets, neighbours, weights }: Adjacency,
  ends: Int32Array,
  into: Adjacency,
  next: Int32Array,
): (from: number, to: number) => void {
  const { neighbours: written, weights: writtenWeights } = into;
  const row = (v: number): void => {
    for (let e = offsets[v], end = ends[v]; e < end; e++) {
      const at = next[neighbours[e]]++;
      written[at] = v;
      if (writtenWeights !== undefined) writtenWeights[at] = (weights as Weights)[e];
    }
  };
  return (from, to) => {
    for (let v = from; v < to; v++) row(v);
  };
}

/** The region that holds the rows and the scratch arrays, if kernels can reach them. */
export interface Place {
  memory: MachineMemory;
  region: Region | undefined;
}

/** Nanoseconds to transpose an arc. Each task also looks at every row, so it must have a few arcs for each. */
const ARC_WORK = 8;
const LEAST_ARCS_A_ROW = 2;
/** The same to move one, most of it for fresh pages. */
const MOVE_WORK = 3;
const SAMPLES = 1024;

/** Where each of the ranges of neighbours begins that the threads will transpose, and last the count of rows. */
function neighbourRanges({ offsets, neighbours }: Adjacency, { memory, region }: Place): number[] {
  const rows = offsets.length - 1;
  const arcs = offsets[rows];
  const wanted = region?.isShared ? memory.team.partsFor(ARC_WORK * arcs, 2) : 1;
  const parts = Math.min(wanted, Math.floor(arcs / (LEAST_ARCS_A_ROW * rows)));
  if (!(parts > 1)) return [0, rows];
  const sample = Int32Array.from({ length: SAMPLES }, (_, i) => neighbours[Math.floor((arcs * i) / SAMPLES)]).sort();
  return [0, ...Array.from({ length: parts - 1 }, (_, i) => sample[Math.floor(((i + 1) * SAMPLES) / parts)]), rows];
}

/** Appends each row, which ends at `ends`, to the row in `into` of each of its neighbours, where `next` says. */
function transpose(
  rows: Adjacency,
  ends: Int32Array,
  into: Adjacency,
  next: Int32Array,
  ranges: number[],
  { memory, region }: Place,
): void {
  const count = rows.offsets.length - 1;
  if (!region) {
    inChunks(count, copyIfWorthIt(rows.neighbours.length)(transposeLoop)(rows, ends, into, next));
    return;
  }
  const arrays = [rows.offsets, ends, rows.neighbours, rows.weights, next, into.neighbours, into.weights];
  const given = [...arrays.map((array) => array?.byteOffset ?? 0), rows.weights?.BYTES_PER_ELEMENT ?? 0];
  const kernel = memory.sharedKernel<"transpose">(region, TRANSPOSE_WASM);
  // The rows that are transposed into themselves hold only lesser neighbours.
  const firstRow = (part: number): number => (into === rows ? ranges[part] : 0);
  kernel.inParts("transpose", ranges.length - 1, (part) => [
    ...given,
    firstRow(part),
    count,
    ranges[part],
    ranges[part + 1],
  ]);
  kernel.release();
}

/** Turns a range of `starts` from what `countTargets` gave into the starts of whole undirected rows. */
function layOutLoop(
  { offsets, neighbours }: Adjacency,
  starts: Int32Array,
  lesser: Int32Array,
  greater: Int32Array,
): (from: number, to: number) => void {
  const row = (v: number): void => {
    let end = offsets[v + 1];
    while (end > offsets[v] && neighbours[end - 1] === v) end--;
    lesser[v] = starts[v] + end - offsets[v];
    greater[v] = starts[v] + offsets[v + 1] - offsets[v];
    starts[v + 1] += lesser[v];
  };
  return (from, to) => {
    for (let v = from; v < to; v++) row(v);
  };
}

/** Moves a range of rows, counted from the last, up to where `starts` has them. */
function spreadLoop(
  { offsets, neighbours, weights }: Adjacency,
  starts: Int32Array,
): (from: number, to: number) => void {
  const last = offsets.length - 2;
  const row = (v: number): void => {
    const first = offsets[v];
    const gap = starts[v] - first;
    // Only a long row pays for the call.
    if (offsets[v + 1] - first > 48) {
      neighbours.copyWithin(starts[v], first, offsets[v + 1]);
      weights?.copyWithin(starts[v], first, offsets[v + 1]);
      return;
    }
    for (let e = offsets[v + 1] - 1; e >= first; e--) {
      neighbours[e + gap] = neighbours[e];
      if (weights !== undefined) weights[e + gap] = weights[e];
    }
  };
  return (from, to) => {
    for (let i = from; i < to; i++) row(last - i);
  };
}

/** Moves all rows up to where `starts` has them. Those that go beyond all that have yet to move can go side by side. */
function spread(rows: Adjacency, starts: Int32Array, { memory, region }: Place): void {
  const { offsets, neighbours, weights } = rows;
  let to = offsets.length - 1;
  if (!region) {
    inChunks(to, copyIfWorthIt(neighbours.length)(spreadLoop)(rows, starts));
    return;
  }
  const kernel = memory.sharedKernel<"spread">(region, TRANSPOSE_WASM);
  const given = [
    ...[offsets, starts, neighbours, weights].map((array) => array?.byteOffset ?? 0),
    weights?.BYTES_PER_ELEMENT ?? 0,
  ];
  while (to > 0) {
    const first = firstAtLeast(starts, offsets[to], 0, to);
    const parts = first < to ? kernel.partsFor(MOVE_WORK * (offsets[to] - offsets[first])) : 1;
    const from = parts > 1 ? first : 0;
    const bounds = evenStarts(to - from, parts);
    kernel.inParts("spread", parts, (part) => [...given, from + bounds[part], from + bounds[part + 1]]);
    to = from;
  }
  kernel.release();
}

export function emptyRows(
  allocate: Allocate,
  vertices: number,
  arcs: number,
  WeightType: ArrayType<Weights> | undefined,
): Adjacency {
  return {
    offsets: allocate(Int32Array, vertices + 1),
    neighbours: allocate(Int32Array, arcs),
    weights: WeightType && allocate(WeightType, arcs),
  };
}

function trimmed({ offsets, neighbours, weights }: Adjacency): Adjacency {
  const arcs = offsets[offsets.length - 1];
  return { offsets, neighbours: neighbours.subarray(0, arcs), weights: weights?.subarray(0, arcs) };
}

/** Fills `inward`, which has room for as many edges as `rows`. `counts` is scratch, as long as the offsets. */
export function directedAdjacency(
  rows: Adjacency,
  inward: Adjacency,
  counts: Int32Array,
  place: Place,
): { in: Adjacency; out: Adjacency } {
  const next = countTargets(rows, counts);
  accumulate(next);
  copyInto(inward.offsets, next);
  transpose(rows, rows.offsets.subarray(1), inward, next, neighbourRanges(rows, place), place);
  return { in: trimmed(inward), out: trimmed(rows) };
}

/**
 * An undirected graph, made in place from rows that hold each edge at its greater end and have room for twice as
 * many. A loop is one arc. The scratch arrays are as long as the offsets: they come to hold where each row starts,
 * where its lesser neighbours end, and where its greater ones begin. Its loops lie between those.
 */
export function symmetricAdjacency(
  rows: Adjacency,
  { starts, lesser, greater }: Record<"starts" | "lesser" | "greater", Int32Array>,
  place: Place,
): Adjacency {
  const { offsets } = rows;
  const vertices = offsets.length - 1;
  const ranges = neighbourRanges(rows, place);
  countTargets(rows, starts);
  inChunks(vertices, copyIfWorthIt(rows.neighbours.length)(layOutLoop)(rows, starts, lesser, greater));
  spread(rows, starts, place);
  copyInto(offsets, starts);
  transpose(rows, lesser, rows, greater, ranges, place);
  return trimmed(rows);
}
