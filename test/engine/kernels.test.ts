/** The WebAssembly kernels against the JavaScript loops, which a shard outside an arena runs on. */
import { expect, it } from "vitest";
import { randomGraph } from "../support/graphs.js";
import { cutInProcess } from "../support/in-process.js";
import { seeded } from "../support/random.js";

function leaveArenas(held) {
  const plain = ({ offsets, neighbours, weights }) => ({
    offsets: offsets.slice(),
    neighbours: neighbours.slice(),
    weights: weights?.slice(),
  });
  for (const part of held) part.shard = { ...part.shard, in: plain(part.shard.in), out: plain(part.shard.out) };
}

it.each([
  ["skewed", 3, "random"],
  ["mesh", 2, "range"],
  ["dense", 1, "random"],
  ["path", 4, "ne"],
])("give the same bits on a %s graph with %i machines", async (shape, machines, partitioner) => {
  for (const seed of [1, 2]) {
    const graph = { ...randomGraph(seeded(seed), shape, shape === "path" ? 1500 : 4000), directed: seed === 1 };
    const source = graph.edges[0][0];
    const { run, held } = await cutInProcess(graph, { machines, partitioner });
    const answers = async () => [
      (await run("pagerank", { iterations: 4 })).columns,
      (await run("pagerank", { tolerance: 1e-2 })).columns,
      (await run("bfs", { source })).columns.depth,
      (await run("sssp", { source })).columns,
      // So narrow that the kernel's window of buckets must move often.
      (await run("sssp", { source, delta: Math.max(...graph.edges.map(([, , weight]) => weight)) / 8000 })).columns,
    ];
    const fromKernels = await answers();
    // One shard may be too large for an arena while the others are not.
    for (const leaving of [held.slice(0, 1), held]) {
      leaveArenas(leaving);
      expect(await answers()).toEqual(fromKernels);
    }
  }
});
