/** Runs Gasworks and its peers in turn on the same files, checks that they agree, and prints medians and ratios. */
import { cpus } from "node:os";
import yargs from "yargs";
import { withScratch } from "../support/scratch.js";
import { median, printTable, spread, threeDigits } from "../support/tables.js";
import { gap } from "./gap.js";
import { gasworks } from "./gasworks.js";
import { writeGraph } from "./graphs.js";
import { libraries } from "./libraries.js";
import { printOwnFigures } from "./own-figures.js";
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
      default: ["kron:20", "rmat:20", "grid:1000x1000"],
      describe: "Generators or files",
    },
    undirected: { type: "boolean", default: false, describe: "Read the graphs as undirected" },
    tasks: { type: "string", array: true, choices: ALL_TASKS, default: ALL_TASKS },
    machines: { type: "number", alias: "m", default: 2, describe: "Also the peers' threads" },
    runs: { type: "number", default: 3 },
    gap: { type: "string", describe: "The folder of the GAP Benchmark Suite's binaries" },
    libraries: { type: "string", array: true, default: ["graph-tool", "igraph"], describe: "Used where installed" },
    python: { type: "string", default: "/usr/bin/python3" },
    graphology: {
      type: "string",
      describe: "A folder with graphology, graphology-shortest-path and graphology-components installed",
    },
    limit: { type: "number", default: 300, describe: "Seconds after which a library is given up on" },
    own: { type: "boolean", default: true, describe: "Also compare Gasworks with itself" },
  })
  .strict()
  .parseSync();

function checkAnswers(graph: BenchGraph, contenders: Contender[], [ours, ...theirs]: Measurements[]): void {
  for (const [peer, measurements] of theirs.entries()) {
    for (const [task, { answer = {} }] of Object.entries(measurements)) {
      for (const [name, value] of Object.entries(answer)) {
        const own = ours[task as Task]?.answer?.[name];
        if (own === value) continue;
        console.error(`${graph.name}, ${task}: ${contenders[peer + 1].name} has ${name} ${value}, and Gasworks ${own}`);
        process.exitCode = 1;
      }
    }
  }
}

async function benchmark(graph: BenchGraph, contenders: Contender[]): Promise<void> {
  const tasks = (settings.tasks as Task[]).filter((task) => fits(task, graph));
  const runs: Measurements[][] = [];
  for (let run = 0; run < settings.runs; run++) {
    const measurements: Measurements[] = [];
    for (const { measure } of contenders)
      measurements.push(await measure(graph, graph.sources[run % graph.sources.length], tasks));
    checkAnswers(graph, contenders, measurements);
    runs.push(measurements);
  }
  const rows = tasks.map((task) => {
    const [ours, ...theirs] = contenders.map((_, i) => runs.flatMap((run) => run[i][task]?.value ?? []));
    const cells = (values: number[]): string[] =>
      values.length === 0 ? ["", ""] : [spread(values), threeDigits(median(ours) / median(values))];
    return [TASKS[task], spread(ours), ...theirs.flatMap(cells)];
  });
  const header = ["Median (range)", "Gasworks", ...contenders.slice(1).flatMap(({ name }) => [name, `÷ ${name}`])];
  printTable(`${graph.name}, ${graph.directed ? "directed" : "undirected"}, ${settings.runs} runs`, [header, ...rows]);
}

const contenders = [
  gasworks(settings.machines),
  ...(settings.gap ? [gap(settings.gap, settings.machines)] : []),
  ...(await libraries(settings, settings.libraries)),
];
console.log(
  `${settings.machines} machines or threads on ${cpus().length} × ${cpus()[0].model.trim()}, Node.js ${process.version}`,
);
for (const name of settings.graphs) {
  await withScratch(async (folder) => {
    const graph = await writeGraph(name, folder, settings.undirected);
    await benchmark(graph, contenders);
    if (settings.own) await printOwnFigures(graph, settings.machines, settings.runs, settings.gap);
  });
}
console.log(
  process.exitCode ? "\nThe answers DISAGREE." : contenders.length > 1 ? "\nThe answers agree." : "\nNo peer was run.",
);
