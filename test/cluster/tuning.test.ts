/** test/package/whole-jobs.test.ts runs real jobs under these flags. */
import { expect, it } from "vitest";
import { v8Flags } from "../../dist/src/cluster/local/tuning.js";

it("gives Node.js 26 its flags", () => {
  expect(v8Flags("26.10.0")).toEqual(expect.arrayContaining(["--no-liftoff", "--no-maglev"]));
});

it.for(["27.0.0", "100.1.0"])("gives the untested Node.js %s no flag of V8's", (version) => {
  expect(v8Flags(version)).toEqual([]);
});
