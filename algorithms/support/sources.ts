/** The sources of a centrality: every vertex or a sample, in batches that travel as the lanes of one wave. */
import { type GlobalIndex, type Graph, InputError, min, type WaveSpec } from "../../src/program/index.js";
import { forecast } from "./forecast.js";
import { outOfRange, pathsMayOverflow } from "./weights.js";

export const SOURCE_OPTIONS = {
  samples: { type: "integer", min: 1, description: "estimate from this many random sources" },
  weighted: { type: "boolean", description: "measure paths by weight, not by hops" },
} as const;

/** More lanes mean fewer rounds, until a column of them no longer fits in the cache, and at last in memory. */
const CACHED_CELLS = 1 << 21;
const MOST_CELLS = 1 << 25;

export function lanesFor({ vertices }: Graph, sources: number): number {
  const wide = [256, 128, 64].find((lanes) => lanes <= sources && lanes * vertices <= CACHED_CELLS);
  return wide ?? Math.max(1, Math.min(32, sources, Math.floor(MOST_CELLS / vertices)));
}

/** The first `count` vertices of a seeded shuffle, which stores only the places that it has disturbed. */
export function* shuffled(graph: Graph, count: number): Generator<GlobalIndex> {
  const moved = new Map<number, number>();
  for (let i = 0; i < count; i++) {
    const pick = i + Math.floor(graph.random(i) * (graph.vertices - i));
    yield moved.get(pick) ?? pick;
    moved.set(pick, moved.get(i) ?? i);
    moved.delete(i);
  }
}

/** `count` distinct vertices, `lanes` at a time. Unless they are `sampled`, that is all of them. */
export function* batches(
  graph: Graph,
  count: number,
  lanes: number,
  sampled: boolean,
  shortcut = "--samples K estimates it from K sources",
): Generator<GlobalIndex[]> {
  const order = shuffled(graph, count);
  const tell = forecast((time) => graph.notice(`the exact answer will take about ${time} more: ${shortcut}`));
  for (let done = 0; done < count;) {
    const batch = Array.from({ length: Math.min(lanes, count - done) }, (_, i) =>
      sampled ? order.next().value : done + i,
    );
    yield batch;
    done += batch.length;
    graph.progress(done / count);
    if (!sampled) tell(done / count);
  }
}

/** A column of each lane's distances by weight, and the function that fills it for a batch of sources. */
export function lightestPaths(
  graph: Graph,
  over: "in" | "out",
  lanes: number,
): [Float64Array, (sources: GlobalIndex[]) => Promise<void>] {
  if (graph.weights.least <= 0)
    throw new InputError(`--weighted needs weights above 0, and the least is ${graph.weights.least}`);
  const distance = graph.column(Float64Array, Infinity, lanes);
  const mayOverflow = pathsMayOverflow(graph);
  // An infinite length would pass for no path at all, so it stops at the greatest double.
  const edge: WaveSpec["edge"] = mayOverflow
    ? (value, weight) => Math.min(value + weight, Number.MAX_VALUE)
    : (value, weight) => value + weight;
  const wave = graph.wave({ over, lanes, sum: min, best: distance, edge });
  const measure = async (sources: GlobalIndex[]): Promise<void> => {
    await wave.run(sources, 0);
    if (!mayOverflow) return;
    graph.update((v) => {
      if (distance.subarray(v * lanes, (v + 1) * lanes).includes(Number.MAX_VALUE))
        throw outOfRange(graph, "large", "the length of a path");
    });
  };
  return [distance, measure];
}
