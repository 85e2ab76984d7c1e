/** Every task is a fresh job from the text, so no figure gains from code that an earlier one compiled. */
import { readFile } from "node:fs/promises";
import type { Report } from "../../src/index.js";
import { peakMebibytes, runFresh } from "../support/execute.js";
import {
  type BenchGraph,
  type Contender,
  type Measured,
  type Measurements,
  ROUNDS,
  SAMPLES,
  type Task,
} from "./tasks.js";

export function readFlags({ directed }: BenchGraph): string[] {
  return [directed ? "--directed" : "--undirected", "--no-header"];
}

async function rowsOf(path: string): Promise<number[][]> {
  const lines = (await readFile(path, "utf8")).trimEnd().split("\n").slice(1);
  return lines.map((line) => line.split("\t").map(Number));
}

export function gasworks(machines: number): Contender {
  async function measure(graph: BenchGraph, source: number, tasks: readonly Task[]): Promise<Measurements> {
    const out = `${graph.plain}.tsv`;
    const run = (algorithm: string, file: string, ...more: (string | number)[]): ReturnType<typeof runFresh> =>
      runFresh([algorithm, file, "-m", machines, ...readFlags(graph), "--out", out, ...more]);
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
    if (tasks.some((task) => ["fileToRanks", "round", "memory"].includes(task))) {
      const { report, seconds } = await run("pagerank", graph.plain, "--iterations", ROUNDS);
      const [top] = (await rowsOf(out)).reduce((best, row) => (row[1] > best[1] ? row : best));
      found.fileToRanks = { value: seconds, answer: { top } };
      found.round = { value: report.seconds.compute / ROUNDS };
      found.memory = { value: peakMebibytes(report) };
    }
    if (tasks.includes("bfs")) found.bfs = await search("bfs", graph.plain);
    if (tasks.includes("sssp")) found.sssp = await search("sssp", graph.weighted);
    if (tasks.includes("components")) found.components = counted((await run("wcc", graph.plain)).report, "components");
    if (tasks.includes("triangles"))
      found.triangles = counted((await run("triangles", graph.plain)).report, "triangles");
    if (tasks.includes("sampledBetweenness")) {
      found.sampledBetweenness = {
        value: (await run("betweenness", graph.plain, "--samples", SAMPLES)).report.seconds.compute / SAMPLES,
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
