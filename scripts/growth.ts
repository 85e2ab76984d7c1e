/**
 * Times every built-in algorithm on a star, a path and a real graph, at two sizes a factor of ten apart, and marks what
 * grows faster than its method needs. The times are the machines' processor seconds while they compute.
 *
 *     node dist/scripts/growth.js REAL_GRAPH [--edges 200000] [--machines 1] [--limit 30] [--only kcore,truss]
 *
 * A run is cancelled after `--limit` seconds by the clock.
 */
import { parseArgs } from "node:util";
import { ALGORITHM_NAMES, type EdgeArrays, InputError, type OpenGraph, openGraph } from "../src/index.js";
import { printTable, threeDigits } from "./support/tables.js";

type Form = "undirected" | "directed" | "ratings" | "timed";

interface Case {
  algorithm: string;
  options?: Record<string, unknown>;
  form?: Form;
  /** The power of the size that the method's work grows by. Default 1. */
  power?: number;
  /** It runs on graphs this many times smaller than the others do. Default: 1, or 50 with a `power`. */
  shrink?: number;
}

const [FROM, SAMPLED] = [{ source: 0 }, { samples: 16 }];
const ALL_PAIRS = ["betweenness", "edge-betweenness", "stress", "closeness"];

/** An algorithm that is not named here runs once, with its defaults. */
const SPECIAL: Case[] = [
  { algorithm: "sssp", options: FROM },
  { algorithm: "bfs", options: FROM },
  { algorithm: "stconn", options: { ...FROM, target: "last" } },
  { algorithm: "similar", options: { maxDegree: 100 } },
  { algorithm: "similar", options: { sources: [0, 1] } },
  { algorithm: "similar", power: 2, shrink: 1 },
  ...ALL_PAIRS.flatMap((algorithm) => [
    { algorithm, options: SAMPLED },
    { algorithm, power: 2 },
  ]),
  ...["louvain", "leiden", "pla", "pma"].map((method) => ({ algorithm: "communities", options: { method } })),
  { algorithm: "communities", options: { method: "pbd" }, power: 2 },
  { algorithm: "communities", options: { method: "girvan-newman" }, power: 3, shrink: 200 },
  { algorithm: "influence", options: { seeds: [0] } },
  { algorithm: "scc", form: "directed" },
  // A round for each hop, each over all edges.
  { algorithm: "diameter", options: { approximate: true }, power: 2 },
  { algorithm: "diameter", power: 2 },
  { algorithm: "als", form: "ratings" },
  { algorithm: "als", options: { sweeps: 1, recommend: 10 }, form: "ratings", power: 2, shrink: 10 },
  { algorithm: "temporal-betweenness", options: SAMPLED, form: "timed" },
  { algorithm: "graph500", options: { searches: 4 } },
];

/** A run is marked if it grows this many times faster than it should, and takes long enough for that to be sure. */
const [SLACK, SURE_SECONDS] = [3, 0.5];

type Ends = [sources: number[], targets: number[]];

const times = (count: number, make: (i: number) => number): number[] =>
  Array.from({ length: count }, (_, i) => make(i));

/** The real graph's edges in the order in which a breadth-first search closes them, so that any prefix is a piece of it. */
async function realEdges(source: string): Promise<Ends> {
  const graph = await openGraph(source, { machines: 1, directed: false });
  const { edges } = await graph.run("truss", { within: "largest-component" }).finally(() => graph.close());
  const neighbours = new Map<string, string[]>();
  for (const [i, a] of (edges?.sources ?? []).entries()) {
    const b = edges?.targets[i] as string;
    for (const [from, to] of [
      [a, b],
      [b, a],
    ])
      (neighbours.get(from) ?? neighbours.set(from, []).get(from))?.push(to);
  }
  const numbers = new Map([...neighbours.keys()].slice(0, 1).map((id) => [id, 0]));
  const ends: Ends = [[], []];
  for (const [id, number] of numbers) {
    for (const other of neighbours.get(id) ?? []) {
      const known = numbers.get(other);
      if (known === undefined) numbers.set(other, numbers.size);
      else if (known < number) {
        ends[0].push(known);
        ends[1].push(number);
      }
    }
  }
  return ends;
}

function inForm([sources, targets]: Ends, form: Form): EdgeArrays {
  const weights = times(sources.length, (i) => 1 + (i % 5));
  if (form === "ratings") return { sources, targets: targets.map((target) => target + sources.length + 1), weights };
  return { sources, targets, weights, ...(form === "timed" && { times: times(sources.length, (i) => i) }) };
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    edges: { type: "string", default: "200000" },
    machines: { type: "string", default: "1" },
    limit: { type: "string", default: "30" },
    only: { type: "string" },
  },
});
if (positionals.length !== 1) throw new Error("name one real graph, with at least as many edges as --edges");
const real = await realEdges(positionals[0]);
const most = Math.min(Number(values.edges), real[0].length);
const SHAPES: Record<string, (edges: number) => Ends> = {
  star: (edges) => [times(edges, () => 0), times(edges, (i) => i + 1)],
  path: (edges) => [times(edges, (i) => i), times(edges, (i) => i + 1)],
  real: (edges) => [real[0].slice(0, edges), real[1].slice(0, edges)],
};

/** Processor seconds, or why there are none. */
async function measure({ algorithm, options = {}, form = "undirected" }: Case, ends: Ends): Promise<number | string> {
  const directed = form === "directed" || form === "ratings";
  const graph: OpenGraph = await openGraph(inForm(ends, form), { machines: Number(values.machines), directed });
  const { vertices } = graph.info;
  const signal = AbortSignal.timeout(1000 * Number(values.limit));
  try {
    const { report } = await graph.run(algorithm, {
      options: { ...options, ...(options.target !== undefined && { target: ends[1].at(-1) }) },
      attributes: { community: times(vertices, (v) => v % 100), prior: times(vertices, (v) => 0.1 + (v % 9) / 10) },
      collect: false,
      signal,
    });
    return report.byMachine.reduce((sum, { busySeconds }) => sum + busySeconds, 0);
  } catch (error) {
    if (signal.aborted) return `over ${values.limit} s`;
    if (!(error instanceof InputError)) throw error;
    console.error(`${algorithm} on ${ends[0].length} edges: ${error.message}`);
    return "refused";
  } finally {
    await graph.close();
  }
}

const rows = [["Algorithm", "Edges", "May grow", ...Object.keys(SHAPES)]];
for (const algorithm of values.only?.split(",") ?? ALGORITHM_NAMES) {
  const special = SPECIAL.filter((each) => each.algorithm === algorithm);
  for (const each of special.length > 0 ? special : [{ algorithm }]) {
    const { options = {}, power = 1, shrink = power > 1 ? 50 : 1 }: Case = each;
    const edges = Math.round(most / shrink);
    const cells: string[] = [];
    for (const make of Object.values(SHAPES)) {
      const small = await measure(each, make(Math.round(edges / 10)));
      const large = typeof small === "string" ? small : await measure(each, make(edges));
      if (typeof large === "string")
        cells.push(`${typeof small === "string" ? "" : `${threeDigits(small)} → `}${large}`);
      else {
        const growth = large / (small as number);
        const mark = growth > SLACK * 10 ** power && large > SURE_SECONDS ? " !" : "";
        cells.push(`${threeDigits(small as number)} → ${threeDigits(large)} (${growth.toFixed(0)}×)${mark}`);
      }
    }
    const flags = Object.entries(options).map(([name, value]) => ` ${name}=${value}`);
    rows.push([algorithm + flags.join(""), String(edges), `${10 ** power}×`, ...cells]);
    console.error(rows[rows.length - 1].join(" | "));
  }
}
printTable("Processor seconds at a tenth of the edges, and at all. A ! marks what grows too fast", rows);
