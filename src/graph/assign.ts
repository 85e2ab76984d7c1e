/** Runs the partitioners that keep state: streams on every machine in rounds, whole-graph cuts on machine 0. */
import { bytesOf, concat, evenStarts, viewAs } from "../arrays.js";
import { InputError } from "../errors.js";
import { batchOf, throughRoot } from "../net/collectives.js";
import type { Peers } from "../net/peers.js";
import type { TrafficKind } from "../net/traffic.js";
import type { CutContext, Partitioner, StreamingPartitioner, WholeGraphPartitioner } from "../program/partitioner.js";

const ROUNDS = 32;

/**
 * Returns the machine of each edge in `ends`, this machine's distinct edges as sorted pairs of source and target.
 * Every machine calls it at the same point. The answer does not depend on the timing of messages.
 */
export function assignEdges(
  peers: Peers,
  partitioner: StreamingPartitioner | WholeGraphPartitioner,
  context: CutContext,
  ends: Int32Array,
  kind: TrafficKind,
): Promise<Uint8Array> {
  return "stream" in partitioner
    ? streamInRounds(peers, partitioner, context, ends, kind)
    : cutOnRoot(peers, partitioner, context, ends, kind);
}

export function refusePlacement(partitioner: Partitioner, machine: unknown, machines: number): never {
  throw new InputError(
    `partitioner "${partitioner.name}" placed an edge on machine ${String(machine)}: ` +
      `it must give a whole number from 0 to ${machines - 1}`,
  );
}

async function streamInRounds(
  peers: Peers,
  partitioner: StreamingPartitioner,
  context: CutContext,
  ends: Int32Array,
  kind: TrafficKind,
): Promise<Uint8Array> {
  const { machines, self } = peers;
  const stream = partitioner.stream(context);
  const placed = new Uint8Array(ends.length / 2);
  const starts = evenStarts(placed.length, ROUNDS);
  for (let round = 0; round < ROUNDS; round++) {
    for (let edge = starts[round]; edge < starts[round + 1]; edge++) {
      const machine = stream.place(ends[2 * edge], ends[2 * edge + 1]);
      if (!(Number.isInteger(machine) && machine >= 0 && machine < machines)) {
        refusePlacement(partitioner, machine, machines);
      }
      placed[edge] = machine;
    }
    const all = await throughRoot(peers, kind, bytesOf(stream.news().slice()), (parts) =>
      Buffer.concat([bytesOf(Int32Array.from(parts, (part) => part.length / 4)), ...parts]),
    );
    const words = viewAs(Int32Array, all);
    for (let from = 0, at = machines; from < machines; at += words[from++]) {
      if (from !== self) stream.learn(words.subarray(at, at + words[from]));
    }
  }
  return placed;
}

async function cutOnRoot(
  peers: Peers,
  partitioner: WholeGraphPartitioner,
  context: CutContext,
  ends: Int32Array,
  kind: TrafficKind,
): Promise<Uint8Array> {
  if (context.edges > partitioner.maxEdges) {
    throw new InputError(
      `partitioner "${partitioner.name}" works in one process and takes at most ${partitioner.maxEdges} edges, ` +
        `but the graph has ${context.edges}: use --partitioner auto, or hdrf, which runs on all machines`,
    );
  }
  if (peers.self !== 0) {
    peers.send(0, { kind, ...batchOf(ends.slice(), ends.length / 2) });
    return (await peers.receive(0)).body;
  }
  const shares = [ends];
  for (let from = 1; from < peers.machines; from++) shares.push(viewAs(Int32Array, (await peers.receive(from)).body));
  const placed = checkedCut(partitioner, context, concat(Int32Array, shares));
  for (let to = 1, at = ends.length / 2; to < peers.machines; to++) {
    const end = at + shares[to].length / 2;
    peers.send(to, { kind, body: placed.subarray(at, end), records: 0 });
    at = end;
  }
  return placed.slice(0, ends.length / 2);
}

function checkedCut(partitioner: WholeGraphPartitioner, context: CutContext, ends: Int32Array): Uint8Array {
  const placed = partitioner.cut(context, ends);
  if (!(placed instanceof Uint8Array) || placed.length !== ends.length / 2) {
    throw new InputError(
      `partitioner "${partitioner.name}" must return a Uint8Array with a machine for each of ${ends.length / 2} edges`,
    );
  }
  for (let edge = 0; edge < placed.length; edge++) {
    if (placed[edge] >= context.machines) refusePlacement(partitioner, placed[edge], context.machines);
  }
  return placed;
}
