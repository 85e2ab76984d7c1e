/** The program behind an export: its result is the graph itself, with the attributes as columns. */
import { defineAlgorithm } from "../../program/algorithm.js";
import type { Graph } from "../../program/graph.js";
import type { Column } from "../../program/steps.js";
import { add } from "../../program/sums.js";

/** How an export has its rows name their ends: by id, by global index, or so and with each edge in both directions. */
export type EdgeNaming = "ids" | "indices" | "adjacency";

/** The coordinator gives these as they are, so only `around` is declared, for `runOnPart` to translate. */
export interface ExportRequest {
  around?: number[];
  vertexAttributes: string[];
  edgeAttributes: string[];
  weighted: boolean;
  edgeNaming: EdgeNaming;
}

export type ExportFacts = {
  vertices: number;
  edges: number;
  /** Vertices with no edge. */
  isolated: number;
  /** For each attribute and for the weights, whether every value is a whole number that a double holds exactly. */
  whole: { vertex: boolean[]; edge: boolean[]; weight: boolean };
};

const isFraction = (value: number): number => +!(Number.isNaN(value) || Number.isSafeInteger(value));

/** The columns are numbered, since an attribute may have any name. The weights come first among the edges'. */
async function describe(input: Graph, request: ExportRequest): Promise<object> {
  const graph = request.edgeNaming === "adjacency" ? await input.undirected("least") : input;
  const [columns, edgeColumns]: Column[][] = [[], []];
  const whole: ExportFacts["whole"] = { vertex: [], edge: [], weight: true };
  const isWhole = async (values: Column): Promise<boolean> =>
    (await graph.reduceEdges({ sum: add, term: (_source, _weight, _target, e) => isFraction(values[e]) })) === 0;
  for (const name of request.vertexAttributes) {
    const { values } = await input.typedAttribute(name);
    whole.vertex.push((await input.reduce(add, (v) => isFraction(values[v]))) === 0);
    columns.push(values);
  }
  // The table has the edges of its first column's graph, so there is one even where it is not written.
  const weights = graph.edgeColumn<Column>(request.weighted ? Float64Array : Uint8Array);
  edgeColumns.push(weights);
  if (request.weighted) {
    await graph.updateEdges({
      visit(_source, weight, _target, e) {
        weights[e] = weight;
      },
    });
    whole.weight = await isWhole(weights);
  }
  for (const name of request.edgeAttributes) {
    const { values } = await graph.typedEdgeAttribute(name);
    whole.edge.push(await isWhole(values));
    edgeColumns.push(values);
  }
  const isolated = await graph.reduce(add, (v) => +(graph.degree(v, "all") === 0));
  return {
    columns: Object.fromEntries(columns.entries()),
    edgeColumns: Object.fromEntries(edgeColumns.entries()),
    edgeNaming: request.edgeNaming,
    result: { vertices: graph.vertices, edges: graph.edges, isolated, whole } satisfies ExportFacts,
  };
}

export default defineAlgorithm({
  name: "export",
  options: { around: { type: "vertices", description: "the vertices whose surroundings are written" } },
  run: (graph, request) => describe(graph, request as ExportRequest),
});
