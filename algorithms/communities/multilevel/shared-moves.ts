/**
 * Moves vertices where edges cross machines. A vertex with all its edges on one machine moves there, by the serial method,
 * until that shard is quiet. A shared one moves by a tally, and only when a neighbour has moved.
 */
import { add, or, type ShardView } from "../../../src/program/index.js";
import { bestMove, type Level, unitOf } from "../level.js";
import { firstAlike, visitingOrder } from "./groups.js";
import { DUE, FIXED, moveVertices, type Weighed } from "./moves.js";

/** Below this total, weights are scaled up so that its inverse is finite and their products are not rounded. */
const TINY = 2 ** -500;
/** A sweep over the shared vertices that gains less modularity than this is the last. */
const LEAST_GAIN = 1e-4;

/** The shard as the serial method takes it, and the unit of its weights. */
export function weigh({ out }: ShardView, { strength, total, resolution }: Level): Weighed & { unit: number } {
  const { offsets, neighbours, weights } = out;
  if (total >= TINY || !weights) return { offsets, neighbours, weights, strength, pull: resolution / total, unit: 1 };
  const unit = unitOf(total);
  const scaled = (values: ArrayLike<number>): Float64Array => Float64Array.from(values, (value) => value / unit);
  const pull = resolution / (total / unit);
  return { offsets, neighbours, weights: scaled(weights), strength: scaled(strength), pull, unit };
}

interface Columns {
  community: Int32Array;
  /** Of each vertex's community. */
  volume: Float64Array;
  /** Whether it is to be looked at, and whether it has moved in the last tally. */
  due: Uint8Array;
  moved: Uint8Array;
}

/** Returns how many shared vertices are then due, on all machines. */
async function moveUnshared(shard: ShardView, level: Level, columns: Columns, seed: number): Promise<number> {
  const { community, volume, due, moved } = columns;
  const { masters, replicas, shared } = shard;
  const graph = weigh(shard, level);
  const { offsets, neighbours } = graph;
  const state = shared.map((isShared, v) => (isShared ? FIXED : 0) | (v < masters && due[v] ? DUE : 0));
  for (let v = 0; v < replicas; v++) {
    for (let arc = offsets[v]; moved[v] && arc < offsets[v + 1]; arc++)
      if (community[neighbours[arc]] !== community[v]) state[neighbours[arc]] |= DUE;
  }
  const [names, local] = [community.slice(), firstAlike(community)];
  const order = visitingOrder(masters, seed, true).filter((v) => state[v] === DUE);
  const volumes = volume.map((value) => value / graph.unit);
  moveVertices(graph, local, volumes, order, state);

  const mirrors: number[] = [];
  for (let v = masters; v < replicas; v++) if (state[v] & DUE) mirrors.push(v);
  await shard.toMasters(state, or, mirrors);
  let count = 0;
  for (let v = 0; v < masters; v++) {
    community[v] = names[local[v]];
    moved[v] = 0;
    due[v] = state[v] & DUE;
    count += due[v];
  }
  return (await shard.total([count]))[0];
}

/** Neighbours that move at once can undo each other's gain, so a tally moves one random half of the shared vertices. */
export async function moveTogether(level: Level, community: Int32Array, sweeps: number, seed: number): Promise<void> {
  const { graph, strength } = level;
  const [volume, due, moved] = [graph.column(Float64Array), graph.column(Uint8Array, 1), graph.column(Uint8Array)];
  const gained = graph.column(Float64Array);
  const addVolumes = (): Promise<void> => graph.sumByLabel(community, (v) => strength[v], volume);
  for (let round = 0; ; round++) {
    await addVolumes();
    const waiting = await graph.onEachMachine(
      (shard) => moveUnshared(shard, level, { community, volume, due, moved }, seed + round),
      [community, volume, moved],
    );
    if (waiting === 0 || round === 2 * sweeps) return;
    if (round > 0 && round % 2 === 0) {
      if ((await graph.reduce(add, (v) => gained[v])) < LEAST_GAIN) return;
      graph.update((v) => {
        gained[v] = 0;
      });
    }
    await addVolumes();
    await graph.tally({
      over: "all",
      by: community,
      weighted: true,
      alongside: volume,
      among: due,
      where: (vertex) => Math.floor(2 * graph.random(vertex, seed + (round >> 1))) === round % 2,
      apply(v, counts) {
        const [target, gain] = bestMove(level, v, community[v], volume[v], counts);
        [due[v], gained[v]] = [0, gain];
        if (gain > 0) [community[v], moved[v]] = [target, 1];
      },
    });
  }
}
