import { bytesOf, viewAs } from "../arrays.js";
import { inChunks, privateCopy } from "../hot-loops.js";
import { allToAll } from "../net/collectives.js";
import type { Batch, Peers } from "../net/peers.js";
import type { TrafficKind } from "../net/traffic.js";
import type { PlaceEdge } from "../program/partitioner.js";
import type { EdgeBlock, EdgeStore } from "./edge-store.js";
import { abandon } from "./memory.js";

/** Fills a range of `places`. Returns the first edge that is placed on no machine, or −1. */
function placeLoop(
  place: PlaceEdge,
  places: Uint8Array,
  machines: number,
): (ends: Int32Array, from: number, to: number) => number {
  return (ends, from, to) => {
    for (let i = from; i < to; i++) {
      const machine = place(ends[2 * i], ends[2 * i + 1]);
      if ((machine & 255) !== machine || machine >= machines) return i;
      places[i] = machine;
    }
    return -1;
  };
}

/** Apart from placing, because a store whose address waits for the partitioner's tables would hold up its next reads. */
function countPlaces(places: Uint8Array, machines: number): Int32Array {
  const counts = new Int32Array(machines);
  for (let i = 0; i < places.length; i++) counts[places[i]]++;
  return counts;
}

function dealEnds(ends: Int32Array, places: Uint8Array, next: Int32Array, dealt: Int32Array): void {
  for (let i = 0; i < places.length; i++) {
    const at = next[places[i]];
    next[places[i]] = at + 2;
    dealt[at] = ends[2 * i];
    dealt[at + 1] = ends[2 * i + 1];
  }
}

/** Sorts a block into one batch a machine, each its weights (padded to 8 bytes) and then its ends. */
function deal(block: EdgeBlock, places: Uint8Array, counts: Int32Array, store: EdgeStore): Batch[] {
  const width = store.weightType?.BYTES_PER_ELEMENT ?? 0;
  const starts = [0];
  for (const count of counts) starts.push(starts[starts.length - 1] + weightBytes(count, width) + 8 * count);
  const dealt = new Int32Array(starts[counts.length] / 4);
  const firstEnd = counts.map((count, machine) => (starts[machine] + weightBytes(count, width)) / 4);
  dealEnds(block.ends, places, firstEnd, dealt);
  if (store.weightType && block.weights) {
    const weights = viewAs(store.weightType, bytesOf(dealt));
    const next = counts.map((_, machine) => starts[machine] / width);
    for (let i = 0; i < places.length; i++) weights[next[places[i]]++] = block.weights[i];
  }
  return Array.from(counts, (records, m) => ({ body: bytesOf(dealt).subarray(starts[m], starts[m + 1]), records }));
}

function weightBytes(count: number, width: number): number {
  return Math.ceil((count * width) / 8) * 8;
}

function receiveInto(store: EdgeStore, body: Uint8Array): void {
  const width = store.weightType?.BYTES_PER_ELEMENT ?? 0;
  const count = Math.floor(body.length / (8 + width));
  const ends = viewAs(Int32Array, body.subarray(body.length - 8 * count));
  store.append(ends, store.weightType && viewAs(store.weightType, body.subarray(0, count * width)));
}

/**
 * Moves every edge to the machine that `place` names, a block at a time. What arrives fills the blocks that have
 * been sent, so a machine needs little more memory than its edges take.
 */
export async function shuffle(
  peers: Peers,
  kind: TrafficKind,
  store: EdgeStore,
  place: PlaceEdge,
  refuse: (machine: number) => never,
): Promise<void> {
  const blocks = store.take();
  const room = new Uint8Array(Math.max(0, ...blocks.map(({ count }) => count)));
  const placeRange = privateCopy(placeLoop)(place, room, peers.machines);
  for (let more = true; more; ) {
    const block = blocks.shift();
    let batches: Batch[] = [];
    if (block) {
      inChunks(block.count, (from, to) => {
        const bad = placeRange(block.ends, from, to);
        if (bad >= 0) refuse(place(block.ends[2 * bad], block.ends[2 * bad + 1]));
      });
      const places = room.subarray(0, block.count);
      batches = deal(block, places, countPlaces(places, peers.machines), store);
      store.recycle(block);
    }
    const received = await allToAll(peers, kind, (to) => batches[to], [blocks.length]);
    for (const { body } of received) receiveInto(store, body);
    more = received.some(({ votes }) => votes[0] > 0);
    abandon(received.reduce((bytes, { body }) => bytes + 1.5 * body.length, 0));
  }
}
