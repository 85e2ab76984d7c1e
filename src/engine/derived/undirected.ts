/**
 * The simple undirected graph beneath a shard. No edge moves and the replicas stay. Only a pair that is joined in
 * both directions, on two machines, needs a word: it is found on the master of its end of lesser degree.
 */
import { type Lists, swapLists } from "../../exchange/lists.js";
import { buildShard } from "../../graph/build/build-shard.js";
import { rowsBySource } from "../../graph/build/sort-rows.js";
import { EdgeStore } from "../../graph/edge-store.js";
import { VertexSet } from "../../graph/ids/vertex-set.js";
import type { Adjacency } from "../../graph/shard.js";
import { forEachEdge, HAS_ANY, type Replicas, type Shard } from "../../graph/shard.js";
import type { StepContext } from "../step-context.js";
import { withMergedRows } from "./merged-rows.js";

/** Stands for the weight of an edge that another machine keeps. A sum of real weights can be infinite. */
const ELSEWHERE = Number.NaN;

type Merge = "sum" | "least";
type Pairs = Adjacency & { weights: Float64Array };

/** Each pair of neighbours here, once, in the row of its end of lesser degree. */
function localPairs({ shard, links }: StepContext, weighted: boolean, merge: Merge): Pairs {
  const { rank } = shard;
  const store = new EdgeStore(Float64Array);
  forEachEdge(shard, (from, to, weight, copy) => {
    if (from === to || (copy && !weighted)) return;
    if (rank[from] > rank[to]) store.push(from, to, weighted ? weight : 1);
    else store.push(to, from, weighted ? weight : 1);
  });
  return rowsBySource(store, rank.length, merge, { memory: links.peers.workspace.memory }) as Pairs;
}

/** For each mirror, its pairs whose other end has other replicas too, by that end's rank, and where each pair is. */
function sharedPairs(
  { masters, rank, slotOffsets }: Shard,
  { offsets, neighbours, weights }: Pairs,
): [Lists, Int32Array] {
  const rows = new Int32Array(rank.length - masters + 1);
  const places = new Int32Array(offsets[rank.length] - offsets[masters]);
  let count = 0;
  for (let v = masters; v < rank.length; v++) {
    for (let e = offsets[v]; e < offsets[v + 1]; e++) {
      const u = neighbours[e];
      if (u >= masters || slotOffsets[u + 1] > slotOffsets[u]) places[count++] = e;
    }
    rows[v - masters + 1] = count;
  }
  const shared = places.subarray(0, count);
  return [
    {
      offsets: rows,
      keys: shared.map((e) => rank[neighbours[e]]),
      fields: [Float64Array.from(shared, (e) => weights[e])],
    },
    shared,
  ];
}

/** Gives a pair's whole weight to the first replica that has it. Returns the mirrors' entries that changed, by place. */
function settle(
  { shard, links }: StepContext,
  own: Pairs,
  { offsets, keys, fields: [weights] }: Lists,
  merge: Merge,
): Lists {
  const combine = merge === "least" ? Math.min : (a: number, b: number): number => a + b;
  const { masters, slotOffsets, slots } = shard;
  // The far ends are told apart by their places among the ranks that are known here.
  const known = new VertexSet(links.peers.workspace, shard.facts.vertices, [shard.rank, keys]);
  const rank = known.placesOf(shard.rank);
  known.toPlaces([keys]);
  /** For the master in hand: who has the pair with each end, as a place in `own` or, inverted, among the mirrors'. */
  const [holder, heldFor] = [new Int32Array(known.size), new Int32Array(known.size).fill(-1)];
  const changed = new Uint8Array(keys.length);
  for (let v = 0; v < masters; v++) {
    for (let e = own.offsets[v]; e < own.offsets[v + 1]; e++) {
      holder[rank[own.neighbours[e]]] = e;
      heldFor[rank[own.neighbours[e]]] = v;
    }
    for (let k = slotOffsets[v]; k < slotOffsets[v + 1]; k++) {
      for (let e = offsets[slots[k]]; e < offsets[slots[k] + 1]; e++) {
        if (heldFor[keys[e]] !== v) {
          holder[keys[e]] = ~e;
          heldFor[keys[e]] = v;
          continue;
        }
        const first = holder[keys[e]];
        if (first >= 0) own.weights[first] = combine(own.weights[first], weights[e]);
        else {
          const whole = combine(weights[~first], weights[e]);
          if (whole !== weights[~first]) changed[~first] = 1;
          weights[~first] = whole;
        }
        weights[e] = ELSEWHERE;
        changed[e] = 1;
      }
    }
  }
  const changes = { offsets: new Int32Array(offsets.length), keys, fields: [weights] };
  for (let slot = 0, count = 0; slot + 1 < offsets.length; changes.offsets[++slot] = count) {
    for (let e = offsets[slot]; e < offsets[slot + 1]; e++) {
      if (!changed[e]) continue;
      keys[count] = e - offsets[slot];
      weights[count++] = weights[e];
    }
  }
  return changes;
}

async function joinAcrossMachines(context: StepContext, pairs: Pairs, merge: Merge): Promise<void> {
  const { shard, links } = context;
  const route = { edges: HAS_ANY, rowOf: (slot: number): number => slot };
  const [shared, places] = sharedPairs(shard, pairs);
  const theirs = await swapLists(links, shared, { ...route, from: "mirrors", ascending: false });
  const { offsets, keys, fields } = await swapLists(links, settle(context, pairs, theirs, merge), {
    ...route,
    from: "masters",
    ascending: true,
  });
  for (let slot = 0; slot < links.mirrors; slot++) {
    for (let e = offsets[slot]; e < offsets[slot + 1]; e++)
      pairs.weights[places[shared.offsets[slot] + keys[e]]] = fields[0][e];
  }
}

/** The same replicas, all in the class that has edges both ways. */
function bothWays(shard: Shard): Replicas {
  /** A machine has three classes in a row. The middle one grows to hold the first and the last. */
  const widen = (starts: Int32Array): Int32Array => {
    const widened = starts.slice();
    for (let first = 0; first + 3 < starts.length; first += 3) {
      widened[first + 1] = starts[first];
      widened[first + 2] = starts[first + 3];
    }
    return widened;
  };
  const slotEdges = new Uint8Array(shard.slotEdges.length).fill(HAS_ANY);
  return { ...shard, mirrorStarts: widen(shard.mirrorStarts), masterStarts: widen(shard.masterStarts), slotEdges };
}

/** Returns nothing when the shard's own edges will do. */
export async function undirectedShard(
  context: StepContext,
  weight: "one" | "directions" | Merge,
): Promise<Shard | undefined> {
  const { shard, links } = context;
  const { vertices, directed, loops, parallelEdges, partitioner } = shard.facts;
  if (!directed && !loops && !parallelEdges) return undefined;
  if (weight === "one" && links.peers.machines === 1)
    return withMergedRows(shard, bothWays(shard), links.peers.workspace.memory);
  const weighted = weight === "sum" || weight === "least";
  const merge = weight === "least" || weight === "one" ? "least" : "sum";
  const pairs = localPairs(context, weighted, merge);
  if (directed) await joinAcrossMachines(context, pairs, merge);

  const store = new EdgeStore(weighted ? Float64Array : weight === "directions" && directed ? Uint8Array : undefined);
  const { offsets, neighbours, weights } = pairs;
  for (let v = 0; v + 1 < offsets.length; v++) {
    for (let e = offsets[v]; e < offsets[v + 1]; e++) {
      if (!Number.isNaN(weights[e])) store.push(Math.max(v, neighbours[e]), Math.min(v, neighbours[e]), weights[e]);
    }
  }
  // Each pair is here once, so nothing merges.
  const edges = { store, vertices, directed: false, loops: false, merge: "least", kind: "gather" } as const;
  return buildShard(links.peers, bothWays(shard), edges, partitioner);
}
