/** The same bits on any number of threads. The teams here share out even the least work. */
import { isDeepStrictEqual } from "node:util";
import { afterAll, expect, it, vi } from "vitest";
import { Decoder, Encoder } from "../../src/net/encoding.js";
import { add, max } from "../../src/program/index.js";
import { Crowding } from "../../src/runtime/threads/crowding.js";
import { SharedKernel } from "../../src/runtime/threads/shared-kernel.js";
import { Team } from "../../src/runtime/threads/team.js";
import { Workspace } from "../../src/runtime/workspace.js";
import { randomGraph } from "../support/graphs.js";
import { cutInProcess } from "../support/in-process.js";
import { seeded } from "../support/random.js";
import { eagerWorkspaces, helpersAlone } from "../support/threads.js";
import { program } from "../support/trials.js";

const SCALE = Number(process.env.GASWORKS_TEST_SCALE ?? 1);
const teams = [2, 3, 8].map((threads) => eagerWorkspaces(threads, 2));
afterAll(() => Promise.all(teams.flat().map(({ memory }) => memory.team.close())));

/** Weighted sums in both directions, a step that settles by changed sums, and terms that do not add up exactly. */
const mixed = program(async (graph) => {
  const [sum, most] = [0, 1].map((round) => graph.column(Float64Array, (v) => graph.random(graph.index[v], round)));
  await graph.iterate({
    rounds: 2,
    gather: { over: "all", reads: [sum], sum: add },
    apply(v, total) {
      sum[v] = total / 7;
    },
  });
  const unweighted = await graph.undirected();
  const greatest = unweighted.column(Float64Array, (v) => most[v]);
  await unweighted.iterate({
    gather: { over: "all", reads: [greatest], sum: max },
    apply(v, found) {
      greatest[v] = Math.max(greatest[v], found);
    },
  });
  const among = await (await graph.undirected("sum")).sumAmongNeighbours(Math.sqrt);
  return { columns: { sum, greatest, among } };
});

it.each([
  ["dense", 1, 3500],
  ["skewed", 2, 1500],
  ["dense", 2, 300],
  ["mesh", 1, 200],
  ["star", 1, 600],
  ["sparse", 1, 901],
  ["bare", 2, 3],
])("gives the same shard, results and bytes on a %s graph with %i machines", async (shape, machines, n) => {
  const started = vi.spyOn(SharedKernel.prototype, "start");
  for (let seed = n; seed < n + SCALE; seed++) {
    const graph = { ...randomGraph(seeded(seed), shape, n), directed: (seed + machines) % 2 === 0 };
    const source = graph.edges[0]?.[0] ?? 0;
    const jobs = [
      ["pagerank", { iterations: 3 }],
      ["pagerank", { tolerance: 1e-2 }],
      ["bfs", { source }],
      ["wcc"],
      ["triangles"],
      [mixed],
    ];
    const outcomeOn = async (workspaces) => {
      const { run, held } = await cutInProcess(graph, { machines, workspaces, keep: n % 3 === 0 });
      const outcome = held.map(({ peers, shard }) => [peers.ledger.take(), shard.index, shard.in, shard.out]);
      // A built-in's columns lie in shared memory, and a user's program has copies.
      for (const [name, options] of jobs) outcome.push(await run(name, options, { checked: name === mixed }));
      return outcome;
    };
    const expected = await outcomeOn(undefined);
    for (const workspaces of teams) {
      const outcome = await outcomeOn(workspaces);
      const differing = outcome.findIndex((part, i) => !isDeepStrictEqual(part, expected[i]));
      expect(differing, `seed ${seed}, ${workspaces[0].memory.team.threads} threads`).toBe(-1);
    }
  }
  const shared = new Set(started.mock.calls.map(([name]) => name));
  started.mockRestore();
  if (n !== 3500) return;
  const kernels = "mark toEntries sortByBucket mergeRows transpose addOnes maxOnes";
  expect([...shared]).toEqual(expect.arrayContaining([...kernels.split(" "), "pull", "joinRows", "count", "weigh"]));
});

it("packs and unpacks long runs as one thread does", () => {
  const random = seeded(1);
  const pairs = Int32Array.from({ length: 70_002 }, (_, i) => random.int(i % 2 ? 2 ** 31 : 1 + i));
  // The middle block is one that needs whole doubles.
  const numbers = Float64Array.from({ length: 40_000 }, (_, i) => (i >> 13 === 2 ? random() : random.int(99)));
  const packed = [new Workspace(), ...teams.map(([first]) => first)].map((workspace) => {
    const out = new Encoder(workspace);
    out.integers(pairs, 2);
    out.numbers(numbers, Float64Array, "bytes");
    const bytes = out.take();
    expect(isDeepStrictEqual(new Decoder(workspace, bytes).integers(2), pairs)).toBe(true);
    return bytes;
  });
  expect(packed.map((bytes) => Buffer.compare(bytes, packed[0]))).toEqual([0, 0, 0, 0]);
});

it("gives those bits when the helpers do all the tasks", async () => {
  const graph = randomGraph(seeded(1), "skewed", 500);
  const expected = await (await cutInProcess(graph, { machines: 1 })).run(mixed);
  const restore = helpersAlone();
  const { run } = await cutInProcess(graph, { machines: 1, workspaces: teams[1] });
  expect(await run(mixed).finally(restore)).toEqual(expected);
});

it("starts no thread for little work, and no more than the work pays for", () => {
  const team = new Team({ threads: 64, cores: 64 });
  const start = vi.spyOn(team, "startHelper").mockImplementation(() => team.helpers.push({}));
  expect([team.threadsFor(1e6), start.mock.calls.length]).toEqual([1, 0]);
  expect(team.threadsFor(2e8)).toBeGreaterThan(1);
  expect(start.mock.calls.length).toBeLessThan(16);
  expect(team.threadsFor(100)).toBe(1);
  expect(new Workspace().memory.team.threadsFor(1e12)).toBe(1);
});

it("keeps short tasks from the helpers while the main thread lacks a core, and not after", () => {
  const times = { clock: 0, cpu: 0 };
  const spies = [
    vi.spyOn(performance, "now").mockImplementation(() => times.clock),
    vi.spyOn(process, "threadCpuUsage").mockImplementation(() => ({ user: 1000 * times.cpu, system: 0 })),
  ];
  const crowding = new Crowding();
  const crowdedShare = (cpuShare) => {
    const answers = Array.from({ length: 10_000 }, () => {
      [times.clock, times.cpu] = [times.clock + 1, times.cpu + cpuShare];
      return crowding.isCrowded();
    });
    return answers.slice(2000).filter(Boolean).length / 8000;
  };
  const shares = [1, 0.5, 1].map(crowdedShare);
  for (const spy of spies) spy.mockRestore();
  expect(shares).toEqual([0, expect.closeTo(1, 1), 0]);
});

it("ends the job with a message when a helper fails", async () => {
  const workspaces = eagerWorkspaces(2, 1);
  const { run, held } = await cutInProcess(randomGraph(seeded(1), "dense", 200), { machines: 1, workspaces });
  // The gather then reads beyond the end of the memory.
  held[0].shard.out.neighbours.fill(2 ** 28);
  held[0].shard.in.neighbours.fill(2 ** 28);
  const restore = helpersAlone();
  await expect(run("pagerank", { iterations: 1 }).finally(restore)).rejects.toThrow(
    /helper thread failed.*out of bounds/,
  );
  await workspaces[0].memory.team.close();
});
