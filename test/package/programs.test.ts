/** A user's program runs as it was written, or is refused. */
import { expect, it } from "vitest";
import { stripTypes } from "../../src/worker/strip-types.js";
import { gasworks } from "../cli/executable.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();

it.for([
  ["A.B", "namespace A.B { export const x = 1 }"],
  ["M", "export module M { export enum E { A } }"],
  ["U", "namespace T { type A = 1; export namespace U { f() } }"],
])("refuses the namespace %s, which holds code", ([name, source]) => {
  expect(() => stripTypes(`\n${source}`, "x.ts")).toThrow(`the namespace ${name} (x.ts:2) holds code`);
});

it.for([
  "namespace T { /* c */ export type A = 1; // d\n export interface B { a: 1 }\n namespace U { type Z = 2 } }",
  "declare namespace A { namespace B { const x: number } }",
  'const s = "namespace X { y }"; // the module Y {',
])("takes %j", (source) => {
  expect(stripTypes(source, "x.ts").trim()).toBe(source.startsWith("const") ? source : "");
});

it.for([
  ["tuned.ts", "namespace Tuning { console.log(1); }", "the namespace Tuning"],
  ["common.mjs", 'require("gasworks");', "must be an ES module"],
  ["common.cjs", 'require("gasworks");', "must have a default export"],
  ["common.cts", "export = 1;", "must be an ES module"],
])("says what is wrong with %s", async ([name, source, message]) => {
  const { status, stderr } = await gasworks(`run ${scratch.write(name, source)} grid:2x2 -m 1`);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});

it("runs a program that is CommonJS", async () => {
  const source = `module.exports = require("gasworks").defineAlgorithm({ name: "c", run: async ({ edges }) => ({ result: { edges } }) });`;
  const { stdout, stderr } = await gasworks(`run ${scratch.write("whole.cjs", source)} grid:2x2 -m 1 --report -`);
  expect(JSON.parse(stdout).result, stderr).toEqual({ edges: 4 });
});
