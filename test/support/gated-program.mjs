/** Spreads values along edges. Halfway, one machine says so and does not yield for as long as a file exists. */
import { existsSync } from "node:fs";
import { add, defineAlgorithm } from "gasworks";

export default defineAlgorithm({
  name: "gated",
  options: { gate: { type: "string", description: "The file", required: true } },

  async run(graph, { gate }) {
    const value = graph.column(Float64Array, (v) => graph.index[v]);
    const spread = () =>
      graph.iterate({
        rounds: 5,
        gather: { over: "in", reads: [value], sum: add, edge: (from) => value[from] },
        apply(v, sum) {
          value[v] = (value[v] + sum) % 1009;
        },
      });
    await spread();
    graph.updateAt(0, () => {
      if (existsSync(gate)) console.log("at the gate");
      // To the event loop this is a long computation, but it leaves the cores to other tests.
      while (existsSync(gate)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    });
    await spread();
    return { columns: { value } };
  },
});
