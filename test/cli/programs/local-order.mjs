/** Breaks the rules: its answer is each vertex's local index, which depends on the cut. */
export default {
  name: "local-order",
  run: async (graph) => ({ columns: { place: graph.column(Int32Array, (v) => v) } }),
};
