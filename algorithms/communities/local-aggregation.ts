/**
 * pLA, greedy local aggregation. In each round some clusters are seeds, and each other joins its best neighbour if
 * that is a seed and modularity rises. First the bridges are left out, and then clusters merge across them too.
 */
import { add, type Graph, type LocalIndex, type Subgraph } from "../../src/program/index.js";
import { leastByLabel } from "../support/labels.js";
import type { Level } from "./level.js";
import type { Dendrogram } from "./serial/dendrogram.js";

/** For each cluster, the seed that it joins or else itself. Nothing if no merge at all would raise modularity. */
async function chooseSeeds(
  clusters: Graph,
  volume: Float64Array,
  { total, resolution }: Level,
  isSeed: (cluster: number) => boolean,
): Promise<Int32Array | undefined> {
  const own = (v: LocalIndex): number => clusters.index[v];
  const [name, seed] = [clusters.column(Int32Array, own), clusters.column(Int32Array, own)];
  const [gain, joining] = [clusters.column(Float64Array), clusters.column(Float64Array)];
  const expected = (v: LocalIndex, other: number): number => resolution * (volume[v] / total) * other;
  await clusters.tally({
    over: "all",
    by: name,
    weighted: true,
    alongside: volume,
    apply(v, { size, labels, amounts, alongside }) {
      for (let i = 0; i < size; i++) {
        const surplus = amounts[i] - expected(v, alongside[i]);
        if (surplus > gain[v] || (surplus === gain[v] && surplus > 0 && labels[i] < seed[v]))
          [gain[v], seed[v]] = [surplus, labels[i]];
      }
      if (isSeed(own(v)) || !isSeed(seed[v])) seed[v] = own(v);
    },
  });
  if ((await clusters.reduce(add, (v) => (gain[v] > 0 ? 1 : 0))) === 0) return undefined;
  // Those that join one seed also join each other. Each must bear its half of what that costs.
  await clusters.sumByLabel(seed, (v) => (seed[v] === own(v) ? 0 : volume[v]), joining);
  clusters.update((v) => {
    if (gain[v] <= expected(v, joining[v] - volume[v]) / 2) seed[v] = own(v);
  });
  return seed;
}

export async function localAggregation(
  level: Level,
  pass: number,
  findBridges: () => Promise<Uint8Array>,
): Promise<Dendrogram> {
  const { graph } = level;
  const community = graph.column(Int32Array, (v) => graph.index[v]);
  const [joins, step] = [graph.column(Int32Array, -1), graph.column(Int32Array)];
  let [round, steps] = [0, 0];

  async function aggregate(part: Subgraph): Promise<void> {
    const strength = await part.restrict(level.strength);
    for (let idle = 0; ; round++) {
      const coarse = await part.graph.contract(await part.restrict(community));
      // After a round without a merge fewer try, in case they stood in each other's way.
      const trying = 0.5 ** (1 + (idle % Math.ceil(Math.log2(coarse.graph.vertices + 1))));
      const isSeed = (cluster: number): boolean => graph.random(cluster, (pass << 20) + round) >= trying;
      const seed = await chooseSeeds(coarse.graph, await coarse.total((v) => strength[v]), level, isSeed);
      if (!seed) return;
      const merged = await leastByLabel(graph, await part.expand(await coarse.expand(seed)));
      idle = (await graph.reduce(add, (v) => (merged[v] === community[v] ? 0 : 1))) > 0 ? 0 : idle + 1;
      if (idle === 0) steps++;
      graph.update((v) => {
        if (community[v] === graph.index[v] && merged[v] !== community[v]) [joins[v], step[v]] = [merged[v], steps];
        community[v] = merged[v];
      });
    }
  }

  const bridge = await findBridges();
  await aggregate(await graph.subgraph({ edge: (_source, _weight, _target, e) => !bridge[e] }));
  await aggregate(await graph.subgraph({}));
  return { community, joins, step };
}
