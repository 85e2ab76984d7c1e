/**
 * `sumAmongNeighbours`: a gather over the edges between a vertex's neighbours. Three mutual neighbours are found once,
 * on the machine that has the edge between the two of lowest degree, by intersecting their sets of higher neighbours.
 * Only the sets of vertices with mirrors travel.
 */
import { sumByKey } from "../../../exchange/keyed-sums.js";
import { wholeCounts } from "../../../graph/build/build-shard.js";
import { allReduce } from "../../../net/collectives.js";
import { concat, firstAtLeast, picked } from "../../../runtime/arrays.js";
import type { StepContext } from "../../step-context.js";
import { type Credits, NeighbourSets } from "./sets.js";

/** A machine holds about as many entries of sets at once as it has arcs, but within these bounds. */
const BATCH_ENTRIES = { least: 1 << 16, most: 1 << 25 };

async function countBatches({ shard, links }: StepContext, sets: NeighbourSets): Promise<number> {
  const { peers } = links;
  const { edges } = shard.facts;
  const { least, most } = BATCH_ENTRIES;
  const perBatch = Math.min(peers.machines * most, Math.max(peers.machines * least, 2 * edges));
  // No machine holds an edge's entry twice.
  if (peers.machines * edges <= perBatch) return 1;
  const [sizes] = await wholeCounts(peers, "gather", shard, sets.sizes());
  let entries = 0;
  for (let v = 0; v < sizes.length; v++) entries += sizes[v] * (1 + shard.slotOffsets[v + 1] - shard.slotOffsets[v]);
  const [all] = await allReduce(peers, "control", [entries]);
  return Math.max(1, Math.ceil(all / perBatch));
}

export async function sumAmongNeighbours(
  context: StepContext,
  term: (weight: number) => number,
  into: Float64Array,
): Promise<void> {
  const { shard, links, run } = context;
  const { vertices, directed, loops, parallelEdges } = shard.facts;
  if (directed || loops || parallelEdges) throw new Error("sumAmongNeighbours needs a graph from undirected()");
  const { weights } = shard.out;
  using sets = new NeighbourSets(context, weights && Float64Array.from(weights, (weight) => term(weight)));
  const batches = await countBatches(context, sets);
  const others: Credits[] = [];
  for (let batch = 0; batch < batches; batch++) {
    sets.collect(batch, batches);
    await sets.share();
    others.push(sets.intersect());
    run.meter.edgesExamined += shard.out.neighbours.length;
    run.fraction = (batch + 1) / batches;
    run.endSuperstep(shard.masters);
  }

  // The highest of three need have no replica where they were found, so credit travels by rank, not by link.
  const [shared, earned] = sets.shared();
  const ranks = concat(Int32Array, [picked(shard.rank, shared), ...others.map(([ranks]) => ranks)]);
  const amounts = concat(Float64Array, [earned, ...others.map(([, amounts]) => amounts)]);
  const totals = await sumByKey(links, ranks, amounts, vertices);
  into.set(sets.earned.subarray(0, shard.masters));
  for (let i = 0, masters = firstAtLeast(shared, shard.masters); i < masters; i++) into[shared[i]] += totals[i];
  const scale = weights ? 1 : term(1);
  if (scale !== 1) for (let v = 0; v < shard.masters; v++) into[v] *= scale;
}
