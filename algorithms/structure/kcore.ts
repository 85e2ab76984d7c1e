/**
 * Core numbers. Each machine peels its own shard, as if its mirrors and all other machines' edges stayed for ever. That is the answer
 * where nothing crosses, and otherwise an upper bound, which the machines then lower together.
 */
import { defineAlgorithm, max } from "../../src/program/index.js";
import { lowerBounds } from "./cores/bounds.js";
import { peel } from "./cores/peel.js";

/** The rounds of the first call that lowers the bounds. A checkpoint can be taken between calls, and each is twice as long. */
const FIRST_ROUNDS = 128;

export default defineAlgorithm({
  name: "kcore",
  description: "The highest k for which each vertex is in the k-core, direction ignored",
  usesWeights: false,

  async run(input) {
    const graph = await input.undirected();
    const core = graph.column(Int32Array, (v) => graph.degree(v, "all"));
    let exact = await graph.onEachMachine((shard) => {
      peel(shard.out, core, shard.masters);
      return !shard.crosses;
    });
    for (let rounds = FIRST_ROUNDS; !exact; rounds *= 2)
      exact = await graph.onEachMachine((shard) => lowerBounds(shard, core, rounds));
    return { columns: { core }, result: { highestCore: Math.max(0, await graph.reduce(max, (v) => core[v])) } };
  },
});
