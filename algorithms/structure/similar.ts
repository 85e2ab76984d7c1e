/**
 * Each vertex's most similar vertices, by the neighbours that they share, direction ignored. Only vertices that share
 * one are listed. The work is the count of paths of two edges, to which a hub adds the square of its degree.
 */
import { add, defineAlgorithm, type LocalIndex, max } from "../../src/program/index.js";
import { warnOfWork } from "../support/pairs.js";

export default defineAlgorithm({
  name: "similar",
  description: "Each vertex's most similar vertices, by the neighbours that they share",
  options: {
    measure: {
      type: "string",
      choices: ["jaccard", "common", "adamic-adar"],
      default: "jaccard",
      description: "how a pair is scored",
    },
    count: { type: "integer", default: 10, min: 1, description: "the most rows for one vertex" },
    sources: { type: "vertices", description: "only for these vertices" },
    unlinked: { type: "boolean", description: "leave out a vertex's neighbours, which predicts links" },
    maxDegree: { type: "integer", min: 2, description: "a vertex with more neighbours does not count as shared" },
  },
  usesWeights: false,

  async run(input, { measure, count, sources, unlinked, maxDegree }) {
    const graph = await input.undirected();
    const degree = graph.column(Int32Array, (v) => graph.degree(v, "all"));
    const joins = (v: LocalIndex): boolean => degree[v] >= 2 && degree[v] <= (maxDegree ?? Infinity);
    const chosen = sources && new Set(sources);

    const paths = await graph.reduce(add, (v) =>
      joins(v) ? degree[v] * Math.min(degree[v], chosen?.size ?? Infinity) : 0,
    );
    const hub = await graph.reduce(max, (v) => (joins(v) ? degree[v] : 0));
    const remedy = `a lower --max-degree passes over hubs, --sources asks for fewer vertices, and --max-degree ${hub} does it all`;
    warnOfWork(graph, paths, `steps, as a vertex has ${hub} neighbours`, remedy, maxDegree === undefined && !chosen);

    const rows = await graph.bestMatches({
      count,
      unlinked,
      where: chosen && ((v) => chosen.has(graph.index[v])),
      shared: (v) => (!joins(v) ? 0 : measure === "adamic-adar" ? 1 / Math.log(degree[v]) : 1),
      ...(measure === "jaccard" && { alongside: degree, score: (both, own, others) => both / (own + others - both) }),
    });
    return { rows, vertexColumns: ["other"] };
  },
});
