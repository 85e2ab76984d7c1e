/** Finds a shard's edges by the global indices of their ends, in a time that does not follow its size. */
import type { GlobalIndex } from "../program/indices.js";
import { firstAtLeast } from "../runtime/arrays.js";
import { type Shard, timesOf } from "./shard.js";

/** The edges of some vertices: each one's count, and then its neighbours, end to end. */
export interface FoundEdges {
  counts: Int32Array;
  neighbours: Int32Array;
  /** Without them, each weighs 1. */
  weights: Float64Array | undefined;
}

/** The time is NaN if it has none. */
export type EdgeValues = [weight: number, time: number];

const GOLDEN_RATIO = 0x9e3779b1;

/** Making one takes a pass over the replicas, and 6 to 12 bytes for each. */
export class EdgeFinder {
  /** Open addressing: a local index plus 1, or 0. */
  private readonly table: Int32Array;
  private readonly shift: number;
  private firstEdges: Int32Array | undefined;

  constructor(private readonly shard: Shard) {
    const { index } = shard;
    this.shift = Math.clz32(Math.ceil(1.5 * index.length) + 1);
    this.table = new Int32Array(2 ** (32 - this.shift));
    for (let v = 0; v < index.length; v++) this.table[this.placeOf(index[v])] = v + 1;
  }

  private placeOf(vertex: GlobalIndex): number {
    const { table, shard } = this;
    let place = Math.imul(vertex, GOLDEN_RATIO) >>> this.shift;
    while (table[place] !== 0 && shard.index[table[place] - 1] !== vertex) place = (place + 1) & (table.length - 1);
    return place;
  }

  /** −1 if the vertex has no replica here. */
  private localOf(vertex: GlobalIndex): number {
    return this.table[this.placeOf(vertex)] - 1;
  }

  /** Returns nothing if there are more than `most`. */
  at(vertices: Int32Array, over: "in" | "out", weighted: boolean, most: number): FoundEdges | undefined {
    const { index, [over]: list } = this.shard;
    const { offsets } = list;
    const locals = vertices.map((vertex) => this.localOf(vertex));
    const counts = locals.map((v) => (v < 0 ? 0 : offsets[v + 1] - offsets[v]));
    const total = counts.reduce((sum, count) => sum + count, 0);
    if (total > most) return undefined;
    const neighbours = new Int32Array(total);
    const weights = weighted && list.weights ? new Float64Array(total) : undefined;
    let next = 0;
    for (const v of locals) {
      if (v < 0) continue;
      if (list.weights) weights?.set(list.weights.subarray(offsets[v], offsets[v + 1]), next);
      for (let arc = offsets[v]; arc < offsets[v + 1]; arc++) neighbours[next++] = index[list.neighbours[arc]];
    }
    return { counts, neighbours, weights };
  }

  /** The edges here from one vertex to another. */
  between(source: GlobalIndex, target: GlobalIndex): EdgeValues[] {
    const { out, facts } = this.shard;
    let [from, to] = [this.localOf(source), this.localOf(target)];
    if (from < 0 || to < 0) return [];
    // An undirected edge is numbered in the row of its greater end.
    if (!facts.directed && from < to) [from, to] = [to, from];
    const [start, end] = [out.offsets[from], out.offsets[from + 1]];
    const times = timesOf(this.shard);
    const found: EdgeValues[] = [];
    for (let arc = firstAtLeast(out.neighbours, to, start, end); arc < end && out.neighbours[arc] === to; arc++)
      found.push([out.weights?.[arc] ?? 1, times ? times[this.firstEdgeOf(from) + arc - start] : Number.NaN]);
    return found;
  }

  /** The number of the first edge in a replica's row, in the order of `forEachEdge`. */
  private firstEdgeOf(v: number): number {
    const { offsets, neighbours } = this.shard.out;
    if (this.shard.facts.directed) return offsets[v];
    let count = 0;
    this.firstEdges ??= offsets.map((start, row) => {
      const first = count;
      count += firstAtLeast(neighbours, row + 1, start, offsets[row + 1] ?? start) - start;
      return first;
    });
    return this.firstEdges[v];
  }
}
