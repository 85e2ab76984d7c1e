/** Graphs that a program makes from another. They are cut as the first was, and what moves counts as signals. */
import { type Merge, rowsBySource } from "../graph/adjacency.js";
import { cutGraph } from "../graph/cut.js";
import { EdgeStore } from "../graph/edge-store.js";
import { orient } from "../graph/placement.js";
import { RankBitmap } from "../graph/rank-bitmap.js";
import { forEachEdge, HAS_ANY, type Shard } from "../graph/shard.js";
import type { Scene } from "./run.js";
import { refresh } from "./tally.js";

type Shape = { vertices: number; directed: boolean; loops: boolean; merge: Merge };

async function cutDerived({ run }: Scene, store: EdgeStore, shape: Shape): Promise<Shard> {
  const { peers, seed, pick } = run.settings;
  return (await cutGraph(peers, { store, ...shape, seed, pick, kind: "signal" })).shard;
}

/** Returns nothing when the shard's own edges will do. */
export async function undirectedShard(scene: Scene, weight: "one" | "directions" | "sum"): Promise<Shard | undefined> {
  const { facts, index } = scene.shard;
  if (!facts.directed && !facts.loops && !facts.parallelEdges) return undefined;
  const weighted = weight === "sum" || (weight === "directions" && facts.directed);
  const store = new EdgeStore(weighted ? (weight === "sum" ? Float64Array : Uint8Array) : undefined);
  forEachEdge(scene.shard, (from, to, own, copy) => {
    if (from !== to && (weight === "sum" || !copy)) store.push(index[from], index[to], weight === "sum" ? own : 1);
  });
  return cutDerived(scene, store, { vertices: facts.vertices, directed: false, loops: false, merge: "sum" });
}

export interface Contracted {
  shard: Shard;
  /** Each master's global index in the contracted graph. */
  group: Int32Array;
}

export async function contractShard(scene: Scene, label: Int32Array): Promise<Contracted> {
  const { shard, links } = scene;
  const { vertices, directed } = shard.facts;
  await refresh(scene, [label], HAS_ANY);
  const stray = label.find((value) => value < 0 || value >= vertices);
  if (stray !== undefined) throw new Error(`the label ${stray} is not a global index`);
  const labels = new RankBitmap(Math.max(0, vertices - 1));
  labels.add(label);
  await labels.unite(links.peers, "signal");
  const group = label.slice();
  labels.renumber(group);

  // Most edges fall together, so they are merged here before any is sent.
  const store = new EdgeStore(Float64Array);
  forEachEdge(shard, (from, to, weight) => store.push(group[from], group[to], weight));
  if (!directed) for (const ends of store.pairs()) orient(ends);
  const { offsets, neighbours, weights } = rowsBySource(store, labels.size, "sum");
  for (let v = 0; v < labels.size; v++) {
    for (let e = offsets[v]; e < offsets[v + 1]; e++) store.push(v, neighbours[e], (weights as Float64Array)[e]);
  }
  const coarse = await cutDerived(scene, store, { vertices: labels.size, directed, loops: true, merge: "sum" });
  return { shard: coarse, group: group.subarray(0, shard.masters) };
}
