/**
 * Decides where a batch's edges go. Each machine says which of the batch's vertices and edges it has, and then all
 * work out the same plan.
 */
import { allLists } from "../../net/integer-lists.js";
import type { Peers } from "../../net/peers.js";
import { countFrom } from "../../runtime/arrays.js";
import { InputError } from "../../runtime/errors.js";
import { checkEdgeCount } from "../build/csr.js";
import { idAt, idCount } from "../ids/vertex-ids.js";
import { type ChangeBatch, noSuchEdge, REMOVAL } from "./batch.js";
import type { Matches } from "./matches.js";

/** A new edge passes over a machine that has this many times its share, unless an edge with the same ends is there. */
const MOST_IMBALANCE = 1.05;

export interface ChangePlan {
  /** The machine of each edge to add. */
  places: Uint8Array;
  /** The machine of the master of each of the batch's vertices. */
  owners: Int16Array;
  /** The batch's vertices that the graph lacks. */
  newVertices: Int32Array;
  /** By machine, the batch's vertices that it gets a replica of. */
  arrivals: number[][];
  /** Among the additions that the batch itself removes again. */
  duplicates: number;
}

/** Of the machines that have room, one with the most of these ends, and then with the fewest edges. */
function bestMachine(has: Set<number>[], loads: number[], room: number, source: number, target: number): number {
  let [best, most] = [0, -1];
  for (let m = 0; m < loads.length; m++) {
    const score = loads[m] > room ? 0 : 1 + Number(has[m].has(source)) + Number(has[m].has(target));
    if (score > most || (score === most && loads[m] < loads[best])) [best, most] = [m, score];
  }
  return best;
}

function refuseAbsent({ ids, ends, times }: ChangeBatch, edge: number): never {
  throw new InputError(
    noSuchEdge(idAt(ids, ends[2 * edge]), idAt(ids, ends[2 * edge + 1]), times?.[edge] ?? Number.NaN),
  );
}

/** If one machine throws an `InputError`, all do. */
export async function planChange(peers: Peers, batch: ChangeBatch, matches: Matches): Promise<ChangePlan> {
  const { ends, removals, order } = batch;
  const { mastered, mirrored, held, staying, pairOf } = matches;
  const all = await allLists(peers, "ingress", [Int32Array.of(staying), mastered, mirrored, held]);
  const owners = new Int16Array(idCount(batch.ids)).fill(-1);
  const holders = new Int16Array(ends.length / 2).fill(-1);
  for (const [machine, [, masters, , edges]] of all.entries()) {
    for (const b of masters) owners[b] = machine;
    for (const edge of edges) holders[edge] = machine;
  }
  let duplicates = order?.duplicates ?? 0;
  for (let edge = 0; edge < removals; edge++) {
    const kind = order?.kinds[edge] ?? REMOVAL.needed;
    if (holders[edge] < 0 && kind === REMOVAL.needed) refuseAbsent(batch, edge);
    if (holders[edge] >= 0 && kind === REMOVAL.counted) duplicates++;
  }

  const newVertices = countFrom(0, new Int32Array(owners.length)).filter((b) => owners[b] < 0);
  const has = all.map(([, masters, mirrors]) => new Set([...masters, ...mirrors]));
  const arrivals = all.map((): number[] => []);
  const arrive = (b: number, machine: number): void => {
    if (!has[machine].has(b)) arrivals[machine].push(b);
    has[machine].add(b);
    if (owners[b] < 0) owners[b] = machine;
  };
  const loads = all.map(([[load]]) => load);
  const places = new Uint8Array(holders.length - removals);
  const room = (MOST_IMBALANCE * loads.reduce((a, b) => a + b, places.length)) / peers.machines;
  const placed = new Map<number, number>();
  for (let edge = removals; edge < holders.length; edge++) {
    const [source, target] = [ends[2 * edge], ends[2 * edge + 1]];
    const pair = pairOf(source, target);
    const machine =
      holders[edge] >= 0 ? holders[edge] : (placed.get(pair) ?? bestMachine(has, loads, room, source, target));
    placed.set(pair, machine);
    places[edge - removals] = machine;
    loads[machine]++;
    arrive(source, machine);
    arrive(target, machine);
  }
  for (const b of newVertices) if (owners[b] < 0) arrive(b, b % peers.machines);
  checkEdgeCount(Math.max(...loads));
  return { places, owners, newVertices, arrivals, duplicates };
}
