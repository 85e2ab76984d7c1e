/** Spreads least values along edges: as far as they go in each shard, and then across, until none falls. */
import { type Adjacency, type Graph, min, type ShardView } from "../../../src/program/index.js";

/** Lowers all that `starts` reach. The least goes first, so that none falls twice. Returns those that have fallen. */
function flood({ offsets, neighbours }: Adjacency, values: Float64Array, starts: number[]): number[] {
  const fallen: number[] = [];
  const passOn = (v: number): void => {
    for (let arc = offsets[v], end = offsets[v + 1]; arc < end; arc++) {
      if (values[neighbours[arc]] <= values[v]) continue;
      values[neighbours[arc]] = values[v];
      fallen.push(neighbours[arc]);
    }
  };
  let next = 0;
  for (const start of starts.sort((a, b) => values[a] - values[b])) {
    for (passOn(start); next < fallen.length; next++) passOn(fallen[next]);
  }
  return fallen;
}

async function spreadFrom(shard: ShardView, edges: Adjacency, values: Float64Array): Promise<void> {
  const isMirror = (v: number): boolean => v >= shard.masters;
  for (let starts = Array.from(values.keys()); ;) {
    const fallen = flood(edges, values, starts);
    const lowered = [...(await shard.toMasters(values, min, fallen.filter(isMirror))).reached];
    const { reached, sent } = await shard.toMirrors(values, fallen.filter((v) => !isMirror(v)).concat(lowered));
    if (sent === 0) return;
    starts = [...lowered, ...reached];
  }
}

/** Gives each vertex the least value among its ancestors, for "in", or its descendants. */
export function spreadLeast(graph: Graph, values: Float64Array, over: "in" | "out"): Promise<void> {
  return graph.onEachMachine((shard) => spreadFrom(shard, over === "in" ? shard.out : shard.in, values), [values]);
}
