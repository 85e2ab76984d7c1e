/**
 * Blocks by Tarjan and Vishkin's method, in which no machine holds more than its own part. Each vertex stands for the tree edge to its
 * parent. Two such are in one block if an edge outside the tree joins their vertices, or if one is the other's parent
 * and an edge leads from the child's subtree out of the parent's.
 */
import { add, type Graph, type LocalIndex, max, min, type Sum } from "../../../src/program/index.js";
import { type SpanningTree, spanningTree } from "./spanning-tree.js";

/** The least or greatest number next to each subtree. It is `unknown`, which wins the sum, until all below are known. */
async function reach(graph: Graph, { parent, order }: SpanningTree, sum: Sum, unknown: number): Promise<Float64Array> {
  const furthest = graph.column(Float64Array, unknown);
  await graph.iterate({
    gather: {
      over: "all",
      reads: [parent, order, furthest],
      // Not declared idempotent, since it must be able to get worse.
      sum: { identity: sum.identity, combine: sum.combine },
      edge: (from, _, to) => (parent[from] === graph.index[to] ? furthest[from] : order[from]),
    },
    apply(v, found) {
      furthest[v] = sum.combine(found, order[v]);
    },
  });
  return furthest;
}

/** Edge columns of a simple undirected graph, and the count of blocks. */
export interface Blocks {
  /** A block is named by its least vertex, leaving out the one that is nearest to the least of its connected component. */
  component: Int32Array;
  bridge: Uint8Array;
  count: number;
}

export async function blocksByTree(graph: Graph): Promise<Blocks> {
  const { index } = graph;
  const tree = await spanningTree(graph);
  const { parent, order, size } = tree;
  const [low, high] = [await reach(graph, tree, min, -Infinity), await reach(graph, tree, max, Infinity)];
  const [first, length] = [graph.column(Float64Array), graph.column(Float64Array)];
  await graph.lookUp(order, parent, first);
  await graph.lookUp(size, parent, length);
  const escapes = graph.column(Uint8Array, (v) => (low[v] < first[v] || high[v] >= first[v] + length[v] ? 1 : 0));

  const isChild = (v: LocalIndex, of: LocalIndex): boolean => parent[v] === index[of];
  const joined = await graph.subgraph({
    reads: [parent, escapes],
    edge: (a, _, b) => (isChild(a, b) ? escapes[a] === 1 : !isChild(b, a) || escapes[b] === 1),
  });
  const block = await joined.expand(await joined.graph.unite());
  // A block with one tree edge has no other edge.
  const alone = await joined.expand(joined.graph.column(Uint8Array, (v) => (joined.graph.degree(v, "all") ? 0 : 1)));
  const [component, bridge] = [graph.edgeColumn(Int32Array), graph.edgeColumn(Uint8Array)];
  await graph.updateEdges({
    reads: [parent, block, alone],
    visit(a, _, b, e) {
      const lower = isChild(b, a) ? b : a;
      component[e] = block[lower];
      bridge[e] = alone[lower];
    },
  });
  const count = await graph.reduce(add, (v) => (block[v] === index[v] && parent[v] !== index[v] ? 1 : 0));
  return { component, bridge, count };
}
