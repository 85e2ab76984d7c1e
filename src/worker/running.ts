/** A worker's side of one run of a program. */

import { algorithmsOf } from "../../algorithms/earlier/index.js";
import { ALGORITHMS } from "../../algorithms/index.js";
import { colourByEdges as colouring } from "../../algorithms/structure/colour.js";
import type { WorkerContext } from "../cluster/types.js";
import { checkVertexColumns } from "../engine/checks/vertex-columns.js";
import { GraphView } from "../engine/graph-view.js";
import type { SuperstepLog } from "../engine/meter.js";
import { PregelView } from "../engine/pregel/view.js";
import { Run, type RunSettings } from "../engine/run.js";
import type { EngineName } from "../engine/schedulers/names.js";
import type { ProtocolName } from "../exchange/protocols.js";
import { rulesOf } from "../exchange/protocols.js";
import type { AttributeTypes } from "../graph/attributes/types.js";
import type { MachineLoad } from "../graph/facts.js";
import type { VertexIds } from "../graph/ids/vertex-ids.js";
import { type Attributes, type Shard, withoutWeights } from "../graph/shard.js";
import { allReduce } from "../net/collectives.js";
import type { Peers } from "../net/peers.js";
import type { Algorithm, Output } from "../program/algorithm.js";
import type { OptionDeclarations, OptionValues } from "../program/options.js";
import type { Json } from "../runtime/plain-data.js";
import { checksumOf } from "../store/archive.js";
import { type CheckpointRequest, openCheckpoints, type RunIdentity } from "../store/snapshots.js";
import { earlierOf, type KeptResult } from "./changes/repairs.js";
import { isBuiltIn } from "./modules.js";
import { type FoundRows, rowsOf } from "./row-results.js";
import { type Part, runOnPart } from "./within.js";

/** A graph that this machine holds its part of. */
export interface LoadedGraph {
  ids: VertexIds;
  shard: Shard;
  /** Of the vertices in this machine's range of the ids. */
  attributes: Attributes;
}

export interface RunRequest {
  /** With vertices as global indices. */
  options: Record<string, unknown>;
  usesWeights: boolean;
  protocol: ProtocolName;
  without?: string[];
  engine: EngineName;
  seed: number;
  maxSupersteps?: number;
  part?: Part;
  types?: AttributeTypes;
  repair?: boolean;
  /** Whether only the vertices that were reached have rows. */
  reached?: boolean;
  /** Runs with the same key can repair each other's results. Absent where the result is not that of the whole graph. */
  repairKey?: string;
  /** For this run alone, as in `LoadedGraph`. They hide the graph's own of the same names. */
  attributes?: Attributes;
  checkpoint?: CheckpointRequest & { identity: RunIdentity };
}

export interface RunOutcome {
  log: SuperstepLog;
  load: MachineLoad;
  edgesExamined: number;
  result: Record<string, Json>;
  /** Of the graph that the algorithm was given. */
  size: { vertices: number; edges: number };
}

/** Of one machine's part of the graph, with its ids and attributes. */
export function checksumOfPart({ ids: { own }, shard, attributes }: LoadedGraph, start: number): number {
  const { index, out, edgeAttributes = [] } = shard;
  const named = [...attributes, ...edgeAttributes].flatMap(([name, values]) => [Buffer.from(name), values]);
  const ids = own instanceof Int32Array ? [own] : [own.offsets, own.bytes];
  const arrays = [index, out.offsets, out.neighbours, out.weights, ...ids, ...named];
  return arrays.reduce((crc, array) => (array ? checksumOf(array, crc) : crc), start);
}

/** Tells the whole graph, as it is cut, from another. */
async function fingerprint(peers: Peers, graph: LoadedGraph): Promise<string> {
  const { facts } = graph.shard;
  const [sum] = await allReduce(peers, "output", [checksumOfPart(graph, peers.self)]);
  return `${facts.vertices} vertices, ${facts.edges} ${facts.directed ? "" : "un"}directed edges, checksum ${sum.toString(16)}`;
}

export interface Finished {
  run: Run;
  output: Output;
  /** This machine's, unless every vertex has one. */
  rows: FoundRows | undefined;
  /** Of the graph that the algorithm was given. */
  shard: Shard;
}

/** The program would not take the graph. Every machine has stopped, and can run another. */
export interface Refused {
  refusal: string;
}

export async function execute(
  {
    part,
    kept,
    reached,
    ...settings
  }: Omit<RunSettings, "builtIns" | "colouring" | "homes"> &
    Partial<Pick<RunSettings, "builtIns">> &
    Pick<RunRequest, "part" | "reached"> & { kept?: KeptResult },
  { ids, shard, attributes }: LoadedGraph,
  algorithm: Algorithm,
  options: Record<string, unknown>,
): Promise<Finished | Refused> {
  const run = new Run({ builtIns: ALGORITHMS, ...settings, colouring, homes: { starts: ids.starts, attributes } });
  try {
    const view = new (settings.protocol.messages ? PregelView : GraphView)(run, shard);
    const values = options as OptionValues<OptionDeclarations>;
    const repaired = kept && (await algorithm.repair?.(view, values, earlierOf(run, view, kept)));
    const [returned, graph] = repaired ? [repaired, view] : await runOnPart(view, part, algorithm, options);
    const output = returned ?? {};
    const given = GraphView.shardOf(graph as GraphView);
    const rows = rowsOf(run, given, output, reached ? (algorithm.reached ?? (() => true)) : undefined);
    await run.finish(output);
    checkVertexColumns(run, output);
    return { run, output, rows, shard: given };
  } catch (error) {
    // By name, since a user's program may have imported another copy of the package.
    if (!(error instanceof Error && error.name === "InputError")) throw error;
    return { refusal: run.peers.refusal ?? (await run.peers.refuse(error.message)) };
  }
}

export async function runProgram(
  { peers, cpuSeconds }: WorkerContext,
  graph: LoadedGraph,
  algorithm: Algorithm,
  {
    options,
    usesWeights,
    protocol,
    without,
    checkpoint,
    attributes = [],
    ...settings
  }: RunRequest & { kept?: KeptResult },
  { onSnapshot, ...observers }: Pick<Run["settings"], "onNotice" | "onProgress"> & { onSnapshot(text: string): void },
): Promise<Finished | Refused> {
  const shard = usesWeights ? graph.shard : withoutWeights(graph.shard);
  const given = { ids: graph.ids, shard, attributes: [...new Map([...graph.attributes, ...attributes])] };
  // A repair takes no snapshots: the result that it mends is lost with a worker, and the run then starts afresh.
  const identity = checkpoint && !settings.kept && { ...checkpoint.identity, graph: await fingerprint(peers, given) };
  const checkpoints = identity ? await openCheckpoints(peers, checkpoint, identity, onSnapshot) : undefined;
  const checked = !isBuiltIn(algorithm);
  const builtIns = algorithmsOf(checkpoints?.beganUnder ?? Infinity);
  const shared = {
    builtIns,
    peers,
    cpuSeconds,
    protocol: rulesOf(protocol, without),
    checked,
    checkpoints,
    ...settings,
    ...observers,
  };
  return execute(shared, given, builtIns[ALGORITHMS.indexOf(algorithm)] ?? algorithm, options);
}
