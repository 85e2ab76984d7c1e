/** What the commands tell a person when they are done. */
import type { GraphInfo, OpenGraph, ResultRow, RunResult } from "../index.js";
import {
  alignColumns,
  countOf,
  describeGraph,
  describeOptions,
  formatBytes,
  formatCount,
  formatFields,
  formatPercent,
  formatSeconds,
  formatValue,
} from "../report/format.js";
import type { Report, Seconds } from "../report/report.js";

type Fact = [name: string, text: string];

function factLines(heading: string, facts: Fact[]): string[] {
  return [heading, ...alignColumns(facts, () => true).map((line) => `  ${line}`)];
}

function timeFact({ total, ...phases }: Seconds): Fact {
  const spent = Object.entries(phases).filter(([, seconds]) => seconds > 0);
  return ["time", `${formatSeconds(total)}: ${spent.map(([phase, s]) => `${phase} ${s.toFixed(2)}`).join(", ")}`];
}

function trafficFacts({ traffic }: Report): Fact[] {
  const { bytes, records, messages } = traffic.compute;
  const split = (...kinds: (keyof typeof traffic)[]): string =>
    kinds.map((kind) => `${kind} ${formatBytes(traffic[kind].bytes)}`).join(", ");
  return [
    [
      "traffic",
      `${formatBytes(bytes)} while computing: ${countOf(records, "record")} in ${countOf(messages, "message")}`,
    ],
    ["", split("gather", "sync", "signal", "control")],
    ["", `${formatBytes(traffic.total.bytes)} in all, with ${split("ingress", "output")}`],
  ];
}

function topLines(top: ResultRow[]): string[] {
  const columns = Object.keys(top[0] ?? {}).filter((name) => name !== "vertex");
  if (columns.length === 0) return [];
  const rows = top.map((row) => [row.vertex, ...columns.map((name) => formatValue(row[name]))]);
  return ["", ...alignColumns([["vertex", ...columns], ...rows], (column) => column === 0)];
}

export function runSummary(graphName: string, { report, top }: RunResult, usesWeights: boolean): string[] {
  const { graph, partition, engine, supersteps, recoveries } = report;
  const cut = `replication ${partition.replicationFactor.toFixed(2)}, edge balance ${partition.edgeBalance.toFixed(2)}`;
  const run = [`${report.protocol} protocol`, `${engine} engine`];
  if (supersteps.length > 0) run.push(countOf(supersteps.length, "superstep"));
  if (recoveries > 0) run.push(countOf(recoveries, "recovery", "recoveries"));
  const facts: Fact[] = [
    ["graph", describeGraph(graph)],
    ["weights", usesWeights ? (graph.weightSource ?? "none in the input, so every edge counts 1") : ""],
    ["options", describeOptions(report.options)],
    ["cut", `${report.partitioner} on ${countOf(report.machines, "machine")}: ${cut}`],
    ["run", run.join(", ")],
    ...trafficFacts(report),
    timeFact(report.seconds),
    ["result", formatFields(report.result)],
  ];
  const known = facts.filter(([, text]) => text !== "");
  return [...factLines(`${report.algorithm} on ${graphName}`, known), ...topLines(top)];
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
