/** A worker's side of getting a graph: from text, from the caller's memory, or from a saved partition. */
import { choosePartitioner } from "../../partitioners/index.js";
import type { WorkerContext } from "../cluster/types.js";
import { type Arena, arenaFor } from "../graph/arena.js";
import type { ColumnRules } from "../graph/attributes/cells.js";
import type { RowTest } from "../graph/attributes/row-test.js";
import type { Settled } from "../graph/attributes/settle.js";
import type { Merge } from "../graph/build/csr.js";
import type { PickPartitioner } from "../graph/cut.js";
import { cutWithAttributes } from "../graph/cut-with-attributes.js";
import { EdgeStore, WEIGHT_TYPES } from "../graph/edge-store.js";
import { Collector, type ReadRun } from "../graph/ids/collector.js";
import { accentsOf } from "../graph/ids/id-list.js";
import { indexIds } from "../graph/ids/indexing.js";
import { joined, type VertexIds } from "../graph/ids/vertex-ids.js";
import type { CutFile } from "../graph/placement/cut-file.js";
import type { EdgeCounts } from "../graph/placement/degrees.js";
import { GivenCut } from "../graph/placement/given-cut.js";
import { knownInput } from "../graph/placement/known-input.js";
import { type Attributes, forEachEdge } from "../graph/shard.js";
import type { IdList } from "../io/id-table.js";
import type { InputPlan, ShareSummary } from "../io/input-plan.js";
import { readShare } from "../io/read-share.js";
import { allReduce } from "../net/collectives.js";
import { concat, evenStarts, typeOf } from "../runtime/arrays.js";
import { readArchive } from "../store/archive.js";
import { partPath, type SavedPart, type SavedPlace } from "../store/saved-partition.js";
import { loadPartitioner } from "./modules.js";
import { configure, needsOf, type PartitionerRef } from "./partitioner-specs.js";
import { passingEdges, settleAll } from "./read-attributes.js";
import { measureShape } from "./shape.js";

/** One machine's share of edges in memory, as codes for the ids in `texts`. */
export interface MemoryShare {
  texts: IdList;
  ends: Int32Array;
  weights: Float64Array | undefined;
  vertices: Int32Array;
  /** By attribute. */
  values?: Float64Array[];
}

export type EdgeSource = { plan: InputPlan } | { memory: MemoryShare };

export interface ReadRequest {
  from: EdgeSource;
  /** How the cells of each of a plan's attributes are read. Those in memory need only their names. */
  edgeAttributes?: ColumnRules[];
  seed: number;
  weights: boolean;
  keepLoops: boolean;
  /** Whether to keep the edges in the order of the input, which is slower, and to note their `runs`. */
  inOrder?: boolean;
}

/** Edges in global indices, not yet cut. */
export interface Uncut {
  ids: VertexIds;
  store: EdgeStore;
  counts?: EdgeCounts;
  runs?: ReadRun[];
  /** In the order of the store, and for this machine's range of the ids. */
  edgeAttributes: Attributes;
  vertexAttributes: Attributes;
}

export interface ReadOutcome {
  summary: ShareSummary;
  loopsDropped: number;
  accents: ReturnType<typeof accentsOf>;
  /** From machine 0: the types of the attributes that it has read from files. */
  settled: Settled[];
  /** Of reading or generating alone, before the ids are indexed. */
  seconds: number;
}

function takeMemory({ texts, ends, weights, vertices, values }: MemoryShare, collector: Collector): ShareSummary {
  for (let i = 0; i < texts.count; i++) collector.ids.intern(texts.bytes, texts.offsets[i], texts.offsets[i + 1]);
  collector.addEdges(ends, weights, ends.length / 2, values);
  for (const code of vertices) collector.addVertex(code);
  return { tallies: {} };
}

function inInputOrder(source: EdgeSource): EdgeSource {
  if (!("plan" in source)) return source;
  return { plan: { ...source.plan, files: source.plan.files.map((file) => ({ ...file, inOrder: true })) } };
}

export async function readEdges(
  context: WorkerContext,
  request: ReadRequest,
  onProgress: (fraction: number) => void,
): Promise<[Uncut, ReadOutcome]> {
  const { peers, openFile } = context;
  const { seed, inOrder } = request;
  const from = inOrder ? inInputOrder(request.from) : request.from;
  const began = performance.now();
  const rules = request.edgeAttributes ?? [];
  const collector = new Collector(request.weights, request.keepLoops, rules, peers.workspace.memory);
  if (inOrder) collector.runs = [];
  const share = { machine: peers.self, machines: peers.machines, seed };
  const summary =
    "plan" in from
      ? await readShare(from.plan, share, collector, openFile, onProgress)
      : takeMemory(from.memory, collector);
  const types = "plan" in from ? await settleAll(peers, collector) : { settled: [] };
  if ("rules" in types) return readEdges(context, { ...request, edgeAttributes: types.rules }, onProgress);
  const edgeAttributes: Attributes = collector.values.map((values, i) => [rules[i].name, values]);
  const seconds = (performance.now() - began) / 1000;
  const accents = accentsOf(collector.ids);
  const ids = await indexIds(peers, collector);
  return [
    { ids, store: collector.edges, runs: collector.runs, edgeAttributes, vertexAttributes: [] },
    { summary, loopsDropped: collector.loopsDropped, accents, settled: peers.self === 0 ? types.settled : [], seconds },
  ];
}

/** Drops the edges that fail, in place. Their vertices stay. */
export function filterEdges(uncut: Uncut, test: RowTest): void {
  [uncut.store, uncut.edgeAttributes] = passingEdges(uncut.store, uncut.edgeAttributes, test);
  uncut.counts = undefined;
  // What is left is still in the input's order, as one run on each machine.
  uncut.runs &&= [{ file: -1, edges: uncut.store.count, loops: [] }];
}

export async function pickerOf(
  { openFile }: WorkerContext,
  { module, given }: PartitionerRef,
): Promise<PickPartitioner> {
  const named = await loadPartitioner(module, openFile);
  return async (cut, counts, pairs) =>
    configure(
      named ?? choosePartitioner(cut.peers.machines > 1 ? await measureShape(cut, counts, pairs) : undefined),
      given,
    );
}

export interface CutRequest {
  partitioner: PartitionerRef | CutFile;
  directed: boolean;
  loops: boolean;
  merge: Merge;
  timed?: boolean;
  seed: number;
}

/** Empties the store. */
export async function cutEdges(
  context: WorkerContext,
  uncut: Uncut,
  { partitioner, ...shape }: CutRequest,
  progress?: (fraction: number) => void,
): ReturnType<typeof cutWithAttributes> {
  const { ids, store, counts, runs, edgeAttributes } = uncut;
  const known = knownInput(uncut, needsOf(partitioner), shape.merge, (notice) => context.emit({ notice }));
  const input = { open: context.openFile, ids, runs, keepsLoops: shape.loops };
  const pick: PickPartitioner =
    "marks" in partitioner
      ? async () => ({ partitioner: new GivenCut({ ...input, text: partitioner }) })
      : await pickerOf(context, partitioner);
  const request = {
    ...shape,
    store,
    starts: ids.starts,
    pick,
    given: !("module" in partitioner),
    input: known,
    progress,
    counts,
    kind: "ingress",
  } as const;
  return cutWithAttributes(context.peers, request, edgeAttributes);
}

export async function readPart(
  { openFile, peers }: WorkerContext,
  place: SavedPlace,
  part: number,
): Promise<SavedPart> {
  const path = partPath(place, part);
  const file = await openFile(path);
  let arena: Arena | undefined;
  const stored = await readArchive<SavedPart>(file, path, place.saved.checksums[part], ({ shard }) => {
    arena = arenaFor(shard, file.size, peers.workspace.memory);
    return arena && { arrays: [shard.in, shard.out].flatMap(Object.values), allocate: arena.allocate };
  });
  return { ...stored, shard: { ...stored.shard, arena } };
}

function joinAttributes(names: string[] = [], parts: (Attributes | undefined)[]): Attributes {
  return names.map((name, i) => [
    name,
    concat(
      Float64Array,
      parts.map((part) => (part as Attributes)[i][1]),
    ),
  ]);
}

/** Turns a saved partition back into edges, each machine taking a run of its parts. */
export async function uncutSaved(context: WorkerContext, place: SavedPlace, weights: boolean): Promise<Uncut> {
  const { peers } = context;
  const { checksums, idStarts, edgesRead, plainIds } = place.saved;
  const firstParts = evenStarts(checksums.length, peers.machines);
  const store = new EdgeStore(undefined);
  const starts = firstParts.map((part) => idStarts[part]);
  const [inDegree, outDegree] = [0, 1].map(() => new Int32Array(starts[peers.self + 1] - starts[peers.self]));
  const counts = { edges: edgesRead, inDegree, outDegree };
  const ids = [];
  const [ofEdges, ofVertices]: (Attributes | undefined)[][] = [[], []];
  for (let number = firstParts[peers.self]; number < firstParts[peers.self + 1]; number++) {
    const { shard, ...part } = await readPart(context, place, number);
    if (weights && shard.out.weights) store.widen(typeOf(shard.out.weights));
    forEachEdge(shard, (from, to, weight) => store.push(shard.index[from], shard.index[to], weight));
    counts.inDegree.set(part.inDegree, idStarts[number] - starts[peers.self]);
    counts.outDegree.set(part.outDegree, idStarts[number] - starts[peers.self]);
    ids.push(part.ids);
    ofEdges.push(shard.edgeAttributes);
    ofVertices.push(part.attributes);
  }
  // A machine that took no part has yet to learn the weights' type.
  const own = store.weightType ? WEIGHT_TYPES.indexOf(store.weightType) : -1;
  const [width] = await allReduce(peers, "ingress", [own], Math.max);
  if (width >= 0) store.widen(WEIGHT_TYPES[width]);
  return {
    ids: { starts, own: joined(ids, plainIds) },
    store,
    counts,
    edgeAttributes: joinAttributes(place.saved.edgeAttributes, ofEdges),
    vertexAttributes: joinAttributes(place.saved.vertexAttributes, ofVertices),
  };
}
