/** The steps that look beyond a vertex's own edges: at an edge's triangles, and at the vertices most like a vertex. */
import type { EdgeIndex, LocalIndex } from "./indices.js";
import type { Column } from "./steps.js";

/** A graph's triangles, from which edges are taken away for good. The graph itself stays as it is. */
export interface Triangles {
  /** An edge column: the triangles that are left at each edge, or −1 once it has gone. Do not write to it. */
  readonly count: Int32Array;
  /**
   * Takes away the edges that pass `leaves`, until none does. It is asked of every edge that is left, and again when
   * that has lost a triangle. Returns the least count that is left, or Infinity.
   */
  peel(leaves: (count: number, e: EdgeIndex) => boolean): Promise<number>;
}

interface MatchingBase {
  /** The most matches of one vertex. */
  count: number;
  /** The vertices that get matches. Default: all. */
  where?(v: LocalIndex): boolean;
  /** Whether to leave out a vertex's neighbours, in either direction. The vertex itself always is. */
  unlinked?: boolean;
}

/** Matches vertices of an `undirected()` graph that share a neighbour. The work is the count of such paths of two edges. */
export interface NeighbourMatching extends MatchingBase {
  /** What `v` adds to the sum of each pair of its neighbours. At 0 it joins no pair, and costs nothing. */
  shared(v: LocalIndex): number;
  /** A column whose values at the pair are given to `score`. */
  alongside?: Column;
  /** Default: the sum. */
  score?(sum: number, own: number, others: number): number;
}

/** Matches any two vertices, by the dot product of their lanes in a column. The work is the count of pairs. */
export interface VectorMatching extends MatchingBase {
  vectors: Column;
  /** The vertices that can be a match. Default: all. */
  among?(v: LocalIndex): boolean;
}

export type Matching = NeighbourMatching | VectorMatching;
