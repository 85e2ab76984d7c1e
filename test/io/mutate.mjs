/** Reads seeded mutations of the files in a folder, and prints how they ended. Any error but an input error ends it. */
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { IdTable } from "../../dist/src/io/id-table.js";
import { checkShares, planInput, revisedPlan } from "../../dist/src/io/plan-input.js";
import { readShare } from "../../dist/src/io/read-share.js";
import { openLocalFile } from "../../dist/src/io/sources/local-file.js";
import { hash } from "../../dist/src/runtime/hash.js";

const [folder, rounds] = process.argv.slice(2);
const PIECES = [
  ...'0019 \t\n\r,;:|"\\#%-.e/*()[]<>{}&\0\x1aé',
  "99999999999",
  "1e999",
  "null",
  "NaN",
  "-1",
  "__proto__",
  "\n\n",
  "[".repeat(5000),
  " ".repeat(5000),
  "/".repeat(5000),
  "/**/".repeat(2000),
];

function mutated(original, int) {
  let bytes = original;
  for (let count = 1 + int(3); count > 0; count--) {
    const [at, from] = [int(bytes.length), int(bytes.length)];
    const piece = Buffer.from(PIECES[int(PIECES.length)]);
    const inserted = [Buffer.of(), piece, piece, Buffer.of(int(256)), bytes.subarray(from, from + int(40))][int(5)];
    const removed = [0, 0, 1, 1, inserted.length, 5, int(bytes.length)][int(7)];
    bytes = Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)]);
  }
  return bytes;
}

async function read(file, options, machines, scratch) {
  for (let plan = await planInput([file], options, () => scratch); plan;) {
    const summaries = [];
    for (let machine = 0; machine < machines; machine++) {
      const sink = { ids: new IdTable(), wantsWeights: true, addEdges() {}, addVertex() {}, addVertexRange() {} };
      summaries.push(await readShare(plan, { machine, machines, seed: 1 }, sink, openLocalFile));
    }
    const revised = revisedPlan(plan, summaries);
    if (!revised) checkShares(plan, summaries);
    plan = revised;
  }
}

const outcomes = { read: 0, refused: 0 };
for (const [index, name] of readdirSync(folder).entries()) {
  const original = readFileSync(join(folder, name));
  const scratch = join(folder, "scratch");
  mkdirSync(scratch);
  const file = join(scratch, name);
  for (let round = 0; round < Number(rounds); round++) {
    let drawn = 0;
    const int = (n) => hash(drawn++, hash(round, index)) % Math.max(n, 1);
    writeFileSync(file, mutated(original, int));
    const forced = { format: name.split(".")[0] };
    const options = [
      {},
      {},
      {},
      forced,
      forced,
      { ids: "label" },
      { twoMode: true, numericIds: true },
      { vertices: file },
    ][int(8)];
    // If the process is killed, this says where.
    process.stderr.write(`${name} ${round}\n`);
    try {
      await read(file, options, 1 + int(3), scratch);
      outcomes.read++;
    } catch (error) {
      if (error.name !== "InputError") throw error;
      outcomes.refused++;
    }
  }
  rmSync(scratch, { recursive: true });
}
console.log(JSON.stringify({ ...outcomes, peakMiB: process.resourceUsage().maxRSS / 1024 }));
