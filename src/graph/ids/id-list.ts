/** Cutting, joining and sending lists of text ids. */

import { isAscii } from "node:buffer";
import type { IdList } from "../../io/id-table.js";
import { Decoder, Encoder } from "../../net/encoding.js";
import { concat } from "../../runtime/arrays.js";
import type { Workspace } from "../../runtime/workspace.js";

/** The ids at these positions, in that order. A negative position gives an empty id. */
export function pickIds({ offsets, bytes }: IdList, positions: Int32Array): IdList {
  const count = positions.length;
  const picked = new Uint32Array(count + 1);
  for (let i = 0; i < count; i++) {
    const id = positions[i];
    picked[i + 1] = picked[i] + (id < 0 ? 0 : offsets[id + 1] - offsets[id]);
  }
  const text = new Uint8Array(picked[count]);
  for (let i = 0; i < count; i++) {
    if (positions[i] < 0) continue;
    for (let at = picked[i], from = offsets[positions[i]]; at < picked[i + 1];) text[at++] = bytes[from++];
  }
  return { count, offsets: picked, bytes: text };
}

export function sliceIds({ offsets, bytes }: IdList, from: number, to: number): IdList {
  const base = offsets[from];
  return {
    count: to - from,
    offsets: offsets.slice(from, to + 1).map((offset) => offset - base),
    bytes: bytes.subarray(base, offsets[to]),
  };
}

export function joinIds(lists: readonly IdList[]): IdList {
  const count = lists.reduce((total, list) => total + list.count, 0);
  const offsets = new Uint32Array(count + 1);
  let at = 0;
  for (const list of lists) {
    const base = offsets[at];
    for (let i = 1; i <= list.count; i++) offsets[++at] = base + list.offsets[i];
  }
  const texts = lists.map((list) => list.bytes.subarray(0, list.offsets[list.count]));
  return { count, offsets, bytes: concat(Uint8Array, texts) };
}

export function packIds(workspace: Workspace, { count, offsets, bytes }: IdList): Uint8Array {
  const out = new Encoder(workspace);
  out.integers(offsets.subarray(1, count + 1));
  out.raw(bytes.subarray(0, offsets[count]));
  return out.take();
}

export function unpackIds(workspace: Workspace, body: Uint8Array): IdList {
  const fields = new Decoder(workspace, body);
  const offsets = concat(Uint32Array, [Uint32Array.of(0), fields.integers()]);
  if (offsets.some((offset, i) => i > 0 && offset < offsets[i - 1])) {
    throw new Error("malformed message: a list of ids is out of order");
  }
  return { count: offsets.length - 1, offsets, bytes: fields.take(offsets[offsets.length - 1]) };
}

/** Whether the ids have no accents, or have them all in Unicode's composed form, as macOS does not. */
export function accentsOf({ count, offsets, bytes }: IdList): "none" | "composed" | "other" {
  if (isAscii(bytes.subarray(offsets[0], offsets[count]))) return "none";
  for (let first = 0; first < count; first += 4096) {
    const text = new TextDecoder().decode(bytes.subarray(offsets[first], offsets[Math.min(count, first + 4096)]));
    if (text !== text.normalize()) return "other";
  }
  return "composed";
}
