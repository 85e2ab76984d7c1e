/** How time and memory an edge change as Kronecker graphs grow, each read from a file. */
import { statSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import yargs from "yargs";
import { generateGraph, openGraph } from "../src/index.js";
import { peakMebibytes } from "./support/execute.js";
import { withScratch } from "./support/scratch.js";
import { printTable, threeDigits } from "./support/tables.js";

const { scales, machines } = yargs(process.argv.slice(2))
  .options({
    scales: { type: "number", array: true, default: [20, 24] },
    machines: { type: "number", alias: "m", default: 2 },
  })
  .strict()
  .parseSync();

const rows = [
  [
    "Scale",
    "Text, MB",
    "Algorithm",
    "Total, s",
    "Total, ns an edge",
    "Compute, s",
    "Compute, ns an edge",
    "Peak MiB",
    "Bytes an edge",
  ],
];
await withScratch(async (folder) => {
  for (const scale of scales) {
    const file = join(folder, "graph.txt");
    const { edges } = await generateGraph(`kron:${scale}`, file, { weights: false });
    let source = "";
    for (const algorithm of ["pagerank", "bfs", "wcc"]) {
      const graph = await openGraph(file, { machines, directed: false });
      const options = { pagerank: { iterations: 10 }, bfs: { source } }[algorithm];
      const { report, top } = await graph
        .run(algorithm, { options, out: join(folder, "out.tsv") })
        .finally(() => graph.close());
      source ||= top[9].vertex;
      const times = [report.seconds.total, report.seconds.compute].flatMap((seconds) => [
        seconds,
        (seconds * 1e9) / edges,
      ]);
      const figures = [...times, peakMebibytes(report), (peakMebibytes(report) * 2 ** 20) / edges];
      rows.push([String(scale), threeDigits(statSync(file).size / 1e6), algorithm, ...figures.map(threeDigits)]);
    }
    await rm(file);
  }
});
printTable(`From file to written results on ${machines} machines, for each generated edge`, rows);
