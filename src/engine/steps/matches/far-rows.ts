/** Brings a machine the neighbours of its seekers' neighbours, from those neighbours' masters. */
import type { Lists } from "../../../exchange/lists.js";
import { copyRow, emptyLists } from "../../../exchange/whole-rows.js";
import { VertexSet } from "../../../graph/ids/vertex-set.js";
import type { Shard } from "../../../graph/shard.js";
import { allReduce, allToAll } from "../../../net/collectives.js";
import { Decoder, Encoder } from "../../../net/encoding.js";
import { swapIntegers } from "../../../net/integer-lists.js";
import { concat, inverse, picked } from "../../../runtime/arrays.js";
import { route } from "../../../runtime/routing.js";
import type { StepContext } from "../../step-context.js";
import type { Search } from "./search.js";

/** A machine is sent about as many entries at once as it has arcs, but may always have this many. */
const LEAST_BATCH = 1 << 16;

/** The machine of each replica's master. */
export function masterMachines({ index, masters, mirrorStarts }: Shard, self: number): Uint8Array {
  const machineOf = new Uint8Array(index.length).fill(self);
  for (let first = 0; first + 3 < mirrorStarts.length; first += 3)
    machineOf.fill(first / 3, masters + mirrorStarts[first], masters + mirrorStarts[first + 3]);
  return machineOf;
}

/** Who reads whose neighbours. */
interface Requests {
  /** By machine, the masters here whose rows it is sent. */
  asked: Int32Array[];
  /** By machine, how many rows it sends. They are numbered in that order. */
  counts: number[];
  /** For each entry of a seeker's own row, the number of the row that it leads to. */
  rowOf: Int32Array;
}

/** The last field of the masters' own rows is from `masterMachines`. */
export async function request({ context, seekers }: Search, { offsets, keys, fields }: Lists): Promise<Requests> {
  const { peers } = context.run;
  const { index, masters, facts } = context.shard;
  const entries = new Int32Array(seekers.reduce((count, v) => count + offsets[v + 1] - offsets[v], 0));
  for (let row = 0, at = 0; row < seekers.length; row++)
    for (let x = offsets[seekers[row]]; x < offsets[seekers[row] + 1]; x++) entries[at++] = x;
  const places = picked(keys, entries);
  const wanted = new VertexSet(peers.workspace, facts.vertices, [places]);
  wanted.toPlaces([places]);
  const machineOf = new Uint8Array(wanted.size);
  for (let i = 0; i < entries.length; i++) machineOf[places[i]] = fields[fields.length - 1][entries[i]];
  const routes = route(wanted.size, peers.machines, (place) => machineOf[place]);
  const [members, rowAt, rowOf] = [wanted.members(), inverse(routes.order), new Int32Array(keys.length)];
  for (let i = 0; i < entries.length; i++) rowOf[entries[i]] = rowAt[places[i]];

  const own = new VertexSet(peers.workspace, facts.vertices, [index.subarray(0, masters)]);
  const masterAt = inverse(own.placesOf(index.subarray(0, masters)));
  const asked: Int32Array[] = [];
  await swapIntegers(
    peers,
    "signal",
    (to) => [picked(members, routes.to(to))],
    (from, [vertices]) => {
      asked[from] = picked(masterAt, own.placesOf(vertices));
    },
  );
  return { asked, counts: asked.map((_, machine) => routes.to(machine).length), rowOf };
}

/** The entries of some rows whose keys are in a batch. */
function rowsInBatch({ offsets, keys, fields }: Lists, rows: Int32Array, [batch, batches]: [number, number]): Lists {
  const sizes = new Int32Array(rows.length + 1);
  for (let i = 0; i < rows.length; i++)
    for (let x = offsets[rows[i]]; x < offsets[rows[i] + 1]; x++) if (keys[x] % batches === batch) sizes[i + 1]++;
  const part = emptyLists(sizes, fields.length);
  for (let i = 0, at = 0; i < rows.length; i++) {
    for (let x = offsets[rows[i]]; x < offsets[rows[i] + 1]; x++) {
      if (keys[x] % batches !== batch) continue;
      for (let field = 0; field < fields.length; field++) part.fields[field][at] = fields[field][x];
      part.keys[at++] = keys[x];
    }
  }
  return part;
}

/** The rows that this machine asked for. A key travels as its distance, in batches, from the one before. */
export async function fetchRows(
  { run: { peers }, links }: StepContext,
  offered: Lists,
  { asked, counts }: Requests,
  [batch, batches]: [number, number],
): Promise<Lists> {
  const out = new Encoder(peers.workspace, links.protocol);
  const received = await allToAll(peers, "signal", (to) => {
    if (to === peers.self || asked[to].length === 0) return undefined;
    const { offsets, keys, fields } = rowsInBatch(offered, asked[to], [batch, batches]);
    for (let row = 0; row + 1 < offsets.length; row++)
      for (let x = offsets[row + 1] - 1; x >= offsets[row]; x--)
        keys[x] = (keys[x] - (x > offsets[row] ? keys[x - 1] : batch)) / batches;
    out.integers(offsets);
    out.numbers(keys, Int32Array);
    for (const field of fields) out.numbers(field, Float64Array);
    return { body: out.take(), records: asked[to].length };
  });
  const parts = received.map(({ from, body }): Lists => {
    if (from === peers.self || counts[from] === 0)
      return rowsInBatch(offered, asked[from].subarray(0, counts[from]), [batch, batches]);
    const read = new Decoder(peers.workspace, body, links.protocol);
    const offsets = read.integers();
    const keys = read.numbers(new Int32Array(offsets[counts[from]]), Int32Array);
    for (let row = 0; row < counts[from]; row++)
      for (let x = offsets[row]; x < offsets[row + 1]; x++)
        keys[x] = keys[x] * batches + (x > offsets[row] ? keys[x - 1] : batch);
    return {
      offsets,
      keys,
      fields: offered.fields.map(() => read.numbers(new Float64Array(keys.length), Float64Array)),
    };
  });
  if (parts.length === 1) return parts[0];
  const sizes = parts.map(({ offsets }) => offsets.subarray(1).map((end, row) => end - offsets[row]));
  const rows = emptyLists(concat(Int32Array, [Int32Array.of(0), ...sizes]), offered.fields.length);
  let at = 0;
  for (const [from, part] of parts.entries())
    for (let row = 0; row < counts[from]; row++) at = copyRow(part, row, rows, at);
  return rows;
}

export async function countBatches(
  { run, shard }: StepContext,
  { offsets }: Lists,
  { asked }: Requests,
): Promise<number> {
  const sent = asked.map((rows) => rows.reduce((entries, v) => entries + offsets[v + 1] - offsets[v], 0));
  const most = Math.max(...(await allReduce(run.peers, "control", sent)));
  return Math.max(1, Math.ceil(most / Math.max(LEAST_BATCH, (2 * shard.facts.edges) / run.peers.machines)));
}

/** The term of each row that this machine asked for. */
export async function fetchTerms(
  { run, links }: StepContext,
  terms: Float64Array,
  requests: Requests,
): Promise<Float64Array> {
  const { peers } = run;
  const out = new Encoder(peers.workspace, links.protocol);
  const received = await allToAll(peers, "signal", (to) => {
    out.numbers(picked(terms, requests.asked[to]), Float64Array);
    return { body: out.take(), records: requests.asked[to].length };
  });
  const parts = received.map(({ from, body }) =>
    new Decoder(peers.workspace, body, links.protocol).numbers(new Float64Array(requests.counts[from]), Float64Array),
  );
  return concat(Float64Array, parts);
}
