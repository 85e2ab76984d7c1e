/** From a machine's replicas and edges to its shard. */
import { allReduce } from "../../net/collectives.js";
import { swapIntegers } from "../../net/integer-lists.js";
import type { Peers } from "../../net/peers.js";
import type { TrafficKind } from "../../net/traffic.js";
import { addAt, allocateFresh } from "../../runtime/arrays.js";
import { InputError } from "../../runtime/errors.js";
import { arenaFor } from "../arena.js";
import type { EdgeStore } from "../edge-store.js";
import type { GraphFacts } from "../facts.js";
import { UNIT_WEIGHTS } from "../facts.js";
import { type Adjacency, HAS_IN, HAS_OUT, linkedMachines, type Replicas, type Shard } from "../shard.js";
import { checkEdgeCount, directedAdjacency, emptyRows, type Merge, symmetricAdjacency } from "./csr.js";
import { rowsBySource } from "./sort-rows.js";
import { wholeWeightRange } from "./weight-range.js";

export interface LocalEdges {
  /** It is emptied. */
  store: EdgeStore;
  /** Of the whole graph. */
  vertices: number;
  directed: boolean;
  /** Whether there may be any. */
  loops: boolean;
  merge: Merge;
  /** What the exchanges count as. */
  kind: TrafficKind;
  /** From each replica's count of edges here, out and if directed in, to the masters' degrees. Default: all are sent. */
  degrees?(lengths: Int32Array[]): Promise<Int32Array[]>;
}

function weightTotals({ offsets, weights }: Adjacency): [least: number, greatest: number, total: number] {
  const count = offsets[offsets.length - 1];
  if (count === 0) return [Infinity, -Infinity, 0];
  if (!weights) return [1, 1, count];
  let [least, greatest, total] = [weights[0], weights[0], 0];
  for (let e = 0; e < count; e++) {
    if (weights[e] < least) least = weights[e];
    if (weights[e] > greatest) greatest = weights[e];
    total += weights[e];
  }
  return [least, greatest, total];
}

interface Built extends Pick<Shard, "in" | "out" | "arena"> {
  edges: number;
  unequal: number;
  weights: number[];
}

function buildAdjacency(peers: Peers, { store, directed, merge }: LocalEdges, replicas: Replicas): Built {
  // A sum may not fit the narrow type that holds its terms.
  if (merge === "sum" && store.weightType) store.widen(Float64Array);
  const { count, weightType } = store;
  checkEdgeCount(count);
  const vertices = replicas.index.length;
  const { memory } = peers.workspace;
  // The room that duplicates would have taken is never touched, and so costs nothing.
  const arena = arenaFor(replicas, 8 * (vertices + 1) + 2 * count * (4 + (weightType?.BYTES_PER_ELEMENT ?? 0)), memory);
  const allocate = arena?.allocate ?? allocateFresh;
  const empty = emptyRows(allocate, vertices, directed ? count : 2 * count, weightType);
  const { unequal, ...rows } = rowsBySource(store, vertices, merge, { rows: empty, memory });
  peers.workspace.endStage();
  const rest = { arena, unequal, edges: rows.offsets[vertices], weights: weightTotals(rows) };
  // The scratch arrays are in the arena, so that their pages serve the first columns too.
  const scratch = [Int32Array, vertices + 1] as const;
  const place = { memory, region: arena?.region };
  if (directed) {
    const inward = emptyRows(allocate, vertices, rest.edges, weightType);
    return {
      ...memory.using({ scratch }, ({ scratch }) => directedAdjacency(rows, inward, scratch, place), arena?.region),
      ...rest,
    };
  }
  const layout = { starts: scratch, lesser: scratch, greater: scratch };
  const both = memory.using(layout, (arrays) => symmetricAdjacency(rows, arrays, place), arena?.region);
  return { in: both, out: both, ...rest };
}

/** Adds up, for each master, counts that each of its replicas has. They are overwritten. */
export async function wholeCounts(
  peers: Peers,
  kind: TrafficKind,
  replicas: Replicas,
  ...columns: Int32Array[]
): Promise<Int32Array[]> {
  const { masters, mirrorStarts, masterStarts, slotMaster } = replicas;
  const listsFor = (to: number): Int32Array[] =>
    columns.map((counts) => counts.subarray(masters + mirrorStarts[3 * to], masters + mirrorStarts[3 * to + 3]));
  await swapIntegers(peers, kind, listsFor, (from, lists) => {
    for (const [i, parts] of lists.entries()) addAt(columns[i], slotMaster.subarray(masterStarts[3 * from]), parts);
  });
  return columns.map((counts) => counts.slice(0, masters));
}

function rowLengths({ offsets }: Adjacency, lengths: Int32Array = new Int32Array(offsets.length - 1)): Int32Array {
  for (let v = 0; v < lengths.length; v++) lengths[v] = offsets[v + 1] - offsets[v];
  return lengths;
}

/** The masters' degrees in the whole graph: out, and if directed in. */
async function wholeDegrees(
  peers: Peers,
  { directed, kind, degrees }: LocalEdges,
  replicas: Replicas,
  built: Built,
): Promise<Int32Array[]> {
  const lists = directed ? [built.out, built.in] : [built.out];
  if (degrees || peers.machines === 1) {
    const lengths = lists.map((list) => rowLengths(list));
    return degrees?.(lengths) ?? lengths;
  }
  // A machine's memory peaks here. In the arena, the counts take the pages that the build's scratch has left.
  const { length } = replicas.index;
  const { arrays, release } = peers.workspace.memory.lease(
    { counts: [Int32Array, lists.length * length] },
    built.arena?.region,
  );
  const lengths = lists.map((list, i) => rowLengths(list, arrays.counts.subarray(i * length, (i + 1) * length)));
  return wholeCounts(peers, kind, replicas, ...lengths).finally(release);
}

type Measured = Pick<GraphFacts, "edges" | "links" | "duplicatesMerged" | "unequalDuplicates" | "weights" | "quality">;

async function measure(
  peers: Peers,
  request: LocalEdges,
  replicas: Replicas,
  built: Built,
  placed: number,
): Promise<Measured> {
  const { slotEdges } = replicas;
  let [withOut, withIn] = [0, 0];
  for (let slot = 0; slot < slotEdges.length; slot++) {
    if (slotEdges[slot] & HAS_OUT) withOut++;
    if (slotEdges[slot] & HAS_IN) withIn++;
  }
  const linked = linkedMachines(replicas).length;
  const [least, greatest, weight] = built.weights;
  const own = [built.edges, placed, slotEdges.length, withOut, withIn, built.unequal, weight, linked];
  const [edges, read, mirrors, mirrorsWithOutEdges, mirrorsWithInEdges, unequalDuplicates, total, links] =
    await allReduce(peers, request.kind, own);
  const most = await allReduce(peers, request.kind, [built.edges, -least, greatest], Math.max);
  const mean = total / edges;
  return {
    edges,
    links,
    duplicatesMerged: read - edges,
    unequalDuplicates,
    weights: edges === 0 ? UNIT_WEIGHTS : { least: -most[1], mean, greatest: most[2], typical: mean },
    quality: {
      replicationFactor: 1 + mirrors / Math.max(1, request.vertices),
      edgeBalance: edges === 0 ? 1 : (most[0] * peers.machines) / edges,
      ...{ mirrors, mirrorsWithOutEdges, mirrorsWithInEdges },
    },
  };
}

/** The edges are in local indices, an undirected one with its greater end first. */
export async function buildShard(
  peers: Peers,
  replicas: Replicas,
  edges: LocalEdges,
  partitioner: string,
): Promise<Shard> {
  const { store, vertices, directed, loops, merge, kind } = edges;
  const placed = store.count;
  peers.workspace.endStage();
  const built = buildAdjacency(peers, edges, replicas);
  const [outDegree, inDegree = outDegree] = await wholeDegrees(peers, edges, replicas, built);
  peers.workspace.endStage();
  const measured = await measure(peers, edges, replicas, built, placed);
  if (measured.weights.least === -Infinity || measured.weights.greatest === Infinity) {
    throw new InputError("the weights of a merged edge add up to more than a double holds (1.8e308): scale them down");
  }
  const facts = { vertices, directed, loops, parallelEdges: merge === "keep", partitioner, ...measured };
  // The replicas may be another shard's, whose edges these are not.
  const shard: Shard = {
    ...replicas,
    edgeAttributes: undefined,
    facts,
    in: built.in,
    out: built.out,
    inDegree,
    outDegree,
    arena: built.arena,
  };
  facts.weights = await wholeWeightRange(peers, kind, shard);
  return shard;
}
