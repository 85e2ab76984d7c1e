/** The serial moves that raise modularity: Louvain's between communities, and Leiden's within them. */
import type { Adjacency } from "../../../src/program/index.js";

/** A graph whose loops count in `strength` alone. */
export interface Weighed extends Adjacency {
  strength: Float64Array;
  /** The weight that counts against two vertices in one community is this times their strengths. */
  pull: number;
}

/** The bits of a vertex's state: a neighbour has moved since it was last looked at, and it may not move here. */
export const [DUE, FIXED] = [1, 2];
/** A gain of less than this share of a vertex's strength may be rounding, and could go round in a circle. */
const ROUNDING = 1e-12;

/** Vertices in groups, with what it takes to find each a better one. */
class Groups {
  /** How much better each vertex's group was than the next best when it chose, less what has moved around it since. */
  readonly lead: Float64Array;
  /** The weight from the vertex in hand to each group, and the groups that it has any to. */
  private readonly link: Float64Array;
  private readonly near: Int32Array;

  /** `volume` is each group's strength, and it is kept up. */
  constructor(
    private readonly graph: Weighed,
    private readonly group: Int32Array,
    private readonly volume: Float64Array,
  ) {
    this.lead = new Float64Array(group.length);
    this.link = new Float64Array(group.length);
    this.near = new Int32Array(group.length);
  }

  /** Puts `v` in the group where it gains most, of those of its neighbours that are `within` the same as it is. */
  choose(v: number, within: Int32Array | undefined): void {
    const { group, volume, link, near } = this;
    const { offsets, neighbours, weights, strength, pull } = this.graph;
    let count = 0;
    for (let arc = offsets[v], end = offsets[v + 1]; arc < end; arc++) {
      const u = neighbours[arc];
      if (u === v || (within !== undefined && within[u] !== within[v])) continue;
      const c = group[u];
      const before = link[c];
      near[count] = c;
      count += +(before === 0);
      link[c] = before + (weights === undefined ? 1 : weights[arc]);
    }
    const cost = pull * strength[v];
    let best = group[v];
    volume[best] -= strength[v];
    let most = link[best] - cost * volume[best] + ROUNDING * strength[v];
    let second = 0;
    for (let i = 0; i < count; i++) {
      const c = near[i];
      const gain = link[c] - cost * volume[c];
      link[c] = 0;
      if (gain > most) {
        second = most;
        most = gain;
        best = c;
      } else if (gain > second && c !== group[v]) second = gain;
    }
    volume[best] += strength[v];
    group[v] = best;
    this.lead[v] = most - second;
  }

  /** Moves `v`, and adds to the `listed` of `next` the neighbours that may now gain by a move. Returns their count. */
  visit(v: number, state: Uint8Array, next: Int32Array, listed: number): number {
    const { group, lead } = this;
    const { offsets, neighbours, weights } = this.graph;
    const left = group[v];
    state[v] = 0;
    this.choose(v, undefined);
    const joined = group[v];
    if (joined === left) return listed;
    let count = listed;
    for (let arc = offsets[v], end = offsets[v + 1]; arc < end; arc++) {
      const u = neighbours[arc];
      if (group[u] === joined) continue;
      lead[u] -= (group[u] === left ? 2 : 1) * (weights === undefined ? 1 : weights[arc]);
      if (lead[u] >= 0) continue;
      if (state[u] === 0) next[count++] = u;
      state[u] |= DUE;
    }
    return count;
  }

  sweep(queue: Int32Array, size: number, state: Uint8Array, next: Int32Array): number {
    let count = 0;
    for (let i = 0; i < size; i++) count = this.visit(queue[i], state, next, count);
    return count;
  }
}

/** Moves the vertices of `order` in turn, and then those around which enough has moved, until there are none. */
export function moveVertices(
  graph: Weighed,
  community: Int32Array,
  volume: Float64Array,
  order: Int32Array,
  state: Uint8Array = new Uint8Array(community.length).fill(DUE),
): void {
  const groups = new Groups(graph, community, volume);
  let [queue, next] = [new Int32Array(community.length), new Int32Array(community.length)];
  queue.set(order);
  for (let size = order.length; size > 0; [queue, next] = [next, queue]) size = groups.sweep(queue, size, state, next);
}

/**
 * Leiden's refinement. All start alone, and each vertex of `order` that is still alone joins the best part next to it
 * in its community. So every part is connected, and is known by one of its vertices.
 */
export function refine(graph: Weighed, community: Int32Array, order: Int32Array): Int32Array {
  const [part, joined] = [community.map((_, v) => v), new Uint8Array(community.length)];
  const parts = new Groups(graph, part, graph.strength.slice());
  for (let i = 0; i < order.length; i++) {
    const v = order[i];
    if (joined[v]) continue;
    parts.choose(v, community);
    if (part[v] !== v) joined[part[v]] = 1;
  }
  return part;
}
