/** Makes a graph with one vertex for each label of another. What moves for it counts as signals. */

import { rowsBySource } from "../../graph/build/sort-rows.js";
import { cutGraph } from "../../graph/cut.js";
import { EdgeStore } from "../../graph/edge-store.js";
import { renumber } from "../../graph/ids/renumber.js";
import { VertexSet } from "../../graph/ids/vertex-set.js";
import { forEachEdge, HAS_ANY, type Shard } from "../../graph/shard.js";
import { allReduce } from "../../net/collectives.js";
import type { Partitioner } from "../../program/partitioner.js";
import { evenStarts } from "../../runtime/arrays.js";
import { hash } from "../../runtime/hash.js";
import { mostOnOneMachine } from "../collect.js";
import { refresh } from "../refresh.js";
import type { StepContext } from "../step-context.js";

/** A contracted graph is small and short-lived, so its cut should cost little: an edge follows its end of lesser degree. */
const BY_LESSER_END: Partitioner = {
  name: "contraction",
  allDegrees: false,
  labelVertices: (_, { inDegree, outDegree }) => inDegree.map((degree, v) => degree + outDegree[v]),
  place({ machines, seed }) {
    return (source, target, sourceDegree, targetDegree) =>
      hash(sourceDegree <= targetDegree ? source : target, seed) % machines;
  },
};

const ON_ONE_MACHINE: Partitioner = { name: "contraction", allDegrees: false, place: () => () => 0 };

export interface Contracted {
  shard: Shard;
  /** Each master's global index in the contracted graph. */
  group: Int32Array;
}

export async function contractShard(
  context: StepContext,
  label: Int32Array,
  gatherSmall: boolean,
): Promise<Contracted> {
  const { shard, links } = context;
  const { vertices, directed } = shard.facts;
  await refresh(context, [label], HAS_ANY);
  const stray = label.find((value) => value < 0 || value >= vertices);
  if (stray !== undefined) throw new Error(`the label ${stray} is not a global index`);
  const group = label.slice();
  const { count } = await renumber(links.peers, "signal", vertices, [group]);

  // Most edges fall together, so they are merged here before any is sent.
  const touched = new VertexSet(links.peers.workspace, count, [group]);
  const [groups, place] = [touched.members(), touched.placesOf(group)];
  const store = new EdgeStore(Float64Array);
  forEachEdge(shard, (from, to, weight) => {
    if (directed || place[from] <= place[to]) store.push(place[from], place[to], weight);
    else store.push(place[to], place[from], weight);
  });
  const { offsets, neighbours, weights } = rowsBySource(store, groups.length, "sum", {
    memory: links.peers.workspace.memory,
  });
  for (let v = 0; v < groups.length; v++) {
    for (let e = offsets[v]; e < offsets[v + 1]; e++)
      store.push(groups[v], groups[neighbours[e]], (weights as Float64Array)[e]);
  }
  const small = gatherSmall && (await allReduce(links.peers, "control", [store.count]))[0] <= mostOnOneMachine(context);
  const starts = evenStarts(count, links.peers.machines);
  const shape = { starts, directed, loops: true, merge: "sum", kind: "signal" } as const;
  const { seed } = context.run.settings;
  const coarse = await cutGraph(links.peers, {
    store,
    ...shape,
    seed,
    pick: async () => ({ partitioner: small ? ON_ONE_MACHINE : BY_LESSER_END }),
  });
  return { shard: coarse.shard, group: group.subarray(0, shard.masters) };
}
