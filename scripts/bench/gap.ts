/** The GAP Benchmark Suite, from a folder of its binaries. It gets every advantage that its flags allow. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { execute } from "../support/execute.js";
import { median } from "../support/tables.js";
import {
  type BenchGraph,
  type Contender,
  type Measured,
  type Measurements,
  ROUNDS,
  SAMPLES,
  type Task,
} from "./tasks.js";

/** GAP does not choose its own bucket width, so it is given the best of these. */
const DELTAS = [1, 2, 8, 32, 128, 512, 2048];
const TRIALS = 3;

export function gap(folder: string, threads: number): Contender {
  if (!existsSync(join(folder, "pr_spmv")))
    throw new Error(`${folder} holds no pr_spmv: give --gap the folder of GAP's binaries`);
  const call = (program: string, ...args: (string | number)[]): ReturnType<typeof execute> =>
    execute([join(folder, program), ...args.map(String)], { OMP_NUM_THREADS: String(threads) });

  /** Kernels are timed on GAP's own binary files, which load at once. */
  async function converted(text: string, ending: "sg" | "wsg", symmetric: boolean): Promise<string> {
    const path = `${text}.${symmetric ? "both" : "out"}.${ending}`;
    if (!existsSync(path))
      await call(
        "converter",
        "-f",
        text,
        ...(symmetric ? ["-s"] : []),
        ...(ending === "wsg" ? ["-w"] : []),
        "-b",
        path,
      );
    return path;
  }

  async function kernel(
    program: string,
    trials: number,
    answers: Record<string, RegExp>,
    ...args: (string | number)[]
  ): Promise<Required<Measured>> {
    const { stdout } = await call(program, "-a", "-n", trials, ...args);
    const value = median([...stdout.matchAll(/Trial Time: +([\d.]+)/g)].map(([, seconds]) => Number(seconds)));
    return {
      value,
      answer: Object.fromEntries(
        Object.entries(answers).map(([name, pattern]) => [name, Number(pattern.exec(stdout)?.[1])]),
      ),
    };
  }

  async function measure(graph: BenchGraph, source: number, tasks: readonly Task[]): Promise<Measurements> {
    const symmetric = !graph.directed;
    const file = await converted(graph.plain, "sg", symmetric);
    const rounds = ["-i", ROUNDS, "-t", 0];
    const found: Measurements = {};
    if (tasks.includes("fileToRanks")) {
      const { seconds, stdout } = await call(
        "pr_spmv",
        "-f",
        graph.plain,
        ...(symmetric ? ["-s"] : []),
        ...rounds,
        "-n",
        1,
        "-a",
      );
      // GAP drops the rank of sinks, and its single precision cannot order the near ties of a mesh.
      const [first, second] = [...stdout.matchAll(/^(\d+):(\S+)$/gm)];
      found.fileToRanks = {
        value: seconds,
        answer: Number(first[2]) > 1.01 * Number(second[2]) ? { top: Number(first[1]) } : {},
      };
    }
    if (tasks.includes("round"))
      found.round = { value: (await kernel("pr_spmv", TRIALS, {}, "-f", file, ...rounds)).value / ROUNDS };
    if (tasks.includes("bfs"))
      found.bfs = await kernel("bfs", TRIALS, { reached: /Tree has (\d+) nodes/ }, "-f", file, "-r", source);
    for (const delta of tasks.includes("sssp") ? DELTAS : []) {
      const weighted = await converted(graph.weighted, "wsg", symmetric);
      const tried = await kernel(
        "sssp",
        TRIALS,
        { reached: /reaches (\d+) nodes/ },
        "-f",
        weighted,
        "-r",
        source,
        "-d",
        delta,
      );
      if (!found.sssp || tried.value < found.sssp.value) found.sssp = tried;
      else if (tried.value > 1.3 * found.sssp.value) break;
    }
    if (tasks.includes("components")) {
      const { value, answer } = await kernel("cc", TRIALS, { count: /There are (\d+) components/ }, "-f", file);
      found.components = { value, answer: { count: answer.count - (graph.greatestId + 1 - graph.vertices) } };
    }
    if (tasks.includes("triangles"))
      found.triangles = await kernel(
        "tc",
        1,
        { count: /(\d+) triangles/ },
        "-f",
        await converted(graph.plain, "sg", true),
      );
    if (tasks.includes("sampledBetweenness"))
      found.sampledBetweenness = { value: (await kernel("bc", 1, {}, "-f", file, "-i", SAMPLES)).value / SAMPLES };
    return found;
  }
  return { name: "GAP", measure };
}
