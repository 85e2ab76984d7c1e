/** The serial method for strongly connected components: Tarjan's depth-first search, with a stack of its own. */
import type { Adjacency } from "../../../src/program/index.js";

const CLOSED = 2 ** 31 - 1;

/** For each vertex, the first of its component that the search met. */
export function strongPieces({ offsets, neighbours }: Adjacency): Int32Array {
  const vertices = offsets.length - 1;
  // The earliest time of an open vertex that each is known to reach, or 0 before it is met.
  const [low, piece] = [new Int32Array(vertices), new Int32Array(vertices)];
  const open = new Int32Array(vertices);
  // For each vertex on the search's path: its place in `open`, which serves as its time, and its next arc.
  const [path, nextArc] = [new Int32Array(vertices), new Int32Array(vertices)];

  function search(root: number): void {
    let depth = 0;
    let opened = 1;
    open[0] = root;
    nextArc[0] = offsets[root];
    low[root] = 1;
    while (depth >= 0) {
      const v = open[path[depth]];
      const end = offsets[v + 1];
      let least = low[v];
      let arc = nextArc[depth];
      for (; arc < end; arc++) {
        const reached = low[neighbours[arc]];
        if (reached === 0) break;
        if (reached < least) least = reached;
      }
      low[v] = least;
      if (arc < end) {
        // The arc is looked at again on the way back.
        const u = neighbours[arc];
        nextArc[depth++] = arc;
        nextArc[depth] = offsets[u];
        path[depth] = opened;
        open[opened++] = u;
        low[u] = opened;
      } else if (least === path[depth--] + 1) {
        while (opened >= least) {
          low[open[--opened]] = CLOSED;
          piece[open[opened]] = v;
        }
      }
    }
  }
  for (let v = 0; v < vertices; v++) if (low[v] === 0) search(v);
  return piece;
}
