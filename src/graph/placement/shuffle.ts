/** Moving edges between machines. */
import { allReduce, receiveFromAll, sendToAll } from "../../net/collectives.js";
import { Decoder, Encoder } from "../../net/encoding.js";
import type { Batch, Peers } from "../../net/peers.js";
import type { Partitioner, PlaceEdge, StatelessPartitioner } from "../../program/partitioner.js";
import { type ArrayType, concat, viewAs } from "../../runtime/arrays.js";
import { InputError } from "../../runtime/errors.js";
import { copyIfWorthIt, inChunks } from "../../runtime/hot-loops.js";
import { type Edges, SORT_WORK, Sorters } from "../build/sorter.js";
import type { EdgeStore, Weights } from "../edge-store.js";
import type { VertexSet } from "../ids/vertex-set.js";
import { type Briefing, inform } from "./briefing.js";
import type { Census, CutSettings } from "./degrees.js";
import { timed } from "./stopwatch.js";

/** A machine may send this many blocks before it has heard from all the others, so that a slow moment stalls nobody. */
const ROUNDS_AHEAD = 2;

/** How a partitioner that gives no labels is called. */
export type PlaceByEnds = (source: number, target: number) => number;

export interface Placement {
  /** It is called for each edge of the store in turn. */
  place: PlaceEdge;
  /** Finds the labels of a block's ends. */
  labelsOf?: ReturnType<VertexSet["lookUp"]>;
  /** Whether `place` is the partitioner's own code, and not a look-up of what it has decided. */
  isOwn?: boolean;
  /** What the partitioner was told, for its `placeVertices`. */
  briefing?: Briefing;
  /** The machine of each vertex of this home, if that was decided with the edges'. */
  vertexParts?: Uint8Array;
}

export function refusePlacement(
  { name }: Pick<Partitioner, "name">,
  machine: unknown,
  machines: number,
  what = "an edge",
): never {
  throw new InputError(
    `partitioner "${name}" placed ${what} on machine ${String(machine)}: it must give a whole number from 0 to ${machines - 1}`,
  );
}

/** Fills a range of `places`. */
function placeLoop(
  place: PlaceEdge,
  { ends, labels, places }: { ends: Int32Array; labels: Int32Array | undefined; places: Uint16Array },
  machines: number,
  refuse: (machine: number) => never,
): (from: number, to: number) => void {
  return (from, to) => {
    for (let i = from; i < to; i++) {
      // More arguments would change the meaning of a `place` that takes any number of them.
      const machine =
        labels === undefined
          ? (place as PlaceByEnds)(ends[2 * i], ends[2 * i + 1])
          : place(ends[2 * i], ends[2 * i + 1], labels[2 * i], labels[2 * i + 1]);
      if ((machine & 255) !== machine || machine >= machines) refuse(machine);
      places[i] = machine;
    }
  };
}

/** A batch is the edges' weights in the store's type, and then their ends. */
function packEdges(out: Encoder, { ends, weights }: Edges, Type: ArrayType<Weights> | undefined): Batch {
  out.count(ends.length / 2);
  if (Type && weights) out.raw(Type === Float64Array ? weights : concat(Type, [weights]));
  out.integers(ends, 2);
  return { body: out.take(), records: ends.length / 2 };
}

function unpackEdges(store: EdgeStore, fields: Decoder): void {
  const Type = store.weightType;
  const count = fields.count();
  const weights = Type && viewAs(Type, fields.take(count * Type.BYTES_PER_ELEMENT));
  fields.eachBlock(fields.count(), 2, (ends, from) => store.append(ends, weights?.subarray(from / 2)));
}

function sortersFor({ workspace }: Peers, { blocks, weightType }: EdgeStore, keys: number, work = 0): Sorters {
  const capacity = Math.max(0, ...blocks.map(({ count }) => count));
  return new Sorters(capacity, weightType !== undefined, { keys }, workspace.memory, work);
}

/** Puts the lesser end of each undirected edge first. With `sorting`, it also sorts each block by source. */
export function orderBlocks({ peers, starts, directed }: CutSettings, store: EdgeStore, sorting: boolean): void {
  const sorters = sortersFor(peers, store, 0, sorting ? SORT_WORK * store.count : 0);
  for (const block of store.blocks) {
    const sorter = sorters.free();
    sorter.put(block, 0, block.count, 0);
    if (!directed) sorter.orient(block.count);
    if (sorting) sorters.byRow(sorter, block.count, starts[peers.machines], () => sorter.copyBack(block));
    else sorter.copyBack(block);
  }
  sorters.drain();
  sorters.release();
}

/**
 * Moves every edge to the machine that `place` names, a block at a time. What arrives fills the blocks that have
 * been sent, so a machine needs little more memory than its edges take. An undirected edge is first turned so that
 * its source is the lesser end.
 */
export async function shuffle(
  { peers, kind, directed, stopwatch }: CutSettings,
  partitioner: Pick<Partitioner, "name">,
  store: EdgeStore,
  { place, labelsOf, isOwn }: Placement,
): Promise<void> {
  const { machines, workspace } = peers;
  const sorters = sortersFor(peers, store, machines);
  const sorter = sorters.free();
  const edges = store.count;
  const blocks = store.take();
  const labels = labelsOf && new Int32Array(sorter.current.ends.length);
  const arrays = { ends: sorter.current.ends, labels, places: sorter.keys };
  const placeRange = copyIfWorthIt(edges)(placeLoop)(place, arrays, machines, (bad) =>
    refusePlacement(partitioner, bad, machines),
  );
  const out = new Encoder(workspace);
  const [rounds] = await allReduce(peers, kind, [blocks.length], Math.max);
  for (let round = 0; round < rounds + ROUNDS_AHEAD; round++) {
    const block = blocks.shift();
    const batches: Batch[] = [];
    if (block) {
      sorter.put(block, 0, block.count, 0);
      if (!directed) sorter.orient(block.count);
      if (labels) labelsOf(arrays.ends.subarray(0, 2 * block.count), labels);
      timed(isOwn ? stopwatch : undefined, () => inChunks(block.count, placeRange));
      const starts = sorter.sortByKeys(block.count, peers.machines);
      const sorted = sorter.current;
      sorter.turn();
      store.recycle(block);
      for (let machine = 0; machine < peers.machines; machine++) {
        const [from, to] = starts.subarray(machine);
        const [ends, weights] = [sorted.ends.subarray(2 * from, 2 * to), sorted.weights?.subarray(from, to)];
        if (machine === peers.self) store.append(ends, weights);
        else if (from < to) batches[machine] = packEdges(out, { ends, weights }, store.weightType);
      }
    }
    if (round < rounds) sendToAll(peers, kind, (to) => batches[to]);
    if (round < ROUNDS_AHEAD) continue;
    const received = await receiveFromAll(peers);
    for (const { body } of received) if (body.length > 0) unpackEdges(store, new Decoder(workspace, body));
    peers.workspace.dropExchange(received);
  }
  sorters.release();
  labelsOf?.release();
}

/** The placement of a stateless partitioner. */
export async function byEnds(cut: CutSettings, partitioner: StatelessPartitioner, census: Census): Promise<Placement> {
  const { briefing, labels } = await inform(cut, partitioner, census);
  const place = timed(cut.stopwatch, () => partitioner.place(briefing.context));
  // A briefing holds arrays that can otherwise be freed before the shard is built.
  const kept = partitioner.placeVertices && briefing;
  return { place, labelsOf: labels && census.touched.lookUp(labels), isOwn: true, briefing: kept };
}
