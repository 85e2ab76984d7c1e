/**
 * Takes a batch's ids into the dictionary. A global index is a place in id order, so a new vertex shifts those after
 * it. Every machine works that out from where the new ones go, and no other id travels. The exception is the first id
 * that is no integer, which changes the order itself: then all ids are sorted again.
 */
import { idCode } from "../../io/id-code.js";
import { type IdList, IdTable } from "../../io/id-table.js";
import { allReduce } from "../../net/collectives.js";
import { fetchValues } from "../../net/fetch-values.js";
import { allLists, swapIntegers } from "../../net/integer-lists.js";
import type { Peers } from "../../net/peers.js";
import { countFrom, firstAtLeast, picked, rangeOf } from "../../runtime/arrays.js";
import { route } from "../../runtime/routing.js";
import { joinIds } from "../ids/id-list.js";
import { allIntegers, compareIds, numericKeys, sortedPositions } from "../ids/id-order.js";
import { indexText } from "../ids/text-index.js";
import { type Ids, idCount, idListOf, idsAt, joined, type VertexIds } from "../ids/vertex-ids.js";
import type { Attributes } from "../shard.js";

/** A machine's part of the dictionary, and of all that goes by it. */
export interface Named {
  ids: VertexIds;
  attributes: Attributes;
  /** Each replica's global index. */
  index: Int32Array;
}

export interface Renamed extends Named {
  /** The global index of each of the batch's vertices. */
  batchIndex: Int32Array;
  /** From any old global index to the new one, unless the order has changed. */
  shift: ((vertex: number) => number) | undefined;
}

function asText(ids: Ids): IdList {
  if (!(ids instanceof Int32Array)) return ids;
  return idListOf(Array.from(ids, String));
}

/** The batch's vertices in id order, and how an id of this home compares with one of them. */
interface Ordering {
  order: Int32Array;
  compare(own: number, given: number): number;
}

function orderingOf(own: Ids, given: Ids, numeric: boolean): Ordering {
  if (own instanceof Int32Array && given instanceof Int32Array)
    return { order: countFrom(0, new Int32Array(given.length)), compare: (i, b) => own[i] - given[b] };
  const [ours, theirs] = [own, given].map((ids) => (numeric ? numericKeys(ids as IdList) : (ids as IdList)));
  return { order: sortedPositions(theirs), compare: (i, b) => compareIds(ours, i, theirs, b) };
}

/** For each of the batch's ids in order: twice the count of old ids before it, and 1 more if it is one itself. */
async function findPlaces(peers: Peers, starts: number[], { order, compare }: Ordering): Promise<Int32Array> {
  const count = starts[peers.self + 1] - starts[peers.self];
  let below = 0;
  while (count > 0 && below < order.length && compare(0, order[below]) > 0) below++;
  const within: number[] = [];
  for (let i = below, place = 0; i < order.length; i++) {
    while (place < count && compare(place, order[i]) < 0) place++;
    if (place === count) break;
    within.push(2 * place + Number(compare(place, order[i]) === 0));
  }
  const all = await allLists(peers, "ingress", [Int32Array.of(below), Int32Array.from(within)]);
  const places = new Int32Array(order.length).fill(2 * starts[peers.machines]);
  for (let home = peers.machines - 1; home >= 0; home--) {
    const [[first], theirs] = all[home];
    places.fill(2 * starts[home], 0, first);
    for (const [i, place] of theirs.entries()) places[first + i] = 2 * starts[home] + place;
  }
  return places;
}

async function insertIds(peers: Peers, { ids, attributes, index }: Named, given: Ids, by: Ordering): Promise<Renamed> {
  const places = await findPlaces(peers, ids.starts, by);
  const added = by.order.filter((_, i) => places[i] % 2 === 0);
  /** The old vertex that each new one goes before. */
  const before = places.filter((place) => place % 2 === 0).map((place) => place / 2);
  const shift = (vertex: number): number => vertex + firstAtLeast(before, vertex + 1);
  const batchIndex = new Int32Array(places.length);
  for (const [i, place] of places.entries()) batchIndex[by.order[i]] = shift(place >> 1);
  for (const [i, b] of added.entries()) batchIndex[b] = before[i] + i;
  if (added.length === 0) return { ids, attributes, index, batchIndex, shift };

  const starts = ids.starts.map(
    (start, m) => start + (m < peers.machines ? firstAtLeast(before, start) : added.length),
  );
  const [count, first] = [idCount(ids.own), starts[peers.self]];
  /** Where each id of the new range is among the old ones and then the batch's. */
  const sources = new Int32Array(starts[peers.self + 1] - first).fill(-1);
  for (const b of added)
    if (batchIndex[b] >= first && batchIndex[b] < first + sources.length) sources[batchIndex[b] - first] = count + b;
  for (let i = 0, old = 0; i < sources.length; i++) if (sources[i] < 0) sources[i] = old++;
  return {
    ids: { starts, own: idsAt(joined([ids.own, given], given instanceof Int32Array), sources) },
    attributes: attributes.map(([name, values]) => [name, Float64Array.from(sources, (i) => values[i] ?? Number.NaN)]),
    index: index.map(shift),
    batchIndex,
    shift,
  };
}

async function sortAgain(peers: Peers, { ids, attributes, index }: Named, given: IdList): Promise<Renamed> {
  const count = idCount(ids.own);
  const { indexOf, starts, own } = await indexText(peers, joinIds([ids.own as IdList, given]));
  const atOldHomes = (vertices: Int32Array, values: Float64Array[]): Promise<Float64Array[]> => {
    const machineOf = (i: number): number => (vertices[i] < 0 ? -1 : rangeOf(ids.starts, vertices[i]));
    const places = vertices.map((vertex, i) => vertex - ids.starts[machineOf(i)]);
    return fetchValues(peers, "ingress", { places, machineOf }, values);
  };
  const [newIndex] = await atOldHomes(index, [Float64Array.from(indexOf)]);

  const routes = route(count, peers.machines, (i) => rangeOf(starts, indexOf[i]));
  const oldIndex = new Int32Array(own.count).fill(-1);
  await swapIntegers(
    peers,
    "ingress",
    (to) => [routes.to(to), picked(indexOf, routes.to(to))],
    (from, [places, moved]) => {
      for (const [i, place] of places.entries()) oldIndex[moved[i] - starts[peers.self]] = ids.starts[from] + place;
    },
  );
  const moved = await atOldHomes(
    oldIndex,
    attributes.map(([, values]) => values),
  );
  return {
    ids: { starts, own },
    attributes: attributes.map(([name], a) => [
      name,
      moved[a].map((value, i) => (oldIndex[i] < 0 ? Number.NaN : value)),
    ]),
    index: Int32Array.from(newIndex),
    batchIndex: indexOf.slice(count),
    shift: undefined,
  };
}

/** `old` stays as it is. A new vertex has no value of any attribute. */
export async function takeInIds(peers: Peers, old: Named, given: Ids): Promise<Renamed> {
  if (old.ids.own instanceof Int32Array && given instanceof Int32Array)
    return insertIds(peers, old, given, orderingOf(old.ids.own, given, true));
  const [own, texts] = [asText(old.ids.own), asText(given)];
  const named = { ...old, ids: { ...old.ids, own } };
  const [nonIntegers] = await allReduce(peers, "ingress", [allIntegers(own) ? 0 : 1]);
  if (nonIntegers === 0 && !allIntegers(texts)) return sortAgain(peers, named, texts);
  return insertIds(peers, named, texts, orderingOf(own, texts, nonIntegers === 0));
}

/** The same ids as plain integers, if all of this machine's are. */
function asPlain({ count, offsets, bytes }: IdList): Int32Array | undefined {
  const others = new IdTable();
  const codes = new Int32Array(count);
  for (let i = 0; i < count && others.count === 0; i++) codes[i] = idCode(others, bytes, offsets[i], offsets[i + 1]);
  return others.count === 0 ? codes : undefined;
}

/** Without the vertices `gone`, which rise. `index` is already of those that stay. If only integers are left, they are sorted again. */
export async function dropIds(peers: Peers, { ids, attributes, index }: Named, gone: Int32Array): Promise<Named> {
  const first = ids.starts[peers.self];
  const leaving = new Set(gone);
  const staying = countFrom(0, new Int32Array(idCount(ids.own))).filter((i) => !leaving.has(first + i));
  const own = idsAt(ids.own, staying);
  const named: Named = {
    ids: { starts: ids.starts.map((start) => start - firstAtLeast(gone, start)), own },
    attributes: attributes.map(([name, values]) => [name, picked(values, staying)]),
    index,
  };
  if (own instanceof Int32Array) return named;
  const flags = [allIntegers(ids.own as IdList), allIntegers(own), asPlain(own) !== undefined];
  const [wereIntegers, areIntegers, arePlain] = await allReduce(peers, "ingress", flags.map(Number), Math.min);
  const sorted = areIntegers && !wereIntegers ? await sortAgain(peers, named, idListOf([])) : named;
  if (!arePlain) return sorted;
  return { ...sorted, ids: { ...sorted.ids, own: asPlain(sorted.ids.own as IdList) as Int32Array } };
}
