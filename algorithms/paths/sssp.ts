/** The length of the lightest path from the nearest source to each vertex, by Meyer and Sanders's Δ-stepping. */
import { type Direction, defineAlgorithm, type Explorer, type Graph, min, or } from "../../src/program/index.js";
import { outOfRange, pathsMayOverflow, refuseNegative } from "../support/weights.js";
import { canExplore, rowsWithin, Search } from "./outwards.js";
import { repairDistances } from "./repair-distances.js";
import { DIRECTION_OPTION, leaving, OPPOSITE, refuseStarts, START_OPTIONS, startsOf, visitAll } from "./starts.js";

/** A distance that has overflowed looks like no path at all, but its vertex has a neighbour that was reached. */
async function refuseOverflow(graph: Graph, distance: Float64Array, over: Direction): Promise<void> {
  await graph.iterate({
    rounds: 1,
    gather: { over, reads: [distance], sum: or, edge: (from) => (distance[from] < Infinity ? 1 : 0) },
    apply(v, reached) {
      if (reached && distance[v] === Infinity) throw outOfRange(graph, "large", "the length of a path");
    },
  });
}

function bucketWidth(graph: Graph | Explorer): number {
  const { least, typical } = graph.weights;
  // About one edge of each vertex is lighter than this, so few paths stay inside a bucket and need running again.
  const arcs = graph.directed ? graph.edges : 2 * graph.edges;
  const light = Math.min(typical, (typical * graph.vertices) / Math.max(arcs, graph.vertices));
  return Math.max(least, light) || 1;
}

export default defineAlgorithm({
  name: "sssp",
  description: "Shortest distances from one vertex or several, by weight",
  options: {
    source: { type: "vertex", description: "where the paths start" },
    ...START_OPTIONS,
    ...DIRECTION_OPTION,
    delta: { type: "number", above: 0, description: "the width of a bucket of distances (default: from the weights)" },
    maxDistance: { type: "number", min: 0, description: "leave farther vertices unreached" },
    parents: { type: "boolean", description: "also give the vertex before each on its path" },
  },
  refuse: (options) => refuseStarts(options, "sssp needs --source: where the paths start"),
  mayDiffer: ["parent"],
  reached: (distance) => distance < Infinity,

  async run(graph, { delta, maxDistance, parents, direction, ...starts }) {
    refuseNegative(graph, "sssp");
    const width = delta ?? bucketWidth(graph);

    const distance = graph.column(Float64Array, Infinity);
    const parent = parents ? graph.column(Int32Array, -1) : undefined;
    visitAll(graph, startsOf(starts), (v) => {
      distance[v] = 0;
      if (parent) parent[v] = graph.index[v];
    });
    const edge =
      maxDistance === undefined
        ? undefined
        : (value: number, weight: number): number => (value + weight <= maxDistance ? value + weight : Infinity);
    const over = OPPOSITE[leaving(direction)];
    await graph.relax({ over, into: distance, sum: min, priority: width, edge, via: parent });
    if (!edge && pathsMayOverflow(graph)) await refuseOverflow(graph, distance, over);
    return {
      columns: { distance, ...(parent && { parent }) },
      vertexColumns: ["parent"],
      top: "lowest",
      result: { delta: width },
    };
  },

  async explore(graph, { delta, maxDistance = Infinity, parents, direction, ...starts }) {
    if (!canExplore(graph)) return undefined;
    const outwards = new Search(graph, startsOf(starts), leaving(direction));
    const rows = await rowsWithin(graph, outwards, maxDistance, "distance", parents);
    return { rows, vertexColumns: ["parent"], top: "lowest", result: { delta: delta ?? bucketWidth(graph) } };
  },

  async repair(graph, { delta, maxDistance, parents, direction, ...starts }, earlier) {
    refuseNegative(graph, "sssp");
    if (parents || maxDistance !== undefined || leaving(direction) !== "out" || pathsMayOverflow(graph))
      return undefined;
    const distance = await repairDistances(graph, earlier, startsOf(starts));
    return { columns: { distance }, top: "lowest", result: { delta: delta ?? bucketWidth(graph) } };
  },
});
