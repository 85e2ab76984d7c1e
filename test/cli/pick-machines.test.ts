import { mkdirSync, truncateSync, writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { pickMachines } from "../../src/cli/pick-machines.js";
import { MANIFEST } from "../../src/store/saved-partition.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();

function fileOf(name, mebibytes) {
  writeFileSync(scratch.path(name), "");
  truncateSync(scratch.path(name), mebibytes * 2 ** 20);
  return scratch.path(name);
}

const small = fileOf("small.txt", 18);

it("computes in the command's own process only if all inputs are known to be small, and the program is brisk", () => {
  const inOwnProcess = (algorithm, ...inputs) => pickMachines(algorithm, inputs, 8).inOwnProcess;
  expect(inOwnProcess("pagerank", small, "--undirected")).toBe(true);
  expect(inOwnProcess("pagerank", scratch.path("sm*.txt"))).toBe(true);
  expect(inOwnProcess("pagerank,wcc", "kron:16")).toBe(true);
  expect(inOwnProcess("betweenness", "grid:3x3")).toBe(false);
  for (const other of [fileOf("more.txt", 18), fileOf("packed.txt.gz", 4), scratch.folder, "kron:26", "-"])
    expect(inOwnProcess("pagerank", small, other), other).toBe(false);
});

it.each([
  ["pagerank", "kron:22", undefined, 1],
  ["pagerank", "-", undefined, 1],
  ["pagerank", "kron:26", undefined, 7],
  ["pagerank", "kron:26", 4, 2],
  ["communities", small, undefined, 1],
  ["communities", "kron:23", undefined, 8],
  ["betweenness", "grid:10x10", undefined, 1],
  ["betweenness", small, undefined, 8],
  ["pagerank,betweenness", small, undefined, 8],
  ["./mine.ts", small, 2, 4],
])("picks for %s on %s, with 8 cores and %s threads asked for, %i machines", (algorithm, input, threads, machines) => {
  expect(pickMachines(algorithm, [input], 8, threads).machines).toBe(machines);
});

it("leaves a saved partition its own count, and picks nothing for an input that is not there", () => {
  mkdirSync(scratch.path("saved"));
  scratch.write(`saved/${MANIFEST}`, "{}");
  expect(pickMachines("pagerank", [scratch.path("saved")], 8)).toBeUndefined();
  expect(pickMachines("pagerank", [scratch.path("absent")], 8)).toBeUndefined();
});
