import { expect, test } from "vitest";
import { openGraph } from "../../dist/src/index.js";
import { lacks } from "../support/platform.js";
import { workersOf } from "../support/processes.js";
import { seeded } from "../support/random.js";
import { scratchFolder } from "../support/scratch.js";

const SCALE = Number(process.env.GASWORKS_TEST_SCALE ?? 1);
const { path, write } = scratchFolder();
const list = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const inproc = { transport: "inproc", machines: 2 };

/** Shows all that a program can see of the edges. */
const SHOW = `export default { name: "show", options: { names: { type: "string", description: "" } }, async run(graph, { names }) {
  const edgeColumns = { weight: graph.edgeColumn(Float64Array) };
  await graph.updateEdges({ visit(s, weight, t, e) { edgeColumns.weight[e] = weight; } });
  for (const name of names.split(",").filter(Boolean)) edgeColumns[name] = await graph.edgeAttribute(name);
  const degree = (over) => graph.column(Int32Array, (v) => graph.degree(v, over));
  return { edgeColumns, columns: { in: degree("in"), out: degree("out") } };
} };`;

async function using(source, options, work) {
  await using graph = await openGraph(source, options);
  return await work(graph);
}

/** Later ids reach further, and at last change the kind of the ids or their order. */
const IDS = [
  (random, step) => 3 * random.int(12 + 6 * step) + (step > 0 ? random.int(2) : 0),
  (random, step) => `v${random.int(12 + 6 * step)}`,
  (random, step) => random.int(14 + 6 * step) - 4 * step,
  (random, step) => (step > 1 && random() < 0.2 ? `x${random.int(5)}` : random.int(20)),
];

test.each(list(6 * SCALE, (seed) => seed))("any sequence of changes equals a fresh load: seed %i", async (seed) => {
  const random = seeded(seed);
  const show = write("show.mjs", SHOW);
  const [timed, marked, weighted] = [random() < 0.35, random() < 0.3, random() < 0.7];
  const options = {
    ...inproc,
    machines: 1 + ((seed + 2) % 4),
    directed: random() < 0.5,
    duplicates: ["merge", "sum", "keep"][seed % 3],
    loops: random.pick(["drop", "keep"]),
    partitioner: random.pick(["random", "hdrf"]),
  };
  const id = IDS[(seed + (seed >> 2)) % 4];
  const edge = (step) => ({
    ends: [id(random, step), id(random, step)],
    weight: step > 1 ? random.int(1200) / 4 : random.int(3),
    time: random.int(3),
    mark: random.int(9),
  });
  const arrays = (edges, vertices) => ({
    sources: edges.map(({ ends }) => ends[0]),
    targets: edges.map(({ ends }) => ends[1]),
    weights: weighted ? edges.map(({ weight }) => weight) : undefined,
    times: timed ? edges.map(({ time }) => time) : undefined,
    // A summed edge keeps the attributes of its lightest part, and no longer knows that part's weight.
    attributes: marked && options.duplicates !== "sum" ? { mark: edges.map(({ mark }) => mark) } : {},
    vertices,
  });
  let edges = list(random.int(40), () => edge(0));
  const vertices = [id(random, 0), ...edges.flatMap(({ ends }) => ends)];
  const names = [...Object.keys(arrays([]).attributes), ...(timed ? ["time"] : [])].join();
  const runs = [[show, { names }], ["sssp", { source: vertices[0] }], ["wcc"], ["triangles"]];
  const observe = async (graph, repairing, some = runs) => {
    const seen = [graph.info.vertices, graph.info.edges];
    for (const [name, own] of some) {
      const protocol = random.pick(["compact", "ligraph", "powergraph"]);
      const repair = repairing && ["sssp", "wcc"].includes(name);
      const { ids, columns, edges: rows } = await graph.run(name, { options: own, protocol, repair });
      seen.push({ name, ids, columns, rows });
    }
    return seen;
  };

  await using(arrays(edges, vertices), options, async (graph) => {
    await observe(graph, false, runs.slice(1, 3));
    let fresh = [];
    for (let step = 0; step < 3; step++) {
      const byTime = timed && random() < 0.5;
      const keyOf = ({ ends, time }) => `${options.directed ? ends : ends.toSorted()} ${byTime && time}`;
      const share = random.pick([0, 0.1, 0.3, 1]);
      const remove = edges.filter(({ ends }) => (ends[0] !== ends[1] || options.loops === "keep") && random() < share);
      const add = list(random.int(25), () => (edges.length > 0 && random() < 0.2 ? random.pick(edges) : edge(step)));
      const lone = [id(random, step)];
      const gone = new Set(remove.map(keyOf));
      edges = [...edges.filter((one) => !gone.has(keyOf(one))), ...add];
      vertices.push(...lone, ...add.flatMap(({ ends }) => ends));
      const { sources, targets, times } = arrays(remove);
      await graph.change({ add: arrays(add, lone), remove: { sources, targets, times: byTime ? times : undefined } });
      // Some results are repaired after two changes.
      if (step < 2 && random() < 0.4) continue;
      const some = step === 2 ? runs : runs.slice(0, 3);
      fresh = await using(arrays(edges, vertices), { ...options, machines: 1 }, (other) => observe(other, false, some));
      expect(await observe(graph, true, some), `step ${step}`).toEqual(fresh);
    }
    const saved = path(`saved-${seed}`);
    await graph.save(saved);
    const reopened = { ...inproc, machines: random.pick([options.machines, 3]) };
    expect(await using(saved, reopened, (other) => observe(other, false, runs.slice(0, 2)))).toEqual(fresh.slice(0, 4));
  });
});

test("a refused change leaves the graph as it was", () =>
  using({ sources: [1, 2], targets: [2, 3], weights: [1e308, 1] }, { ...inproc, duplicates: "sum" }, async (graph) => {
    const add = { sources: [3], targets: ["new"] };
    const refusals = [
      [{ add, remove: { sources: [1, 3], targets: [2, 2] } }, 'cannot remove the edge from "3" to "2"'],
      [{ add: { sources: [1, 9], targets: [2, 8], weights: [1e308, 1] } }, "more than a double holds"],
      [{ add: { ...add, weights: [Number.NaN] } }, "add: weights[0] is NaN"],
      [{ add: { ...add, times: [1] } }, 'without the edge attribute "time"'],
      [{ remove: { sources: [1], targets: [] } }, "remove: there are 1 sources but 0 targets"],
      [{ added: add }, "added"],
    ];
    for (const [change, message] of refusals) await expect(graph.change(change)).rejects.toThrow(message);
    const { ids, columns } = await graph.run("bfs", { options: { source: 1 } });
    expect([graph.info.edges, ids, [...Object.values(columns)[0]]]).toEqual([2, ["1", "2", "3"], [0, 1, 2]]);
    expect(await graph.change({ add })).toMatchObject({ edgesAdded: 1, edgesRemoved: 0, verticesAdded: 1 });
  }));

test("vertex attributes stay with their vertices", () => {
  const vertexAttributes = write("chosen.csv", "id,chosen\n2,1\n10,0\n30,1\n");
  return using({ sources: [2, 10], targets: [10, 30] }, { ...inproc, vertexAttributes }, async (graph) => {
    for (const source of [1, 11, "a"]) {
      await graph.change({ add: { sources: [source], targets: [2] } });
      expect((await graph.run("wcc", { within: "chosen" })).ids).toEqual(["2", "30"]);
    }
  });
});

test("a small change sends little, and repairs examine few edges", () =>
  using("kron:11", { ...inproc, machines: 4, partitioner: "random" }, async (graph) => {
    const { ids, top } = await graph.run("degree");
    const options = { source: top[0].vertex };
    const { report } = await graph.run("sssp", { options });
    await graph.run("wcc");
    const add = { sources: ids.slice(0, 20), targets: list(20, (i) => 5000 + i) };
    expect((await graph.change({ add })).bytes).toBeLessThan(report.traffic.ingress.bytes / 5);
    expect((await graph.run("wcc", { repair: true })).report.edgesExamined).toBe(0);
    await graph.change({ remove: { sources: add.sources.slice(10), targets: add.targets.slice(10) } });
    const repaired = await graph.run("sssp", { options, repair: true });
    expect(repaired.report.edgesExamined).toBeLessThan(report.edgesExamined / 10);
    expect(repaired.columns).toEqual((await graph.run("sssp", { options })).columns);
    await expect(graph.run("degree", { repair: true })).rejects.toThrow("degree cannot repair its result");
  }));

test.skipIf(lacks("recovery after a change", "/proc"))("a recovery applies the changes again", () =>
  using({ sources: [1, 2], targets: [2, 3] }, { machines: 2, checkpoint: path("state") }, async (graph) => {
    await graph.run("wcc");
    await graph.change({ remove: { sources: [1], targets: [2] }, add: { sources: [0], targets: [3] } });
    process.kill(workersOf(process.pid)[0], "SIGKILL");
    const { columns, report } = await graph.run("wcc", { repair: true });
    expect([report.recoveries, report.graph.vertices, ...columns.component]).toEqual([1, 4, 0, 1, 0, 0]);
  }),
);

test("wcc searches only the small component that has split", () => {
  const sources = [...list(60, (v) => v), 100, 101, 102];
  return using({ sources, targets: sources.map((v) => v + 1) }, inproc, async (graph) => {
    await graph.run("wcc");
    await graph.change({ remove: { sources: [101], targets: [102] }, add: { sources: [103], targets: [99] } });
    const { columns, ids, report } = await graph.run("wcc", { repair: true });
    expect([...columns.component.slice(-6)].map((at) => ids[at])).toEqual(["0", "99", "100", "100", "99", "99"]);
    expect(report.edgesExamined).toBeLessThan(30);
  });
});

test.for([
  { duplicates: "merge", directed: true, timed: false },
  { duplicates: "sum", directed: false, timed: true },
  { duplicates: "keep", directed: false, timed: false, loops: "keep" },
])("changes in order equal the same changes one by one: %o", async ({ timed, ...reading }) => {
  const random = seeded(5);
  const edges = (count, withTimes = timed) => ({
    sources: list(count, () => random.int(3)),
    targets: list(count, () => random.int(3)),
    times: withTimes ? list(count, () => random.int(2)) : undefined,
  });
  const additions = (count) => ({ ...edges(count), weights: list(count, () => 1 + random.int(5)) });
  const show = write("show.mjs", SHOW);
  const shown = async (graph) => {
    const { ids, edges } = await graph.run(show, { options: { names: timed ? "time" : "" } });
    const columns = [edges.sources, edges.targets, ...Object.values(edges.columns)];
    return [ids, graph.info, edges.sources.map((_, e) => columns.map((column) => column[e]).join()).sort()];
  };
  const [first, options] = [additions(5), { ...inproc, ...reading }];
  await using(first, { ...options, machines: 1 }, (apart) =>
    using(first, options, async (together) => {
      let refusals = 0;
      for (let trial = 0; trial < 12; trial++) {
        const [changes, sums] = [[], { edgesAdded: 0, edgesRemoved: 0 }];
        while (changes.length < 6) {
          const change = { remove: edges(random.int(3), timed && random() < 0.5), add: additions(random.int(3)) };
          const result = await apart.change(change).catch((error) => error);
          if (result instanceof Error) {
            await expect(together.changeInOrder([...changes, change])).rejects.toThrow(result.message);
            refusals++;
          } else {
            changes.push(change);
            for (const name in sums) sums[name] += result[name];
          }
        }
        expect(await together.changeInOrder(changes)).toMatchObject(sums);
        expect(await shown(together)).toEqual(await shown(apart));
      }
      expect(refusals).toBeGreaterThan(0);
    }),
  );
});

test("says once that a user's partitioner does not place new edges", async () => {
  const partitioner = write("mine.mjs", 'export default { name: "mine", place: () => (_, target) => target % 2 };');
  const notices = [];
  await using("grid:2x2", { ...inproc, partitioner, onNotice: (text) => notices.push(text) }, async (graph) => {
    for (const target of [3, 9]) await graph.change({ add: { sources: [0], targets: [target] } });
  });
  expect(notices).toEqual([expect.stringContaining("mine does not place new edges")]);
});
