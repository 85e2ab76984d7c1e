/** A small graph of its own, from a table of edges whose ends are global indices. */
import type { Adjacency } from "../../src/program/index.js";

export interface SmallGraph extends Adjacency {
  /** Each vertex's global index, rising. */
  index: Int32Array;
  /** Each edge's ends, as places in `index`. */
  from: Int32Array;
  to: Int32Array;
}

function placeOf(sorted: Int32Array, value: number): number {
  let [low, high] = [0, sorted.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function smallGraph(sources: Int32Array, targets: Int32Array, directed: boolean): SmallGraph {
  const ends = new Int32Array(2 * sources.length);
  ends.set(sources);
  ends.set(targets, sources.length);
  const index = ends.sort().filter((end, i) => i === 0 || end !== ends[i - 1]);
  const [from, to] = [sources, targets].map((list) => list.map((end) => placeOf(index, end)));
  const ways = directed
    ? [[from, to]]
    : [
        [from, to],
        [to, from],
      ];
  const [offsets, neighbours] = [new Int32Array(index.length + 1), new Int32Array(ways.length * from.length)];
  for (const [near] of ways) for (const v of near) offsets[v]++;
  for (let v = 0; v < index.length; v++) offsets[v + 1] += offsets[v];
  for (const [near, far] of ways) for (let e = 0; e < near.length; e++) neighbours[--offsets[near[e]]] = far[e];
  return { offsets, neighbours, weights: undefined, index, from, to };
}
