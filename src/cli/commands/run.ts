import { existsSync, fstatSync } from "node:fs";
import { usableCores } from "../../cluster/local/host-limits.js";
import { checkRecoverable, checkSuperstepLimit } from "../../coordinator/running/run.js";
import { ENGINES } from "../../engine/schedulers/names.js";
import { checkWithout, MECHANISMS, PROTOCOL_NAMES } from "../../exchange/protocols.js";
import { ALGORITHM_NAMES, describeAlgorithm, type OpenOptions, openGraph, type RunResult } from "../../index.js";
import { openMaybeGzipped } from "../../io/results/gzip-file.js";
import { checkNumber } from "../../program/options.js";
import type { Progress, Report } from "../../report/report.js";
import { oneOf } from "../../runtime/choice.js";
import { InputError } from "../../runtime/errors.js";
import { snapshotMachines } from "../../store/snapshots.js";
import { defineCommand, type Flags } from "../command.js";
import {
  CLUSTER_FLAGS,
  CUT_FLAGS,
  GRAPH_HELP,
  graphSource,
  inputFiles,
  openOptions,
  pick,
  READ_FLAGS,
} from "../graph-flags.js";
import type { MetricsServer } from "../metrics-server.js";
import { checkOutputs, htmlText, isStdout, jsonText, writeOutput } from "../outputs.js";
import { pickMachines, SPREADING_FLAGS } from "../pick-machines.js";
import { runSummary } from "../summary.js";
import type { Terminal } from "../terminal.js";

const ALGORITHM_HELP = `An <algorithm> is ${ALGORITHM_NAMES.join(", ")}, or the path of your own program (.ts, .mjs, .js). Several, with commas between, give one table.`;

export const JOB_FLAGS = {
  ...CUT_FLAGS,
  protocol: { value: "NAME", description: `${PROTOCOL_NAMES.join(", ")}. Default: compact` },
  without: {
    value: "NAME,…",
    list: true,
    description: `Switch off mechanisms of the protocol: ${MECHANISMS.join(", ")}`,
  },
  engine: { value: ENGINES.join("|"), description: "Default: sync" },
} as const satisfies Flags;

export const LIMIT_FLAGS = {
  within: {
    value: "NAME",
    description: "Run on a subgraph: largest-component, or where this vertex attribute is not 0",
  },
  during: { value: "A..B", description: "Run on the edges of these times, ends included. Needs --time-column" },
  whereVertex: { value: "FILTER", description: "Run on the vertices whose attributes pass, as in 'age >= 18'" },
  maxSupersteps: { value: "N", number: "integer", description: "Fail if the program needs more. Default: no limit" },
} as const satisfies Flags;

const OUTPUT_FLAGS = {
  out: {
    value: "FILE",
    letter: "o",
    description: 'Every vertex\'s result: .tsv, .csv, .jsonl, .parquet, or "-" for standard output',
  },
  outEdges: { value: "FILE", description: "Every edge's result, in the same formats" },
  reached: { description: "Give rows only for the vertices that a search reached" },
  noFormulaGuard: { description: "In a .csv, put no ' before an id that a spreadsheet would run as a formula" },
  top: { value: "N", number: "integer", description: "How many vertices the summary lists. Default: 10" },
  report: { value: "FILE", description: "Traffic, times and the quality of the cut, as JSON" },
  html: { value: "FILE", description: "The same with charts, as one page that opens offline" },
  trace: { value: "FILE", description: "Each machine's compute, wait and bytes in each superstep, for Perfetto" },
  metricsFile: { value: "FILE", description: "Prometheus metrics, written at the end" },
  metricsPort: {
    value: "N",
    number: "integer",
    description: "Serve Prometheus metrics on 127.0.0.1 while the job runs",
  },
} as const satisfies Flags;

const RECOVERY_FLAGS = {
  checkpoint: { value: "DIR", description: "Keep snapshots there, and replace a worker that is lost" },
  checkpointEvery: { value: "N", number: "integer", description: "Supersteps between snapshots. Default: 10" },
  resume: { description: "Continue from the snapshot in --checkpoint" },
} as const satisfies Flags;

/** The first word, unless the algorithm's own flags come before it. Then their values are among the words too. */
function algorithmOf(words: string[]): string | undefined {
  const isAlgorithm = (word: string): boolean =>
    word.split(",").some((name) => ALGORITHM_NAMES.includes(name) || /\.m?[jt]s$/.test(name));
  if (words[0]?.startsWith("-")) return words.find(isAlgorithm) ?? words.find((word) => !word.startsWith("-"));
  if (ALGORITHM_NAMES.includes(words[1]) && !isAlgorithm(words[0]))
    throw new InputError(`the algorithm comes first. Did you mean "run ${words[1]} ${words[0]}"?`);
  if (ALGORITHM_NAMES.includes(words[1]) && !existsSync(words[1]))
    throw new InputError(`several algorithms have a comma between them. Did you mean "run ${words[0]},${words[1]}"?`);
  return words[0];
}

async function startMetrics(
  port: number,
  latest: () => Progress | Report | undefined,
  terminal: Terminal,
): Promise<MetricsServer> {
  checkNumber("metricsPort", port, { type: "integer", min: 0, max: 65535 });
  const server = await (await import("../metrics-server.js")).serveMetrics(port, latest);
  if (port === 0) terminal.onNotice(`metrics are at ${server.url}`);
  return server;
}

async function writeTrace(path: string, { report, timelines }: RunResult): Promise<void> {
  const { traceText } = await import("../../report/trace.js");
  const file = await openMaybeGzipped(path);
  try {
    for (const piece of traceText(report, timelines)) await file.write(piece);
    await file.commit();
  } finally {
    await file.discard();
  }
}

export const runCommand = defineCommand({
  name: "run",
  takes: "<algorithm> <graph…>",
  summary: "Run an algorithm on a graph",
  details: `${ALGORITHM_HELP} "gasworks run <algorithm> --help" shows its options.\n\n${GRAPH_HELP}`,
  flags: {
    Job: { ...JOB_FLAGS, ...LIMIT_FLAGS },
    Output: OUTPUT_FLAGS,
    Input: READ_FLAGS,
    Recovery: RECOVERY_FLAGS,
    Cluster: CLUSTER_FLAGS,
  },
  examples: [
    ["pagerank kron:16 -m 4", "Rank a generated graph on four machines"],
    ["sssp roads.gr --source 1 --out distances.csv", "Write every vertex's distance from vertex 1"],
    ["pagerank,wcc,kcore edges.txt --pagerank.damping 0.9 --out features.parquet", "Load once, and write one table"],
    ["wcc - --undirected --out - < edges.txt", "Work as a filter"],
    ["./my-program.ts edges.txt --html report.html", "Run your own program, and chart its traffic"],
  ],
  algorithmOf,

  async run(invocation) {
    const { words, flags, algorithmOptions: options, terminal, command } = invocation;
    const [algorithm, ...graphWords] = words;
    if (algorithm === undefined) throw new InputError(`run needs an algorithm and a graph. ${ALGORITHM_HELP}`);
    const source = graphSource(graphWords, `run ${algorithm}`);
    const { usesWeights } = (await describeAlgorithm(algorithm)).check(options);
    const protocol = oneOf("--protocol", flags.protocol ?? "compact", PROTOCOL_NAMES);
    const without = checkWithout(protocol, flags.without);
    const engine = oneOf("--engine", flags.engine ?? "sync", ENGINES);
    if (flags.checkpoint !== undefined) checkRecoverable(engine);
    const top = checkNumber("top", flags.top ?? 10, { type: "integer", min: 0, max: 10_000 });
    const maxSupersteps = checkSuperstepLimit(flags.maxSupersteps);
    const { out, outEdges, within, report, html, trace, metricsFile, metricsPort } = flags;
    checkOutputs({ out, outEdges, report, html, trace, metricsFile }, [...words, ...inputFiles(flags)]);
    // Results that reach the same screen would be mixed into the progress line.
    if ([out, outEdges].some(isStdout) && !fstatSync(process.stdout.fd).isFile()) terminal.stopProgress();

    let latest: Progress | Report | undefined;
    const settings: OpenOptions = {
      ...openOptions(invocation),
      ...pick(flags, CUT_FLAGS),
      ...pick(flags, RECOVERY_FLAGS),
      weights: usesWeights,
    };
    const isSettled =
      flags.machines !== undefined ||
      SPREADING_FLAGS.some((name) => flags[name] !== undefined) ||
      (await snapshotMachines(settings)) !== undefined;
    const picked = isSettled
      ? undefined
      : pickMachines(algorithm, [...source, ...inputFiles(flags)], usableCores(), flags.threads);
    if (picked) settings.machines = picked.machines;
    settings.onProgress = (progress) => {
      latest = progress;
      terminal.onProgress(progress);
    };
    const server = metricsPort === undefined ? undefined : await startMetrics(metricsPort, () => latest, terminal);
    try {
      const graph = await openGraph(source, settings);
      const result = await graph
        .run(algorithm, {
          options,
          protocol,
          without,
          engine,
          maxSupersteps,
          within,
          during: flags.during,
          whereVertex: flags.whereVertex,
          out,
          outEdges,
          reached: flags.reached,
          formulaGuard: !flags.noFormulaGuard,
          top,
          collect: false,
        })
        .finally(() => graph.close());
      result.report.command = command;
      latest = result.report;
      terminal.stopProgress();
      await writeOutput(report, () => jsonText(result.report));
      await writeOutput(metricsFile, async () => (await import("../../report/metrics.js")).metricsText(result.report));
      if (trace !== undefined) await writeTrace(trace, result);
      await writeOutput(html, () => htmlText([result.report], result.top));
      await terminal.summarize(
        runSummary(result, usesWeights, picked !== undefined),
        [out, outEdges, report, html, trace, metricsFile].some(isStdout),
      );
    } finally {
      server?.close();
    }
  },
});
