import { expect, it } from "vitest";
import { PROTOCOLS } from "../../src/exchange/protocols.js";
import { add, min } from "../../src/program/index.js";
import { encodeArchive, readArchive } from "../../src/store/archive.js";
import { CASES } from "../support/checks.js";
import { randomGraph } from "../support/graphs.js";
import { cutInProcess } from "../support/in-process.js";
import { seeded } from "../support/random.js";

function stored(value) {
  const { pieces, checksum } = encodeArchive(value);
  const bytes = Buffer.concat(pieces);
  const source = { size: bytes.length, read: async (into, at) => bytes.copy(into, 0, at), close: async () => {} };
  return Object.assign(() => readArchive(source, "snapshot", checksum), { size: bytes.length });
}

const DERIVE = {
  "an undirected": (g) => g.undirected("one"),
  "a weighted undirected": (g) => g.undirected("sum"),
  "a contracted": async (g) => (await g.contract(g.column(Int32Array, (v) => g.index[v] & ~1))).graph,
};

/** Runs each kind of step on a derived graph, after making and dropping another. */
const onDerived = (derive) => ({
  name: "derived",
  async run(input) {
    await (await derive(input)).unite();
    const g = await derive(input);
    const result = {};
    for (const [name, edge] of Object.entries({ distances: undefined, hops: (value) => value + 1 })) {
      const into = g.column(Float64Array, (v) => (g.index[v] === 0 ? 0 : Infinity));
      await g.relax({ over: "in", into, sum: min, edge, priority: 1 });
      const gather = { over: "in", reads: [into], sum: add };
      await g.iterate({ rounds: 2, gather, apply: (v, sum) => into.fill(Math.min(sum, 1e6), v, v + 1) });
      result[name] = await g.reduce(add, (v) => into[v] * (1 + g.index[v]));
    }
    return { result };
  },
});

const PROGRAMS = {
  ...CASES,
  ...Object.fromEntries(
    Object.entries(DERIVE).map(([name, derive]) => [`${name} graph`, () => [onDerived(derive), {}]]),
  ),
};

// `lcc` makes no call after its first superstep, so it never takes a snapshot.
it.each(Object.keys(PROGRAMS).filter((name) => name !== "lcc"))(
  "%s continues from any snapshot to the same bits and the same traffic",
  async (name) => {
    let resumed = 0;
    for (const [seed, protocol] of [...PROTOCOLS, "compact"].entries()) {
      const random = seeded(seed);
      const graph = randomGraph(random, ["mesh", "skewed", "path"][seed % 3], 40);
      const [algorithm, options] = PROGRAMS[name](graph, random);
      const { run } = await cutInProcess(graph, { machines: 3, random });
      const snapshots = [[], [], []];
      const saving = (machine) => ({ every: 1, save: async (snapshot) => snapshots[machine].push(stored(snapshot)) });
      const { notices, ...whole } = await run(algorithm, options, { protocol, checkpointsOf: saving });
      // What machines say to each other about snapshots counts as output.
      whole.traffic = { ...whole.traffic, output: expect.anything() };

      for (let pick = 0; pick < Math.min(3, snapshots[0].length); pick++, resumed++) {
        const number = random.int(snapshots[0].length);
        const parts = await Promise.all(snapshots.map((ofMachine) => ofMachine[number]()));
        const resuming = (machine) => ({ every: 3, save: async () => {}, resume: parts[machine] });
        expect(
          await run(algorithm, options, { protocol, checkpointsOf: resuming }),
          `${protocol}, snapshot ${number}`,
        ).toMatchObject(whole);
      }
    }
    expect(resumed).toBeGreaterThan(0);
  },
);

it.each([
  ["columns", (g) => g],
  ["graphs", (g) => g.undirected()],
])("leaves out of a snapshot the %s that the program has dropped", async (_, derive) => {
  const { run } = await cutInProcess({ ...randomGraph(seeded(1), "dense", 4000), directed: true }, { machines: 2 });
  const passes = {
    name: "passes",
    async run(input) {
      const score = input.column(Float64Array, 1);
      for (let pass = 0; pass < 24; pass++) {
        const g = await derive(input);
        const scratch = g.column(Float64Array, (v) => score[v] / 8);
        const gather = { over: "in", reads: [scratch], sum: add };
        await g.iterate({ rounds: 1, gather, apply: (v, sum) => score.fill(1 + (sum % 2), v, v + 1) });
      }
      return { columns: { score } };
    },
  };
  const snapshots = [[], []];
  const saving = (machine) => ({ every: 4, save: async (snapshot) => snapshots[machine].push(stored(snapshot)) });
  const { columns } = await run(passes, {}, { checkpointsOf: saving });
  // V8's compiled code may hold on to a dropped column or two. With all 24, the last would be over five times the first.
  expect(snapshots[0].at(-1).size).toBeLessThan(3 * snapshots[0][0].size);

  const parts = await Promise.all(snapshots.map((ofMachine) => ofMachine.at(-1)()));
  const resuming = (machine) => ({ every: 4, save: async () => {}, resume: parts[machine] });
  expect((await run(passes, {}, { checkpointsOf: resuming })).columns).toEqual(columns);
});

it.each([
  ["sssp", { source: 0 }],
  ["bfs", { source: 0 }],
  ["pagerank", {}],
])("resumes %s under another layout of memory", async (algorithm, options) => {
  const graph = { ...randomGraph(seeded(3), "mesh", 900), directed: false };
  const { run, held } = await cutInProcess(graph, { machines: 2 });
  const snapshots = [[], []];
  const saving = (machine) => ({ every: 3, save: async (snapshot) => snapshots[machine].push(stored(snapshot)) });
  const [answer] = Object.values((await run(algorithm, options, { checkpointsOf: saving, checked: false })).columns);
  const layouts = [
    // Everything after the edges lies further on.
    () => held[0].shard.arena.allocate(Uint8Array, 4096),
    // One shard's edges are out of the kernels' reach, so a search by levels must go on in buckets.
    () => Object.assign(held[1], { shard: { ...held[1].shard, arena: undefined } }),
  ];
  for (const change of layouts) {
    held[0].shard.arena.clear();
    change();
    const parts = await Promise.all(snapshots.map((ofMachine) => ofMachine[1]()));
    const resuming = (machine) => ({ every: 1000, save: async () => {}, resume: parts[machine] });
    const { columns } = await run(algorithm, options, { checkpointsOf: resuming, checked: false });
    expect(Object.values(columns)[0]).toEqual(answer);
  }
});
