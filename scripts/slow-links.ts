/** What fewer bytes buy: PageRank between network namespaces whose links are limited by `tc tbf`. Needs root. */
import { join } from "node:path";
import yargs from "yargs";
import { createKeyFile, type Report } from "../src/index.js";
import { execute, GASWORKS, runFresh } from "./support/execute.js";
import { makeNamespaces } from "./support/namespaces.js";
import { withScratch } from "./support/scratch.js";
import { median, percent, printTable, spread, threeDigits } from "./support/tables.js";

const { graph, machines, rate, runs, tolerance } = yargs(process.argv.slice(2))
  .options({
    graph: { type: "string", default: "rmat:18" },
    machines: { type: "number", alias: "m", default: 4, describe: "One on each host" },
    rate: { type: "string", default: "100mbit", describe: "What each host may send" },
    tolerance: { type: "number", default: 1e-6 },
    runs: { type: "number", default: 3 },
  })
  .strict()
  .parseSync();

const SETUPS = [
  ["powergraph", "random"],
  ["ligraph", "edap-random"],
  ["ligraph", "edap-oblivious"],
  ["compact", "edap-oblivious"],
  ["compact", "auto"],
];

const { hosts, close } = makeNamespaces(machines);
process.on("exit", close).on("SIGINT", () => process.exit(130));
for (const host of hosts) host.limit(rate);

const reports: Report[][] = SETUPS.map(() => []);
await withScratch(async (folder) => {
  const key = join(folder, "key");
  await createKeyFile(key);
  const address = `tcp://${hosts[0].address}:7300`;
  for (let run = 0; run < runs; run++) {
    for (const [i, [protocol, partitioner]] of SETUPS.entries()) {
      const job = [
        "pagerank",
        graph,
        "-m",
        machines,
        "--tolerance",
        tolerance,
        "--protocol",
        protocol,
        "--partitioner",
        partitioner,
      ];
      const [{ report }] = await Promise.all([
        runFresh([...job, "--listen", address, "--key", key], hosts[0].inside),
        ...hosts.map(({ inside }) => execute([...inside, ...GASWORKS, "worker", "--join", address, "--key", key])),
      ]);
      reports[i].push(report);
    }
  }
});

const times = reports.map((ofSetup) => ofSetup.map(({ seconds }) => seconds.compute));
printTable(`PageRank on ${graph} to ${tolerance}, ${machines} hosts at ${rate}, encrypted, ${runs} runs`, [
  ["Protocol", "Cut", "Compute MB", "Compute s", "Time saved"],
  ...reports.map(([{ protocol, partitioner, traffic }], i) => [
    protocol,
    partitioner,
    threeDigits(traffic.compute.bytes / 1e6),
    spread(times[i]),
    percent(1 - median(times[i]) / median(times[0])),
  ]),
]);
