/** The dictionary between ids and global indices. Each machine holds one range of it. */

import { type IdList, idText } from "../../io/id-table.js";
import { allReduce, allToAll } from "../../net/collectives.js";
import type { Peers } from "../../net/peers.js";
import type { GlobalIndex, VertexId } from "../../program/indices.js";
import { concat, rangeOf } from "../../runtime/arrays.js";
import { Directory } from "./directory.js";
import { joinIds, packIds, pickIds, sliceIds, unpackIds } from "./id-list.js";
import { allIntegers, compareIds, numericKeys } from "./id-order.js";
import { VertexSet } from "./vertex-set.js";

/** Integers when every id in the graph is a plain one, and text otherwise. −1 or an empty text is no vertex. */
export type Ids = Int32Array | IdList;

export interface VertexIds {
  /** Where each machine's range of global indices begins, and last the vertex count. */
  starts: number[];
  own: Ids;
}

export function idCount(ids: Ids): number {
  return ids instanceof Int32Array ? ids.length : ids.count;
}

export function idAt(ids: Ids, i: number): VertexId | null {
  if (ids instanceof Int32Array) return ids[i] < 0 ? null : String(ids[i]);
  return idText(ids, i) || null;
}

export function idsBetween(ids: Ids, from: number, to: number): Ids {
  return ids instanceof Int32Array ? ids.subarray(from, to) : sliceIds(ids, from, to);
}

export function joined(parts: readonly Ids[], plain: boolean): Ids {
  return plain ? concat(Int32Array, parts as Int32Array[]) : joinIds(parts as IdList[]);
}

function plainIdsAt(ids: Int32Array, positions: Int32Array, into: Int32Array): Int32Array {
  for (let i = 0; i < positions.length; i++) into[i] = positions[i] < 0 ? -1 : ids[positions[i]];
  return into;
}

export function idsAt(ids: Ids, positions: Int32Array): Ids {
  return ids instanceof Int32Array
    ? plainIdsAt(ids, positions, new Int32Array(positions.length))
    : pickIds(ids, positions);
}

export function idListOf(ids: readonly VertexId[]): IdList {
  const offsets = new Uint32Array(ids.length + 1);
  for (const [i, id] of ids.entries()) offsets[i + 1] = offsets[i] + Buffer.byteLength(id);
  return { count: ids.length, offsets, bytes: Buffer.from(ids.join("")) };
}

/** Where `order` is 0 among `count` places over which it rises, or −1. */
function bisect(count: number, order: (place: number) => number): number {
  for (let [low, high] = [0, count]; low < high;) {
    const middle = (low + high) >>> 1;
    const sign = order(middle);
    if (sign === 0) return middle;
    if (sign < 0) low = middle + 1;
    else high = middle;
  }
  return -1;
}

function positionOf(ids: Ids, id: VertexId): number {
  if (ids instanceof Int32Array) {
    const at = rangeOf(ids, Number(id));
    return String(ids[at]) === id ? at : -1;
  }
  // Which of the two id orders holds depends on every machine's ids. A search by the other one merely finds nothing.
  const wanted = idListOf([id]);
  const at = bisect(ids.count, (i) => compareIds(ids, i, wanted, 0));
  if (at >= 0 || !allIntegers(wanted)) return at;
  const key = numericKeys(wanted);
  return bisect(ids.count, (i) => {
    const own = sliceIds(ids, i, i + 1);
    return allIntegers(own) ? compareIds(numericKeys(own), 0, key, 0) : 1;
  });
}

/** The global index of each id that is in the range of the machine `self`, and else −1. */
export function ownIndices({ starts, own }: VertexIds, self: number, wanted: readonly VertexId[]): GlobalIndex[] {
  return wanted.map((id) => positionOf(own, id)).map((at) => (at < 0 ? -1 : starts[self] + at));
}

/** The global index of each id, or −1 where the graph has none such. All machines ask for the same ids. */
export function findIds(peers: Peers, ids: VertexIds, wanted: readonly VertexId[]): Promise<GlobalIndex[]> {
  return allReduce(peers, "ingress", ownIndices(ids, peers.self, wanted), Math.max);
}

/** The id of each of this machine's `indices`, fetched from their homes. */
export async function nameIndices(peers: Peers, { starts, own }: VertexIds, indices: Int32Array): Promise<Ids> {
  if (peers.machines === 1) return idsAt(own, indices);
  const { workspace } = peers;
  const named = new VertexSet(workspace, starts[peers.machines], [
    indices.includes(-1) ? indices.map((index) => Math.max(0, index)) : indices,
  ]);
  const positions = indices.includes(-1)
    ? indices.map((index) => (index < 0 ? -1 : named.placeOf(index)))
    : named.placesOf(indices);
  const directory = new Directory({ peers, kind: "output", starts }, named.members());
  await directory.tell([]);
  if (own instanceof Int32Array) return idsAt((await directory.fetch(own))[0], positions);
  const answers = await allToAll(peers, "output", (to) => {
    const ids = pickIds(own, directory.touchedBy[to]);
    return { body: packIds(workspace, ids), records: ids.count };
  });
  return pickIds(joinIds(answers.map(({ body }) => unpackIds(workspace, body))), positions);
}
