/**
 * A gather over the edges between a vertex's neighbours. Three mutual neighbours are found once, on the machine
 * that has the edge between the two of lowest degree, by intersecting their sets of higher neighbours.
 */
import { sumByKey } from "../exchange/keyed-sums.js";
import type { Lists } from "../exchange/lists.js";
import { wholeCounts } from "../graph/build.js";
import { abandon } from "../graph/memory.js";
import type { Shard } from "../graph/shard.js";
import { allReduce } from "../net/collectives.js";
import { byRank, countHigher, higherNeighbours } from "./neighbour-sets.js";
import type { Scene } from "./run.js";

/** A machine holds about this many entries of sets at once, or as many as it has arcs if that is more. */
const BATCH_ENTRIES = 1 << 16;

/** Counts, by rank, the closed triples whose middle vertex is `v`. Only `marks` needs to be all zero. */
function countAt(
  v: number,
  { out, rank }: Shard,
  { offsets, keys }: Lists,
  marks: Uint8Array,
  credit: Float64Array,
  hits: Int32Array,
): void {
  const first = offsets[v];
  const end = offsets[v + 1];
  if (first === end) return;
  for (let k = first; k < end; k++) marks[keys[k]] = 1;
  const highest = keys[end - 1];
  let total = 0;
  for (let e = out.offsets[v], last = out.offsets[v + 1]; e < last; e++) {
    const u = out.neighbours[e];
    if (rank[u] <= rank[v]) continue;
    let common = 0;
    for (let k = offsets[u], stop = offsets[u + 1]; k < stop; k++) {
      const w = keys[k];
      if (w > highest) break;
      // Without a branch: a third of these tests succeed, in no pattern.
      const marked = marks[w];
      common += marked;
      hits[w] += marked;
    }
    credit[rank[u]] += common;
    total += common;
  }
  credit[rank[v]] += total;
  for (let k = first; k < end; k++) {
    credit[keys[k]] += hits[keys[k]];
    hits[keys[k]] = 0;
    marks[keys[k]] = 0;
  }
}

/** As `countAt`, but each vertex is credited with the term of the edge opposite. `places` must be all zero. */
function weighAt(
  v: number,
  { out, rank }: Shard,
  { offsets, keys, fields }: Lists,
  terms: Float64Array,
  credit: Float64Array,
  places: Int32Array,
): void {
  const [term] = fields;
  if (offsets[v] === offsets[v + 1]) return;
  for (let k = offsets[v]; k < offsets[v + 1]; k++) places[keys[k]] = k + 1;
  for (let e = out.offsets[v]; e < out.offsets[v + 1]; e++) {
    const u = out.neighbours[e];
    if (rank[u] <= rank[v]) continue;
    for (let k = offsets[u]; k < offsets[u + 1] && keys[k] < rank[v]; k++) {
      const place = places[keys[k]];
      if (place === 0) continue;
      credit[keys[k]] += terms[e];
      credit[rank[v]] += term[k];
      credit[rank[u]] += term[place - 1];
    }
  }
  for (let k = offsets[v]; k < offsets[v + 1]; k++) places[keys[k]] = 0;
}

async function countBatches({ shard, links }: Scene, order: Int32Array): Promise<number> {
  const { peers } = links;
  const sizes = await wholeCounts(peers, "gather", shard, countHigher(shard, order).subarray(1));
  let entries = 0;
  for (let v = 0; v < sizes.length; v++) entries += sizes[v] * (1 + shard.slotOffsets[v + 1] - shard.slotOffsets[v]);
  const [all] = await allReduce(peers, "control", [entries]);
  return Math.max(1, Math.ceil(all / Math.max(peers.machines * BATCH_ENTRIES, 2 * shard.facts.edges)));
}

export async function sumAmongNeighbours(
  scene: Scene,
  term: (weight: number) => number,
  into: Float64Array,
): Promise<void> {
  const { shard, links, run } = scene;
  const { vertices, directed, loops, parallelEdges } = shard.facts;
  if (directed || loops || parallelEdges) throw new Error("sumAmongNeighbours needs a graph from undirected()");
  const { weights } = shard.out;
  const terms = weights && Float64Array.from(weights, (weight) => term(weight));
  const order = byRank(shard);
  const batches = await countBatches(scene, order);
  const [credit, marks, scratch] = [new Float64Array(vertices), new Uint8Array(vertices), new Int32Array(vertices)];
  for (let batch = 0; batch < batches; batch++) {
    const sets = await higherNeighbours(
      scene,
      order.filter((w) => shard.rank[w] % batches === batch),
      terms,
    );
    for (let v = 0; v < order.length; v++) {
      if (terms) weighAt(v, shard, sets, terms, credit, scratch);
      else countAt(v, shard, sets, marks, credit, scratch);
    }
    run.meter.edgesExamined += shard.out.neighbours.length;
    run.fraction = (batch + 1) / batches;
    run.endSuperstep(shard.masters);
    abandon(sets.keys.byteLength);
  }

  // The highest of three need have no replica where they were found, so credit travels by rank, not by link.
  for (let v = 0; v < shard.masters; v++) marks[shard.rank[v]] = 1;
  let count = 0;
  for (let rank = 0; rank < vertices; rank++) {
    if (!marks[rank] && credit[rank] === 0) continue;
    scratch[count] = rank;
    credit[count++] = credit[rank];
  }
  const totals = await sumByKey(links, scratch.subarray(0, count), credit, vertices);
  for (let i = 0; i < count; i++) credit[scratch[i]] = totals[i];
  const scale = terms ? 1 : term(1);
  for (let v = 0; v < shard.masters; v++) into[v] = scale * credit[shard.rank[v]];
}
