/**
 * Truss numbers by peeling: for rising k, remove the edges that have at most k − 2 triangles left, until there are
 * none. The k-truss is the largest subgraph in which every edge is in k − 2 triangles, so a triangle is a 3-truss.
 */
import { defineAlgorithm } from "../../src/program/index.js";

export default defineAlgorithm({
  name: "truss",
  description: "The highest k for which each edge is in the k-truss, direction ignored",
  usesWeights: false,

  async run(input) {
    const graph = await input.undirected();
    const truss = graph.edgeColumn(Int32Array);
    const triangles = await graph.triangles();
    let highestTruss = 0;
    for (let fewest = graph.edges > 0 ? 0 : Infinity; fewest < Infinity;) {
      const k = fewest + 2;
      fewest = await triangles.peel((count, e) => {
        truss[e] = k;
        return count <= k - 2;
      });
      highestTruss = k;
    }
    return { edgeColumns: { truss }, result: { highestTruss } };
  },
});
