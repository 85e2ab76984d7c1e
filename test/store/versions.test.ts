/**
 * What each format version wrote must open for good, so the files in version-1 are never written again. They come from
 * `partition edges.txt -m 2 --partitioner random`, and `run pagerank --iterations 10 --checkpoint-every 4` on that.
 */
import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { openGraph } from "../../dist/src/index.js";
import { expectClose } from "../support/checks.js";
import { scratchFolder } from "../support/scratch.js";

const stored = (name) => fileURLToPath(new URL(`version-1/${name}`, import.meta.url));
const scratch = scratchFolder();

async function run(source, settings, algorithm, options) {
  const graph = await openGraph(source, settings);
  return graph.run(algorithm, { options }).finally(() => graph.close());
}

it.each([2, 3])("opens a partition of version 1 on %i machines", async (machines) => {
  const { ids, columns } = await run(stored("partition"), { machines }, "sssp", { source: "007" });
  expect(ids).toEqual(["007", "ann", "bob", "cy", "dee"]);
  expect([...columns.distance]).toEqual([0, 1, 3, 4.5, 5.5]);
});

it("resumes from a checkpoint of version 1", async () => {
  const [checkpoint, notices] = [scratch.path("checkpoint"), []];
  cpSync(stored("checkpoint"), checkpoint, { recursive: true });
  const settings = { checkpoint, resume: true, onNotice: (text) => notices.push(text) };
  const resumed = await run(stored("partition"), settings, "pagerank", { iterations: 10 });
  const fresh = await run(stored("edges.txt"), { machines: 1 }, "pagerank", { iterations: 10 });
  expect(notices).toEqual(["continuing from the snapshot of superstep 8"]);
  expectClose(resumed.columns.rank, fresh.columns.rank);
});
