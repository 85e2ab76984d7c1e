/** The loops of a wave. Each wave gets a private copy, so they refer to nothing outside. */
import type { Adjacency } from "../graph/adjacency.js";
import type { WaveSpec } from "../program/steps.js";
import type { Sum } from "../program/sums.js";
import type { Cells, Layout } from "./wave-cells.js";

/**
 * Sends from a range of the front along its edges, to the lanes that are `open`. One look at an edge serves all
 * 32 lanes of a word. `backwards` swaps the two cells for the spec's `edge`.
 */
export function sendLoop(
  adjacency: Adjacency,
  spec: WaveSpec,
  layout: Layout,
  parts: { front: Cells; inbox: Cells; open: Int32Array; backwards: boolean },
): (from: number, to: number) => number {
  const { offsets, neighbours, weights } = adjacency;
  const { edge, best } = spec;
  const { identity, combine } = spec.sum;
  const { shift, width } = layout;
  const { front, inbox, open, backwards } = parts;
  const { items, masks, values } = front;
  const { items: hit, masks: hitMasks, values: sums } = inbox;
  const wordBits = (1 << shift) - 1;
  return (from, to) => {
    let size = inbox.size;
    let examined = 0;
    for (let i = from; i < to; i++) {
      const item = items[i];
      const mask = masks[item];
      const source = item * width;
      const end = offsets[(item >>> shift) + 1];
      let e = offsets[item >>> shift];
      for (examined += end - e; e < end; e++) {
        const other = (neighbours[e] << shift) | (item & wordBits);
        let rest = mask & open[other];
        if (rest === 0) continue;
        const target = other * width;
        const before = hitMasks[other];
        let after = before | rest;
        do {
          const bit = rest & -rest;
          const lane = 31 - Math.clz32(bit);
          rest ^= bit;
          let value = values[source + lane];
          if (edge !== undefined) {
            const weight = weights === undefined ? 1 : weights[e];
            value = backwards
              ? edge(value, weight, target + lane, source + lane)
              : edge(value, weight, source + lane, target + lane);
          }
          const useless =
            (edge !== undefined && value === identity) ||
            (best !== undefined && combine(best[target + lane], value) === best[target + lane]);
          if (useless) after &= before | ~bit;
          else sums[target + lane] = combine(sums[target + lane], value);
        } while (rest !== 0);
        hitMasks[other] = after;
        if (before === 0 && after !== 0) hit[size++] = other;
      }
    }
    inbox.size = size;
    return examined;
  };
}

/** Applies the masters' cells in a range of the inbox, empties them, and puts those that send on in the front. */
export function applyLoop(
  spec: WaveSpec,
  layout: Layout,
  parts: { front: Cells; inbox: Cells; open: Int32Array; masterItems: number },
): (from: number, to: number, round: number) => void {
  const { apply, best, once } = spec;
  const { identity, combine } = spec.sum;
  const { shift, width } = layout;
  const { front, inbox, open, masterItems } = parts;
  const { values } = front;
  const { items, masks, values: sums } = inbox;
  return (from, to, round) => {
    for (let i = from; i < to; i++) {
      const item = items[i];
      if (item >= masterItems) continue;
      let sending = 0;
      for (let rest = masks[item]; rest !== 0; rest &= rest - 1) {
        const cell = item * width + 31 - Math.clz32(rest & -rest);
        const sum = sums[cell];
        sums[cell] = identity;
        if (best !== undefined && combine(best[cell], sum) === best[cell]) continue;
        const value = apply === undefined ? sum : apply(sum, item >>> shift, cell, round);
        if (value === identity) continue;
        if (best !== undefined) best[cell] = value;
        values[cell] = value;
        sending |= rest & -rest;
      }
      if (once) open[item] &= ~masks[item];
      masks[item] = 0;
      if (sending !== 0) front.add(item, sending);
    }
  };
}

/** One round of a wave, as it will be retraced: the front's items and masks, and what the masters' cells sent. */
export interface Trace {
  items: Int32Array;
  masks: Int32Array;
  sent: Float64Array;
}

/** Runs `back` for the masters' cells in a range of a trace. Returns the place in `sent` that it got to. */
export function backLoop(
  callback: NonNullable<WaveSpec["back"]>,
  sum: Sum,
  layout: Layout,
  parts: { front: Cells; inbox: Cells; masterItems: number },
): (trace: Trace, from: number, to: number, first: number, round: number) => number {
  const back = callback;
  const { identity } = sum;
  const { shift, width } = layout;
  const { front, inbox, masterItems } = parts;
  const { values } = front;
  const { masks: hitMasks, values: sums } = inbox;
  return ({ items, masks, sent }, from, to, first, round) => {
    let at = first;
    for (let i = from; i < to; i++) {
      const item = items[i];
      if (item >= masterItems) continue;
      for (let rest = masks[i]; rest !== 0; rest &= rest - 1) {
        const cell = item * width + 31 - Math.clz32(rest & -rest);
        values[cell] = back(sums[cell], sent[at++], item >>> shift, cell, round);
        sums[cell] = identity;
      }
      hitMasks[item] = 0;
      front.add(item, masks[i]);
    }
    return at;
  };
}
