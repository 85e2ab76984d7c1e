import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "vitest";

const root = process.env.GASWORKS_TEST_DATA;

export const dataPath = (...parts) => join(root, ...parts);

/** A suite that needs the public graphs. Without them it is one skipped test, and `body` is never called. */
export function describeWithData(name, body) {
  if (root) return describe(name, body);
  process.stderr.write(`Skipping "${name}": set GASWORKS_TEST_DATA to the folder of public graphs.\n`);
  return it.skip(name, () => {});
}

/** The rows of a tab-separated table in the data folder, as objects keyed by its header. */
export function dataTable(...parts) {
  const [header, ...rows] = readFileSync(dataPath(...parts), "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split("\t"));
  return rows.map((row) => Object.fromEntries(header.map((name, i) => [name, row[i]])));
}
