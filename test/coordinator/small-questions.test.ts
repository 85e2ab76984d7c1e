import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { openGraph } from "../../dist/src/index.js";
import { lacks } from "../support/platform.js";
import { workersOf } from "../support/processes.js";
import { seeded } from "../support/random.js";
import { scratchFolder } from "../support/scratch.js";

const SCALE = Number(process.env.GASWORKS_TEST_SCALE ?? 1);
const { path, write } = scratchFolder();
const list = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const inproc = { transport: "inproc", machines: 2 };

async function using(source, options, work) {
  await using graph = await openGraph(source, options);
  return await work(graph);
}

/** A graph as a plain list of edges, with the rules of a change, and its shortest paths by Bellman and Ford. */
class Model {
  vertices = new Set();
  edges = [];

  constructor(rules) {
    this.rules = rules;
  }

  joins = (edge, { source, target }) =>
    (edge.source === source && edge.target === target) ||
    (!this.rules.directed && edge.source === target && edge.target === source);

  apply({ remove = [], gone = [], add = [], lone = [] }, byTime) {
    const { duplicates, loops, timed } = this.rules;
    const count = () => [this.edges.length, this.vertices.size];
    const before = count();
    this.edges = this.edges.filter(
      (edge) =>
        !remove.some((other) => this.joins(edge, other) && (!byTime || other.time === edge.time)) &&
        !gone.includes(edge.source) &&
        !gone.includes(edge.target),
    );
    for (const id of gone) this.vertices.delete(id);
    const between = count();
    for (const id of [...lone, ...add.flatMap(({ source, target }) => [source, target])]) this.vertices.add(id);
    for (const edge of add.filter(({ source, target }) => source !== target || loops === "keep")) {
      const twin =
        duplicates !== "keep" && this.edges.find((e) => this.joins(e, edge) && (!timed || e.time === edge.time));
      if (twin) twin.weight = duplicates === "sum" ? twin.weight + edge.weight : Math.min(twin.weight, edge.weight);
      else this.edges.push({ ...edge });
    }
    const [edgesRemoved, verticesRemoved] = before.map((n, i) => n - between[i]);
    const [edgesAdded, verticesAdded] = count().map((n, i) => n - between[i]);
    return { edgesRemoved, verticesRemoved, edgesAdded, verticesAdded };
  }

  arcs(direction, weighted) {
    const forth = this.edges.map(({ source, target, weight }) => [source, target, weighted ? weight : 1]);
    const back = forth.map(([a, b, weight]) => [b, a, weight]);
    return !this.rules.directed || direction === "both" ? [...forth, ...back] : direction === "in" ? back : forth;
  }

  distances(source, arcs, limit = Infinity) {
    const found = new Map([[source, 0]]);
    for (let moved = true; moved;) {
      moved = false;
      for (const [a, b, weight] of arcs) {
        const offer = found.get(a) + weight;
        if (offer <= limit && offer < (found.get(b) ?? Infinity)) moved = found.set(b, offer).size > 0;
      }
    }
    return found;
  }
}

const IDS = [(n) => String(n), (n) => `v${n}`, (n) => String(n - 100)];

async function checkSearches(graph, model, random, settings, inOrder) {
  const [source, target] = list(2, () => random.pick([...model.vertices]));
  const direction = random.pick(["out", "in", "both", undefined]);
  const run = async (name, options) => {
    const result = await graph.run(name, { options: { source, direction, ...options }, reached: true, ...settings });
    if (!settings.protocol) expect(result.report.supersteps).toEqual([]);
    return result;
  };
  for (const weighted of [false, true]) {
    const arcs = model.arcs(direction, weighted);
    const hasArc = (from, to, weight) => arcs.some(([a, b, w]) => a === from && b === to && w === weight);
    const limit = random.int(weighted ? 8 : 4);
    const near = model.distances(source, arcs, limit);
    const { ids, columns, texts } = await (weighted
      ? run("sssp", { maxDistance: limit, parents: true })
      : run("bfs", { maxDepth: limit }));
    expect(ids).toEqual([...near.keys()].sort(inOrder));
    expect([...(columns.depth ?? columns.distance)]).toEqual(ids.map((id) => near.get(id)));
    expect(Array.from(columns.parent, (row) => ids[row])).toEqual(texts.parent);
    for (const [row, parent] of texts.parent.entries())
      expect(
        ids[row] === source ? parent === source : hasArc(parent, ids[row], near.get(ids[row]) - near.get(parent)),
      ).toBe(true);

    const far = model.distances(source, arcs);
    const found = await run("stconn", { target, weighted, path: true });
    expect(found.report.result.distance).toBe(far.get(target) ?? null);
    const steps = list(found.ids.length, (hop) => found.ids[found.columns.hop.indexOf(hop)]);
    expect([steps[0], steps.at(-1)]).toEqual(far.has(target) ? [source, target] : [undefined, undefined]);
    for (const [i, id] of steps.slice(1).entries())
      expect(hasArc(steps[i], id, far.get(id) - far.get(steps[i]))).toBe(true);
    if (weighted) expect([...found.columns.distance]).toEqual(found.ids.map((id) => far.get(id)));
  }
}

test.each(list(3 * SCALE, (seed) => seed))("searches see every small change, as does the rebuild: seed %i", (seed) => {
  const random = seeded(seed);
  const reading = {
    directed: seed % 2 === 0,
    duplicates: ["merge", "sum", "keep"][seed % 3],
    loops: random.pick(["drop", "keep"]),
  };
  const timed = seed % 4 === 1 || seed % 4 === 2;
  const [model, name] = [new Model({ ...reading, timed }), IDS[(seed + (seed >> 2)) % 3]];
  const inOrder = name(0) === "v0" ? undefined : (a, b) => a - b;
  const edge = (id) => ({ source: id(), target: id(), weight: random.int(24) / 4, time: random.int(2) });
  const arrays = (edges, withTimes, vertices) => ({
    sources: edges.map(({ source }) => source),
    targets: edges.map(({ target }) => target),
    weights: edges.map(({ weight }) => weight),
    times: withTimes ? edges.map(({ time }) => time) : undefined,
    vertices,
  });
  const first = list(240, () => edge(() => name(2 * random.int(80))));
  model.apply({ add: first });
  // Far from all searches, these make the graph large enough for changes to wait.
  const ballast = list(6000, (i) => ({ source: name(1000 + i), target: name(1001 + i), weight: 1, time: 0 }));
  const options = { ...inproc, ...reading, machines: 1 + ((seed + 2) % 3), partitioner: "random" };
  return using(arrays([...first, ...ballast], timed), options, async (graph) => {
    const { partition } = graph;
    const lost = new Set();
    for (let step = 0; step < 14; step++) {
      const gone = random() < 0.4 ? [...new Set(list(2, () => random.pick(model.edges).source))] : [];
      for (const id of gone) lost.add(id);
      // Only the last changes may bring a vertex back, which cannot wait.
      const id = () => list(20, () => name(random.int(170))).find((own) => step >= 12 || !lost.has(own));
      const again = list(2, () => ({ ...random.pick(model.edges), weight: 1 + random.int(3) }));
      const add = [
        edge(id),
        edge(id),
        { ...edge(id), ...(step % 5 === 0 && { source: [...lost][0] ?? id() }) },
        ...again,
      ].filter(({ source, target }) => step >= 12 || !(lost.has(source) || lost.has(target)));
      const [remove, lone] = [list(random.int(3), () => random.pick(model.edges)), step === 12 ? [...lost] : [id()]];
      const byTime = timed && random() < 0.5;
      const result = await graph.change({ remove: arrays(remove, byTime, gone), add: arrays(add, timed, lone) });
      expect(result, `step ${step}`).toMatchObject(model.apply({ remove, gone, add, lone }, byTime));
      expect([graph.info.vertices, graph.info.edges]).toEqual([model.vertices.size + 6001, model.edges.length + 6000]);
      if (step < 12) expect(graph.partition).toBe(partition);
      if (step % 2 === 1) await checkSearches(graph, model, random, {}, inOrder);
    }
    const asked = {
      options: { personalize: list(2, () => random.pick([...model.vertices])), weighted: seed % 2 === 0 },
    };
    const local = await graph.run("pagerank", { ...asked, reached: true });
    await checkSearches(graph, model, random, { protocol: "ligraph" }, inOrder);
    const whole = await graph.run("pagerank", { options: { ...asked.options, tolerance: 1e-10 } });
    expect(whole.ids).toEqual([...model.vertices, ...list(6001, (i) => name(1000 + i))].sort(inOrder));
    const rankOf = new Map(local.ids.map((id, row) => [id, local.columns.rank[row]]));
    const error = whole.ids.reduce(
      (sum, id, row) => sum + Math.abs(whole.columns.rank[row] - (rankOf.get(id) ?? 0)),
      0,
    );
    expect([error < 1e-6, local.report.supersteps]).toEqual([true, []]);
  });
});

test("removing vertices leaves what a fresh load would give", () => {
  const vertexAttributes = write("chosen.csv", "id,chosen\n10,1\n9,0\nx,1\n30,1\n");
  const edges = { sources: [10, 9, "x", 30], targets: [9, "x", 30, 10], attributes: { kind: ["a", "b", "c", "d"] } };
  return using(edges, { ...inproc, vertexAttributes }, async (graph) => {
    await expect(graph.change({ remove: { vertices: [9, 8] } })).rejects.toThrow('cannot remove the vertex "8"');
    await graph.run("wcc");
    expect(await graph.change({ remove: { vertices: ["x"] } })).toMatchObject({ edgesRemoved: 2, verticesRemoved: 1 });
    // The ids are all integers now, and so in another order.
    await graph.run("wcc", { repair: true, out: path("left.jsonl") });
    expect(readFileSync(path("left.jsonl"), "utf8")).toBe(
      [9, 10, 30].map((id) => `{"vertex":${id},"component":9}\n`).join(""),
    );
    await graph.save(path("saved"));
    const part = { within: "chosen", where: "kind = 'd'", options: { source: 30 } };
    expect((await using(path("saved"), inproc, (saved) => saved.run("bfs", part))).top).toEqual([
      { vertex: "30", depth: 0, parent: "30" },
      { vertex: "10", depth: 1, parent: "30" },
    ]);
    await graph.change({ remove: { vertices: [10] }, add: { vertices: [10] } });
    expect([graph.info.edges, (await graph.run("wcc", { within: "chosen" })).ids]).toEqual([0, ["30"]]);
    await graph.change({ remove: { vertices: [9, 10, 30] } });
    expect((await graph.run("wcc")).ids).toEqual([]);
  });
});

test.each([
  [
    [5, 6, 7, 8],
    ["6", "7"],
  ],
  [
    [5, 6, 8, 9],
    ["6", "8"],
  ],
])("ids are found whether or not they are consecutive: %j", (chain, expected) =>
  using({ sources: chain.slice(0, -1), targets: chain.slice(1) }, inproc, async (graph) => {
    const from = (source) => graph.run("bfs", { options: { source, maxDepth: 1 }, reached: true });
    expect((await from(6)).ids).toEqual(expected);
    for (const absent of [4, 10, "06"]) await expect(from(absent)).rejects.toThrow("has no vertex");
  }),
);

describe("on a grid", () => {
  const near = { options: { source: 5050, maxDepth: 2 }, reached: true };

  test("a small question costs the same bytes whatever the size, and a large one is still answered", async () => {
    const bytesOf = async (graph, name, options) => {
      const [{ report }, { report: later }] = [
        await graph.run("bfs", { ...near, options: { source: 0, maxDepth: 0 } }),
        await graph.run(name, options),
      ];
      return later.traffic.total.bytes - report.traffic.total.bytes;
    };
    await using("grid:100x100", inproc, async (graph) => {
      await graph.run("bfs", near);
      expect(await bytesOf(graph, "bfs", near)).toBeLessThan(2500);
      expect(await bytesOf(graph, "stconn", { options: { source: 5050, target: 5152 } })).toBeLessThan(3500);
      expect((await graph.change({ add: { sources: [5050], targets: [20_000] } })).bytes).toBeLessThan(2500);
      const absent = { remove: { sources: [0], targets: [5] }, add: { vertices: [20_001] } };
      await expect(graph.change(absent)).rejects.toThrow('cannot remove the edge from "0" to "5"');
      await expect(graph.run("bfs", { ...near, options: { source: 20_001 } })).rejects.toThrow("has no vertex");
      const { ids, report } = await graph.run("bfs", { ...near, out: path("near.csv"), collect: true });
      expect([ids.length, report.edgesExamined]).toEqual([14, 22]);
      expect(readFileSync(path("near.csv"), "utf8")).toMatch(/^vertex,depth,parent\n4850,2,4950\n.*\n20000,1,5050\n$/s);

      const all = await graph.run("bfs", { options: { source: 0 }, reached: true });
      expect([all.ids.length, all.columns.depth.at(-1), all.report.supersteps.length > 0]).toEqual([10_001, 101, true]);
      await expect(graph.run("bfs", { ...near, maxSupersteps: 1 })).rejects.toThrow("--max-supersteps");
    });
  });

  test.skipIf(lacks("waiting changes after a recovery", "/proc"))("cancelling and losing a worker lose no change", () =>
    using("grid:100x100", { machines: 2, checkpoint: path("state") }, async (graph) => {
      await graph.change({ remove: { vertices: [5051] } });
      for (const name of ["bfs", "wcc"]) {
        const cancel = new AbortController();
        const onProgress = ({ phase }) => ["compute", "partition"].includes(phase) && cancel.abort(new Error("enough"));
        await expect(
          graph.run(name, { ...(name === "bfs" && near), signal: cancel.signal, onProgress }),
        ).rejects.toThrow("enough");
      }
      await graph.change({ remove: { vertices: [5049] } });
      process.kill(workersOf(process.pid)[0], "SIGKILL");
      const { ids, report } = await graph.run("bfs", near);
      expect([ids.length, report.recoveries, report.graph.vertices]).toEqual([9, 1, 9998]);
    }),
  );
});

test("a user's program can explore, and its mistakes leave the graph open", () => {
  const program = write(
    "fans.mjs",
    `export default { name: "fans", options: { of: { type: "vertex", description: "" }, stray: { type: "boolean", description: "" } },
      async run() { return { result: { whole: true } }; },
      async explore(graph, { of, stray }) {
        const fans = [];
        await graph.edgesAt([of], "in", (_, fan, weight) => fans.push([stray ? 99 : fan, weight]));
        return fans.length === 0 ? undefined : { rows: { columns: { weight: Float64Array }, fill: (add) => fans.map((row) => add(...row)) } };
      } };`,
  );
  return using({ sources: ["b", "a"], targets: ["c", "c"], weights: [2, 3] }, inproc, async (graph) => {
    const run = (options) => graph.run(program, { options, reached: true });
    await expect(run({ of: "c", stray: true })).rejects.toMatchObject({
      name: "JobError",
      message: expect.stringContaining("99"),
    });
    expect((await run({ of: "c" })).top).toEqual([
      { vertex: "a", weight: 3 },
      { vertex: "b", weight: 2 },
    ]);
    expect((await run({ of: "a" })).report.result).toEqual({ whole: true });
  });
});
