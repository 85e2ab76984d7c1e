/** Several algorithms on one load, into one table. */
import { afterAll, expect, it } from "vitest";
import { openGraph } from "../../dist/src/index.js";
import { gasworks } from "../cli/executable.js";
import { scratchFolder } from "../support/scratch.js";

const { write } = scratchFolder();
const file = write("edges.txt", "a b 2\nb c 1\nc a 5\nc d 1\nd c 1\ne f 3\n");

const vertexAttributes = write("teams.csv", "id,team\na,x\nb,x\nc,y\n");
const graph = await openGraph(file, { machines: 2, vertexAttributes });
afterAll(() => graph.close());

it("gives each algorithm's own columns, in order", async () => {
  const options = { damping: 0.5, iterations: 5 };
  const expected = {};
  for (const [name, own] of [["pagerank", options], ["wcc"], ["kcore"], ["sssp", { source: "a" }]])
    Object.assign(expected, (await graph.run(name, { options: own })).columns);
  for (const [names, given] of [
    ["pagerank,wcc,kcore,sssp", { "pagerank.damping": 0.5, "pagerank.iterations": 5, "sssp.source": "a" }],
    [["pagerank", "wcc", "kcore", "sssp"], { pagerank: options, source: "a", damping: 0.1 }],
  ]) {
    const { columns, vertexColumns, report } = await graph.run(names, { options: given });
    expect(Object.entries(columns)).toEqual(Object.entries(expected));
    expect([vertexColumns, report.algorithm]).toEqual([["component"], "pagerank,wcc,kcore,sssp"]);
    expect(report.result).toMatchObject({ components: 2, highestCore: 2 });
  }
});

it("puts the algorithm's name before a name that several have, also on a part of the graph", async () => {
  const { ids, columns, vertexColumns, report } = await graph.run("wcc,scc,bfs", {
    options: { source: "c" },
    within: "largest-component",
  });
  expect([ids.join(""), Object.keys(columns)]).toEqual(["abcd", ["wcc.component", "scc.component", "depth", "parent"]]);
  expect([...columns.depth]).toEqual([1, 2, 0, 1]);
  expect(vertexColumns).toEqual(["wcc.component", "scc.component", "parent"]);
  expect(report.result).toMatchObject({ "wcc.components": 1, "scc.components": 1 });
});

it("joins edge columns by their ends", async () => {
  const { edges } = await graph.run("truss,biconnected,msf");
  expect(edges.sources.map((source, row) => source + edges.targets[row])).toEqual(["ab", "ac", "bc", "cd", "ef"]);
  expect(["truss", "bridge", "weight"].map((name) => [...edges.columns[name]])).toEqual([
    [3, 3, 3, 2, 2],
    [0, 0, 0, 1, 1],
    [2, Number.NaN, 1, 1, 3],
  ]);
});

it("takes a user's program, and keeps its text", async () => {
  const program = write(
    "team.mjs",
    `export default { name: "team", usesWeights: false, options: { of: { type: "string", default: "none" } },
      run: async (graph, { of }) => ({ columns: { team: (await graph.typedAttribute(of)).values } }) };`,
  );
  const { texts } = await graph.run(["degree", program], { options: { team: { of: "team" } } });
  expect(texts.team).toEqual(["x", "x", "y", null, null, null]);
});

it.each([
  ["wcc,wcc", {}, "wcc is named twice"],
  ["wcc,", {}, "with one comma between them"],
  ["wcc,louvain", {}, 'Did you mean "run communities"?'],
  ["wcc,similar", {}, "similar does not give one row for each vertex"],
  ["wcc,stconn", { source: "a", target: "c", path: true }, "stconn does not give one row for each vertex"],
  ["wcc,bfs", {}, /bfs.*--source/],
  ["wcc,pagerank", { pagerank: { dampng: 1 } }, 'Did you mean "pagerank.damping"?'],
  ["wcc,pagerank", { "pagerank.damping": 7 }, "--pagerank.damping must be"],
])("refuses %s with %j", (names, options, message) => expect(graph.run(names, { options })).rejects.toThrow(message));

it("is a command, whose flags address one algorithm or all", async () => {
  const tableOf = async (args) => {
    const { status, stdout, stderr } = await gasworks(`run ${args} ${file} --out - -q`);
    expect([status, stderr]).toEqual([0, ""]);
    return stdout.split("\n").map((line) => line.split("\t"));
  };
  const [alone, both] = await Promise.all([
    tableOf("pagerank --pagerank.damping=0.5"),
    tableOf("--pagerank.damping 0.5 pagerank,bfs,sssp --source a --sssp.source b"),
  ]);
  expect(both.map((row) => row.slice(0, 2))).toEqual(alone);
  expect([both[0].slice(2), both[1].slice(2)]).toEqual([
    ["depth", "parent", "distance"],
    ["0", "a", "6"],
  ]);
  expect((await tableOf("bfs --source e --reached")).map(([vertex]) => vertex)).toEqual(["vertex", "e", "f", ""]);
});
