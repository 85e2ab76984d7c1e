/** Runs each example of docs/programs.md on a small graph. */
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import * as api from "../../src/program/index.js";
import { cutInProcess } from "../support/in-process.js";

const page = readFileSync(new URL("../../docs/programs.md", import.meta.url), "utf8");
const AsyncFunction = (async () => {}).constructor;
const edges = [
  [0, 1, 5],
  [0, 2, 1],
  [2, 1, 1],
  [1, 3, 2],
  [4, 3, 1],
];

it.each([
  ["The graph", "result: { most }", { result: { most: 2 } }],
  ["iterate", "columns: { value }", { columns: { value: [0, 2, 2, 4, 4] } }],
  ["Vectors", "columns: { totals }", { columns: { "totals.0": [0, 2, 1, 2, 0], "totals.1": [0, 6, 1, 3, 0] } }],
  [
    "Edge columns",
    "edgeColumns: { share }",
    {
      edges: [
        [0, 1, 5 / 6],
        [0, 2, 1 / 6],
        [1, 3, 1],
        [2, 1, 1],
        [4, 3, 1],
      ],
    },
  ],
  ["Subgraphs", "columns: { count }", { columns: { count: [-1, 1, 0, 1, 0] } }],
  ["Running another program", "result: { far }", { result: { far: 2 } }],
  ["A serial method", "columns: { last }", { columns: { last: [2, 3, 1, -1, 3] } }],
  ["A serial method on each shard", "columns: { seen }", { columns: { seen: [1, 1, 1, 1, 0] } }],
  ["relax", "columns: { distance }", { columns: { distance: [0, 2, 1, 4, Infinity] } }],
  ["wave", "result: { counts }", { result: { counts: [1, 2, 1] } }],
  ["tally", "columns: { kinds }", { columns: { kinds: [2, 2, 2, 2, 1] } }],
])("the example under %s does what the page says", async (heading, output, expected) => {
  const [, code] = page.split(`\n## ${heading}\n`)[1].match(/```js\n([^`]*)/);
  const example = new AsyncFunction("graph", "source", ...Object.keys(api), `${code}; return { ${output} };`);
  const { run } = await cutInProcess({ n: 5, directed: true, edges }, { machines: 2 });
  const program = { name: "example", run: (graph) => example(graph, 0, ...Object.values(api)) };
  expect(await run(program)).toMatchObject(expected);
});
