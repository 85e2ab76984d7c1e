/** Numbers a set of small integers densely and in order, across machines. */
import { type ListLoop, overLists, privateCopy } from "../hot-loops.js";
import { mergeEverywhere } from "../net/collectives.js";
import type { Peers } from "../net/peers.js";
import type { TrafficKind } from "../net/traffic.js";

function markLoop(present: Uint8Array): ListLoop {
  return (values, from, to) => {
    for (let i = from; i < to; i++) present[values[i]] = 1;
  };
}

function translateLoop(table: Int32Array): ListLoop {
  return (values, from, to) => {
    let i = from;
    // Four reads before any write, so that they overlap.
    for (const last = to - 3; i < last; i += 4) {
      const a = table[values[i]];
      const b = table[values[i + 1]];
      const c = table[values[i + 2]];
      values[i + 3] = table[values[i + 3]];
      values[i] = a;
      values[i + 1] = b;
      values[i + 2] = c;
    }
    for (; i < to; i++) values[i] = table[values[i]];
  };
}

/** Replaces each value with its entry in `table`. */
export function translate(lists: readonly Int32Array[], table: Int32Array): void {
  overLists(lists, privateCopy(translateLoop)(table));
}

function rankLoop(present: Uint8Array, rankOf: Int32Array, members: Int32Array): number {
  let count = 0;
  for (let value = 0; value < rankOf.length; value++) {
    rankOf[value] = count;
    members[count] = value;
    count += present[value];
  }
  return count;
}

/**
 * Replaces each value in `lists` with its place among the distinct values of all machines' lists and `ranges`, none
 * of which is above `greatest`. Returns those values, in order.
 */
export async function renumber(
  peers: Peers,
  kind: TrafficKind,
  greatest: number,
  lists: readonly Int32Array[],
  ranges: readonly [first: number, last: number][] = [],
): Promise<Int32Array> {
  const words = new Int32Array((greatest >>> 2) + 1);
  const present = new Uint8Array(words.buffer);
  overLists(lists, privateCopy(markLoop)(present));
  for (const [first, last] of ranges) present.fill(1, first, last + 1);
  await mergeEverywhere(peers, kind, words, "or");
  const [rankOf, members] = [new Int32Array(greatest + 1), new Int32Array(greatest + 1)];
  const count = rankLoop(present, rankOf, members);
  if (members[count - 1] !== count - 1) translate(lists, rankOf);
  return members.subarray(0, count);
}
