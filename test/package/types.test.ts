/** What a TypeScript user may and may not write. */
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { ALGORITHM_NAMES, describeAlgorithm, InputError, openGraph } from "../../dist/src/index.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();
const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

const HEAD = `import { type Algorithm, defineAlgorithm, type OpenGraph, openGraph, type RunOptions, type RunResult }
  from ${JSON.stringify(inRepository("dist/src/index.js"))};
await using graph = await openGraph((async function* () { yield { sources: [1], targets: [2] }; })());
declare const [text, anything, untyped, flag]: [string, unknown, any, boolean];
`;

const REFUSED = [
  `graph.run("pagerank", { options: { dampng: 0.9 } })`,
  `graph.run("pagerank", { options: { damping: 0.9, dampng: 0.9 } })`,
  `graph.run("pagerank", { damping: 0.9 })`,
  `graph.run("pagerank", { options: { damping: true } })`,
  `graph.run("pagerank", { options: { damping: "high" } })`,
  `graph.run("triangles", { options: { damping: 0.9 } })`,
  `graph.run("bfs", { options: { source: 1, direction: "sideways" } })`,
  `(await graph.run("pagerank")).columns.rank satisfies Int32Array`,
];

/** All of this compiled when \`run\` took any name and any options. */
const AS_BEFORE = `
declare const [record, settings, maybe]: [Record<string, unknown>, RunOptions, string | null | undefined];
await graph.run("pagerank", { options: record });
await graph.run("pagerank", settings);
await graph.run("pagerank", { ...settings, options: { ...record, damping: "0.9", tolerance: text, iterations: undefined } });
await graph.run("pagerank", { options: untyped });
await graph.run("pagerank", { options: { personalize: [1, "a", 2n], damping: untyped } });
await graph.run("pagerank", { options: { personalize: [anything] } });
await graph.run("bfs", { options: { source: anything, direction: text, maxDepth: maybe } });
await graph.run(flag ? "bfs" : "wcc", { options: flag ? { source: 1 } : {} });
await graph.run(text, { options: { whatever: 1 } });
await graph.run(untyped, { options: { whatever: 1 } });
await graph.run("./mine.ts", { options: { whatever: 1 }, onNotice: (notice) => notice.length });
let result = await graph.run("pagerank");
result = await graph.run("wcc");
const plain: RunResult = result;
const [first] = await Promise.all([graph.run("pagerank"), graph.run("wcc")]);
first.columns.rank satisfies Float64Array;
const { columns } = await graph.run("sssp", { options: { source: 1 } });
columns.distance satisfies Float64Array;
[columns[text][0], columns.parent[0], columns.other[0], Object.values(columns)[0].length] satisfies number[];
const forward = (...given: Parameters<OpenGraph["run"]>): Promise<RunResult> => graph.run(...given);
forward(text, settings);
const byName = <N extends string>(name: N, more?: RunOptions) => [graph.run(name, more), graph.run(name, { options: { k: 1 } })];
await graph.run(flag ? "wcc" : "./mine.ts", { options: flag ? {} : { whatever: 1 } });
const stub: Pick<OpenGraph, "run"> = { run: async (_name: string, _options?: RunOptions) => plain };
let program = defineAlgorithm({ name: "one", run: async () => ({}) });
program = defineAlgorithm({ name: "two", run: async () => ({ result: { two: 2 } }) });
await graph.run(["pagerank", program], { options: { pagerank: { damping: 0.9 } } });
await graph.run("pagerank,wcc", { options: { "pagerank.damping": 0.9 } });
await graph.run(program satisfies Algorithm);
await graph.run(defineAlgorithm({ name: "k", options: { k: { type: "number", description: "" } }, run: async () => ({}) }));
`;

/** A line for each column that a built-in gives, as it is and with each of its switches. */
async function columnClaims() {
  const [sources, targets] = [
    [1, 1, 2, 2, 3],
    [4, 5, 4, 6, 6],
  ];
  const edges = { sources, targets, weights: [1, 2, 3, 4, 5], times: [1, 2, 3, 4, 5] };
  await using graph = await openGraph(edges, { transport: "inproc", machines: 1, directed: false });
  const claims = new Set();
  for (const name of ALGORITHM_NAMES) {
    const declared = Object.entries((await describeAlgorithm(name)).options);
    const needed = Object.fromEntries(declared.flatMap(([key, { type }]) => (type === "vertex" ? [[key, 1]] : [])));
    const switches = declared.flatMap(([key, { type }]) =>
      type === "boolean" ? { [key]: true } : key === "recommend" ? { [key]: 1 } : [],
    );
    for (const extra of [{}, ...switches]) {
      const options = { ...needed, ...extra };
      const result = await graph
        .run(name, { options })
        .catch((error) => expect(error).toBeInstanceOf(InputError) && undefined);
      const run = `(await graph.run("${name}", ${JSON.stringify({ options })}))`;
      for (const [column, values] of Object.entries(result?.columns ?? {}))
        claims.add(`${run}.columns["${column}"] satisfies ${values.constructor.name};`);
      for (const [column, values] of Object.entries(result?.edges?.columns ?? {}))
        claims.add(`${run}.edges!.columns["${column}"] satisfies ${values.constructor.name};`);
    }
  }
  return [...claims];
}

it("knows each built-in's options and columns, and takes what it always took", async () => {
  const claims = await columnClaims();
  expect(claims.length).toBeGreaterThan(ALGORITHM_NAMES.length);
  const lines = [HEAD, AS_BEFORE, ...claims, ...REFUSED.map((line) => `// @ts-expect-error\n${line};`)].join("\n");
  const tsc = [
    inRepository("node_modules/typescript/bin/tsc"),
    "--noEmit",
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
  ];
  const { stdout, status } = spawnSync(process.execPath, [...tsc, scratch.write("uses.mts", lines)], {
    cwd: scratch.folder,
    encoding: "utf8",
  });
  const withLines = stdout.replace(/^uses\.mts\((\d+),\d+\)/gm, (_, line) => lines.split("\n")[line - 1]);
  expect([withLines, status]).toEqual(["", 0]);
});
