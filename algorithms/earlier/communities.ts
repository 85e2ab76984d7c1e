/**
 * `communities` up to checkpoint version 3. Louvain's method took a superstep for every quarter of a sweep, on every level.
 * pLA found the bridges anew in each pass, by a spanning tree.
 */
import { add } from "../../src/program/index.js";
import type { Methods } from "../communities/communities.js";
import { bestMove, type Level, levelOf } from "../communities/level.js";
import { localAggregation } from "../communities/local-aggregation.js";
import { blocksByTree } from "../structure/blocks/by-tree.js";

const PARTS = 4;
const MOST_SWEEPS = 24;
const LEAST_GAIN = 1e-5;

async function moveVertices(level: Level, community: Int32Array, seed: number): Promise<void> {
  const { graph, strength, total } = level;
  const [volume, gained] = [graph.column(Float64Array), graph.column(Float64Array)];
  for (let sweep = 0; sweep < MOST_SWEEPS && total > 0; sweep++) {
    for (let part = 0; part < PARTS; part++) {
      await graph.sumByLabel(community, (v) => strength[v], volume);
      await graph.tally({
        over: "all",
        by: community,
        weighted: true,
        alongside: volume,
        where: (vertex) => Math.floor(graph.random(vertex, seed * MOST_SWEEPS + sweep) * PARTS) === part,
        apply(v, counts) {
          const [target, gain] = bestMove(level, v, community[v], volume[v], counts);
          gained[v] = gain;
          if (gain > 0) community[v] = target;
        },
      });
    }
    if ((await graph.reduce(add, (v) => gained[v])) < LEAST_GAIN) return;
  }
}

async function louvain(level: Level, seed: number): Promise<Int32Array> {
  const { graph, resolution } = level;
  const moved = graph.column(Int32Array, (v) => graph.index[v]);
  await moveVertices(level, moved, seed);
  const pieces = await graph.unite(moved);
  const coarse = await graph.contract(pieces);
  if (coarse.graph.vertices === graph.vertices) return pieces;
  const community = await coarse.expand(await louvain(await levelOf(coarse.graph, resolution), seed));
  await moveVertices(level, community, seed);
  return graph.unite(community);
}

export const METHODS_OF_VERSION_3: Methods = {
  louvain: ({ level, bestOfPasses }) => bestOfPasses(async (pass) => ({ community: await louvain(level, pass) })),
  pla: ({ level, bestOfPasses }) =>
    bestOfPasses((pass) => localAggregation(level, pass, async () => (await blocksByTree(level.graph)).bridge)),
};
