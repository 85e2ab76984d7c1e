/**
 * Times small questions and small changes on open grids of growing size, and then watches the memory over many queries,
 * of which every tenth is cancelled.
 *
 *     node --expose-gc dist/scripts/small-questions.js [QUERIES]
 */
import { type OpenGraph, openGraph, type RunResult } from "../src/index.js";

const SIDES = [30, 1000];
const [WARMING, REPEATS] = [100, 300];
const QUERIES = Number(process.argv[2] ?? 10_000);

/** The middle time, in milliseconds. */
async function median(work: (turn: number) => Promise<unknown>, repeats = REPEATS, warming = WARMING): Promise<string> {
  const times: number[] = [];
  for (let turn = 0; turn < warming + repeats; turn++) {
    const began = performance.now();
    await work(turn);
    if (turn >= warming) times.push(performance.now() - began);
  }
  return times.sort((a, b) => a - b)[repeats >> 1].toFixed(2);
}

function near(graph: OpenGraph, source: number, signal?: AbortSignal): Promise<RunResult> {
  return graph.run("bfs", { options: { source, maxDepth: 2 }, reached: true, signal });
}

async function timesOn(graph: OpenGraph, side: number): Promise<Record<string, string>> {
  const at = (turn: number): number => (5 + ((7919 * turn) % (side - 10))) * side + 5 + ((31 * turn) % (side - 10));
  const edge = (turn: number): { sources: number[]; targets: number[] } => ({
    sources: [at(turn)],
    targets: [at(turn) + side + 1],
  });
  const personal = (turn: number): Promise<unknown> =>
    graph.run("pagerank", { options: { personalize: [at(turn)] }, reached: true });
  return {
    "bfs to depth 2": await median((turn) => near(graph, at(turn))),
    "stconn, 3 hops": await median((turn) =>
      graph.run("stconn", { options: { source: at(turn), target: at(turn) + side + 2 } }),
    ),
    "personal pagerank": await median(personal, 9, 3),
    "change of one edge": await median((turn) => graph.change({ [turn & 1 ? "remove" : "add"]: edge(turn >> 1) })),
    "bfs after changes": await median((turn) => near(graph, at(turn))),
    "rebuild and degree": await median(() => graph.run("degree", { collect: false }), 1, 0),
  };
}

async function watchMemory(graph: OpenGraph): Promise<void> {
  const megabytes = (bytes: number): string => (bytes / 2 ** 20).toFixed(1);
  for (let query = 1; query <= QUERIES; query++) {
    const cancel = new AbortController();
    if (query % 10 === 5) setTimeout(() => cancel.abort(), query % 3);
    const result = await near(graph, query % graph.info.vertices, cancel.signal).catch((error) => {
      if (!cancel.signal.aborted) throw error;
    });
    if (!result || query % Math.ceil(QUERIES / 10) !== 0) continue;
    globalThis.gc?.();
    const { heapUsed, external } = process.memoryUsage();
    const peaks = result.report.peakRssBytes.map(megabytes).join(", ");
    console.log(`${query} queries: ${megabytes(heapUsed + external)} MB in use here; peaks by process ${peaks} MB`);
  }
}

const milliseconds: Record<string, Record<string, string>> = {};
for (const side of SIDES) {
  const graph = await openGraph(`grid:${side}x${side}`, { machines: 2 });
  try {
    if (side === SIDES.at(-1)) await watchMemory(graph);
    milliseconds[`grid:${side}x${side}`] = await timesOn(graph, side);
  } finally {
    await graph.close();
  }
}
console.table(milliseconds);
