import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { scratchFolder } from "../support/scratch.js";
import { gasworks, program } from "./executable.js";

const scratch = scratchFolder();
scratch.write("edges.txt", "1 2\n");
const inRepository = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

describe.concurrent("help", () => {
  it("gives the version", async () => {
    expect((await gasworks("--version")).stdout).toBe(`${JSON.parse(inRepository("package.json")).version}\n`);
  });

  it("has examples for every command, and no flag that docs/cli.md leaves out", async () => {
    const commands = [...(await gasworks("--help")).stdout.split("Examples:")[0].matchAll(/^ {2}gasworks (\w+)/gm)];
    expect(commands.length).toBeGreaterThanOrEqual(7);
    const documented = inRepository("docs/cli.md").match(/--[a-z-]+/g);
    for (const [, command] of commands) {
      const { status, stdout } = await gasworks([command, "--help"]);
      expect(status).toBe(0);
      expect(stdout).toMatch(new RegExp(`Examples:\n.*\n  gasworks ${command} `));
      expect(stdout.match(/--[a-z-]+/g).filter((flag) => !documented.includes(flag))).toEqual([]);
    }
  });

  it("shows a program's own options", async () => {
    const { stdout } = await gasworks(["run", program("echo.mjs"), "--help"]);
    expect(stdout).toContain("echo: Says what it was given");
    expect(stdout).toMatch(/--max-depth N +How far to go\. Default: 3/);
    expect(stdout).toMatch(/--mode NAME +How to go\. One of fast, slow/);
    expect(stdout).toContain("--no-careful");
  });
});

// Where the graph is missing.txt, the message shows that the mistake was found before the graph was opened.
describe.concurrent("a mistake gets one line and status 2", () => {
  it.each([
    ["rnu", 'Did you mean "run"?'],
    ["pagerank edges.txt", 'Did you mean "run pagerank"?'],
    ["dijkstra edges.txt", 'Did you mean "run sssp --source ID"?'],
    ["run pagerank wcc edges.txt", 'Did you mean "run pagerank,wcc"?'],
    ["run edges.txt pagerank", 'Did you mean "run pagerank edges.txt"?'],
    ["run edges.txt", 'unknown algorithm "edges.txt". Valid:'],
    ["compare pagerank edges.txt", 'Did you mean "--algorithm pagerank"?'],
    ["run pagernak missing.txt", 'Did you mean "pagerank"?'],
    ["run pagerank", "needs a graph"],
    ["run pagerank missing.txt", "missing.txt"],
    ["run pagerank missing.txt --dampng 0.5", 'Did you mean "--damping"?'],
    ["run pagerank missing.txt --damping 2", "--damping must be"],
    ["run sssp missing.txt", "needs --source"],
    ["run wcc missing.txt --protocol ligraf", 'Did you mean "ligraph"?'],
    ["run wcc missing.txt --engine asinc", 'Did you mean "async"?'],
    ["run wcc missing.txt --directed --undirected", "not both"],
    ["run wcc missing.txt --out nowhere/out.tsv", "--out"],
    ["run wcc missing.txt --html nowhere/out.html", "--html"],
    ["run wcc missing.txt --out a --report ./a", "--out and --report both write to"],
    ["run wcc edges.txt --out ./edges.txt", "would overwrite an input"],
    ["run wcc edg*.txt --out edges.txt", "would overwrite an input"],
    ["run wcc edges.txt --partitioner hdfr", 'Did you mean "hdrf"?'],
    ["run wcc edges.txt -m 257", "--machines must be"],
    ["compare missing.txt --partitioners random,oblivous", 'Did you mean "oblivious"?'],
    ["compare missing.txt --json --csv -", "both write to standard output"],
    ["partition missing.txt --out edges.txt", "edges.txt"],
    ["generate kron:4", "needs --out"],
    ["worker", "needs --join"],
    [["run", program("colliding.mjs"), "missing.txt"], "--source-column already has a meaning"],
    [["run", "\x1b[2J"], "\\x1b[2J"],
  ])("%j", async (args, message) => {
    const { status, stdout, stderr } = await gasworks(args, { cwd: scratch.folder });
    expect(stderr).toContain(message);
    expect(stderr).toMatch(/^gasworks: .*\n$/);
    expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  });
});
