/** Lists in which a vertex has all its neighbours, and not only those whose edges lie on one machine. */
import { HAS_ANY } from "../graph/shard.js";
import { accumulate } from "../runtime/arrays.js";
import type { Links } from "./links.js";
import { type Lists, swapLists } from "./lists.js";

/** Room for rows of these sizes, which stand from place 1 on, and become the offsets. */
export function emptyLists(sizes: Int32Array, fields: number): Lists {
  const entries = accumulate(sizes);
  return {
    offsets: sizes,
    keys: new Int32Array(entries),
    fields: Array.from({ length: fields }, () => new Float64Array(entries)),
  };
}

/** Returns where the next row goes. */
export function copyRow(from: Lists, row: number, into: Lists, at: number): number {
  const [first, size] = [from.offsets[row], from.offsets[row + 1] - from.offsets[row]];
  for (let i = 0; i < size; i++) into.keys[at + i] = from.keys[first + i];
  for (let field = 0; field < from.fields.length; field++) {
    const [source, target] = [from.fields[field], into.fields[field]];
    for (let i = 0; i < size; i++) target[at + i] = source[first + i];
  }
  return at + size;
}

/** Which half of a 64-bit integer is the high one. */
const HIGH = new Uint8Array(Uint16Array.of(1).buffer)[0];

/** Sorts each row by key, in place. A key and its place are sorted as one integer, which needs no callback. */
function sortRows({ offsets, keys, fields }: Lists): void {
  let longest = 0;
  for (let row = 1; row < offsets.length; row++) longest = Math.max(longest, offsets[row] - offsets[row - 1]);
  const [pairs, before] = [new BigUint64Array(longest), new Float64Array(longest)];
  const halves = new Uint32Array(pairs.buffer);
  for (let row = 0; row + 1 < offsets.length; row++) {
    const [first, size] = [offsets[row], offsets[row + 1] - offsets[row]];
    let rising = 1;
    while (rising < size && keys[first + rising - 1] <= keys[first + rising]) rising++;
    if (rising >= size) continue;
    for (let i = 0; i < size; i++) {
      halves[2 * i + HIGH] = keys[first + i];
      halves[2 * i + 1 - HIGH] = i;
    }
    pairs.subarray(0, size).sort();
    for (let i = 0; i < size; i++) keys[first + i] = halves[2 * i + HIGH];
    for (const field of fields) {
      for (let i = 0; i < size; i++) before[i] = field[first + i];
      for (let i = 0; i < size; i++) field[first + i] = before[halves[2 * i + 1 - HIGH]];
    }
  }
}

/** From a row for each replica to a row for each master, which holds those of all its replicas, by rising key. */
export async function joinAtMasters(links: Links, own: Lists): Promise<Lists> {
  const { masters, slotOffsets, slots, slotMaster } = links.shard;
  sortRows(own);
  if (links.peers.machines === 1) return own;
  const route = { from: "mirrors", edges: HAS_ANY, ascending: true } as const;
  const parts = await swapLists(links, own, { ...route, rowOf: (slot) => masters + slot });
  const sizes = new Int32Array(masters + 1);
  for (let v = 0; v < masters; v++) sizes[v + 1] = own.offsets[v + 1] - own.offsets[v];
  for (let slot = 0; slot < slotMaster.length; slot++)
    sizes[slotMaster[slot] + 1] += parts.offsets[slot + 1] - parts.offsets[slot];
  const whole = emptyLists(sizes, own.fields.length);
  for (let v = 0, at = 0; v < masters; v++) {
    at = copyRow(own, v, whole, at);
    for (let k = slotOffsets[v]; k < slotOffsets[v + 1]; k++) at = copyRow(parts, slots[k], whole, at);
  }
  sortRows(whole);
  return whole;
}

/** The same for every replica. */
export async function joinAtReplicas(links: Links, own: Lists): Promise<Lists> {
  const { masters, slotMaster, index } = links.shard;
  const joined = await joinAtMasters(links, own);
  if (links.peers.machines === 1) return joined;
  const route = { from: "masters", edges: HAS_ANY, ascending: true } as const;
  const copies = await swapLists(links, joined, { ...route, rowOf: (slot) => slotMaster[slot] });
  const sizes = new Int32Array(index.length + 1);
  for (let v = 0; v < masters; v++) sizes[v + 1] = joined.offsets[v + 1] - joined.offsets[v];
  for (let slot = 0; slot < links.mirrors; slot++)
    sizes[masters + slot + 1] = copies.offsets[slot + 1] - copies.offsets[slot];
  const whole = emptyLists(sizes, own.fields.length);
  for (let v = 0, at = 0; v < index.length; v++)
    at = v < masters ? copyRow(joined, v, whole, at) : copyRow(copies, v - masters, whole, at);
  return whole;
}
