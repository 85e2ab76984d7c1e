/** Every export is read back, by us and by NetworkX and igraph, with the same ids, edges and attributes. */
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { openGraph } from "../../dist/src/index.js";
import { gasworks } from "../cli/executable.js";
import { scratchFolder } from "../support/scratch.js";

const { folder, path, write } = scratchFolder();
const PYTHON = "/usr/bin/python3";
const lacking = spawnSync(PYTHON, ["-c", "import igraph, networkx, pandas"]).status !== 0;
if (lacking)
  process.stderr.write("Skipping others' reading of exports: install python3-igraph, -networkx and -pandas.\n");

const text = (name) => readFileSync(path(name), "utf8");
const csv = (rows) =>
  rows.map((row) => `${row.map((cell) => `"${`${cell ?? ""}`.replaceAll('"', '""')}"`)}\n`).join("");
const [MARKUP, FORMULA, QUOTED] = ["</node><b c='d'>", "=1+1", 'Lee, "A."\tÅ 日本'];
const VERTICES = [
  [MARKUP, { age: 31, team: "R&D <1>", score: 0.1, paid: true }],
  [FORMULA, { age: -2, team: "@sum(A1)", paid: false }],
  [QUOTED, { team: "two\nlines", score: 1e-7, paid: true }],
  ["007", { age: 7, team: "]]>", score: 2.5, paid: true }],
  ["alone", { age: 0, team: "solo", score: 3, paid: false }],
];
const EDGES = [
  [MARKUP, FORMULA, { weight: 0.1, amount: 12, kind: "a&b", sent: "2024-01-31" }],
  [FORMULA, MARKUP, { weight: -3, kind: '<"x">', sent: "2024-02-01" }],
  [QUOTED, "007", { weight: 1e21, amount: 5, kind: "wire", sent: "2024-02-02" }],
  [QUOTED, "007", { weight: 2, amount: 6, kind: "-card", sent: "2024-02-03" }],
  ["007", "007", { weight: 1, amount: 7, kind: "loop", sent: "2024-02-04" }],
];
const tableOf = (keys, rows, names) =>
  csv([[...keys, ...names], ...rows.map((row) => [...row.slice(0, -1), ...names.map((name) => row.at(-1)[name])])]);
const READING = { loops: "keep", duplicates: "keep", edgeAttributes: ["amount", "kind"], timeColumn: "sent" };
const sorted = (rows) =>
  rows.map((row) => JSON.stringify(row, (_, v) => (v?.constructor === Object ? Object.entries(v).sort() : v))).sort();

const opened = [];
async function open(source, options = {}) {
  const notices = [];
  const graph = await openGraph(source, {
    machines: 2,
    transport: "inproc",
    ...options,
    onNotice: (said) => notices.push(said),
  });
  opened.push(graph);
  return Object.assign(graph, { said: () => notices.splice(0).join("\n") });
}
afterAll(() => Promise.all(opened.map((graph) => graph.close())));

/** All that we know of a graph, as text. */
async function contentOf(graph) {
  await graph.export(path("content.csv"), { outVertices: path("content-vertices.csv"), formulaGuard: false });
  return { edges: text("content.csv"), vertices: text("content-vertices.csv"), directed: graph.info.directed };
}

async function readBack(file, options) {
  const graph = await open(path(file), { machines: 1, ...options });
  return contentOf(graph).finally(() => graph.close());
}

const theirReading = (files) =>
  JSON.parse(
    execFileSync(PYTHON, [fileURLToPath(new URL("read-back.py", import.meta.url))], {
      input: JSON.stringify(files.map(([file, ...rest]) => [path(file), ...rest])),
    }),
  );

let [rich, numbered] = [];
beforeAll(async () => {
  const vertexAttributes = write("people.csv", tableOf(["id"], VERTICES, ["age", "team", "score", "paid"]));
  const edges = write("payments.csv", tableOf(["source", "target"], EDGES, ["weight", "amount", "kind", "sent"]));
  rich = await open(edges, { ...READING, vertices: vertexAttributes, vertexAttributes });
  const weights = [4, 5, 6, 7, 8];
  numbered = await open(
    { sources: [1, 2, 3, 5, 6], targets: [2, 3, 1, 3, 5], weights, vertices: [4, 7] },
    { directed: false, machines: 3 },
  );
  for (const format of ["graphml", "gexf", "csv", "tsv", "parquet"])
    await rich.export(path(`rich.${format}`), {
      formulaGuard: false,
      outVertices: path(`rich-vertices.${format === "parquet" ? format : "tsv"}`),
    });
  for (const ending of ["txt", "bin", "metis", "graphml.gz"]) await numbered.export(path(`numbered.${ending}`));
});

describe("we read back", () => {
  it.each(["graphml", "gexf", "csv", "tsv", "parquet"])("%s, with its attributes", async (format) => {
    const table = path(`rich-vertices.${format === "parquet" ? format : "tsv"}`);
    const beside = format === "graphml" ? {} : { vertices: table, vertexAttributes: table };
    const [read, expected] = [
      await readBack(`rich.${format}`, { ...READING, ...(format === "gexf" ? {} : beside) }),
      await contentOf(rich),
    ];
    // GEXF gives every node a label, which is its id.
    if (format === "gexf") expect(read.vertices).toContain("alone,alone,0,solo,3,false\n");
    expect({ ...read, ...(format === "gexf" && { vertices: expected.vertices }) }).toEqual(expected);
  });

  it("the formats without attributes", async () => {
    const expected = await contentOf(numbered);
    expect(text("numbered.txt")).toBe("1\t2\t4\n1\t3\t6\n2\t3\t5\n3\t5\t7\n5\t6\t8\n");
    expect(text("numbered.metis")).toBe("7 5 1\n2 4 3 6\n1 4 3 5\n1 6 2 5 5 7\n\n3 7 6 8\n5 8\n\n");
    for (const file of ["numbered.metis", "numbered.graphml.gz"]) expect(await readBack(file)).toEqual(expected);
    expect((await readBack("numbered.txt", { directed: false })).edges).toBe(expected.edges);
    expect((await readBack("numbered.bin", { format: "binary" })).edges).toBe(
      "source,target\n1,2\n1,3\n2,3\n3,5\n5,6\n",
    );
  });

  it("a graph of several blocks, the same from any count of machines", async () => {
    const [one, three] = [
      await open("random:70000:70000", { machines: 1, directed: false }),
      await open("random:70000:70000", { machines: 3, directed: false }),
    ];
    await one.export(path("one.metis"));
    await three.export(path("three.metis"));
    expect(text("one.metis") === text("three.metis")).toBe(true);
    const again = await open(path("three.metis"), { machines: 1 });
    expect([again.info.vertices, again.info.edges]).toEqual([70_000, one.info.edges]);
    await Promise.all([one, three, again].map((graph) => graph.close()));
  });
});

it.skipIf(lacking)("NetworkX and igraph read back the same ids, edges and attributes", () => {
  const [graphml, gexf, commas, tabs, list, binary] = theirReading([
    ...["graphml", "gexf", "csv", "tsv"].map((format) => [`rich.${format}`, format, true]),
    ["numbered.txt", "edgelist", false],
    ["numbered.bin", "binary", false],
  ]);
  for (const { edges, directed } of [...graphml, ...gexf, ...commas, ...tabs])
    expect([directed, sorted(edges)]).toEqual([true, sorted(EDGES)]);
  for (const { vertices } of graphml) expect(sorted(vertices)).toEqual(sorted(VERTICES));
  expect(sorted(gexf[0].vertices)).toEqual(sorted(VERTICES.map(([id, values]) => [id, { ...values, label: id }])));
  const pairs = (edges) => edges.map(([a, b, { weight }]) => [...[a, b].sort(), weight].join(" ").trim()).sort();
  for (const { edges } of list) expect(pairs(edges)).toEqual(["1 2 4", "1 3 6", "2 3 5", "3 5 7", "5 6 8"]);
  for (const { edges } of binary) expect(pairs(edges)).toEqual(["1 2", "1 3", "2 3", "3 5", "5 6"]);
});

it.skipIf(spawnSync("graphchk").error)("METIS's own checker accepts the file", () => {
  expect(String(execFileSync("graphchk", [path("numbered.metis")]))).toContain("The format of the graph is correct");
});

describe("a piece", () => {
  const edgesOf = async (graph, options) => {
    const { vertices } = await graph.export(path("piece.csv"), options);
    return [
      vertices,
      ...text("piece.csv")
        .trim()
        .split("\n")
        .slice(1)
        .map((line) => line.split(",", 2).join(" ")),
    ];
  };

  it("lies around some vertices, in a direction, or passes the filters", async () => {
    const chain = await open({ sources: [1, 2, 3, 4, 8], targets: [2, 3, 4, 5, 9], weights: [1, 1, 1, 9, 1] });
    expect(await edgesOf(chain, { around: 3 })).toEqual([3, "2 3", "3 4"]);
    expect(await edgesOf(chain, { around: [3, 9], depth: 2, direction: "in" })).toEqual([5, "1 2", "2 3", "8 9"]);
    expect(await edgesOf(chain, { around: "3", depth: 5, direction: "out", where: "weight < 9" })).toEqual([2, "3 4"]);
    expect(await edgesOf(chain, { around: 3, depth: 0 })).toEqual([1]);
    expect(await edgesOf(chain, { within: "largest-component" })).toEqual([5, "1 2", "2 3", "3 4", "4 5"]);
    const { columns } = await chain.run("degree");
    expect(await edgesOf(chain, { attributes: { in: columns.in }, whereVertex: "`in` > 0" })).toEqual([
      5,
      "2 3",
      "3 4",
      "4 5",
    ]);
    await expect(chain.export(path("x.csv"), { around: 7 })).rejects.toThrow('--around: the graph has no vertex "7"');
    await expect(chain.export(path("x.csv"), { around: 8, within: "largest-component" })).rejects.toThrow("leaves out");
    await chain.change({ add: { sources: [5], targets: [6] } });
    expect(await edgesOf(chain, { around: 6 })).toEqual([2, "5 6"]);
  });

  it("keeps its attributes", async () => {
    await rich.export(path("piece.graphml"), { whereVertex: "paid", during: "2024-02-03..2024-02-03" });
    expect(text("piece.graphml").match(/<node /g).length).toBe(3);
    expect(text("piece.graphml").match(/<edge .*/g)).toEqual([expect.stringContaining(">-card<")]);
  });
});

it("says what a format leaves out, guards CSV, and lists the numbers that it gave", async () => {
  rich.said();
  await rich.export(path("said.csv"));
  expect(text("said.csv")).toMatch(/\n'=1\+1,.*\n.*,'-card,/s);
  expect(rich.said()).toMatch(
    /no place for the vertex attributes age, team, score, paid.*leaves out 1 vertex.*a ' in front/s,
  );
  await rich.export(path("said.metis"));
  expect(rich.said()).toMatch(/numbers in place of the ids.*ignores the edges' direction.*leaves 2 of 5/s);
  await rich.export(path("said.bin"), { outVertices: path("numbers.tsv") });
  expect(text("numbers.tsv")).toMatch(/^id\tnumber\tage.*\n007\t0\t7\t/);
  expect([...new Uint32Array(Uint8Array.from(readFileSync(path("said.bin"))).buffer)]).toEqual([
    0, 0, 1, 2, 2, 1, 3, 0, 3, 0,
  ]);
  numbered.said();
  await numbered.export(path("said.graph"));
  expect(numbered.said()).toBe("");
});

it("refuses what it cannot write, leaves no file, and the graph goes on", async () => {
  const odd = await open({ sources: ["a\x01"], targets: ["b"] }, { machines: 1 });
  for (const [graph, file, options, message] of [
    [rich, "no.txt", {}, "an edge list has no way to quote the id"],
    [odd, "no.gexf", { outVertices: path("no.csv") }, "XML cannot hold the control character"],
    [rich, "no.xlsx", {}, "a graph cannot be written as .xlsx"],
    [rich, "no.csv", { depth: 2 }, "--depth needs --around"],
    [rich, "no.csv", { arond: 2 }, 'Did you mean "around"?'],
  ]) {
    await expect(graph.export(path(file), options)).rejects.toThrow(message);
    expect([existsSync(path(file)), readdirSync(folder).filter((name) => /^(no)?\./.test(name))]).toEqual([false, []]);
    expect((await graph.run("degree")).ids.length).toBe(graph.info.vertices);
  }
});

it("is a command, over real sockets", async () => {
  const { status, stdout, stderr } = await gasworks(
    "export grid:3x3 -m 2 --around 0 --depth 1 --weight-column none --out - --out-format csv",
  );
  expect([status, stdout.replace(/,\w+$/gm, "")]).toEqual([0, "source,target\n0,1\n0,3\n"]);
  expect(stderr).toContain("Wrote 3 vertices and 2 edges to standard output");
  const refused = await gasworks(["export", path("payments.csv"), "--out", path("payments.csv")]);
  expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining("would overwrite an input")]);
});
