/** A minimum spanning forest by Borůvka's method: each tree takes the lightest edge that leaves it, until none does. */
import { add, defineAlgorithm, type Graph, type LocalIndex, min } from "../../src/program/index.js";
import { outOfRange } from "../support/weights.js";

/** Marks each tree's lightest way out. Ties go by the edges' ends, so all trees agree and no cycle forms. */
async function takeLightest(graph: Graph, tree: Int32Array, taken: Uint8Array): Promise<void> {
  const { index } = graph;
  const keys = [
    (_a: LocalIndex, weight: number) => weight,
    (a: LocalIndex, _: number, b: LocalIndex) => Math.min(index[a], index[b]),
    (a: LocalIndex, _: number, b: LocalIndex) => Math.max(index[a], index[b]),
  ];
  /** For each key so far, its least value among the edges that tied on those before. */
  const least: Float64Array[] = [];
  const leads = (other: LocalIndex, weight: number, v: LocalIndex): boolean => {
    if (tree[other] === tree[v]) return false;
    for (let i = 0; i < least.length; i++) if (keys[i](other, weight, v) !== least[i][v]) return false;
    return true;
  };
  for (const key of keys) {
    const [own, ofTree] = [graph.column(Float64Array), graph.column(Float64Array)];
    await graph.iterate({
      rounds: 1,
      gather: {
        over: "all",
        reads: [tree, ...least],
        bothEnds: true,
        sum: min,
        edge: (from, weight, to) => (leads(from, weight, to) ? key(from, weight, to) : Infinity),
      },
      apply(v, value) {
        own[v] = value;
      },
    });
    await graph.sumByLabel(tree, (v) => own[v], ofTree, min);
    least.push(ofTree);
  }
  await graph.updateEdges({
    reads: [tree, ...least],
    visit(a, weight, b, e) {
      if (leads(a, weight, b) || leads(b, weight, a)) taken[e] = 1;
    },
  });
}

export default defineAlgorithm({
  name: "msf",
  description: "The edges of a minimum spanning forest, direction ignored",

  async run(input) {
    const graph = await input.undirected("least");
    const taken = graph.edgeColumn(Uint8Array);
    let component: Int32Array = graph.column(Int32Array, (v) => graph.index[v]);
    for (let edges = 0; ;) {
      await takeLightest(graph, component, taken);
      const { graph: forest, expand } = await graph.subgraph({
        edge: (_source, _weight, _target, e) => taken[e] === 1,
      });
      if (forest.edges > edges) {
        edges = forest.edges;
        component = await expand(await forest.unite());
        continue;
      }
      const weight = forest.edgeColumn(Float64Array);
      await forest.updateEdges({
        visit(_source, value, _target, e) {
          weight[e] = value;
        },
      });
      const total = await forest.reduceEdges({ sum: add, term: (_, value) => value });
      if (!Number.isFinite(total)) throw outOfRange(input, "large", "the weight of the forest");
      const result = { weight: total, edges };
      return { columns: { component }, edgeColumns: { weight }, vertexColumns: ["component"], top: "lowest", result };
    }
  },
});
