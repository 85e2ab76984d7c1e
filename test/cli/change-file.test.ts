import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { readChanges } from "../../src/cli/change-file.js";
import { scratchFolder } from "../support/scratch.js";

const { write } = scratchFolder();
const read = (text, { weighted = false, timed = false, ...schema } = {}) =>
  readChanges(write("changes", text), { graph: { weighted }, reading: { timed, schema } });

test.each([
  "- 3 4\n\n+ 1 2 0.5\n+ 5 6",
  "\ufeff-\t3\t4\r\n+\t1\t2\t0.5\r\n+\t5\t6\r\n",
  "Op;Source;Target;Weight\nremove;3;4;\nadd;1;2;0,5\nadd;5;6;\n",
  "-, 3, 4\n#note\n+, 1, 2, 0.5\n+, 5, 6\n",
  "to,from,cost,action\n4,3,,DELETE\n2,1,0.5,INSERT\n6,5,,INSERT\n",
])("reads %j", async (text) => {
  expect(await read(text)).toMatchObject([
    {
      add: { sources: ["1", "5"], targets: ["2", "6"], weights: [0.5, 1] },
      remove: { sources: ["3"], targets: ["4"] },
    },
  ]);
});

test.each([
  ["- a b 200\n", {}, { remove: { attributes: { time: [200] } } }],
  ["- a b 200\n", { weighted: true }, { remove: { attributes: { time: [200] } } }],
  ["+ a b 2024-01-31 10:00 +0100\n", {}, { add: { attributes: { time: [1706691600] } } }],
  ["+ a b 02/01/1970\n+ a b 13/01/1970\n", {}, { add: { attributes: { time: [86_400, 12 * 86_400] } } }],
  [
    "op,source,target,time,note\n+,Zoe\u0308,b,7,ok\n",
    { composed: true },
    { add: { sources: ["Zoë"], attributes: { time: [7] } } },
  ],
  ["op,source,target,when\n-,a,b,7\n", {}, { remove: { attributes: { time: [7] } } }],
  ["+ a b 5 200\n", { weighted: true }, { add: { weights: [5], attributes: { time: [200] } } }],
  ["+ a b 200 5\n", { weighted: true, timeFirst: true }, { add: { weights: [5], attributes: { time: [200] } } }],
  ["op,a,b,sent\n-,x,y,7\n", { edge: [{ name: "time", column: "sent" }] }, { remove: { attributes: { time: [7] } } }],
])("finds the time in %j", async (text, graph, change) =>
  expect(await read(text, { timed: true, ...graph })).toMatchObject([change]),
);

test("removes vertices in their turn", async () => {
  expect(await read("remove-vertex a\n- b c\n+ a d\ndelete-vertex d\n")).toMatchObject([
    { remove: { sources: [], vertices: ["a"] } },
    { remove: { sources: ["b"] }, add: { sources: ["a"] } },
    { remove: { vertices: ["d"] } },
  ]);
  await expect(read("+ a b\nremove-vertex a b\n")).rejects.toThrow("line 2: expected one vertex to remove");
});

test.each(["shift_jis", "utf8"])("reads %s for a graph in Shift JIS", async (encoding) => {
  const [{ add }] = await read(iconv.encode("+ 東京 大阪\n", encoding), { encoding: "shift_jis" });
  expect(add.sources).toEqual(["東京"]);
});

test.each([
  ["+ 1 2\n1 2\n", 'changes, line 2: expected "+" or "-", a source and a target'],
  ["ad a b\n+ a c\n", "line 1: expected"],
  [`+ 1 2\n+ 1 ${"x".repeat(65_537)}\n`, "line 2: an id is longer than the limit"],
  ["op,source,target,x\n-,a,b,7\n", 'call it "time"', { timed: true }],
  ["+ a b 1704067200\n", "looks like seconds", { timed: true, edge: [{ name: "time", unit: "milliseconds" }] }],
  ["+ 1 2 heavy\n", "heavy"],
  ["+ 1 2 3 4\n", "name them in a header"],
  ["+ 1 2 3\n", "have weights and times", { timed: true, weighted: true }],
  ["- 1 2 01/02/2024\n", "line 1", { timed: true }],
])("refuses case %#", (text, message, graph) => expect(read(text, graph)).rejects.toThrow(message));
