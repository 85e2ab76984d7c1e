import { add } from "gasworks";

export default {
  name: "endless",
  async run(graph) {
    const count = graph.column(Float64Array, 1);
    await graph.iterate({
      rounds: 1e8,
      gather: { over: "in", reads: [count], sum: add, edge: (from) => count[from] },
      apply(v, sum) {
        count[v] = (sum % 97) + 1;
      },
    });
    return { columns: { count } };
  },
};
