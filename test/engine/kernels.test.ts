/** The WebAssembly kernels against the JavaScript loops, which a shard outside an arena runs on. */
import { afterEach, expect, it, vi } from "vitest";
import { ROW_SUMS_WASM } from "../../src/engine/steps/iterate/generated/row-sums-wasm.js";
import { BUCKETS_WASM } from "../../src/engine/steps/relax/generated/buckets-wasm.js";
import { LEVELS_WASM } from "../../src/engine/steps/relax/generated/levels-wasm.js";
import { add, max, min } from "../../src/program/index.js";
import { Region } from "../../src/runtime/wasm.js";
import { randomGraph } from "../support/graphs.js";
import { cutInProcess } from "../support/in-process.js";
import { seeded } from "../support/random.js";

afterEach(() => vi.restoreAllMocks());

const KERNELS = new Map([
  [ROW_SUMS_WASM, "sums"],
  [LEVELS_WASM, "levels"],
  [BUCKETS_WASM, "buckets"],
]);

/** Returns a set that gets the name of each of the steps' kernels when it is called for more than its setting up. */
function watchKernels() {
  const called = new Set();
  const { kernel } = Region.prototype;
  vi.spyOn(Region.prototype, "kernel").mockImplementation(function (code, settings) {
    const exports = { ...kernel.call(this, code, settings) };
    for (const [name, work] of Object.entries(exports)) {
      if (!KERNELS.has(code) || typeof work !== "function") continue;
      exports[name] = (...numbers) => {
        called.add(KERNELS.get(code));
        return work(...numbers);
      };
    }
    return exports;
  });
  return called;
}

function leaveArenas(held) {
  for (const part of held) part.shard = { ...part.shard, arena: undefined };
}

// On a thin cut, as of the mesh and the path, a search runs ahead in buckets instead of by levels.
it.each([
  ["skewed", 3, "random", ["levels"]],
  ["mesh", 2, "range", ["buckets"]],
  ["dense", 1, "random", ["levels"]],
  ["path", 4, "ne", ["buckets"]],
])("give the same bits on a %s graph with %i machines", async (shape, machines, partitioner, ofSearch) => {
  const called = watchKernels();
  for (const seed of [1, 2]) {
    const graph = { ...randomGraph(seeded(seed), shape, shape === "path" ? 1500 : 4000), directed: seed === 1 };
    const source = graph.edges[0][0];
    const { run, held } = await cutInProcess(graph, { machines, partitioner });
    const jobs = [
      ["pagerank", { iterations: 4 }],
      ["pagerank", { tolerance: 1e-2 }],
      ["bfs", { source }],
      ["sssp", { source }],
      // So narrow that the kernel's window of buckets must move often.
      ["sssp", { source, delta: Math.max(...graph.edges.map(([, , weight]) => weight)) / 8000 }],
    ];
    const runAll = async () => {
      const [answers, kernels] = [[], []];
      for (const job of jobs) {
        called.clear();
        answers.push(Object.values((await run(...job)).columns)[0]);
        kernels.push([...called]);
      }
      return { answers, kernels };
    };
    const { answers, kernels } = await runAll();
    expect(kernels).toEqual([["sums"], ["sums"], ofSearch, ["buckets"], ["buckets"]]);
    // One shard may be too large for an arena while the others are not.
    leaveArenas(held.slice(0, 1));
    expect((await runAll()).answers).toEqual(answers);
    leaveArenas(held);
    // The queue is still a kernel, in memory of its own.
    expect(await runAll()).toEqual({ answers, kernels: [[], [], ["buckets"], ["buckets"], ["buckets"]] });
  }
});

it.each([
  ["none", () => 1],
  ["bytes", (random) => 1 + random.int(200)],
  ["floats", (random) => random.int(4000) / 4],
  ["doubles", (random) => random()],
])("gather by add, min and max as the program's own function does, with weights of %s", async (kind, weightOf) => {
  const called = watchKernels();
  const random = seeded(1);
  const shape = randomGraph(random, "skewed", 700);
  const graph = { ...shape, directed: true, edges: shape.edges.map(([from, to]) => [from, to, weightOf(random)]) };
  const { run } = await cutInProcess(graph, { machines: 2 });
  const gathers = (ownEdge) => ({
    name: "gathers",
    usesWeights: kind !== "none",
    async run(g) {
      const columns = {};
      for (const [name, sum, over, Type] of [
        ["a", add, "all", Float64Array],
        ["b", min, "in", Int32Array],
        ["c", max, "all", Float32Array],
      ]) {
        const [value, into] = [g.column(Type, (v) => 100 * g.random(g.index[v]) - 50), g.column(Float64Array)];
        const edge = ownEdge ? (from, weight) => value[from] * weight : undefined;
        await g.iterate({
          rounds: 1,
          gather: { over, reads: [value], sum, edge },
          apply: (v, total) => into.fill(total, v, v + 1),
        });
        columns[name] = into;
      }
      return { columns };
    },
  });
  const expected = (await run(gathers(true))).columns;
  expect([...called]).toEqual([]);
  // A built-in's columns are in the arena, and a user's are copied there.
  for (const checked of [false, true]) expect((await run(gathers(false), {}, { checked })).columns).toEqual(expected);
  expect([...called]).toEqual(["sums"]);
});

it("works on a built-in's columns in place, and reuses their memory in the next run", async () => {
  const { run, held } = await cutInProcess(randomGraph(seeded(1), "mesh", 900), { machines: 1 });
  const places = [];
  const columns = {
    name: "columns",
    async run(g) {
      const made = Array.from({ length: 20 }, () => g.column(Float64Array));
      expect(made.every((column) => column.every((value) => value === 0))).toBe(true);
      for (const column of made) column.fill(7);
      places.push(made.map((column) => (held[0].shard.arena.region.holds(column) ? column.byteOffset : -1)));
    },
  };
  for (const checked of [false, false, true]) await run(columns, {}, { checked });
  expect(places[0][0]).toBeGreaterThan(0);
  expect(places.slice(1)).toEqual([places[0], new Array(20).fill(-1)]);
});
