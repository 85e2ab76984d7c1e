/**
 * A shard's replicas after a change. Mirrors come, go or change their edge class, and only those are named to their
 * masters. No master moves and no rank changes. New vertices rank last, so old masters keep their local indices.
 */
import { swapIntegers } from "../../net/integer-lists.js";
import { concat, countFrom, picked } from "../../runtime/arrays.js";
import { groupOf, number, withSlots } from "../build/replicas.js";
import type { Homes } from "../ids/directory.js";
import { EDGE_CLASSES, HAS_ANY, HAS_IN, HAS_OUT, type Replicas, type Shard } from "../shard.js";
import type { ChangeBatch } from "./batch.js";
import type { Matches } from "./matches.js";
import type { Renamed } from "./new-ids.js";
import type { ChangePlan } from "./plan.js";

/** All that is known of a change before anything is built. */
export interface Change {
  homes: Homes;
  old: Shard;
  batch: ChangeBatch;
  renamed: Renamed;
  matches: Matches;
  plan: ChangePlan;
}

/** The old replicas and then those that arrive here are numbered together, as **entries**. */
export interface Relinked {
  replicas: Replicas;
  /** The entry of each of the batch's vertices, or −1. */
  entryOf: Int32Array;
  /** Each entry's new local index, or −1 for a mirror that has lost all its edges. */
  localOf: Int32Array;
}

/** Each entry's rank. Masters give theirs to their new mirrors. */
async function ranksOf({ homes: { peers, kind }, old, plan }: Change, entryOf: Int32Array): Promise<Int32Array> {
  const { owners, arrivals, newVertices } = plan;
  const rank = concat(Int32Array, [old.rank, new Int32Array(arrivals[peers.self].length)]);
  for (const [i, b] of newVertices.entries()) if (owners[b] === peers.self) rank[entryOf[b]] = old.facts.vertices + i;
  const between = (master: number, mirror: number): Int32Array =>
    picked(entryOf, Int32Array.from(arrivals[mirror].filter((b) => owners[b] === master)));
  await swapIntegers(
    peers,
    kind,
    (to) => [picked(rank, between(peers.self, to))],
    (from, [ranks]) => {
      for (const [i, entry] of between(from, peers.self).entries()) rank[entry] = ranks[i];
    },
  );
  return rank;
}

/** Each entry's edge bits, before the change and after it. */
function edgeBitsOf({ homes, old, batch, matches, plan }: Change, entryOf: Int32Array, entries: number): Uint8Array[] {
  const [out, inward] = [old.out, old.in].map(({ offsets }) =>
    new Int32Array(entries).map((_, v) => (v < old.index.length ? offsets[v + 1] - offsets[v] : 0)),
  );
  const bits = (): Uint8Array =>
    new Uint8Array(entries).map((_, v) => (out[v] > 0 ? HAS_OUT : 0) | (inward[v] > 0 ? HAS_IN : 0));
  const count = (from: number, to: number, by: number): void => {
    out[from] += by;
    inward[to] += by;
    if (old.facts.directed || from === to) return;
    out[to] += by;
    inward[from] += by;
  };
  // A mirror's class may name edges that went with a removed vertex. It keeps that class until a batch names it.
  const before = bits();
  for (let i = 0; i + 1 < old.mirrorStarts.length; i++)
    before.fill(EDGE_CLASSES[i % 3], old.masters + old.mirrorStarts[i], old.masters + old.mirrorStarts[i + 1]);
  for (let i = 0; i < matches.removed.length; i += 3) count(matches.removed[i], matches.removed[i + 1], -1);
  for (const [i, machine] of plan.places.entries()) {
    const at = 2 * (batch.removals + i);
    if (machine === homes.peers.self) count(entryOf[batch.ends[at]], entryOf[batch.ends[at + 1]], 1);
  }
  const [now, after] = [bits(), before.slice()];
  for (const v of entryOf) if (v >= 0) after[v] = now[v];
  return [before, after];
}

/** The ranks of the mirrors on each machine and of each edge class, as in `masterStarts`. */
async function mirrorLists(
  { homes: { peers, kind }, old, plan }: Change,
  entryOf: Int32Array,
  rank: Int32Array,
  [before, after]: Uint8Array[],
): Promise<Int32Array[]> {
  const changed = countFrom(0, new Int32Array(entryOf.length)).filter(
    (b) => plan.owners[b] !== peers.self && before[entryOf[b]] !== after[entryOf[b]],
  );
  const listsFor = (to: number): Int32Array[] => {
    const theirs = changed.filter((b) => plan.owners[b] === to);
    return [theirs, theirs.map((b) => after[entryOf[b]])];
  };
  const lists: Int32Array[] = [];
  await swapIntegers(peers, kind, listsFor, (from, [vertices, bits]) => {
    const entries = picked(entryOf, vertices);
    const leaving = new Set(entries);
    for (const [i, edges] of EDGE_CLASSES.entries()) {
      const slots = old.slotMaster.subarray(old.masterStarts[3 * from + i], old.masterStarts[3 * from + i + 1]);
      const masters = [slots.filter((v) => !leaving.has(v)), entries.filter((_, j) => bits[j] === edges)];
      lists.push(picked(rank, concat(Int32Array, masters)).sort());
    }
  });
  return lists;
}

export async function relink(change: Change): Promise<Relinked> {
  const { homes, old, renamed, matches, plan } = change;
  const { self, machines } = homes.peers;
  const arriving = Int32Array.from(plan.arrivals[self]);
  const entryOf = matches.localOf.slice();
  for (const [i, b] of arriving.entries()) entryOf[b] = old.index.length + i;
  const index = concat(Int32Array, [renamed.index, picked(renamed.batchIndex, arriving)]);
  const rank = await ranksOf(change, entryOf);
  const bits = edgeBitsOf(change, entryOf, index.length);

  const owner = new Uint8Array(index.length).fill(self);
  for (let m = 0; m < machines; m++)
    owner.fill(m, old.masters + old.mirrorStarts[3 * m], old.masters + old.mirrorStarts[3 * m + 3]);
  for (const b of arriving) owner[entryOf[b]] = plan.owners[b];
  const kept = countFrom(0, new Int32Array(index.length)).filter((v) => owner[v] === self || bits[1][v] & HAS_ANY);
  const group = new Uint16Array(kept.length).map((_, i) => groupOf(owner[kept[i]], bits[1][kept[i]], self));
  const [numbering, places] = number(homes, { index: picked(index, kept), rank: picked(rank, kept), group });
  const localOf = new Int32Array(index.length).fill(-1);
  for (let i = 0; i < kept.length; i++) localOf[kept[i]] = places[i];
  return { replicas: withSlots(homes, numbering, await mirrorLists(change, entryOf, rank, bits)), entryOf, localOf };
}
