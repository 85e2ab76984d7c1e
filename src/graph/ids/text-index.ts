/** Gives ids of any kind their global indices, by a sample sort in which no machine holds all the ids. */

import { type IdList, IdTable } from "../../io/id-table.js";
import { checkVertexCount } from "../../io/limits.js";
import { allNumbers, allReduce, allToAll, throughRoot } from "../../net/collectives.js";
import { swapIntegers } from "../../net/integer-lists.js";
import type { Peers } from "../../net/peers.js";
import { inverse, picked } from "../../runtime/arrays.js";
import { route } from "../../runtime/routing.js";
import { joinIds, packIds, pickIds, unpackIds } from "./id-list.js";
import { allIntegers, compareIds, numericKeys, sortedPositions } from "./id-order.js";

const SAMPLES_A_MACHINE = 256;

function spread(count: number, picks: number): Int32Array {
  return new Int32Array(Math.min(count, picks)).map((_, i, all) => Math.floor(((i + 0.5) * count) / all.length));
}

/** Keys that cut the id order into one near-equal range a machine. */
async function chooseSplitters(peers: Peers, keys: IdList): Promise<IdList> {
  const sample = packIds(peers.workspace, pickIds(keys, spread(keys.count, SAMPLES_A_MACHINE)));
  const splitters = await throughRoot(peers, "ingress", sample, (samples) => {
    const all = joinIds(samples.map((body) => unpackIds(peers.workspace, body)));
    const sorted = sortedPositions(all);
    const cuts = new Int32Array(all.count > 0 ? peers.machines - 1 : 0);
    return packIds(
      peers.workspace,
      pickIds(
        all,
        cuts.map((_, i) => sorted[Math.floor(((i + 1) * all.count) / peers.machines)]),
      ),
    );
  });
  return unpackIds(peers.workspace, splitters);
}

function rangeOfKey(splitters: IdList, keys: IdList, id: number): number {
  let low = 0;
  for (let high = splitters.count; low < high;) {
    const middle = (low + high) >>> 1;
    if (compareIds(splitters, middle, keys, id) <= 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

export interface TextIndex {
  /** The global index of each id that this machine met. */
  indexOf: Int32Array;
  /** Where each machine's range of the id order begins, and last the vertex count. */
  starts: number[];
  /** This machine's range, in order. */
  own: IdList;
}

export async function indexText(peers: Peers, met: IdList): Promise<TextIndex> {
  const [nonIntegers] = await allReduce(peers, "ingress", [allIntegers(met) ? 0 : 1]);
  const keysOf = nonIntegers > 0 ? (ids: IdList): IdList => ids : numericKeys;

  const keys = keysOf(met);
  const splitters = await chooseSplitters(peers, keys);
  const routes = route(met.count, peers.machines, (id) => rangeOfKey(splitters, keys, id));
  const asked = await allToAll(peers, "ingress", (to) => ({
    body: packIds(peers.workspace, pickIds(met, routes.to(to))),
    records: routes.to(to).length,
  }));

  const table = new IdTable();
  const numbers = asked.map(({ body }) => {
    const { count, offsets, bytes } = unpackIds(peers.workspace, body);
    return new Int32Array(count).map((_, i) => table.intern(bytes, offsets[i], offsets[i + 1]));
  });
  const sorted = sortedPositions(keysOf(table));
  const starts = [0];
  for (const [count] of await allNumbers(peers, "ingress", [table.count]))
    starts.push(starts[starts.length - 1] + count);
  const placeOfNumber = inverse(sorted);

  checkVertexCount(starts[peers.machines], "the graph");
  const indexOf = new Int32Array(met.count);
  const answersFor = (to: number): Int32Array[] => [picked(placeOfNumber, numbers[to])];
  await swapIntegers(peers, "ingress", answersFor, (from, [places]) => {
    const ids = routes.to(from);
    for (let i = 0; i < ids.length; i++) indexOf[ids[i]] = starts[from] + places[i];
  });
  return { indexOf, starts, own: pickIds(table, sorted) };
}
