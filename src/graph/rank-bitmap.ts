/** A set of small integers as a bitmap, which numbers its members densely and in order. */

import { mergeEverywhere } from "../net/collectives.js";
import type { Peers } from "../net/peers.js";
import type { TrafficKind } from "../net/traffic.js";

export function bitCount(word: number): number {
  let x = word - ((word >>> 1) & 0x55555555);
  x = (x & 0x33333333) + ((x >>> 2) & 0x33333333);
  return Math.imul((x + (x >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

function markAll(bits: Int32Array, values: Int32Array): void {
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    const bit = 1 << value;
    // Most are marked already, and a store would make the next load of a hub's word wait.
    if ((bits[value >>> 5] & bit) === 0) bits[value >>> 5] |= bit;
  }
}

function rankAll(bits: Int32Array, before: Int32Array, values: Int32Array): void {
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    values[i] = before[value >>> 5] + bitCount(bits[value >>> 5] & ~(-1 << value));
  }
}

export class RankBitmap {
  size = 0;
  private readonly bits: Int32Array;
  /** Members in the words before each word. */
  private readonly before: Int32Array;

  constructor(private readonly greatest: number) {
    this.bits = new Int32Array((greatest >>> 5) + 1);
    this.before = new Int32Array(this.bits.length);
  }

  add(values: Int32Array): void {
    markAll(this.bits, values);
  }

  addRange(first: number, last: number): void {
    for (let value = first; value <= last; value++) this.bits[value >>> 5] |= 1 << value;
  }

  /** Makes this the union of all machines' sets, and numbers it. */
  async unite(peers: Peers, kind: TrafficKind): Promise<void> {
    await mergeEverywhere(peers, kind, this.bits, "or");
    let size = 0;
    for (let word = 0; word < this.bits.length; word++) {
      this.before[word] = size;
      size += bitCount(this.bits[word]);
    }
    this.size = size;
  }

  /** Replaces each member in `values` with its number. */
  renumber(values: Int32Array): void {
    if (this.size !== this.greatest + 1) rankAll(this.bits, this.before, values);
  }

  /** The members numbered `from` up to `to`. */
  members(from: number, to: number): Int32Array {
    const { bits, before } = this;
    const members = new Int32Array(to - from);
    for (let word = 0; word < bits.length && before[word] < to; word++) {
      let rank = before[word];
      if (rank + 32 <= from) continue;
      for (let rest = bits[word]; rest !== 0; rest &= rest - 1, rank++) {
        if (rank >= from && rank < to) members[rank - from] = 32 * word + 31 - Math.clz32(rest & -rest);
      }
    }
    return members;
  }
}
