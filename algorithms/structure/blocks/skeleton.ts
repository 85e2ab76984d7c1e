/**
 * What the other machines must know of a shard: how its **terminals** hang together. A block with no terminal beyond it
 * is left out. A chain of blocks becomes one edge, and a block with several ways on becomes a ring through them. That
 * leaves a few edges for each terminal, and all machines' skeletons together have the blocks of the whole graph.
 */
import { smallGraph } from "../../support/small-graph.js";
import { blockBetween, type Search, searchBlocks } from "./search.js";

/** The answers for an edge of the skeleton that is a bridge there, by which of its ends is nearer to the least vertex. */
export const [SOURCE_NEARER, TARGET_NEARER] = [-1, -2];
const NO_VERTEX = 2 ** 31 - 1;

export interface Skeleton {
  /** Each edge's ends, and the least of the vertices that it hides, as global indices. */
  table: Int32Array[];
  /** For each block: an edge that stands for it or −1, and a member that leads on to a terminal. */
  edgeOf: Int32Array;
  exit: Int32Array;
}

/** The search must have taken its roots from the terminals. */
export function skeletonOf({ order, parent, block }: Search, terminal: Uint8Array, index: Int32Array): Skeleton {
  // For each vertex, the blocks that it heads and that lead to a terminal. For each block, its members that do.
  const [branches, exits] = [new Int32Array(order.length), new Int32Array(order.length)];
  const leadsOn = (v: number): boolean => block[v] >= 0 && (terminal[v] === 1 || branches[v] > 0);
  for (const v of order.toReversed()) if (leadsOn(v) && exits[block[v]]++ === 0) branches[parent[block[v]]]++;

  const [sources, targets]: number[][] = [[], []];
  const [edgeOf, exit] = [new Int32Array(order.length).fill(-1), new Int32Array(order.length)];
  const addEdge = (from: number, to: number): number => {
    sources.push(from);
    return targets.push(to) - 1;
  };
  for (const v of order.filter(leadsOn)) {
    const [b, head] = [block[v], parent[block[v]]];
    if (exits[b] > 1) {
      // The ring's first edge closes it, and moves on to each new exit.
      if (edgeOf[b] < 0) edgeOf[b] = addEdge(head, head);
      addEdge(targets[edgeOf[b]], v);
    } else if (!terminal[head] && branches[head] === 1 && exits[block[head]] === 1) edgeOf[b] = edgeOf[block[head]];
    else edgeOf[b] = addEdge(head, v);
    targets[edgeOf[b]] = exit[b] = v;
  }

  const hidden = new Int32Array(sources.length).fill(NO_VERTEX);
  for (let v = 0; v < order.length; v++) {
    const e = block[v] < 0 ? -1 : edgeOf[block[v]];
    if (e < 0 || targets[e] === v || (exits[block[v]] > 1 && leadsOn(v))) continue;
    hidden[e] = Math.min(hidden[e], index[v]);
  }
  const ends = [sources, targets].map((list) => Int32Array.from(list, (v) => index[v]));
  return { table: [...ends, hidden], edgeOf, exit };
}

/** For each edge of all the skeletons, the name of its block, or which way it is a bridge. Also the count of those names. */
export function solveSkeletons([sources, targets, hidden]: Int32Array[]): [answers: Int32Array, blocks: number] {
  const graph = smallGraph(sources, targets, false);
  const search = searchBlocks(graph, graph.index.keys());
  const [name, edges] = [new Int32Array(graph.index.length).fill(NO_VERTEX), new Int32Array(graph.index.length)];
  const blocks = graph.from.map((v, e) => blockBetween(search, v, graph.to[e]));
  for (const [v, b] of search.block.entries()) if (b >= 0) name[b] = Math.min(name[b], graph.index[v]);
  for (const [e, b] of blocks.entries()) {
    name[b] = Math.min(name[b], hidden[e]);
    edges[b]++;
  }
  const answers = blocks.map((b, e) => (edges[b] > 1 ? name[b] : b === graph.to[e] ? SOURCE_NEARER : TARGET_NEARER));
  return [answers, edges.filter((count) => count > 1).length];
}
