/** A worker's side of `graph.change`. */

import { GraphView } from "../../engine/graph-view.js";
import { PROTOCOL_RULES } from "../../exchange/protocols.js";
import type { Merge } from "../../graph/build/csr.js";
import { wholeWeightRange } from "../../graph/build/weight-range.js";
import { noSuchVertex, type PackedBatch, unpackBatch } from "../../graph/change/batch.js";
import { type Changed, changeGraph } from "../../graph/change/index.js";
import { dropIds } from "../../graph/change/new-ids.js";
import { EdgeStore } from "../../graph/edge-store.js";
import { findIds, idCount } from "../../graph/ids/vertex-ids.js";
import { type EdgeCounts, takeCensus } from "../../graph/placement/degrees.js";
import { forEachEdge, type Shard } from "../../graph/shard.js";
import type { Peers } from "../../net/peers.js";
import type { Output } from "../../program/algorithm.js";
import type { Graph } from "../../program/graph.js";
import type { GlobalIndex, VertexId } from "../../program/indices.js";
import { InputError } from "../../runtime/errors.js";
import { execute, type LoadedGraph, type Refused } from "../running.js";

export interface ChangeRequest {
  /** Each applies its batch, and then removes the vertices `gone`. */
  stages: { batch: PackedBatch; gone: VertexId[] }[];
  merge: Merge;
}

/** The subgraph of the vertices that stay, as any program could take it. */
async function shardWithout(peers: Peers, graph: LoadedGraph, gone: Set<GlobalIndex>): Promise<Shard> {
  let shard = graph.shard;
  const run = async (whole: Graph): Promise<Output> => {
    const part = await whole.subgraph({ vertex: (v) => !gone.has(whole.index[v]) });
    shard = GraphView.shardOf(part.graph as GraphView);
    return {};
  };
  const observers = { onNotice(): void {}, onProgress(): void {} };
  const settings = { peers, protocol: PROTOCOL_RULES.compact, engine: "sync", seed: 0, checked: true } as const;
  await execute({ ...settings, ...observers }, graph, { name: "change", run }, {});
  const facts = { ...graph.shard.facts, ...shard.facts, weights: await wholeWeightRange(peers, "ingress", shard) };
  return { ...shard, facts, origin: undefined };
}

async function removeVertices(peers: Peers, graph: LoadedGraph, given: VertexId[]): Promise<Changed> {
  const gone = await findIds(peers, graph.ids, given);
  if (gone.includes(-1)) throw new InputError(noSuchVertex(given[gone.indexOf(-1)]));
  const shard = await shardWithout(peers, graph, new Set(gone));
  const { ids, attributes, index } = await dropIds(
    peers,
    { ...graph, index: shard.index },
    Int32Array.from(gone).sort(),
  );
  return { ids, attributes, shard: { ...shard, index }, shift: undefined, size: gone.length, lost: [], gained: [] };
}

/** `graph` stays as it is. With vertices removed, the result has no `shift`. */
export async function applyChange(
  peers: Peers,
  graph: LoadedGraph,
  { stages, merge }: ChangeRequest,
): Promise<Changed | Refused> {
  let changed: Changed | undefined;
  let duplicatesMerged = 0;
  try {
    for (const { batch: packed, gone } of stages) {
      const batch = unpackBatch(peers.workspace, packed);
      if (gone.length === 0 || idCount(batch.ids) > 0) {
        changed = await changeGraph(peers, changed ?? graph, batch, merge);
        duplicatesMerged += changed.shard.facts.duplicatesMerged;
      }
      if (gone.length > 0) changed = await removeVertices(peers, changed ?? graph, gone);
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { refusal: error.message };
  }
  const { shard, shift } = changed as Changed;
  shard.facts.duplicatesMerged = duplicatesMerged;
  return { ...(changed as Changed), shift: stages.length === 1 ? shift : undefined };
}

/** What a partitioner would be told of the graph as it is now. A saved partition keeps that for cutting it again. */
export async function countEdges(peers: Peers, { ids: { starts }, shard }: LoadedGraph): Promise<EdgeCounts> {
  const store = new EdgeStore(undefined);
  forEachEdge(shard, (from, to) => store.push(shard.index[from], shard.index[to], 1));
  const { directed } = shard.facts;
  return (await takeCensus({ peers, kind: "output", starts, directed }, store.pairs())).counts;
}
