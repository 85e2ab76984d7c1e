/** The serial method for blocks: Hopcroft and Tarjan's depth-first search, with a stack of its own. */
import type { Adjacency } from "../../../src/program/index.js";

/**
 * A block is known by the first of its vertices that the search met after its **head**, which is that one's parent. Its
 * other vertices are its **members**. Each vertex but a root is a member of one block, and heads any number.
 */
export interface Search {
  /** The vertices in the order in which they were met, and each one's place in it, from 1. */
  order: Int32Array;
  time: Int32Array;
  /** Both are −1 at a root. */
  parent: Int32Array;
  block: Int32Array;
}

/** The roots are taken from `starts` in turn, which must have a vertex of every component. */
export function searchBlocks({ offsets, neighbours }: Adjacency, starts: Iterable<number>): Search {
  const vertices = offsets.length - 1;
  const [order, time, low] = [new Int32Array(vertices), new Int32Array(vertices), new Int32Array(vertices)];
  const [parent, nextArc] = [new Int32Array(vertices).fill(-1), offsets.slice()];

  /** Returns how many vertices have been met, `before` included. */
  function search(root: number, before: number): number {
    let met = before;
    for (let v = root; v >= 0;) {
      if (time[v] === 0) {
        order[met++] = v;
        time[v] = low[v] = met;
      }
      const end = offsets[v + 1];
      let least = low[v];
      let arc = nextArc[v];
      for (; arc < end; arc++) {
        const reached = time[neighbours[arc]];
        if (reached === 0) break;
        if (reached < least) least = reached;
      }
      low[v] = least;
      if (arc < end) {
        nextArc[v] = arc + 1;
        parent[neighbours[arc]] = v;
        v = neighbours[arc];
      } else {
        v = parent[v];
        if (v >= 0 && least < low[v]) low[v] = least;
      }
    }
    return met;
  }
  let met = 0;
  for (const v of starts) if (time[v] === 0) met = search(v, met);

  const block = nextArc.subarray(0, vertices);
  for (let i = 0; i < vertices; i++) {
    const v = order[i];
    block[v] = parent[v] < 0 ? -1 : low[v] >= time[parent[v]] ? v : block[parent[v]];
  }
  return { order, time, parent, block };
}

/** The block of the edge between two vertices. */
export function blockBetween({ time, block }: Search, a: number, b: number): number {
  return block[time[a] > time[b] ? a : b];
}
