/** The built package in processes of its own, with the workers' flags and the module hooks that users get. */
import { readFileSync } from "node:fs";
import { deserialize, serialize } from "node:v8";
import { describe, expect, it } from "vitest";
import { ALGORITHM_NAMES } from "../../dist/src/index.js";
import { CASES, expectClose, RESULT_CASES } from "../support/checks.js";
import { randomGraph } from "../support/graphs.js";
import { edgeArrays } from "../support/in-process.js";
import { GASWORKS, start } from "../support/processes.js";
import { seeded } from "../support/random.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();

/** Reads a graph and its runs from a file, and writes their answers over it. */
const RUN_ALL = `
  import { readFileSync, writeFileSync } from "node:fs";
  import { deserialize, serialize } from "node:v8";
  import { openGraph } from "${new URL("../../dist/src/index.js", import.meta.url)}";
  const { edges, directed, runs } = deserialize(readFileSync(process.argv[2]));
  const graph = await openGraph(edges, { machines: 2, directed, partitioner: "random" });
  const answers = [];
  for (const [algorithm, options] of runs) {
    const { columns, report } = await graph.run(algorithm, { options });
    answers.push({ columns, result: report.result });
  }
  await graph.close();
  writeFileSync(process.argv[2], serialize(answers));`;

const PROGRAM = `
  import { add, defineAlgorithm } from "gasworks";
  import { Worth } from "./worth.js";
  import { twice } from "./twice";

  export default defineAlgorithm({
    name: "fans",
    async run(graph) {
      const fans: Float64Array = graph.column(Float64Array);
      await graph.iterate({
        rounds: 1,
        gather: { over: "in", sum: add, edge: (): number => twice(Worth.Fan) },
        apply: (v, sum) => void (fans[v] = sum),
      });
      return { columns: { fans } };
    },
  });`;

describe("in real processes", () => {
  async function run(...args) {
    const job = start([process.execPath, ...args]);
    return { status: await job.exited, stdout: job.stdout, stderr: job.stderr };
  }
  const gasworks = (args) => run(GASWORKS[1], ...args.split(" "));

  it("every built-in matches its reference", async () => {
    const random = seeded(1);
    const graph = randomGraph(random, "skewed", 60);
    const cases = Object.values({ ...CASES, ...RESULT_CASES }).map((caseOf) => caseOf(graph, random));
    const runs = cases.map(([algorithm, options]) => [algorithm, options]);
    expect(ALGORITHM_NAMES.filter((name) => !runs.some(([algorithm]) => algorithm === name))).toEqual([
      "truss",
      "similar",
      "modularity",
      "katz",
      "eigenvector",
      "als",
      "bp",
      "temporal-betweenness",
      "graph500",
    ]);
    const file = scratch.write("runs", serialize({ edges: edgeArrays(graph), directed: graph.directed, runs }));
    expect(await run(scratch.write("run-all.mjs", RUN_ALL), file)).toEqual({ status: 0, stdout: "", stderr: "" });
    const answers = deserialize(readFileSync(file));
    for (const [i, [, , check]] of cases.entries()) check(answers[i]);
  });

  it("workers, whose loops get compiled under V8's flags, give the ranks of the command's own process", async () => {
    const ranksOn = async (machines) => {
      const { status, stdout, stderr } = await gasworks(`run pagerank kron:14 -m ${machines} --iterations 30 --out -`);
      expect(status, stderr).toBe(0);
      return stdout
        .trim()
        .split("\n")
        .slice(1)
        .map((line) => Number(line.split("\t")[1]));
    };
    expectClose(await ranksOn(2), await ranksOn(1), 1e-12);
  });

  it("Graph500 validates its searches", async () => {
    expect(await gasworks("graph500 --scale 10 --searches 4 -m 2 --quiet")).toMatchObject({ status: 0 });
  });

  it("a TypeScript program runs with no warning", async () => {
    scratch.write("worth.ts", "export enum Worth { Fan = 5 }");
    scratch.write("twice.ts", "export const twice = (n: number): number => 2 * n;");
    const files = `${scratch.write("fans.ts", PROGRAM)} ${scratch.write("edges.txt", "1 2\n2 3\n3 1\n4 1\n")}`;
    expect(await gasworks(`run ${files} -m 2 --quiet --out -`)).toEqual({
      status: 0,
      stdout: "vertex\tfans\n1\t20\n2\t10\n3\t10\n4\t0\n",
      stderr: "",
    });
  });

  it("a missing import is named as it was written", async () => {
    const { status, stderr } = await gasworks(`run ${scratch.write("broken.ts", 'import "./absent.js";')} grid:2x2`);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^gasworks: cannot load .*absent\.js[^\n]*\n$/)]);
  });
});
