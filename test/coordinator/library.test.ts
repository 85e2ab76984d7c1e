/** Batches, globs, programs given as objects, and notices on a graph that stays open. */
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { compare, openGraph } from "../../dist/src/index.js";
import { lacks } from "../support/platform.js";
import { start, workersOf } from "../support/processes.js";
import { seeded } from "../support/random.js";
import { scratchFolder } from "../support/scratch.js";

const { folder, path, write } = scratchFolder();
const inproc = { transport: "inproc", machines: 3 };
const pair = { sources: [1], targets: [2] };

async function* streamOf(...batches) {
  yield* batches;
}

describe("batches", () => {
  test.for([40, 66_000])(
    "of %i edges in all give the graph and the cut that one set of arrays gives",
    async (count) => {
      const random = seeded(count);
      const column = (make) => Array.from({ length: count }, (_, i) => make(i));
      const id = () => (random() < 0.5 ? random.int(count / 4) : `v${random.int(count / 4)}`);
      const whole = { sources: column(id), targets: column(id), weights: column(random) };
      const times = column(() => new Date(86_400_000 * random.int(9)));
      const attributes = { kind: column((i) => (i < 9 ? null : random.pick(["card", "wire"]))), fee: column(random) };
      const part = (arrays, from, to) =>
        Object.fromEntries(Object.entries(arrays).map(([name, values]) => [name, values.slice(from, to)]));
      const ends = [0, 1, 1, 9, count - 3, count];
      const batches = ends
        .slice(1)
        .map((to, i) => ({ ...part({ ...whole, times }, ends[i], to), attributes: part(attributes, ends[i], to) }));
      const seen = async (source) => {
        await using graph = await openGraph(source, { ...inproc, partitioner: count < 100 ? "oblivious" : "random" });
        const filters = { where: "kind = 'wire' and fee > 0.2", during: "1970-01-02..1970-01-08" };
        const { ids, columns } = await graph.run("pagerank", {
          options: { weighted: true, iterations: 2 },
          ...filters,
        });
        await graph.writeCut(path("cut.txt"));
        return JSON.stringify([graph.info, ids, [...columns.rank], readFileSync(path("cut.txt"), "utf8")]);
      };
      const streamed = await seen(streamOf({ sources: [], targets: [], vertices: ["lone"] }, ...batches));
      expect(streamed === (await seen({ ...whole, times, attributes, vertices: ["lone"] }))).toBe(true);
    },
  );

  test("may be none, and may share their arrays", async () => {
    await using empty = await openGraph(streamOf(), inproc);
    async function* reusing() {
      const batch = { sources: Int32Array.of(0), targets: Int32Array.of(1) };
      for (; batch.sources[0] < 3; batch.sources[0]++, batch.targets[0]++) yield batch;
    }
    await using chain = await openGraph(reusing(), inproc);
    expect([empty.info.vertices, chain.info.vertices, chain.info.edges]).toEqual([0, 4, 3]);
  });

  test.for([
    [{ ...pair, weights: [1] }, "batch 2: either every batch has weights or none does"],
    [pair, 'batch 2: either every batch has the attribute "fee" or none does'],
    [{ ...pair, attributes: { fee: ["low"] } }, 'batch 2: the attribute "fee" had only numbers'],
    [{ sources: [1.5], targets: [2], attributes: { fee: [1] } }, "batch 2: sources[0] is 1.5"],
    [null, "batch 2: it must be an object with sources and targets"],
  ])("are refused by number, and their source is closed: %j", async ([bad, message]) => {
    const source = streamOf({ ...pair, attributes: { fee: [1] } }, bad, pair);
    await expect(openGraph(source, inproc)).rejects.toThrow(message);
    expect((await source.next()).done).toBe(true);
  });

  test("pass on their source's error, can be cancelled while it is stuck, and are not for a study", async () => {
    async function* then(last) {
      yield pair;
      await last();
    }
    await expect(openGraph(then(() => Promise.reject(new Error("no rows"))))).rejects.toThrow("no rows");
    const cancel = new AbortController();
    const stuck = then(() => new Promise(() => cancel.abort(new Error("enough"))));
    await expect(openGraph(stuck, { signal: cancel.signal })).rejects.toThrow("enough");
    await expect(compare(streamOf(pair), { algorithm: "wcc", machines: [1] })).rejects.toThrow(
      "only openGraph takes batches",
    );
  });

  test.skipIf(lacks("batches after a recovery", "/proc"))(
    "outlast a lost worker, and `await using` ends them all",
    async () => {
      {
        await using graph = await openGraph(streamOf(pair, { sources: ["a"], targets: [2] }), {
          machines: 2,
          checkpoint: path("state"),
        });
        process.kill(workersOf(process.pid)[0], "SIGKILL");
        const { ids, report } = await graph.run("wcc");
        expect([ids, report.recoveries]).toEqual([["1", "2", "a"], 1]);
      }
      expect(workersOf(process.pid)).toEqual([]);
    },
  );
});

test("a glob names files, unless a file has that very name", async () => {
  for (const [i, name] of ["day-1.txt", "day-2.txt", "day-[1].txt"].entries()) write(name, `${i} ${i + 10}\n`);
  const idsOf = async (source) => {
    await using graph = await openGraph(source, { ...inproc, machines: 1 });
    return (await graph.run("degree")).ids.join();
  };
  expect(await idsOf(path("day-?.txt"))).toBe("0,1,10,11");
  expect(await idsOf([path("day-[1].txt"), path("**/*-2.txt")])).toBe("1,2,11,12");
  await expect(idsOf(path("*.csv"))).rejects.toThrow("no file has that name or matches it");
});

test("a notice is given once for a graph", async () => {
  const notices = [];
  await using graph = await openGraph(pair, { ...inproc, onNotice: (text) => notices.push(text) });
  for (const _ of [1, 2]) await graph.run("triangles", { engine: "async", within: "largest-component" });
  for (const _ of [1, 2]) await graph.run("pagerank", { engine: "async", options: { iterations: 1 } });
  expect(notices).toEqual([expect.stringContaining("need rounds"), expect.stringContaining("ran within")]);
});

test("graph.run takes a program that a test runner has loaded in its own way", async () => {
  const library = new URL("../../dist/src/index.js", import.meta.url);
  const text = `import { defineAlgorithm } from "${library}";
    export default defineAlgorithm({ name: "count", run: async ({ edges }) => ({ result: { edges } }) });`;
  const { default: program } = await import(write("count.mjs", text));
  await using graph = await openGraph(pair, { ...inproc, machines: 1 });
  for (const _ of [1, 2]) expect((await graph.run(program)).report.result).toEqual({ edges: 1 });
});

test("graph.run takes a module's default export, and says what to do with any other program", async () => {
  mkdirSync(path("node_modules"));
  symlinkSync(fileURLToPath(new URL("../..", import.meta.url)), path("node_modules", "gasworks"));
  const head = 'import { defineAlgorithm } from "gasworks";\n';
  const define = (k) => `defineAlgorithm({ name: "says", run: async () => ({ result: { k: ${k} } }) })`;
  write("says.ts", `${head}export const make = (k: number) => ${define("k")};\nexport default make(1);`);
  write("named.mjs", `${head}export const named = ${define(3)};`);
  write(
    "app.mjs",
    `${head}import { openGraph } from "gasworks";
    import says, { make } from "./says.ts";
    import { named } from "./named.mjs";
    await using graph = await openGraph("grid:2x2", { machines: 2 });
    for (const program of [says, make(2), named, ${define(4)}, { ...says }, [says]])
      console.log(await graph.run(program).then(({ report }) => report.result.k, (error) => error.message));`,
  );
  const app = start([process.execPath, "app.mjs"], { cwd: folder });
  expect(await app.exited, app.stderr).toBe(0);
  const refusals = ["not the default export", "has no default export", "is the application", "does not come from"];
  expect(app.stdout.trim().split("\n")).toEqual([
    "1",
    ...refusals.map((reason) => expect.stringMatching(`${reason}.*Make it the default export`)),
    "1",
  ]);
});
