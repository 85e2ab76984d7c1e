/** The figures that compare Gasworks with itself. */
import { openGraph } from "../../src/index.js";
import { runFresh } from "../support/execute.js";
import { median, printTable, spread, threeDigits } from "../support/tables.js";
import { gap } from "./gap.js";
import { readFlags } from "./gasworks.js";
import { type BenchGraph, ROUNDS } from "./tasks.js";

export async function printOwnFigures(
  graph: BenchGraph,
  machines: number,
  runs: number,
  gapFolder: string | undefined,
): Promise<void> {
  const pagerank = async (source: string, count: number): ReturnType<typeof runFresh> =>
    runFresh([
      "pagerank",
      source,
      "-m",
      count,
      "--iterations",
      ROUNDS,
      ...(source === graph.plain ? readFlags(graph) : []),
    ]);
  const saved = `${graph.plain}.cut`;
  const figures: Record<"one" | "many" | "text" | "saved" | "sixth", number[]> = {
    one: [],
    many: [],
    text: [],
    saved: [],
    sixth: [],
  };
  /** How much more cores give on this hardware: GAP on 1 thread, and on all. */
  const ceiling = (gapFolder ? [gap(gapFolder, 1), gap(gapFolder, machines)] : []).map(({ measure }) => ({
    measure,
    seconds: [] as number[],
  }));
  for (let run = 0; run < runs; run++) {
    const { seconds } = (await pagerank(graph.plain, machines)).report;
    figures.many.push(seconds.compute);
    figures.text.push(seconds.load + seconds.partition);
    figures.one.push((await pagerank(graph.plain, 1)).report.seconds.compute);
    for (const peer of ceiling) {
      const { round } = await peer.measure(graph, 0, ["round"]);
      peer.seconds.push(ROUNDS * (round?.value ?? Number.NaN));
    }

    const open = await openGraph(graph.plain, { machines, directed: graph.directed, header: false });
    try {
      await open.save(saved);
      const [source] = graph.sources;
      const five = { bfs: { source }, sssp: { source }, wcc: {}, degree: {}, influence: { seeds: [source], steps: 2 } };
      for (const [name, options] of Object.entries(five)) await open.run(name, { options, collect: false });
      figures.sixth.push(
        (await open.run("pagerank", { options: { iterations: ROUNDS }, collect: false })).report.seconds.compute,
      );
    } finally {
      await open.close();
    }
    const reopened = (await pagerank(saved, machines)).report.seconds;
    figures.saved.push(reopened.load + reopened.partition);
  }

  const row = (name: string, a: number[], b: number[]): string[] => [
    name,
    spread(a),
    spread(b),
    threeDigits(median(a) / median(b)),
  ];
  printTable(`${graph.name}: Gasworks beside itself`, [
    ["Seconds", "First", "Second", "Ratio"],
    row(`PageRank on 1 machine, and on ${machines}`, figures.one, figures.many),
    ...(gapFolder ? [row("The same for GAP's threads", ceiling[0].seconds, ceiling[1].seconds)] : []),
    row("Opening a saved partition, and the text", figures.saved, figures.text),
    row("PageRank as the sixth algorithm on an open graph, and in a fresh job", figures.sixth, figures.many),
  ]);
  const { traffic, partitioner } = (await pagerank(graph.plain, 8)).report;
  console.log(
    `\n${ROUNDS} exact rounds on 8 machines, cut by ${partitioner}: ${threeDigits(traffic.compute.bytes / 1e6)} MB of compute traffic`,
  );
}

/** What threads give, and whether a job that names no counts is as quick as the best that it could name. */
export async function printThreadFigures(graph: BenchGraph, runs: number): Promise<void> {
  const jobs = [
    "pagerank -m 1 --threads 1",
    "pagerank -m 1 --threads 2",
    "pagerank -m 1 --threads 8",
    "pagerank -m 2",
    "pagerank",
    "triangles -m 1 --threads 1",
    "triangles -m 1 --threads 2",
  ].map((words) => ({ words, whole: [] as number[], compute: [] as number[] }));
  for (let run = 0; run < runs; run++) {
    for (const { words, whole, compute } of jobs) {
      const out = ["--out", `${graph.plain}.tsv`];
      const { report, seconds } = await runFresh([...words.split(" "), graph.plain, ...readFlags(graph), ...out]);
      whole.push(seconds);
      compute.push(report.seconds.compute);
    }
  }
  const [one, two, eight, twoMachines, picked] = jobs.map(({ whole }) => median(whole));
  const computeRatio = (i: number): number => median(jobs[i + 1].compute) / median(jobs[i].compute);
  const ratios = {
    "Two threads ÷ one: PageRank": computeRatio(0),
    "Two threads ÷ one: triangles": computeRatio(5),
    "Two threads ÷ one: file to ranks": two / one,
    "Eight threads ÷ two: file to ranks": eight / two,
    "Two machines ÷ two threads: file to ranks": twoMachines / two,
    "The default ÷ the best of one thread, two, and two machines": picked / Math.min(one, two, twoMachines),
  };
  printTable(`${graph.name}: threads`, [
    ["Seconds", "File to result", "Compute"],
    ...jobs.map(({ words, whole, compute }) => [words, spread(whole), spread(compute)]),
    ...Object.entries(ratios).map(([name, ratio]) => [name, threeDigits(ratio), ""]),
  ]);
}
