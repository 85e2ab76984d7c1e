/** What the commands tell a person when they are done. */
import type { GraphInfo, OpenGraph, ResultRow, RunResult } from "../index.js";
import { COMPUTE_KINDS } from "../net/traffic.js";
import {
  alignColumns,
  countOf,
  describeGraph,
  describeOptions,
  describeOrigin,
  formatBytes,
  formatCount,
  formatFields,
  formatPercent,
  formatRange,
  formatSeconds,
  formatValue,
  INPROC_NOTE,
  protocolOf,
} from "../report/format.js";
import type { MachineLoad, Report, Seconds } from "../report/report.js";
import { jobBytes } from "../report/whole-job.js";

type Fact = [name: string, text: string];

function factLines(heading: string, facts: Fact[]): string[] {
  return [heading, ...alignColumns(facts, () => true).map((line) => `  ${line}`)];
}

function timeFact({ total, ...phases }: Seconds): Fact {
  const spent = Object.entries(phases).filter(([, seconds]) => seconds > 0);
  return ["time", `${formatSeconds(total)}: ${spent.map(([phase, s]) => `${phase} ${s.toFixed(2)}`).join(", ")}`];
}

function trafficFacts(report: Report): Fact[] {
  const { traffic } = report;
  const { total, ...parts } = jobBytes(report);
  const { bytes, records, messages } = traffic.compute;
  const listed = (sizes: [string, number][]): string =>
    sizes.map(([name, size]) => `${name} ${formatBytes(size)}`).join(", ");
  return [
    ["traffic", `${formatBytes(total)} in all: ${listed(Object.entries(parts))}`],
    ["", `${formatBytes(bytes)} while computing: ${countOf(records, "record")} in ${countOf(messages, "message")}`],
    ["", listed(COMPUTE_KINDS.map((kind) => [kind, traffic[kind].bytes]))],
  ];
}

function loadFact({ byMachine }: Report): Fact {
  const range = (field: keyof MachineLoad, show: (value: number) => string): string =>
    formatRange(
      byMachine.map((load) => load[field]),
      show,
    );
  const seconds = (value: number): string => value.toFixed(2);
  const text =
    `${range("edges", formatCount)} edges, ${range("replicas", formatCount)} replicas, ` +
    `busy ${range("busySeconds", seconds)} s, waiting ${range("waitingSeconds", seconds)} s`;
  return ["each", byMachine.length > 1 ? text : ""];
}

function topLines(top: ResultRow[]): string[] {
  const columns = Object.keys(top[0] ?? {}).filter((name) => name !== "vertex");
  if (columns.length === 0) return [];
  const rows = top.map((row) => [row.vertex, ...columns.map((name) => formatValue(row[name]))]);
  return ["", ...alignColumns([["vertex", ...columns], ...rows], (column) => column === 0)];
}

export function runSummary({ report, top }: RunResult, usesWeights: boolean, picked = false): string[] {
  const { graph, partition, engine, supersteps, recoveries } = report;
  const cut = `replication ${partition.replicationFactor.toFixed(2)}, edge balance ${partition.edgeBalance.toFixed(2)}`;
  const run = [protocolOf({ ...report, protocol: `${report.protocol} protocol` }), `${engine} engine`];
  if (supersteps.length > 0) run.push(countOf(supersteps.length, "superstep"));
  if (recoveries > 0) run.push(countOf(recoveries, "recovery", "recoveries"));
  const [machines, threads] = [countOf(report.machines, "machine"), countOf(report.threads ?? 1, "thread")];
  const threaded = (report.threads ?? 1) > 1 ? `${threads} a machine` : "";
  const facts: Fact[] = [
    ["graph", describeGraph(graph)],
    ["weights", usesWeights ? (graph.weightSource ?? "none in the input, so every edge counts 1") : ""],
    ["options", describeOptions(report.options)],
    ["cut", `${report.partitioner} on ${machines}: ${cut}`],
    ["", picked ? `picked ${machines} of ${threads} for this input and program; -m sets the count` : threaded],
    ["run", run.join(", ")],
    ...trafficFacts(report),
    timeFact(report.seconds),
    ["", report.transport === "inproc" ? INPROC_NOTE : ""],
    loadFact(report),
    ["result", formatFields(report.result)],
    ["from", describeOrigin(report, [report.seed])],
  ];
  const known = facts.filter(([, text]) => text !== "");
  return [...factLines(`${report.algorithm} on ${report.input}`, known), ...topLines(top)];
}

export function infoSummary(graphName: string, graph: GraphInfo): string[] {
  return factLines(graphName, [
    ["format", graph.format],
    ["vertices", formatCount(graph.vertices)],
    ["edges", formatCount(graph.edges)],
    ["direction", graph.directed ? "directed" : "undirected"],
    ["weights", graph.weightSource ?? "none"],
    ["self-loops dropped", formatCount(graph.selfLoopsDropped)],
    ["duplicates merged", formatCount(graph.duplicatesMerged)],
  ]);
}

export function partitionSummary(graphName: string, graph: OpenGraph, savedTo?: string): string[] {
  const { replicationFactor, edgeBalance, mirrors, mirrorsWithOutEdges, mirrorsWithInEdges } = graph.partition;
  const share = (count: number): string => `${formatCount(count)} (${formatPercent(count / (mirrors || 1))})`;
  return factLines(`${graphName}, cut by ${graph.partitioner} for ${countOf(graph.machines, "machine")}`, [
    ["graph", describeGraph(graph.info)],
    ["replication", `${replicationFactor.toFixed(3)} replicas a vertex`],
    ["edge balance", `${edgeBalance.toFixed(3)} times the mean on the fullest machine`],
    ["mirrors", formatCount(mirrors)],
    ["  with out-edges", share(mirrorsWithOutEdges)],
    ["  with in-edges", share(mirrorsWithInEdges)],
    timeFact(graph.seconds),
    ...(savedTo === undefined ? [] : [["saved to", savedTo] satisfies Fact]),
  ]);
}
