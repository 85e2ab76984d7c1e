import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { parquetWriteBuffer } from "hyparquet-writer";
import { describe, expect, it } from "vitest";
import { scratchFolder } from "../support/scratch.js";
import { SAMPLES } from "./samples.js";
import { lines, load, refusal } from "./support.js";

const { write } = scratchFolder();
const read = (name, text, options = {}) => load(write(name, text), { machines: 3, ...options });
const BANNER = "%%MatrixMarket matrix coordinate";

describe.each(Object.entries(SAMPLES))("%s", (format, text) => {
  it("is known by its content, plain or compressed", async () => {
    for (const content of [text, gzipSync(text.replaceAll("\n", "\r\n"))]) {
      const { plan, edges, vertices, notices } = await read("data", content);
      expect([plan.format, plan.directed, plan.weighted, notices]).toEqual([format, false, true, ""]);
      expect(lines(edges.map(([a, b, weight]) => [...[a, b].sort(), weight]))).toEqual(["1 2 5", "2 3 7"]);
      expect(vertices).toEqual(["1", "2", "3", "4"]);
    }
  });

  it("gives both arcs when read as directed, and no weights when asked for none", async () => {
    expect(lines((await read("data", text, { directed: true })).edges)).toEqual(["1 2 5", "2 1 5", "2 3 7", "3 2 7"]);
    const { plan, edges } = await read("data", text, { weightColumn: "none" });
    expect([plan.weighted, edges.map((edge) => edge[2])]).toEqual([false, [1, 1]]);
  });
});

it.each([
  ["a.mtx", `${BANNER} pattern general\n2 3 2\n1 1\n2 3\n`, ["1 3 1", "2 5 1"], 5],
  ["a.mtx", `${BANNER} complex general\n2 2 1\n1 2 3 4\n`, ["1 2 1"], 2],
  ["a.mtx", "3 3 1\n2 1\n", ["2 1 1"], 3],
  ["unnamed", "4 4 2\n2 1\n3 1\n", ["2 1 1", "3 1 1"], 4],
  ["a.graph", "4 1\n\n3\n2\n", ["2 3 1"], 4],
  ["a.graph", "3 3\n2 3\n1 3\n1 2\n", ["1 2 1", "1 3 1", "2 3 1"], 3],
  ["a.graph", "1 2\n2 3\n3 4\n", ["1 2 1", "2 3 1", "3 4 1"], 4],
  ["a.gr", "p sp 3 2\na 1 2 4\na 1 2 6\n", ["1 2 4", "1 2 6"], 3],
  ["a.gr", "p tw 3 1\nc note\n1 2\n", ["1 2 1"], 3],
  ["a.net", "*vertices 3\n*arcslist\n1 2 3\n*edges\n2 3\n", ["1 2 1", "1 3 1", "2 3 1", "3 2 1"], 3],
  ["a.net", "*Vertices 2\n*Matrix\n0 2.5\n0 0\n", ["1 2 2.5"], 2],
  ["a.gml", 'graph [ edge [ source "a&amp;&#233;" target 2 ] directed 1 ]', ["a&é 2 1"], 2],
  [
    "a.xml",
    '<graphml><graph edgedefault="undirected"><edge source="a" target="b"/><edge source="b" target="c" directed="true"/></graph></graphml>',
    ["a b 1", "b a 1", "b c 1"],
    3,
  ],
  ["a.adjlist", "# note\n1 2 x\n2: 1 # note\nalone\n", ["1 2 1", "1 x 1", "2 1 1"], 4],
])("reads %s holding %j", async (name, text, edges, vertices) => {
  const graph = await read(name, text);
  expect([lines(graph.edges), graph.vertices.length]).toEqual([edges, vertices]);
});

it("reads documents on one line that is longer than a chunk", async () => {
  const each = (edge) => Array.from({ length: 5000 }, (_, i) => edge(`é€${i}`)).join(" ");
  for (const text of [
    `graph [ ${each((id) => `edge [ source "${id}" target 1 ]`)} ]`,
    `<graphml><graph>${each((id) => `<edge source="${id}" target="1"/>`)}</graph></graphml>`,
  ])
    expect((await read("data", text)).edges.map(([id]) => id).join(" ")).toBe(each((id) => id));
});

it.each([
  ["a.mtx", `${BANNER} pattern general\n3 3 5\n1 2\n`, /declares 5 edges and holds 1: it may be truncated/],
  ["a.mtx", `${BANNER} pattern general\n3 3 2\n1 2\n0 1\n`, /line 4: "0" is not a vertex from 1 to 3/],
  ["a.mtx", `${BANNER} pattern general\n3 3 1\n1 4\n`, /line 3: "4" is not a vertex/],
  ["a.mtx", `${BANNER} real general\n1000000000000 1000000000000 1\n`, /more than the limit/],
  ["a.mtx", "%%MatrixMarket matrix array real general\n1 1\n3\n", /only the coordinate form/],
  ["a.mtx", "1 2\n2 3\n", /--format edgelist/],
  ["a.graph", "3 2\n2\n1 3\n", /lines for 2 of its 3 vertices/],
  ["a.graph", "3 2\n2\n3\n1\n", /from both of its ends/],
  ["a.graph", "2 1\n2\n1\n1\n", /line 4: the header declares only 2/],
  ["a.graph", "1000000000000 1\n2\n1\n", /more than the limit/],
  ["a.gr", "p sp 2 2\na 1 2 1\nx 1 2 1\n", /line 3: expected a line that starts with "a"/],
  ["a.gr", "p sp 1000000000000 1\n", /more than the limit/],
  ["a.net", "*Vertices 2\n*Edges\n1 3\n", /line 3: "3" is not a vertex/],
  ["a.net", "*Vertices 1000000000000\n", /more than the limit/],
  ["a.gml", "graph [\nedge [\nsource 1 ]\n]", /line 3: the edge that ends here has no target/],
  ["a.gml", "graph [ node [ id 1 ]", /may be truncated/],
  [
    "a.graphml",
    '<graphml>\n<graph>\n<edge source="a"/></graph></graphml>',
    /line 3: the attribute "target" is missing/,
  ],
  ["a.graphml", "<graphml><graph>", /may be truncated/],
  ["a.graphml", '<!DOCTYPE g [<!ENTITY e "x">]><graphml><graph><node id="&e;"/></graph></graphml>', /not well-formed/],
])("refuses %s holding %j", async (name, text, message) => {
  expect(await refusal(read(name, text))).toMatch(message);
});

it("refuses a column option that the format has no use for", async () => {
  expect(await refusal(read("data", SAMPLES.mtx, { sourceColumn: 2 }))).toMatch(/--source-column does not apply/);
});

describe("parquet", () => {
  const table = (columns) =>
    write(
      "data",
      new Uint8Array(
        parquetWriteBuffer({
          rowGroupSize: 2,
          columnData: Object.entries(columns).map(([name, data]) => ({ name, data })),
        }),
      ),
    );
  const columns = {
    seen: [0, 1, 2, 3, 4].map((day) => new Date(day * 864e5)),
    dst: ["b", "007", "1", "é", "b"],
    src: [1n, 2n, 2n ** 63n - 1n, -4n, 5n],
    weight: [0.5, 1, null, 3, 4],
  };

  it.each([1, 2, 9])("shares out the row groups among %i machines", async (machines) => {
    const { plan, edges, edgesByMachine } = await load(table(columns), { machines });
    expect(plan.format).toBe("parquet");
    expect(lines(edges)).toEqual(["-4 é 3", "1 b 0.5", "2 007 1", "5 b 4", "9223372036854775807 1 1"]);
    expect(edgesByMachine.filter(Boolean).length).toBe(Math.min(machines, 3));
  });

  it("names the row of a null id, and refuses a truncated file", async () => {
    expect(await refusal(load(table({ a: [1, 2, 3], b: [1, 2, null] })))).toMatch(/row 3: an id is null/);
    expect(await refusal(read("cut", readFileSync(table(columns)).subarray(0, -20)))).toMatch(
      /cannot be read as Parquet/,
    );
  });
});
