/** Every task is a fresh job from the text, so no figure gains from code that an earlier one compiled. */
import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { openGraph, type Report } from "../../src/index.js";
import { peakMebibytes, runFresh } from "../support/execute.js";
import { type BenchGraph, type Contender, type Measured, type Measurements, ROUNDS, type Task } from "./tasks.js";

const BETWEENNESS_FROM = fileURLToPath(new URL("./betweenness-from.js", import.meta.url));

export function readFlags({ directed }: Pick<BenchGraph, "directed">): string[] {
  return directed ? [] : ["--undirected"];
}

async function rowsOf(path: string): Promise<number[][]> {
  const lines = (await readFile(path, "utf8")).trimEnd().split("\n").slice(1);
  return lines.map((line) => line.split("\t").map(Number));
}

/** GAP also credits a source with each vertex that it reaches. That is added here, outside the timed job. */
async function sharesAsInGap(
  graph: BenchGraph,
  machines: number | undefined,
  rows: number[][],
): Promise<Measured["shares"]> {
  const scores = new Map(rows as [number, number][]);
  const open = await openGraph(graph.plain, { machines, directed: graph.directed, header: false });
  try {
    for (const source of graph.samples) {
      const { depth } = (await open.run("bfs", { options: { source } })).columns;
      const others = Array.from(depth).filter(Number.isFinite).length - 1;
      scores.set(source, (scores.get(source) ?? 0) + others);
    }
  } finally {
    await open.close();
  }
  const greatest = [...scores.values()].reduce((a, b) => Math.max(a, b));
  return Object.fromEntries([...scores].map(([vertex, score]) => [vertex, score / greatest]));
}

/** Without `machines`, jobs take the default. */
export function gasworks(machines: number | undefined): Contender {
  const machineFlags = machines === undefined ? [] : ["-m", machines];
  async function measure(graph: BenchGraph, source: number, tasks: readonly Task[]): Promise<Measurements> {
    const out = `${graph.plain}.tsv`;
    const run = (algorithm: string, file: string, ...more: (string | number)[]): ReturnType<typeof runFresh> =>
      runFresh([algorithm, file, ...machineFlags, ...readFlags(graph), "--out", out, ...more]);
    const search = async (algorithm: string, file: string): Promise<Measured> => {
      const { report } = await run(algorithm, file, "--source", source);
      const reached = (await rowsOf(out)).map(([, distance]) => distance).filter(Number.isFinite);
      return {
        value: report.seconds.compute,
        answer: { reached: reached.length, total: reached.reduce((a, b) => a + b) },
      };
    };
    const counted = ({ seconds, result }: Report, name: string): Measured => ({
      value: seconds.compute,
      answer: { count: result[name] as number },
    });

    const found: Measurements = {};
    const topVertex = async (): Promise<{ top: number }> => ({
      top: (await rowsOf(out)).reduce((best, row) => (row[1] > best[1] ? row : best))[0],
    });
    if (tasks.some((task) => ["fileToRanks", "pagerank", "memory"].includes(task))) {
      const { report, seconds } = await run("pagerank", graph.plain);
      found.fileToRanks = { value: seconds, answer: await topVertex() };
      found.pagerank = { value: report.seconds.compute };
      found.memory = { value: peakMebibytes(report) };
    }
    if (tasks.some((task) => ["fileToRounds", "round"].includes(task))) {
      const { report, seconds } = await run("pagerank", graph.plain, "--iterations", ROUNDS);
      found.fileToRounds = { value: seconds, answer: await topVertex() };
      found.round = { value: report.seconds.compute / ROUNDS };
    }
    if (tasks.includes("bfs")) found.bfs = await search("bfs", graph.plain);
    if (tasks.includes("sssp")) found.sssp = await search("sssp", graph.weighted);
    if (tasks.includes("components")) found.components = counted((await run("wcc", graph.plain)).report, "components");
    if (tasks.includes("triangles")) {
      // GAP's file has each edge in both directions already.
      const flags = readFlags({ directed: false });
      const { report } = await runFresh(["triangles", graph.plain, ...machineFlags, ...flags, "--out", out]);
      found.triangles = counted(report, "triangles");
    }
    if (tasks.includes("communities")) {
      const { seconds, result } = (await run("communities", graph.plain)).report;
      found.communities = { value: seconds.compute, modularity: result.modularity as number };
    }
    if (tasks.includes("kcore")) {
      const { seconds, result } = (await run("kcore", graph.plain)).report;
      const total = (await rowsOf(out)).reduce((sum, [, core]) => sum + core, 0);
      found.kcore = { value: seconds.compute, answer: { highest: result.highestCore as number, total } };
    }
    if (tasks.includes("scc")) {
      // Without directions there would be nothing to find, so each line is an arc.
      const { report } = await runFresh(["scc", graph.plain, ...machineFlags, "--out", out]);
      found.scc = counted(report, "components");
    }
    if (tasks.includes("biconnected"))
      found.biconnected = counted((await run("biconnected", graph.plain)).report, "components");
    if (tasks.includes("sampledBetweenness")) {
      const { report } = await run(BETWEENNESS_FROM, graph.plain, "--sources", graph.samples.join());
      found.sampledBetweenness = {
        value: report.seconds.compute / graph.samples.length,
        shares: await sharesAsInGap(graph, machines, await rowsOf(out)),
      };
    }
    if (tasks.includes("exactBetweenness")) {
      const { report } = await run("betweenness", graph.plain);
      found.exactBetweenness = {
        value: report.seconds.compute,
        answer: { greatest: Math.round(Math.max(...(await rowsOf(out)).map(([, value]) => value))) },
      };
    }
    return found;
  }
  return { name: "Gasworks", measure };
}
