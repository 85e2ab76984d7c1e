/** Runs Gasworks and its peers in turn on the same files, checks that they agree, and prints medians and ratios. */
import { availableParallelism, cpus, loadavg } from "node:os";
import yargs from "yargs";
import { withScratch } from "../support/scratch.js";
import { median, printTable, spread, threeDigits } from "../support/tables.js";
import { disagreements } from "./answers.js";
import { gap } from "./gap.js";
import { gasworks } from "./gasworks.js";
import { chooseGraphs, writeGraph } from "./graphs.js";
import { LIBRARIES, libraries } from "./libraries.js";
import { printOwnFigures, printThreadFigures } from "./own-figures.js";
import { type Ratios, summaryRows } from "./summary.js";
import { type BenchGraph, type Contender, type Measurements, TASKS, type Task } from "./tasks.js";

const ALL_TASKS = Object.keys(TASKS) as Task[];
/** Beyond these, exact betweenness takes hours, and a grid has more shortest paths than a double can count. */
const fits = (task: Task, { name, vertices }: BenchGraph): boolean =>
  !(task === "exactBetweenness" && vertices > 20_000) && !(task.endsWith("Betweenness") && name.startsWith("grid:"));

const settings = yargs(process.argv.slice(2))
  .usage("npm run bench -- [options]")
  .options({
    graphs: {
      type: "string",
      array: true,
      describe:
        "Generators, files, or names of files in --data. Default: kron:20 grid:1000x1000 BAY gowalla soc-Epinions1",
    },
    data: { type: "string", describe: "A folder of published graphs. Default: GASWORKS_TEST_DATA" },
    undirected: { type: "boolean", default: true, describe: "--no-undirected keeps a directed graph's directions" },
    tasks: { type: "string", array: true, choices: ALL_TASKS, default: ALL_TASKS },
    machines: { type: "number", alias: "m", describe: "Default: as for any job" },
    peerThreads: { type: "number", default: availableParallelism() },
    runs: { type: "number", default: 3 },
    gap: { type: "string", describe: "The folder of the GAP Benchmark Suite's binaries" },
    libraries: { type: "string", array: true, default: LIBRARIES, describe: "Used where installed" },
    python: { type: "string", default: "/usr/bin/python3" },
    networkit: { type: "string", describe: "The Python that has NetworKit, if --python has not" },
    graphology: {
      type: "string",
      describe: "A folder with graphology, graphology-shortest-path and graphology-components installed",
    },
    limit: { type: "number", default: 300, describe: "Seconds after which a library is given up on" },
    threads: { type: "boolean", describe: "Also compare counts of threads and machines. Default: as --own" },
    own: { type: "boolean", default: true, describe: "Also compare Gasworks with itself" },
  })
  .strict()
  .parseSync();

function checkAnswers(graph: BenchGraph, contenders: Contender[], [ours, ...theirs]: Measurements[]): void {
  for (const [peer, measurements] of theirs.entries()) {
    for (const line of disagreements(ours, measurements)) {
      console.error(`${contenders[peer + 1].name} on ${graph.name}, ${line}`);
      process.exitCode = 1;
    }
  }
}

/** Prints one graph's table, and returns our medians over each peer's. */
async function benchmark(graph: BenchGraph, contenders: Contender[]): Promise<Ratios[]> {
  const tasks = (settings.tasks as Task[]).filter((task) => fits(task, graph));
  const drawer = tasks.includes("sampledBetweenness") ? contenders.find((peer) => peer.drawSamples) : undefined;
  graph.samples = (await drawer?.drawSamples?.(graph)) ?? graph.samples;
  const runs: Measurements[][] = [];
  for (let run = 0; run < settings.runs; run++) {
    const measurements: Measurements[] = [];
    for (const { measure } of contenders)
      measurements.push(await measure(graph, graph.sources[run % graph.sources.length], tasks));
    checkAnswers(graph, contenders, measurements);
    runs.push(measurements);
  }
  const ratios = contenders.slice(1).map((): Ratios => ({}));
  const rows = tasks.map((task) => {
    const [ours, ...theirs] = contenders.map((_, i) => runs.flatMap((run) => run[i][task]?.value ?? []));
    const cells = theirs.flatMap((values, peer) => {
      if (values.length === 0) return ["", ""];
      ratios[peer][task] = median(ours) / median(values);
      return [spread(values), threeDigits(ratios[peer][task])];
    });
    return [TASKS[task], spread(ours), ...cells];
  });
  if (tasks.includes("communities")) {
    const [ours, ...theirs] = contenders.map((_, i) => {
      const values = runs.flatMap((run) => run[i].communities?.modularity ?? []);
      return values.length > 0 ? median(values).toFixed(4) : "";
    });
    rows.push(["Modularity", ours, ...theirs.flatMap((cell) => [cell, ""])]);
  }
  const header = ["Median (range)", "Gasworks", ...contenders.slice(1).flatMap(({ name }) => [name, `÷ ${name}`])];
  printTable(`${graph.name}, ${graph.directed ? "directed" : "undirected"}, ${settings.runs} runs`, [header, ...rows]);
  return ratios;
}

const contenders = [
  gasworks(settings.machines),
  ...(settings.gap ? [gap(settings.gap, settings.peerThreads)] : []),
  ...(await libraries({ ...settings, machines: settings.peerThreads }, settings.libraries)),
];
console.log(
  `${settings.machines ?? "The default count of"} machines, and peers with ${settings.peerThreads} threads, on ${cpus().length} × ${cpus()[0].model.trim()}, Node.js ${process.version}`,
);
// GAP's threads spin while they wait for each other, so sharing a core can slow it a hundredfold.
if (loadavg()[0] > 0.5)
  console.error("This machine is busy, which can flatter Gasworks. Publish no figure from this run.");
const ratiosByGraph: [string, Ratios[]][] = [];
for (const [name, source] of chooseGraphs(settings.graphs, settings.data ?? process.env.GASWORKS_TEST_DATA)) {
  await withScratch(async (folder) => {
    const graph = { ...(await writeGraph(source, folder, settings.undirected)), name };
    ratiosByGraph.push([name, await benchmark(graph, contenders)]);
    if (settings.threads ?? settings.own) await printThreadFigures(graph, settings.runs);
    if (settings.own) await printOwnFigures(graph, Math.max(2, settings.machines ?? 0), settings.runs, settings.gap);
  });
}
for (const [peer, { name }] of contenders.slice(1).entries()) {
  printTable(`Gasworks's time over ${name}'s`, summaryRows(ratiosByGraph.map(([graph, all]) => [graph, all[peer]])));
}
console.log(
  process.exitCode ? "\nThe answers DISAGREE." : contenders.length > 1 ? "\nThe answers agree." : "\nNo peer was run.",
);
