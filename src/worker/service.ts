/** What the coordinator can ask of a worker. Unless a method says otherwise, all machines are asked at once. */
import type { CreateService, WorkerContext } from "../cluster/types.js";
import { pregelShard } from "../engine/pregel/shard.js";
import type { RowTest } from "../graph/attributes/row-test.js";
import { wholeWeightRange } from "../graph/build/weight-range.js";
import type { GraphFacts } from "../graph/facts.js";
import { findIds, type Ids } from "../graph/ids/vertex-ids.js";
import { type Attributes, edgeCount, type Shard, storable } from "../graph/shard.js";
import type { Sent } from "../net/traffic.js";
import type { Algorithm } from "../program/algorithm.js";
import type { GlobalIndex, VertexId } from "../program/indices.js";
import { encodeArchive } from "../store/archive.js";
import type { SavedPart, SavedPlace } from "../store/saved-partition.js";
import { markFinished, snapshotPartitioner } from "../store/snapshots.js";
import { Answers } from "./changes/answers.js";
import type { ChangeRequest } from "./changes/apply.js";
import { KeptResults } from "./changes/repairs.js";
import { cutLines } from "./cut-lines.js";
import { arrangeEdges } from "./edge-results.js";
import {
  type CutRequest,
  cutEdges,
  filterEdges,
  type MemoryShare,
  type ReadOutcome,
  type ReadRequest,
  readEdges,
  readPart,
  type Uncut,
  uncutSaved,
} from "./loading.js";
import { loadAlgorithm, type ModuleRef, PARTITIONER_NAMES } from "./modules.js";
import { locatePartitioner } from "./partitioner-specs.js";
import { type BlockRange, type PackedPart, packPart } from "./result-blocks.js";
import { type RankedRow, shapeOf, type Table, type TableShape } from "./results.js";
import { arrangeVertices } from "./row-results.js";
import {
  checksumOfPart,
  type Finished,
  type LoadedGraph,
  type Refused,
  type RunOutcome,
  type RunRequest,
  runProgram,
} from "./running.js";
import { JoinedShares } from "./shares.js";
import { fromPlain, type PlainUncut, type TrialOutcome, toPlain, trialCut } from "./trial-cut.js";

export type WorkerEvent =
  | { notice: string; everyTime?: boolean }
  | { kinds: Sent["kinds"]; fraction?: number; supersteps: number; active: number };

interface JobCutRequest extends CutRequest {
  /** A checkpoint directory that the job will continue from. `auto` must then choose as it did for the snapshot. */
  resumeFrom?: string;
  /** Whether to keep a copy of the edges for `trialCut`. */
  keepsEdges?: boolean;
}

export interface CutOutcome {
  facts: GraphFacts;
  idStarts: number[];
  plainIds: boolean;
  /** Whether the cut gave each vertex a machine, as the Pregel protocols need. */
  partsVertices: boolean;
  edgesRead: number;
  edgeAttributes: string[];
}

export interface Arranged {
  vertices: TableShape;
  edges: TableShape | undefined;
  leading: RankedRow[];
}

const PROGRESS_MS = 200;

export class Service {
  // Each is set by one call and used by the next, in the order in which the library makes them.
  private batches: JoinedShares | undefined;
  private uncut: Uncut | undefined;
  private graph!: LoadedGraph & { degrees?: Pick<SavedPart, "inDegree" | "outDegree"> };
  private answers: Answers | undefined;
  private shardOfRun: Shard | undefined;
  private algorithm!: Algorithm;
  private finished: Finished | undefined;
  private tables: Partial<Record<"vertices" | "edges", Table>> = {};
  private pieces: Uint8Array[] = [];
  private cutLines: Iterator<Uint8Array, undefined> | undefined;
  private readonly keptResults = new KeptResults();
  private nextProgress = Infinity;

  constructor(private readonly context: WorkerContext) {}

  /** Whether to send progress from now on. */
  watch(wanted: boolean): void {
    this.nextProgress = wanted ? 0 : Infinity;
  }

  private progress(fraction: number | undefined, active: readonly number[] = []): void {
    if (performance.now() < this.nextProgress) return;
    this.nextProgress = performance.now() + PROGRESS_MS;
    const { kinds } = this.context.peers.ledger.sent;
    this.context.emit({ kinds, fraction, supersteps: active.length, active: active.at(-1) ?? 0 } satisfies WorkerEvent);
  }

  /** Edges in memory that the next `read` takes before its own. */
  takeBatch(share: MemoryShare): void {
    this.batches ??= new JoinedShares();
    this.batches.recodeAndAdd(share);
  }

  async read(request: ReadRequest): Promise<ReadOutcome> {
    if (this.batches && "memory" in request.from) {
      this.batches.recodeAndAdd(request.from.memory);
      request.from = { memory: this.batches.join(request.edgeAttributes?.length ?? 0) };
      this.batches = undefined;
    }
    // A second reading takes the place of the first.
    this.uncut = undefined;
    const [uncut, outcome] = await readEdges(this.context, request, (fraction) => this.progress(fraction));
    this.uncut = uncut;
    return outcome;
  }

  async readSaved({ weights, ...place }: SavedPlace & { weights: boolean }): Promise<void> {
    this.uncut = await uncutSaved(this.context, place, weights);
  }

  /** Of the edges that have been read, and not yet cut. */
  filter(test: RowTest): void {
    filterEdges(this.uncut as Uncut, test);
  }

  async cut({ partitioner, resumeFrom, keepsEdges, ...shape }: JobCutRequest): Promise<CutOutcome> {
    const uncut = this.uncut as Uncut;
    this.uncut = keepsEdges ? fromPlain(toPlain(uncut)) : undefined;
    const isAuto = "module" in partitioner && "name" in partitioner.module && partitioner.module.name === "auto";
    const before = isAuto && resumeFrom !== undefined ? await snapshotPartitioner(resumeFrom) : undefined;
    const again = before && PARTITIONER_NAMES.includes(before.split(":")[0]) && (await locatePartitioner(before));
    const request = { ...shape, partitioner: again || partitioner };
    const { shard, counts } = await cutEdges(this.context, uncut, request, (fraction) => this.progress(fraction));
    const { edges, ...degrees } = counts;
    return this.keep({ ids: uncut.ids, shard, degrees, attributes: uncut.vertexAttributes }, edges);
  }

  /** Of a job's only machine, once it has kept its edges. */
  trialCut(request: CutRequest & { machines: number }): Promise<TrialOutcome> {
    return trialCut(this.context, this.uncut as Uncut, request);
  }

  /** Those edges, for the only machine of another job. */
  keptEdges(): PlainUncut {
    return toPlain(this.uncut as Uncut);
  }

  keepEdges(edges: PlainUncut): void {
    this.uncut = fromPlain(edges);
  }

  /** Readies the lines of this machine's edges, which `nextCutLines` then gives out. */
  async beginCutLines(): Promise<void> {
    this.cutLines = await cutLines(this.context.peers, this.graph);
  }

  nextCutLines(): Uint8Array | undefined {
    return this.cutLines?.next().value;
  }

  private keep(graph: Service["graph"], edgesRead: number): CutOutcome {
    [this.graph, this.answers] = [graph, undefined];
    const { starts, own } = graph.ids;
    const edgeAttributes = (graph.shard.edgeAttributes ?? []).map(([name]) => name);
    return {
      facts: graph.shard.facts,
      idStarts: starts,
      plainIds: own instanceof Int32Array,
      partsVertices: "vertexParts" in graph.shard,
      edgesRead,
      edgeAttributes,
    };
  }

  async change(request: ChangeRequest): Promise<CutOutcome | Refused> {
    const { applyChange } = await import("./changes/apply.js");
    const changed = await applyChange(this.context.peers, this.graph, request);
    if ("refusal" in changed) return changed;
    const { ids, shard, attributes } = changed;
    this.keptResults.follow(changed);
    this.context.peers.workspace.endStage();
    return this.keep({ ids, shard, attributes }, shard.facts.edges);
  }

  /** Takes up a saved partition as it was cut. */
  async adopt(place: SavedPlace): Promise<CutOutcome> {
    const { idStarts, edgesRead } = place.saved;
    const { shard, ids, attributes = [], ...degrees } = await readPart(this.context, place, this.context.peers.self);
    // A partition of version 1 has no typical weight.
    if (!Object.hasOwn(shard.facts.weights, "typical"))
      shard.facts.weights = await wholeWeightRange(this.context.peers, "ingress", shard);
    return this.keep({ ids: { starts: idStarts, own: ids }, shard, degrees, attributes }, edgesRead);
  }

  /** It may be asked of any one machine. */
  answer([question, argument]: [keyof Answers, unknown]): unknown {
    this.answers ??= new Answers(this.context.peers, this.graph);
    return this.answers[question](argument as never);
  }

  /** Of this machine's part of the graph. */
  checksum(): number {
    return checksumOfPart(this.graph, 0);
  }

  /** Of one machine: its range of the ids. */
  ids(): Ids {
    return (this.uncut ?? this.graph).ids.own;
  }

  /** Takes attributes for that range, before the cut or after it, in place of any of the same names. */
  addAttributes(attributes: Attributes): void {
    const joined = (own: Attributes): Attributes => [...new Map([...own, ...attributes])];
    if (this.uncut) this.uncut.vertexAttributes = joined(this.uncut.vertexAttributes);
    else this.graph.attributes = joined(this.graph.attributes);
  }

  /** Readies this machine's archive, which `archivePiece` then gives out. */
  async archive(): Promise<{ pieces: number; checksum: number; vertexAttributes: string[]; edgeAttributes: string[] }> {
    const { shard, ids, degrees, attributes } = this.graph;
    const { inDegree, outDegree } =
      degrees ?? (await (await import("./changes/apply.js")).countEdges(this.context.peers, this.graph));
    const { pieces, checksum } = encodeArchive({
      shard: storable(shard),
      ids: ids.own,
      attributes,
      outDegree,
      inDegree,
    } satisfies SavedPart);
    this.pieces = pieces;
    const [vertexAttributes, edgeAttributes] = [attributes, shard.edgeAttributes ?? []].map((all) =>
      all.map(([name]) => name),
    );
    return { pieces: pieces.length, checksum, vertexAttributes, edgeAttributes };
  }

  archivePiece(number: number): Uint8Array {
    return this.pieces[number];
  }

  /** Loads the next run's program, and finds the vertices that its options name. */
  async prepare({
    algorithm,
    vertices,
    byMessages,
  }: {
    algorithm: ModuleRef;
    vertices: VertexId[];
    byMessages: boolean;
  }): Promise<GlobalIndex[]> {
    // The tables of the load, or the last run's columns. Left to V8, they would be collected in the middle of this one.
    this.context.peers.workspace.endStage();
    this.algorithm = await loadAlgorithm(algorithm, this.context.openFile);
    const { shard, ids } = this.graph;
    this.shardOfRun = byMessages ? await pregelShard(this.context.peers, shard, ids.starts) : undefined;
    return findIds(this.context.peers, this.graph.ids, vertices);
  }

  async run(request: RunRequest): Promise<RunOutcome | Refused> {
    const [began, busyBefore] = [performance.now(), this.context.cpuSeconds()];
    const kept = request.repair ? this.keptResults.find(this.algorithm, request.repairKey) : undefined;
    if (request.repair && !kept && this.context.peers.self === 0)
      this.context.emit({ notice: `${this.algorithm.name} has no such result to repair, and starts afresh` });
    const graph = { ...this.graph, shard: this.shardOfRun ?? this.graph.shard };
    this.shardOfRun = undefined;
    const ended = await runProgram(
      this.context,
      graph,
      this.algorithm,
      { ...request, kept },
      {
        onNotice: (notice) => this.context.emit({ notice } satisfies WorkerEvent),
        onSnapshot: (notice) => this.context.emit({ notice, everyTime: true } satisfies WorkerEvent),
        onProgress: ({ fraction, meter }) => this.progress(fraction, meter.log.active),
      },
    );
    if ("refusal" in ended) return ended;
    this.finished = ended;
    this.keptResults.keep(this.algorithm, request.repairKey, ended);
    const { run, output, shard } = ended;
    const size = { vertices: shard.facts.vertices, edges: shard.facts.edges };
    const busySeconds = this.context.cpuSeconds() - busyBefore;
    const waitingSeconds = Math.max(0, (performance.now() - began) / 1000 - busySeconds);
    const load = {
      edges: edgeCount(this.graph.shard),
      replicas: this.graph.shard.index.length,
      busySeconds,
      waitingSeconds,
    };
    return { load, log: run.meter.log, edgesExamined: run.meter.edgesExamined, result: output.result ?? {}, size };
  }

  /** The table of `edges` is made always, or only if the program has edge columns, or never. */
  async arrange({ top, edges }: { top: number; edges: "always" | "columns" | "never" }): Promise<Arranged> {
    const finished = this.finished as Finished;
    const { output } = finished;
    this.finished = undefined;
    this.context.peers.workspace.endStage();
    const { table: vertices, leading } = await arrangeVertices(finished, this.graph.ids, top);
    const wanted = edges === "always" || (edges === "columns" && Object.keys(output.edgeColumns ?? {}).length > 0);
    this.tables = { vertices, edges: wanted ? await arrangeEdges(finished, this.graph.ids) : undefined };
    return {
      vertices: shapeOf(vertices),
      edges: this.tables.edges && shapeOf(this.tables.edges),
      leading,
    };
  }

  /** This machine's part of a block of rows. `named`, a column of vertices comes as their ids. */
  rows({ table, named, ...range }: BlockRange & { table: "vertices" | "edges"; named: boolean }): PackedPart {
    return packPart(this.context.peers.workspace, this.tables[table] as Table, range, named);
  }

  /** Of machine 0. */
  finishCheckpoints(directory: string): Promise<void> {
    return markFinished(directory);
  }

  /** What this process has sent since it was last asked. */
  account(): { sent: Sent; peakRssBytes: number } {
    [this.tables, this.finished] = [{}, undefined];
    return { sent: this.context.peers.ledger.take(), peakRssBytes: process.resourceUsage().maxRSS * 1024 };
  }
}

export const createService: CreateService = (context) => new Service(context);
