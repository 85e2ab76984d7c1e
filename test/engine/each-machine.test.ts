/** `onEachMachine`: what a serial method sees of its shard, its exchanges, and its mistakes. */
import { expect, it } from "vitest";
import { add } from "../../src/program/index.js";
import { cutInProcess } from "../support/in-process.js";
import * as reference from "../support/reference.js";
import { onRandomGraphs, program, runAndResume } from "../support/trials.js";

/** Counts each vertex's out-edges in two lanes, sums its in-neighbours' indices, and finds the components. */
const tour = program(async (graph) => {
  const name = graph.column(Float64Array, (v) => graph.index[v] + 0.5);
  const [counts, sums, least] = [graph.column(Int32Array, 0, 2), graph.column(Float64Array), graph.column(Int32Array)];
  const agrees = await graph.onEachMachine(
    async (shard) => {
      const [own, piece] = [
        new Int32Array(2 * shard.replicas),
        Int32Array.from({ length: shard.replicas }, (_, v) => v),
      ];
      const [from, { offsets, neighbours }] = [new Float64Array(shard.replicas), shard.out];
      for (let v = 0; v < shard.replicas; v++) {
        own.set([offsets[v + 1] - offsets[v], offsets[v] - offsets[v + 1]], 2 * v);
        for (const u of neighbours.subarray(offsets[v], offsets[v + 1])) {
          from[u] += name[v];
          const gone = piece[u];
          piece.set(piece.map((p) => (p === gone ? piece[v] : p)));
        }
      }
      await shard.toMasters(own, add);
      await shard.toMasters(from, add);
      counts.set(own.subarray(0, 2 * shard.masters));
      sums.set(from.subarray(0, shard.masters));
      least.set((await shard.unite(piece)).subarray(0, shard.masters));
      const index = graph.index.map((vertex, v) => (v < shard.masters ? vertex : -1));
      await shard.toMirrors(index);
      const doubled = await shard.askOneMachine([index], ([all]) => all.map((vertex) => 2 * vertex));
      return (await shard.total([doubled.filter((value, v) => value !== 2 * graph.index[v]).length]))[0] === 0;
    },
    [name],
  );
  await graph.reduce(add, (v) => sums[v]);
  return { columns: { counts, sums, least }, result: { agrees } };
});

it("exchanges what crosses, under every protocol and engine, and resumes after it", async () => {
  const check = async ({ graph, random, run }) => {
    const engine = random.pick(["sync", "async", "serializable"]);
    const { columns, result } = await (engine === "sync" ? runAndResume(run, random, tour) : run(tour, {}, { engine }));
    const [arcs, sums] = [reference.arcsOf(graph), new Array(graph.n).fill(0)];
    for (const [from, to] of arcs) sums[to] += from + 0.5;
    const out = sums.map((_, v) => arcs.filter(([from]) => from === v).length);
    expect([columns["counts.0"], columns["counts.1"]]).toEqual([out, out.map((count) => 0 - count)]);
    expect([columns.sums, columns.least, result.agrees]).toEqual([sums, reference.components(graph), true]);
  };
  await onRandomGraphs(12, check, (graph) => ({ ...graph, keep: false }));
});

const ring = { n: 8, directed: true, edges: Array.from({ length: 8 }, (_, v) => [v, (v + 1) % 8]) };

it("asks nothing of one machine when the rows are too many", async () => {
  const { run } = await cutInProcess(ring, { machines: 2 });
  const ask = (most) =>
    program(async (graph) => ({
      result: {
        answered: await graph.onEachMachine(
          async (shard) => (await shard.askOneMachine([new Int32Array(3)], ([all]) => all, most)) !== undefined,
        ),
      },
    }));
  expect([(await run(ask(6))).result.answered, (await run(ask(5))).result.answered]).toEqual([true, false]);
});

it.for([
  ["same count of values for each replica", (shard) => shard.toMirrors(new Int32Array(shard.replicas + 1))],
  ["a piece for each replica", (shard) => shard.unite(new Int32Array(1))],
  ["is not a local index", (shard) => shard.unite(new Int32Array(shard.replicas).fill(-1))],
  ["columns of one length", (shard) => shard.askOneMachine([new Int32Array(1), new Int32Array(2)], ([a]) => a)],
  ["gave 1 answers for 2 rows", (shard) => shard.askOneMachine([new Int32Array(2)], () => new Int32Array(1))],
  ["await each one", (shard) => Promise.all([shard.total([1]), shard.total([1])])],
  ["returned before its last exchange", (shard) => void shard.total([1])],
])("stops a method with: %s", async ([message, solve]) => {
  const { run } = await cutInProcess(ring, { machines: 1 });
  await expect(run(program((graph) => graph.onEachMachine(solve)))).rejects.toThrow(message);
});
