/** The serial method for cores: for rising k, remove the vertices with at most k neighbours left, until there are none. */
import type { Adjacency } from "../../../src/program/index.js";

/**
 * Turns the degrees of the first `vertices` into core numbers. The others must have 0, and stay for ever. So do the edges
 * that a degree counts and that are not here.
 */
export function peel({ offsets, neighbours }: Adjacency, degree: Int32Array, vertices: number): void {
  const [left, removed] = [new Int32Array(vertices), new Int32Array(vertices)];
  for (let v = 0; v < left.length; v++) left[v] = v;

  /** Takes `v` from its neighbours, and adds to the `count` removed those that it brings down to `k`. */
  const remove = (v: number, k: number, count: number): number => {
    let end = count;
    for (let arc = offsets[v], last = offsets[v + 1]; arc < last; arc++) {
      const u = neighbours[arc];
      if (degree[u] > k && --degree[u] === k) removed[end++] = u;
    }
    return end;
  };

  /** Keeps those of the first `size` that are left above `k`. It returns how many, after removing the others. */
  const peelLevel = (k: number, size: number): number => {
    let [kept, count] = [0, 0];
    for (let i = 0; i < size; i++) {
      const v = left[i];
      if (degree[v] > k) left[kept++] = v;
      else if (degree[v] === k) removed[count++] = v;
    }
    for (let i = 0; i < count; i++) count = remove(removed[i], k, count);
    return kept;
  };

  // A vertex is looked at once for each k up to its degree, so all levels together take no longer than the edges do.
  for (let k = 0, size = left.length; size > 0; k++) size = peelLevel(k, size);
}
