/** From the codes that each machine read to global indices: the vertices' places in id order. */
import { evenStarts } from "../arrays.js";
import { type IdTable, idText } from "../io/id-table.js";
import { checkVertexCount } from "../io/limits.js";
import { allNumbers } from "../net/collectives.js";
import type { Peers } from "../net/peers.js";
import type { Collector } from "./collector.js";
import { WEIGHT_TYPES } from "./edge-store.js";
import { RankBitmap } from "./rank-bitmap.js";
import { indexText } from "./text-index.js";
import type { VertexIds } from "./vertex-ids.js";

function greatestOf(codes: Int32Array): number {
  let greatest = 0;
  for (let i = 0; i < codes.length; i++) if (codes[i] > greatest) greatest = codes[i];
  return greatest;
}

const digits = new Uint8Array(10);

function internPlain(table: IdTable, value: number): number {
  let at = digits.length;
  let rest = value;
  do {
    const next = (rest / 10) | 0;
    digits[--at] = 48 + rest - 10 * next;
    rest = next;
  } while (rest > 0);
  return table.intern(digits, at, digits.length);
}

function internAll(table: IdTable, codes: Int32Array): void {
  for (let i = 0; i < codes.length; i++) codes[i] = codes[i] < 0 ? ~codes[i] : internPlain(table, codes[i]);
}

/** Replaces each value with its entry in `table`. */
export function translate(values: Int32Array, table: Int32Array): void {
  for (let i = 0; i < values.length; i++) values[i] = table[values[i]];
}

async function indexDense(peers: Peers, read: Collector, greatest: number): Promise<VertexIds> {
  const present = new RankBitmap(greatest);
  for (const codes of [...read.edges.pairs(), read.vertices]) present.add(codes);
  for (const [first, last] of read.ranges) present.addRange(first, last);
  await present.unite(peers, "ingress");
  for (const codes of read.edges.pairs()) present.renumber(codes);
  const starts = evenStarts(present.size, peers.machines);
  return { starts, own: present.members(starts[peers.self], starts[peers.self + 1]) };
}

async function indexAny(peers: Peers, read: Collector, plain: boolean): Promise<VertexIds> {
  for (const codes of [...read.edges.pairs(), read.vertices]) internAll(read.ids, codes);
  for (const [first, last] of read.ranges) for (let id = first; id <= last; id++) internPlain(read.ids, id);
  const { indexOf, starts, own } = await indexText(peers, read.ids);
  for (const codes of read.edges.pairs()) translate(codes, indexOf);
  return { starts, own: plain ? new Int32Array(own.count).map((_, i) => Number(idText(own, i))) : own };
}

/** Rewrites the collected edges in global indices, in one weight type on all machines, and returns the dictionary. */
export async function indexIds(peers: Peers, read: Collector): Promise<VertexIds> {
  let greatest = 0;
  let mentions = 2 * read.edges.count + read.vertices.length;
  for (const codes of [...read.edges.pairs(), read.vertices]) greatest = Math.max(greatest, greatestOf(codes));
  for (const [first, last] of read.ranges) {
    greatest = Math.max(greatest, last);
    mentions += last - first + 1;
  }
  const all = await allNumbers(peers, "ingress", [read.ids.count, greatest, mentions, read.weightWidth]);
  const most = (column: number): number => Math.max(...all.map((row) => row[column]));
  if (read.wantsWeights) read.edges.widen(WEIGHT_TYPES[most(3)]);

  const plain = most(0) === 0;
  // The bitmap costs each machine a quarter of a byte for every possible id: no more than its edges do.
  const dense = plain && most(1) <= 16 * most(2) + 2 ** 22;
  const ids = await (dense ? indexDense(peers, read, most(1)) : indexAny(peers, read, plain));
  checkVertexCount(ids.starts[peers.machines], "the graph");
  return ids;
}
