/** A set of small integers as a bitmap, which numbers its members densely and in order. */

import { type ListLoop, overLists, privateCopy } from "../hot-loops.js";
import { mergeEverywhere } from "../net/collectives.js";
import type { Peers } from "../net/peers.js";
import type { TrafficKind } from "../net/traffic.js";

export function bitCount(word: number): number {
  let x = (word - ((word >>> 1) & 0x55555555)) | 0;
  x = (x & 0x33333333) + ((x >>> 2) & 0x33333333);
  return Math.imul((x + (x >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

function markLoop(bits: Int32Array): ListLoop {
  return (values, from, to) => {
    for (let i = from; i < to; i++) {
      const value = values[i];
      // Most are marked already, and a store would make the loads after it wait.
      if ((bits[value >>> 5] & (1 << value)) === 0) bits[value >>> 5] |= 1 << value;
    }
  };
}

function rankLoop(bits: Int32Array, before: Int32Array, count: typeof bitCount): ListLoop {
  return (values, from, to) => {
    for (let i = from; i < to; i++) {
      const value = values[i];
      values[i] = (before[value >>> 5] + count(bits[value >>> 5] & ~(-1 << value))) | 0;
    }
  };
}

export class RankBitmap {
  size = 0;
  private readonly bits: Int32Array;
  /** Members in the words before each word. */
  private readonly before: Int32Array;

  /** No member will be above `greatest`. */
  constructor(greatest: number) {
    this.bits = new Int32Array((greatest >>> 5) + 1);
    this.before = new Int32Array(this.bits.length);
  }

  add(lists: readonly Int32Array[]): void {
    overLists(lists, privateCopy(markLoop)(this.bits));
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

  /** Replaces each member in `lists` with its number. */
  renumber(lists: readonly Int32Array[]): void {
    const gapless = this.size === 0 || this.members(this.size - 1, this.size)[0] === this.size - 1;
    if (!gapless) overLists(lists, privateCopy(rankLoop)(this.bits, this.before, bitCount));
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
