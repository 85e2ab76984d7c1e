/** What `wcc` and `scc` share: their options, and their output. */
import { add, type Graph, type Output } from "../../src/program/index.js";
import { countGroups } from "../support/labels.js";

export const COMPONENT_OPTIONS = {
  sizes: { type: "boolean", description: "also give the size of each vertex's component" },
  maxDegree: { type: "integer", min: 0, description: "leave out the vertices with more edges than this, in and out" },
} as const;

/** `component` has the least vertex of each, and −1 at those that are left out. */
export async function describeComponents(graph: Graph, component: Int32Array, sizes: boolean): Promise<Output> {
  const components = await countGroups(graph, component);
  const output: Output = {
    columns: { component },
    vertexColumns: ["component"],
    top: "lowest",
    result: { components },
  };
  if (!sizes) return output;
  const size = graph.column(Int32Array);
  const label = graph.column(Int32Array, (v) => (component[v] < 0 ? graph.index[v] : component[v]));
  await graph.sumByLabel(label, (v) => (component[v] < 0 ? 0 : 1), size);
  return { ...output, columns: { component, size } };
}

/** Runs `find`, which gives each vertex the least of its component, on the graph without its hubs' edges. */
export async function findComponents(
  graph: Graph,
  { sizes, maxDegree }: { sizes: boolean; maxDegree?: number },
  find: (graph: Graph) => Promise<Int32Array>,
): Promise<Output> {
  if (maxDegree === undefined) return describeComponents(graph, await find(graph), sizes);
  const hub = graph.column(Uint8Array, (v) => (graph.degree(v, "all") > maxDegree ? 1 : 0));
  const rest = await graph.subgraph({ reads: [hub], edge: (from, _, to) => hub[from] + hub[to] === 0 });
  const component = await rest.expand(await find(rest.graph));
  graph.update((v) => {
    if (hub[v]) component[v] = -1;
  });
  const output = await describeComponents(graph, component, sizes);
  return { ...output, result: { ...output.result, leftOut: await graph.reduce(add, (v) => hub[v]) } };
}
