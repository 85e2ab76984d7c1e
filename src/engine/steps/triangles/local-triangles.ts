/**
 * The triangles that one machine answers for: those whose edge between the two corners of lowest degree lies here.
 * Their other edges may be copies of other machines'. No triangle is stored: an edge finds its own again when it goes.
 */
import type { Lists } from "../../../exchange/lists.js";
import { accumulate, firstAtLeast } from "../../../runtime/arrays.js";

/** Vertices are numbered by falling degree. An edge is an entry in the row of its end of greater number. */
export interface OrientedEdges extends Pick<Lists, "offsets" | "keys"> {
  vertices: number;
  /** The vertex of each row. */
  rowVertex: Int32Array;
  /** For each entry, the edge's number if it lies on this machine, or −1. */
  own: Int32Array;
}

/** For each entry, its triangles here. */
function countTriangles({ vertices, offsets, keys, rowVertex, own }: OrientedEdges): Int32Array {
  const count = new Int32Array(keys.length);
  const [rowOf, entryTo] = [new Int32Array(vertices), new Int32Array(vertices).fill(-1)];
  for (let row = 0; row < rowVertex.length; row++) rowOf[rowVertex[row]] = row;
  const countAt = (first: number, end: number): void => {
    for (let x = first; x < end; x++) entryTo[keys[x]] = x;
    for (let x = first + 1; x < end; x++) {
      if (own[x] < 0) continue;
      const row = rowOf[keys[x]];
      for (let y = offsets[row], last = offsets[row + 1]; y < last; y++) {
        // Rows are taken in order, so the marks of earlier ones are below `first`.
        const z = entryTo[keys[y]];
        if (z < first) continue;
        count[x]++;
        count[y]++;
        count[z]++;
      }
    }
  };
  for (let row = 0; row < rowVertex.length; row++) countAt(offsets[row], offsets[row + 1]);
  return count;
}

export class LocalTriangles {
  /** For each entry, the triangles that it still has here. */
  readonly count: Int32Array;
  /** The entries that have been looked at. */
  examined = 0;
  private readonly own: Int32Array;
  private readonly lower: Int32Array;
  private readonly higher: Int32Array;
  /** Both directions of the edges that have a triangle. A row ascends, so the higher neighbours come first. */
  private readonly offsets: Int32Array;
  private readonly higherEnd: Int32Array;
  private readonly neighbours: Int32Array;
  private readonly entries: Int32Array;

  constructor(edges: OrientedEdges) {
    const { vertices, keys, rowVertex } = edges;
    const count = countTriangles(edges);
    const [lower, offsets] = [new Int32Array(keys.length), new Int32Array(vertices + 1)];
    for (let row = 0; row < rowVertex.length; row++)
      for (let x = edges.offsets[row]; x < edges.offsets[row + 1]; x++) lower[x] = rowVertex[row];
    for (let x = 0; x < keys.length; x++) {
      if (count[x] === 0) continue;
      offsets[lower[x] + 1]++;
      offsets[keys[x] + 1]++;
    }
    const arcs = accumulate(offsets);
    const [neighbours, entries, next] = [new Int32Array(arcs), new Int32Array(arcs), offsets.slice()];
    const push = (from: number, to: number, x: number): void => {
      neighbours[next[from]] = to;
      entries[next[from]++] = x;
    };
    for (let x = 0; x < keys.length; x++) if (count[x] > 0) push(lower[x], keys[x], x);
    const higherEnd = next.slice();
    for (let v = 0; v < vertices; v++)
      for (let arc = offsets[v]; arc < higherEnd[v]; arc++) push(neighbours[arc], v, entries[arc]);
    [this.count, this.own, this.lower, this.higher] = [count, edges.own, lower, keys];
    [this.offsets, this.higherEnd, this.neighbours, this.entries] = [offsets, higherEnd, neighbours, entries];
  }

  /** The entry of the edge from `v` to a higher vertex, or −1. Few vertices are higher than a hub, so the search is short. */
  private entryOf(v: number, higher: number): number {
    const end = this.higherEnd[v];
    const arc = firstAtLeast(this.neighbours, higher, this.offsets[v], end);
    return arc < end && this.neighbours[arc] === higher ? this.entries[arc] : -1;
  }

  /** Takes an entry away, and calls `lose` for the other two of each triangle that it still had. */
  remove(x: number, lose: (entry: number) => void): void {
    const { count, offsets, neighbours, entries, own } = this;
    const [low, high] = [this.lower[x], this.higher[x]];
    const fromLow = offsets[low + 1] - offsets[low] <= offsets[high + 1] - offsets[high];
    const [near, far] = fromLow ? [low, high] : [high, low];
    let arc = offsets[near];
    for (let left = count[x]; left > 0; arc++) {
      const [third, y] = [neighbours[arc], entries[arc]];
      if (count[y] === 0 || y === x) continue;
      const z = third < far ? this.entryOf(far, third) : this.entryOf(third, far);
      if (z < 0 || count[z] === 0) continue;
      const lowest = third < high ? x : fromLow ? y : z;
      if (own[lowest] < 0) continue;
      left--;
      count[y]--;
      count[z]--;
      lose(y);
      lose(z);
    }
    count[x] = 0;
    this.examined += arc - offsets[near];
  }
}
