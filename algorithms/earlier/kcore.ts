/** `kcore` up to checkpoint version 3: for rising k, a wave removes the vertices with at most k neighbours left. */
import { add, type Graph, min, type Output } from "../../src/program/index.js";

export async function peelByWaves(input: Graph): Promise<Output> {
  const graph = await input.undirected();
  const core = graph.column(Int32Array, -1);
  const left = graph.column(Int32Array, (v) => graph.degree(v, "all"));
  const leastLeft = (): Promise<number> => graph.reduce(min, (v) => (core[v] < 0 ? left[v] : Infinity));

  let k = await leastLeft();
  const peel = graph.wave({
    over: "all",
    sum: add,
    apply(removed, v) {
      left[v] -= removed;
      if (core[v] >= 0 || left[v] > k) return 0;
      core[v] = k;
      return 1;
    },
  });
  let highestCore = 0;
  for (; k < Infinity; k = await leastLeft()) {
    await peel.run("all", 0);
    highestCore = k;
  }
  return { columns: { core }, result: { highestCore } };
}
