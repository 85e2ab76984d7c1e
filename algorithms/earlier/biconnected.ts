/** `biconnected` up to checkpoint version 3. Up to version 2 it did not look for doubled edges. */
import { add, type Graph, max, type Output } from "../../src/program/index.js";
import { blocksByTree } from "../structure/blocks/by-tree.js";
import { clearDoubled } from "../structure/blocks/doubled-edges.js";

export async function describeByTree(input: Graph, countsDoubles: boolean): Promise<Output> {
  const graph = await input.undirected();
  const { component, bridge, count } = await blocksByTree(graph);
  const articulation = graph.column(Uint8Array);
  await graph.iterate({
    rounds: 1,
    gather: {
      over: "all",
      edges: [component],
      sum: max,
      lanes: 2,
      accumulate(sums, _from, _weight, _to, e) {
        sums[0] = Math.max(sums[0], component[e]);
        sums[1] = Math.max(sums[1], -component[e]);
      },
    },
    apply(v, [greatest, negatedLeast]) {
      articulation[v] = greatest > -negatedLeast ? 1 : 0;
    },
  });
  const articulationPoints = await graph.reduce(add, (v) => articulation[v]);
  const countBridges = (): Promise<number> => graph.reduceEdges({ sum: add, term: (_a, _, _b, e) => bridge[e] });
  let bridges = await countBridges();
  if (countsDoubles && bridges > 0 && input.edges > graph.edges) {
    await clearDoubled(input, graph, component, bridge);
    bridges = await countBridges();
  }
  return {
    columns: { articulation },
    edgeColumns: { component, bridge },
    result: { components: count, articulationPoints, bridges },
  };
}
