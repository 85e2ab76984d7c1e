/** The length of the lightest path from one source to each vertex, by Meyer and Sanders's Δ-stepping. */
import { defineAlgorithm, InputError, min } from "../src/program/index.js";

export default defineAlgorithm({
  name: "sssp",
  description: "Shortest distances from one vertex, by weight",
  options: {
    source: { type: "vertex", required: true, description: "where the paths start" },
    delta: { type: "number", above: 0, description: "the width of a bucket of distances (default: from the weights)" },
  },

  async run(graph, { source, delta }) {
    const { least, mean } = graph.weights;
    if (least < 0) throw new InputError(`sssp cannot use the negative weight ${least}`);
    // About one edge of each vertex is lighter than this, so few paths stay inside a bucket and need running again.
    const arcs = graph.directed ? graph.edges : 2 * graph.edges;
    const width = delta ?? (Math.max(least, (mean * graph.vertices) / Math.max(arcs, graph.vertices)) || 1);

    const distance = graph.column(Float64Array, Infinity);
    graph.updateAt(source, (v) => {
      distance[v] = 0;
    });
    await graph.relax({ over: "in", into: distance, sum: min, priority: width });
    return { columns: { distance }, top: "lowest", result: { delta: width } };
  },
});
