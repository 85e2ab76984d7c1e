/** A breadth-first tree of each component of a simple undirected graph, numbered so that a subtree is an interval. */
import { add, type Graph, type LocalIndex, min, type Sum } from "../../../src/program/index.js";
import { leastByLabel } from "../../support/labels.js";

export interface SpanningTree {
  /** A root is its own. */
  parent: Int32Array;
  /** The subtree of `v` has the `size[v]` numbers from `order[v]`. Each component counts from 0. */
  order: Float64Array;
  size: Float64Array;
}

/** Not declared additive, since Infinity has no differences. */
const PLAIN_SUM: Sum = { identity: 0, combine: (a, b) => a + b };

async function parentsFrom(graph: Graph, root: Int32Array): Promise<Int32Array> {
  const { index } = graph;
  const depth = graph.column(Float64Array, (v) => (root[v] === index[v] ? 0 : Infinity));
  const parent = graph.column(Int32Array, (v) => index[v]);
  const via = graph.column(Int32Array, -1);
  const deeper = (value: number): number => value + 1;
  await graph.relax({ over: "all", into: depth, via, sum: min, edge: deeper, bestOffer: deeper, priority: 1 });
  graph.update((v) => {
    if (depth[v] > 0) parent[v] = via[v];
  });
  return parent;
}

/** The total size of each vertex's siblings of lesser index. Siblings are parted by one bit of it after another. */
async function elderSizes(graph: Graph, parent: Int32Array, size: Float64Array): Promise<Float64Array> {
  const { index } = graph;
  const [elders, lower] = [graph.column(Float64Array), graph.column(Float64Array)];
  const firstUpper = graph.column(Float64Array);
  const group = await leastByLabel(graph, parent);
  for (let bit = 31 - Math.clz32(graph.vertices); bit >= 0; bit--) {
    const upper = (v: LocalIndex): boolean => ((index[v] >> bit) & 1) === 1;
    await graph.sumByLabel(group, (v) => (upper(v) || parent[v] === index[v] ? 0 : size[v]), lower);
    await graph.sumByLabel(group, (v) => (upper(v) ? index[v] : Infinity), firstUpper, min);
    graph.update((v) => {
      if (!upper(v)) return;
      elders[v] += lower[v];
      group[v] = firstUpper[v];
    });
  }
  return elders;
}

export async function spanningTree(graph: Graph): Promise<SpanningTree> {
  const { index } = graph;
  const root = await graph.unite();
  const parent = await parentsFrom(graph, root);
  // A size is infinite until all below it are known, so that it changes only once.
  const size = graph.column(Float64Array, Infinity);
  await graph.iterate({
    gather: {
      over: "all",
      reads: [parent, size],
      sum: PLAIN_SUM,
      edge: (from, _, to) => (parent[from] === index[to] ? size[from] : 0),
    },
    apply(v, below) {
      size[v] = 1 + below;
    },
  });

  // A vertex comes after its parent and its elders' subtrees. Pointer jumping adds that up to the root.
  const elders = await elderSizes(graph, parent, size);
  const order = graph.column(Float64Array, (v) => (root[v] === index[v] ? 0 : 1 + elders[v]));
  const above = graph.column(Int32Array, (v) => parent[v]);
  const [more, further] = [graph.column(Float64Array), graph.column(Int32Array)];
  while ((await graph.reduce(add, (v) => (above[v] === root[v] ? 0 : 1))) > 0) {
    await graph.lookUp(order, above, more);
    await graph.lookUp(above, above, further);
    graph.update((v) => {
      order[v] += more[v];
      above[v] = further[v];
    });
  }
  return { parent, order, size };
}
