/** The benchmark compares like with like. No time is asserted but those that a stand-in for GAP makes up. */
import { chmodSync, mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, it, vi } from "vitest";
import { disagreements } from "../../dist/scripts/bench/answers.js";
import { chooseGraphs } from "../../dist/scripts/bench/graphs.js";
import { summaryRows } from "../../dist/scripts/bench/summary.js";
import { lacks } from "../support/platform.js";
import { start } from "../support/processes.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();
const BENCH = fileURLToPath(new URL("../../dist/scripts/bench/main.js", import.meta.url));

describe.skipIf(lacks("the benchmark beside GAP", "sh"))("beside a stand-in for GAP", () => {
  // A triangle with a tail: 0 1 2, and 2 3 4.
  const graph = scratch.write("tailed.txt", "0 1\n1 2\n2 0\n2 3\n3 4\n");

  async function bench(name, task, printed) {
    mkdirSync(scratch.path(name));
    for (const [program, text] of Object.entries({ pr_spmv: "", converter: "", ...printed })) {
      chmodSync(scratch.write(`${name}/${program}`, `#!/bin/sh\necho '${text}'\n`), 0o755);
    }
    const args = `--gap ${scratch.path(name)} --graphs ${graph} --tasks ${task} --runs 1 --no-own --python false`;
    const job = start([process.execPath, BENCH, ...args.split(" ")]);
    return { status: await job.exited, stdout: job.stdout, stderr: job.stderr };
  }

  /** Of the paths from 0 and from 4, four pass through 2 and four through 3. Each source reaches four vertices. */
  const betweenness = (scores) => ({ bc: `Source: 0\nSource: 4\nTrial Time: 1.0\n${scores.replaceAll(" ", "\n")}` });

  it("runs betweenness from GAP's sources, and agrees with its scores", async () => {
    const { status, stdout, stderr } = await bench("right", "sampledBetweenness", betweenness("4:1 3:1 2:1 0:1 1:0"));
    expect([status, stdout], stderr).toEqual([0, expect.stringContaining("The answers agree")]);
  });

  it("fails when a score differs", async () => {
    const { status, stderr } = await bench("wrong", "sampledBetweenness", betweenness("4:1 3:1 0:1 2:0.99"));
    expect([status, stderr]).toEqual([1, expect.stringContaining("vertex 2 scores 0.99, and ours 1")]);
  });

  it("leaves relabelling out of GAP's time for triangles, as it is out of ours", async () => {
    const { status, stdout } = await bench("count", "triangles", { tc: "Relabel: 2.0\nTrial Time: 9.0\n1 triangles" });
    expect([status, stdout]).toEqual([0, expect.stringMatching(/Triangles, s +\| \S+ +\| 7 +\|/)]);
  });
});

it("takes a peer's communities for a disagreement only when they are much better", () => {
  const beside = (modularity) => disagreements({ communities: { modularity: 0.5 } }, { communities: { modularity } });
  expect([0.4, 0.505, 0.52].map(beside)).toEqual([[], [], ["communities: modularity is 0.52, and ours only 0.5"]]);
});

it("finds published graphs by name, and says which defaults are missing", ({ onTestFinished }) => {
  const notice = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => notice.mockRestore());
  mkdirSync(scratch.path("data/roads"), { recursive: true });
  const roads = scratch.write("data/roads/BAY.gr.gz", "");
  expect(Object.fromEntries(chooseGraphs(undefined, scratch.path("data")))).toEqual({
    "kron:20": "kron:20",
    "grid:1000x1000": "grid:1000x1000",
    BAY: roads,
  });
  expect(notice.mock.calls).toEqual([[expect.stringContaining("Leaving out gowalla, soc-Epinions1")]]);
});

it("gives each task's geometric mean and range over the graphs that ran it", () => {
  const ratios = { a: { bfs: 0.5, sampledBetweenness: 3 }, b: { bfs: 8 } };
  expect(summaryRows(Object.entries(ratios))).toEqual([
    ["Graph", "BFS", "Betweenness"],
    ["a", "0.5", "3"],
    ["b", "8", ""],
    ["Geometric mean", "2", "3"],
    ["Range", "0.5–8", "3–3"],
  ]);
});
