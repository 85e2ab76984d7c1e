/**
 * Matches by shared neighbours. A machine asks once for the neighbours of its seekers' neighbours. They come in
 * batches, each with a share of the vertices that can be matched, so a pair's whole sum is made in one batch, on the
 * seeker's master, and in the order of the shared neighbours. It is therefore the same on any cut.
 */
import { copyRow, emptyLists } from "../../../exchange/whole-rows.js";
import { VertexSet } from "../../../graph/ids/vertex-set.js";
import { HAS_ANY } from "../../../graph/shard.js";
import type { NeighbourMatching } from "../../../program/neighbourhoods.js";
import { refresh } from "../../refresh.js";
import { countBatches, fetchRows, fetchTerms, masterMachines, request } from "./far-rows.js";
import { forEachSeeker, neighboursOf, type Search } from "./search.js";

export async function matchByNeighbours(
  search: Search,
  { shared, alongside, score }: NeighbourMatching,
): Promise<void> {
  const { context, seekers, best, unlinked } = search;
  const { shard, run } = context;
  const { vertices, directed, loops, parallelEdges } = shard.facts;
  if (directed || loops || parallelEdges) throw new Error("a matching by neighbours needs a graph from undirected()");
  const terms = new Float64Array(shard.masters);
  for (let v = 0; v < shard.masters; v++) {
    terms[v] = shared(v);
    if (!(terms[v] >= 0))
      throw new Error(`shared must return a number that is at least 0, and it returned ${shared(v)}`);
  }
  const carried = alongside ? [alongside] : [];
  if (alongside) await refresh(context, carried, HAS_ANY);
  const own = await neighboursOf(context, [...carried, masterMachines(shard, run.peers.self)]);
  const requests = await request(search, own);
  // The rows of the vertices that join no pair go out empty.
  const sizes = new Int32Array(shard.masters + 1);
  for (let v = 0; v < shard.masters; v++) sizes[v + 1] = terms[v] > 0 ? own.offsets[v + 1] - own.offsets[v] : 0;
  const offered = emptyLists(sizes, carried.length);
  const whole = { ...own, fields: own.fields.slice(0, -1) };
  for (let v = 0, at = 0; v < shard.masters; v++) if (terms[v] > 0) at = copyRow(whole, v, offered, at);
  const termOf = await fetchTerms(context, terms, requests);

  const batches = await countBatches(context, offered, requests);
  for (let batch = 0; batch < batches; batch++) {
    const { offsets, keys, fields } = await fetchRows(context, offered, requests, [batch, batches]);
    const known = new VertexSet(run.peers.workspace, vertices, [keys]);
    known.toPlaces([keys]);
    const [members, values] = [known.members(), new Float64Array(known.size)];
    if (alongside) for (let x = 0; x < keys.length; x++) values[keys[x]] = fields[0][x];
    const [sums, touched] = [new Float64Array(known.size), new Int32Array(known.size + 1)];
    const leaveOut = (vertex: number): void => {
      const place = known.placeOf(vertex);
      if (place >= 0) sums[place] = 0;
    };
    await forEachSeeker(search, [batch, batches], (row) => {
      const v = seekers[row];
      const [first, end] = [own.offsets[v], own.offsets[v + 1]];
      let [count, paths] = [0, 0];
      for (let x = first; x < end; x++) {
        const through = requests.rowOf[x];
        count = addAlong(keys, offsets[through], offsets[through + 1], termOf[through], sums, touched, count);
        paths += offsets[through + 1] - offsets[through];
      }
      leaveOut(shard.index[v]);
      if (unlinked) for (let x = first; x < end; x++) leaveOut(own.keys[x]);
      const value = alongside ? alongside[v] : 0;
      for (let i = 0, bar = best.bar(row); i < count; i++) {
        const place = touched[i];
        const sum = sums[place];
        if (sum === 0) continue;
        sums[place] = 0;
        const offer = score ? score(sum, value, values[place]) : sum;
        if (!(offer >= bar)) continue;
        best.offer(row, members[place], offer);
        bar = best.bar(row);
      }
      return paths;
    });
  }
}

/** Adds `term` to the sums of `keys[from]` up to `keys[to]`, and lists those that were 0. Returns the list's length. */
function addAlong(
  keys: Int32Array,
  from: number,
  to: number,
  term: number,
  sums: Float64Array,
  touched: Int32Array,
  listed: number,
): number {
  let count = listed;
  for (let x = from; x < to; x++) {
    const place = keys[x];
    touched[count] = place;
    count += +(sums[place] === 0);
    sums[place] += term;
  }
  return count;
}
