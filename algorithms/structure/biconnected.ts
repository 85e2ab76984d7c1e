/** Biconnected components, or blocks, with the articulation points and the bridges that they show. */
import { add, defineAlgorithm, type Graph, max } from "../../src/program/index.js";
import { clearDoubled, hasDoubles } from "./blocks/doubled-edges.js";
import { findBlocks } from "./blocks/index.js";

/** The vertices whose edges are in more than one block. */
async function articulationOf(graph: Graph, component: Int32Array): Promise<Uint8Array> {
  const articulation = graph.column(Uint8Array);
  await graph.onEachMachine(async (shard) => {
    const [{ offsets }, edgeOf] = [shard.out, shard.edgeIndices("out")];
    // Each replica's greatest block, counted from the first and from the last. With no edge both are 0.
    const extremes = new Int32Array(2 * shard.replicas);
    const { vertices } = graph;
    const visit = (v: number): void => {
      for (let arc = offsets[v]; arc < offsets[v + 1]; arc++) {
        extremes[2 * v] = Math.max(extremes[2 * v], component[edgeOf[arc]]);
        extremes[2 * v + 1] = Math.max(extremes[2 * v + 1], vertices - component[edgeOf[arc]]);
      }
    };
    for (let v = 0; v < shard.replicas; v++) visit(v);
    await shard.toMasters(extremes, max);
    for (let v = 0; v < shard.masters; v++) articulation[v] = extremes[2 * v] + extremes[2 * v + 1] > vertices ? 1 : 0;
  });
  return articulation;
}

export default defineAlgorithm({
  name: "biconnected",
  description: "Biconnected components, articulation points and bridges, direction ignored",
  usesWeights: false,

  async run(input) {
    const graph = await input.undirected();
    const { component, bridge, count } = await findBlocks(graph);
    const articulation = await articulationOf(graph, component);
    const articulationPoints = await graph.reduce(add, (v) => articulation[v]);
    const countBridges = (): Promise<number> => graph.reduceEdges({ sum: add, term: (_a, _, _b, e) => bridge[e] });
    let bridges = await countBridges();
    if (bridges > 0 && input.edges > graph.edges && (await hasDoubles(input))) {
      await clearDoubled(input, graph, component, bridge);
      bridges = await countBridges();
    }
    return {
      columns: { articulation },
      edgeColumns: { component, bridge },
      result: { components: count, articulationPoints, bridges },
    };
  },
});
