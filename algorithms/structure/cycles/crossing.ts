/** The cycles that pass from machine to machine, found on one of them from the few edges that could lie on such a cycle. */
import type { Adjacency, ShardView } from "../../../src/program/index.js";
import { smallGraph } from "../../support/small-graph.js";
import { strongPieces } from "./tarjan.js";

/** With more edges than this for each mirror, tickets cost fewer bytes. */
const ROWS_A_MIRROR = 4;

function reachedFrom({ offsets, neighbours }: Adjacency, starts: Uint8Array): Uint8Array {
  const [reached, queue] = [starts.slice(), new Int32Array(starts.length)];
  let size = 0;
  for (let v = 0; v < starts.length; v++) if (starts[v]) queue[size++] = v;
  for (let i = 0; i < size; i++) {
    for (let arc = offsets[queue[i]], end = offsets[queue[i] + 1]; arc < end; arc++) {
      if (!reached[neighbours[arc]]) queue[size++] = neighbours[arc];
      reached[neighbours[arc]] = 1;
    }
  }
  return reached;
}

/** The edges between two groups that lie on a way from one gate to another, by their ends' pieces. */
function openEdges(shard: ShardView, piece: Int32Array, group: Int32Array, gates: Uint8Array): number[][] {
  const { offsets, neighbours } = shard.out;
  const [after, before] = [reachedFrom(shard.out, gates), reachedFrom(shard.in, gates)];
  const [sources, targets]: number[][] = [[], []];
  // It drops most of the edges that join the same two pieces.
  const lastSource = new Int32Array(shard.replicas).fill(-1);
  for (let v = 0; v < shard.replicas; v++) {
    for (let arc = offsets[v]; after[v] && arc < offsets[v + 1]; arc++) {
      const to = piece[neighbours[arc]];
      if (!before[to] || group[to] === group[v] || lastSource[to] === group[v]) continue;
      lastSource[to] = group[v];
      sources.push(piece[v]);
      targets.push(to);
    }
  }
  return [sources, targets];
}

/** For each edge on a cycle, a number for its component, and otherwise −1. */
function componentsOfEdges([sources, targets]: Int32Array[]): Int32Array {
  const graph = smallGraph(sources, targets, true);
  const piece = strongPieces(graph);
  return graph.from.map((v, e) => (piece[v] === piece[graph.to[e]] ? piece[v] : -1));
}

/**
 * `group` names the pieces after those that share a vertex have been united, and `passable` holds for the masters with
 * edges both in and out. Returns each replica's component, or nothing if there are too many edges for one machine.
 */
export async function joinAcross(
  shard: ShardView,
  piece: Int32Array,
  group: Int32Array,
  passable: (v: number) => boolean,
): Promise<Int32Array | undefined> {
  const gates = shard.shared.map((shared, v) => (shared && v < shard.masters && passable(v) ? 1 : 0));
  await shard.toMirrors(gates);
  const ends = openEdges(shard, piece, group, gates);
  const [mirrors] = await shard.total([shard.replicas - shard.masters]);
  const table = ends.map((pieces) => Int32Array.from(pieces, (v) => group[v]));
  const found = await shard.askOneMachine(table, componentsOfEdges, ROWS_A_MIRROR * mirrors);
  if (!found) return undefined;

  const [joined, firstIn] = [piece.slice(), new Map<number, number>()];
  for (const [e, component] of found.entries()) {
    if (component < 0) continue;
    if (!firstIn.has(component)) firstIn.set(component, ends[0][e]);
    for (const pieces of ends) joined[pieces[e]] = firstIn.get(component) as number;
  }
  const [merging] = await shard.total([firstIn.size]);
  return merging > 0 ? shard.unite(piece.map((v) => joined[v])) : group;
}
