import { readFileSync } from "node:fs";
import { parquetReadObjects } from "hyparquet";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { openGraph } from "../../dist/src/index.js";
import { scratchFolder } from "../support/scratch.js";

const { path, write } = scratchFolder();

/** Vertex i has i % 3 rows. The last two rounds are there to be caught by a snapshot. */
const program = write(
  "pairs.mjs",
  `export default {
    name: "pairs",
    options: { stray: { type: "boolean", description: "" } },
    async run(graph, { stray }) {
      const rounds = graph.column(Float64Array);
      await graph.iterate({ rounds: 4, apply(v) { rounds[v]++; } });
      const fill = (add) => graph.update((v) => {
        const i = graph.index[v];
        for (let k = 0; k < i % 3; k++) add(stray ? -1 : i, (i + 2 - k) % graph.vertices, i + k / rounds[v]);
      });
      return { rows: { columns: { other: Int32Array, score: Float64Array }, fill }, vertexColumns: ["other"] };
    },
  };`,
);

describe.each([
  [1, [10, 11, 12, 13, 14, 15]],
  [3, ["=a", "b", "c,d", "e", "f", "g"]],
])("on %i machines", (machines, names) => {
  const ids = names.map(String);
  const expected = [
    [1, 3, 1],
    [2, 4, 2],
    [2, 3, 2.25],
    [4, 0, 4],
    [5, 1, 5],
    [5, 0, 5.25],
  ].map(([vertex, other, score]) => ({ vertex: ids[vertex], other: ids[other], score }));
  let graph: Awaited<ReturnType<typeof openGraph>>;
  beforeAll(async () => {
    const edges = { sources: names.slice(0, 5), targets: names.slice(1), attributes: { odd: [0, 1, 0, 1, 0] } };
    const checkpoints = { checkpoint: path(`snapshots-${machines}`), checkpointEvery: 2 };
    graph = await openGraph(edges, { machines, transport: "inproc", partitioner: "random", ...checkpoints });
  });
  afterAll(() => graph.close());

  test("a vertex has as many rows as the program adds, in their order", async () => {
    const { ids: vertices, columns, texts, top, vertexColumns } = await graph.run(program, { top: 3 });
    expect(vertices.map((vertex, i) => ({ vertex, other: texts.other[i], score: columns.score[i] }))).toEqual(expected);
    expect([...columns.other]).toEqual([-1, 3, -1, -1, 0, -1]);
    expect(vertexColumns).toEqual(["other"]);
    expect(top).toEqual(expected.slice(3).reverse());
  });

  test("every format holds those rows", async () => {
    for (const ending of ["tsv", "csv", "jsonl", "parquet"]) await graph.run(program, { out: path(`rows.${ending}`) });
    const lines = (ending) =>
      readFileSync(path(`rows.${ending}`), "utf8")
        .trimEnd()
        .split("\n");
    const spelt = ({ vertex, other, score }) => ({ vertex: String(vertex), other: String(other), score });
    expect(lines("tsv")).toEqual(["vertex\tother\tscore", ...expected.map((row) => Object.values(row).join("\t"))]);
    expect(lines("csv")[4]).toBe(machines === 1 ? "14,10,4" : "f,'=a,4");
    expect(lines("jsonl").map((line) => spelt(JSON.parse(line)))).toEqual(expected);
    const file = new Uint8Array(readFileSync(path("rows.parquet"))).buffer;
    expect((await parquetReadObjects({ file })).map(spelt)).toEqual(expected);
  });

  test("the rows of a subgraph name its vertices", async () => {
    const result = await graph.run(program, { attributes: { in: [0, 1, 0, 1, 1, 0] }, within: "in" });
    expect([result.ids, result.texts.other]).toEqual([
      [ids[3], ids[4], ids[4]],
      [ids[1], ids[3], ids[1]],
    ]);
  });

  test("`reached` leaves out the other vertices, also in a part of the graph", async () => {
    const found = await graph.run("bfs", { options: { source: ids[1] }, where: "odd = 1", reached: true });
    expect([found.ids, [...found.columns.depth], [...found.columns.parent]]).toEqual([ids.slice(1, 3), [0, 1], [0, 0]]);
    expect(found.top.at(-1)).toEqual({ vertex: ids[2], depth: 1, parent: ids[1] });
    await expect(graph.run("wcc", { reached: true })).rejects.toThrow("--reached is for searches, and wcc is none");
  });

  test("a row of no vertex is a clear mistake", async () => {
    await expect(graph.run(program, { options: { stray: true } })).rejects.toThrow("-1, which is not a global index");
  });
});
