/** A graph that is all in one place, and the smaller ones that its groups of vertices make. */
import { hash } from "../../../src/program/index.js";
import type { Weighed } from "./moves.js";

/** An order by degree is shuffled only among so many vertices, which also keeps their rows in the cache. */
const WINDOW = 256;

/** The numbers below `count` in a random order, or `byDegree` from about the last to the first. In a shard, degrees then rise. */
export function visitingOrder(count: number, seed: number, byDegree: boolean): Int32Array {
  const order = new Int32Array(count);
  for (let i = 0; i < count; i++) {
    const other = i - (hash(i, seed) % (1 + (byDegree ? i % WINDOW : i)));
    order[i] = order[other];
    order[other] = count - 1 - i;
  }
  return order;
}

/** Numbers the labels from 0, in the order in which they first come. Returns their count. */
export function renumber(label: Int32Array): number {
  const number = new Int32Array(label.length).fill(-1);
  let count = 0;
  for (let v = 0; v < label.length; v++) {
    if (number[label[v]] < 0) number[label[v]] = count++;
    label[v] = number[label[v]];
  }
  return count;
}

export function volumesOf({ strength }: Weighed, group: Int32Array, groups: number): Float64Array {
  const volume = new Float64Array(groups);
  for (let v = 0; v < group.length; v++) volume[group[v]] += strength[v];
  return volume;
}

export function contract(graph: Weighed, group: Int32Array, groups: number): Weighed {
  const { offsets, neighbours, weights } = graph;
  const [first, after] = [new Int32Array(groups).fill(-1), new Int32Array(group.length)];
  for (let v = group.length - 1; v >= 0; v--) {
    after[v] = first[group[v]];
    first[group[v]] = v;
  }
  // Room that is never written costs nothing.
  const arcs = Math.min(offsets[group.length], groups * groups);
  const [starts, ends, sums] = [new Int32Array(groups + 1), new Int32Array(arcs), new Float64Array(arcs)];
  const placeOf = new Int32Array(groups).fill(-1);
  const addRow = (v: number, c: number, written: number): number => {
    let count = written;
    for (let arc = offsets[v], end = offsets[v + 1]; arc < end; arc++) {
      const other = group[neighbours[arc]];
      if (other === c) continue;
      if (placeOf[other] < starts[c]) {
        placeOf[other] = count;
        ends[count++] = other;
      }
      sums[placeOf[other]] += weights === undefined ? 1 : weights[arc];
    }
    return count;
  };
  for (let c = 0, count = 0; c < groups; starts[++c] = count) {
    for (let v = first[c]; v >= 0; v = after[v]) count = addRow(v, c, count);
  }
  return { ...graph, offsets: starts, neighbours: ends, weights: sums, strength: volumesOf(graph, group, groups) };
}

/** 1 less the modularity: the share of the weight that lies between communities, and the share that chance would put inside them. */
export function lossOf(graph: Weighed, community: Int32Array): number {
  const { offsets, neighbours, weights, pull } = graph;
  const volume = volumesOf(graph, community, community.length);
  let [loss, total] = [0, 0];
  for (let v = 0; v < community.length; v++) {
    for (let arc = offsets[v]; arc < offsets[v + 1]; arc++)
      if (community[neighbours[arc]] !== community[v]) loss += weights === undefined ? 1 : weights[arc];
    loss += pull * volume[v] * volume[v];
    total += volume[v];
  }
  return loss / total || 0;
}

/** For each place, the first at which both lists have the same as they have there. */
export function firstAlike(a: Int32Array, b: Int32Array = a): Int32Array {
  const table = new Int32Array(2 ** Math.ceil(Math.log2(2 * a.length + 1))).fill(-1);
  const first = new Int32Array(a.length);
  for (let v = 0; v < a.length; v++) {
    let at = hash(a[v], b[v]) & (table.length - 1);
    while (table[at] >= 0 && (a[table[at]] !== a[v] || b[table[at]] !== b[v])) at = (at + 1) & (table.length - 1);
    if (table[at] < 0) table[at] = v;
    first[v] = table[at];
  }
  return first;
}
