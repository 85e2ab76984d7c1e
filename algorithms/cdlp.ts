/** Community detection by label propagation, as LDBC Graphalytics defines it. */
import { defineAlgorithm } from "../src/program/index.js";

export default defineAlgorithm({
  name: "cdlp",
  description: "Communities by label propagation",
  options: { iterations: { type: "integer", default: 10, min: 0, description: "rounds to run" } },
  usesWeights: false,

  async run(graph, { iterations }) {
    const label = graph.column(Int32Array, (v) => graph.index[v]);
    for (let round = 0; round < iterations; round++) {
      await graph.tally({
        over: "all",
        by: label,
        apply(v, { size, labels, amounts }) {
          let best = 0;
          for (let i = 1; i < size; i++) {
            if (amounts[i] > amounts[best] || (amounts[i] === amounts[best] && labels[i] < labels[best])) best = i;
          }
          if (size > 0) label[v] = labels[best];
        },
      });
      graph.progress((round + 1) / iterations);
    }
    return { columns: { label }, vertexColumns: ["label"], top: "lowest" };
  },
});
