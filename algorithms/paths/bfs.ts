/** Breadth-first search: each vertex's depth from the nearest source, and its parent in a tree of shortest paths. */
import { type Direction, defineAlgorithm, type GlobalIndex, type Graph, min } from "../../src/program/index.js";
import { rowsWithin, Search } from "./outwards.js";
import { DIRECTION_OPTION, leaving, OPPOSITE, refuseStarts, START_OPTIONS, startsOf, visitAll } from "./starts.js";

export async function search(
  graph: Graph,
  from: GlobalIndex | GlobalIndex[],
  topDown = false,
  maxDepth = Infinity,
  along: Direction = "out",
): Promise<{ depth: Float64Array; parent: Int32Array }> {
  const depth = graph.column(Float64Array, Infinity);
  const parent = graph.column(Int32Array, -1);
  visitAll(graph, [from].flat(), (v) => {
    depth[v] = 0;
    parent[v] = graph.index[v];
  });
  const deeper = (value: number): number => (value < maxDepth ? value + 1 : Infinity);
  const plain = maxDepth === Infinity && graph.weights.least === 1 && graph.weights.greatest === 1;
  await graph.relax({
    over: OPPOSITE[along],
    into: depth,
    via: parent,
    sum: min,
    // Without an `edge`, an offer is the value plus the weight, which the engine does fastest.
    edge: plain ? undefined : deeper,
    bestOffer: topDown ? undefined : deeper,
    priority: 1,
  });
  return { depth, parent };
}

export default defineAlgorithm({
  name: "bfs",
  description: "Depths from one vertex or several, and a tree of shortest paths",
  options: {
    source: { type: "vertex", description: "where the search starts" },
    ...START_OPTIONS,
    ...DIRECTION_OPTION,
    maxDepth: { type: "integer", min: 0, description: "leave deeper vertices unreached" },
    topDown: { type: "boolean", description: "never pull, to see what direction optimisation saves" },
  },
  usesWeights: false,
  refuse: (options) => refuseStarts(options, "bfs needs --source: where the search starts"),
  mayDiffer: ["parent"],
  reached: (depth) => depth < Infinity,

  async run(graph, { topDown, maxDepth, direction, ...starts }) {
    return {
      columns: await search(graph, startsOf(starts), topDown, maxDepth, leaving(direction)),
      vertexColumns: ["parent"],
      top: "lowest",
    };
  },

  async explore(graph, { maxDepth = Infinity, direction, ...starts }) {
    const outwards = new Search(graph, startsOf(starts), leaving(direction));
    const rows = await rowsWithin(graph, outwards, maxDepth, "depth", true);
    return { rows, vertexColumns: ["parent"], top: "lowest" };
  },
});
