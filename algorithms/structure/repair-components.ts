/**
 * Mends connected components after a change. New edges join whole components by name, and no other edge is examined
 * for that. A component that has lost an edge may have split, so it is searched again.
 */
import { add, type ChangedEdge, type Earlier, type Graph, min } from "../../src/program/index.js";

/** When the components to search have more than this share of the vertices, `unite` over all is the cheaper search. */
const MOST_IN_DOUBT = 0.1;

/** From a component's name to the least name that these edges join it to. */
function joinedBy(edges: ChangedEdge[]): (name: number) => number {
  const parents = new Map<number, number>();
  const rootOf = (name: number): number => {
    let root = name;
    while (parents.has(root)) root = parents.get(root) as number;
    for (let at = name; at !== root;) {
      const next = parents.get(at) as number;
      parents.set(at, root);
      at = next;
    }
    return root;
  };
  for (const { atSource, atTarget } of edges) {
    const [a, b] = [rootOf(atSource), rootOf(atTarget)];
    if (a !== b) parents.set(Math.max(a, b), Math.min(a, b));
  }
  return rootOf;
}

export async function repairComponents(graph: Graph, earlier: Earlier): Promise<Int32Array> {
  const { index } = graph;
  const component = earlier.column(Int32Array, "component", -1);
  graph.update((v) => {
    if (component[v] < 0) component[v] = index[v];
  });
  const rootOf = joinedBy(await earlier.edges("added", component));
  graph.update((v) => {
    component[v] = rootOf(component[v]);
  });
  const inDoubt = new Set((await earlier.edges("removed", component)).map(({ atSource }) => atSource));
  if (inDoubt.size === 0) return component;
  const count = await graph.reduce(add, (v) => (inDoubt.has(component[v]) ? 1 : 0));
  if (count > MOST_IN_DOUBT * graph.vertices) return graph.unite();

  const least = graph.column(Float64Array, (v) => (inDoubt.has(component[v]) ? index[v] : Infinity));
  await graph.relax({ over: "all", into: least, sum: min, edge: (name) => name });
  graph.update((v) => {
    if (least[v] < Infinity) component[v] = least[v];
  });
  return component;
}
