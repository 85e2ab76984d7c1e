/** The library's public types. Everything here is promised for good. */
/// <reference lib="esnext.disposable" preserve="true" />
import type { ClusterOptions, Transport } from "../cluster/types.js";
import type { EngineName } from "../engine/schedulers/names.js";
import type { ProtocolName } from "../exchange/protocols.js";
import type { GraphInfo, PartitionQuality } from "../graph/facts.js";
import type { ReadOptions } from "../io/types.js";
import type { Algorithm } from "../program/algorithm.js";
import type { VertexId } from "../program/indices.js";
import type { OptionDeclarations } from "../program/options.js";
import type { Progress, Report, Seconds, Timeline } from "../report/report.js";
import type { PartitionerSpec } from "../worker/partitioner-specs.js";
import type { ResultRow } from "../worker/results.js";
import type { BuiltInName, CheckedOptions, ColumnsOf, EdgeColumnsOf } from "./built-in-types.js";
import type { ExportChoices, ExportResult } from "./export/types.js";

/** Edges in memory: edge `i` runs from `sources[i]` to `targets[i]`. */
export interface EdgeArrays {
  sources: ArrayLike<string | number | bigint>;
  targets: ArrayLike<string | number | bigint>;
  weights?: ArrayLike<number>;
  /** Each edge's time: an integer, or a date, which stands for its seconds since 1970. */
  times?: ArrayLike<number | bigint | string | Date>;
  /** Edge attributes by name, with NaN or null where one is missing. */
  attributes?: Record<string, ArrayLike<number | bigint | boolean | string | Date | null>>;
  /** Vertices that exist whether or not an edge names them. */
  vertices?: ArrayLike<string | number | bigint>;
}

/**
 * `remove` is applied first. It takes away every edge with those ends or, with `times`, those at that time, and then
 * its `vertices` with all their edges.
 */
export interface GraphChange {
  add?: EdgeArrays | (Partial<EdgeArrays> & Required<Pick<EdgeArrays, "vertices">>);
  remove?: EdgeArrays | (Partial<EdgeArrays> & Required<Pick<EdgeArrays, "vertices">>);
}

export interface ChangeResult {
  /** Not counting those that were merged with another, or dropped as loops. */
  edgesAdded: number;
  edgesRemoved: number;
  verticesAdded: number;
  verticesRemoved: number;
  /** What all processes sent. */
  bytes: number;
  seconds: number;
}

/** Files, globs, archives, a directory, a saved partition, `-` for standard input, a generator, or edges in memory. */
export type GraphSource = string | readonly string[] | EdgeArrays;

export interface Observers {
  /** The pending call rejects with its reason. That of a run cancels the run alone, and any other closes the graph. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Warnings, such as how many duplicates were merged. */
  onNotice?: (text: string) => void;
}

/** Its observers also serve every run on the graph. */
export interface OpenOptions extends ReadOptions, ClusterOptions, Observers {
  /** A built-in name or the path of a module, with any options. Default `auto`, or a saved partition's own. */
  partitioner?: PartitionerSpec;
  /** In place of a partitioner, a file with the part of each edge or vertex. `machines` defaults to its number of parts. */
  cut?: string;
  /** Default `drop`. The vertex stays. */
  loops?: "drop" | "keep";
  /** Default `merge`, to the least weight. With `sum`, weights add up, and an edge without one counts 1. */
  duplicates?: "merge" | "sum" | "keep";
  /** False saves the memory of the weights, and then algorithms that use them are refused. Default true. */
  weights?: boolean;
  /** A filter, such as `amount >= 100`. Only the rows that pass become edges, and the columns that it names are read. */
  where?: string;
  /** A table with a header, a column of ids and a column for each attribute, or a document whose nodes have them. */
  vertexAttributes?: string;
  /** Columns of the input, by name or position from 1, that programs may read at each edge. */
  edgeAttributes?: readonly (string | number)[];
  /** For everything random. Default 1. */
  seed?: number;
  /** A directory for snapshots. With it, a lost worker is replaced. */
  checkpoint?: string;
  /** Supersteps between snapshots. Default 10. */
  checkpointEvery?: number;
  /** The first run continues from the snapshot in `checkpoint`. */
  resume?: boolean;
}

export interface RunOptions extends Observers {
  /** The algorithm's own options, by name. Vertices are named by id. Numbers may be given as text. */
  options?: Record<string, unknown>;
  /** Default `compact`. */
  protocol?: ProtocolName;
  /** Mechanisms of the protocol to switch off, such as `positions`. */
  without?: readonly string[];
  /** Default `sync`. */
  engine?: EngineName;
  /** The run fails with a `JobError` if it needs more supersteps. Default: no limit. */
  maxSupersteps?: number;
  /** Runs on a subgraph: `largest-component`, or the vertices where the attribute of this name is there and is not the number 0. */
  within?: string;
  /** Runs on the edges whose time is in `"A..B"` or `[A, B]`, ends included. All vertices stay. */
  during?: string | readonly [first: number | string | Date, last: number | string | Date];
  /** Runs on the edges whose attributes pass this filter. All vertices stay. */
  where?: string;
  /** Runs on the vertices whose attributes pass this filter, and the edges between them. */
  whereVertex?: string;
  /** Mends the algorithm's last result, if that was with the same options, and does not start again. */
  repair?: boolean;
  /** For a search: gives rows only for the vertices that it reached, at a cost that follows what it touches. */
  reached?: boolean;
  /** Vertex attributes for this run, each with a value for every vertex in id order, as an earlier run's `columns` are. */
  attributes?: Record<string, ArrayLike<number>>;
  /** Writes every vertex's result to this file, in the format of its ending, or to standard output for `-`. */
  out?: string;
  /** The same for every edge's result. */
  outEdges?: string;
  /** Whether an id in a CSV `out` that a spreadsheet would run as a formula gets a `'` in front. Default true. */
  formulaGuard?: boolean;
  /** Whether to bring `ids`, `columns` and `edges` into this process. Default: those that are not written to a file. */
  collect?: boolean;
  /** How many rows `top` holds. Default 10. */
  top?: number;
}

/** A part of the graph is chosen as for a run, and `around` is searched within that part. */
export interface ExportOptions
  extends ExportChoices,
    Observers,
    Pick<RunOptions, "within" | "during" | "where" | "whereVertex" | "attributes" | "formulaGuard"> {}

export type ResultColumn = Float64Array | Float32Array | Int32Array | Uint32Array | Uint8Array;

export type { ExportResult, ResultRow, Timeline };

/** `Columns` and `EdgeColumns` are those that the algorithm is known to give. */
export interface RunResult<Columns = unknown, EdgeColumns = unknown> {
  report: Report;
  /** By machine: its time and its traffic in each superstep. */
  timelines: Timeline[];
  /** Each row's vertex, in id order: every vertex once, unless `reached` or the algorithm chooses. Empty unless collected. */
  ids: VertexId[];
  /** By name, in the order of `ids`. Empty unless collected. */
  columns: Record<string, ResultColumn> & Columns;
  /** The columns that name vertices. Each value is a position in `ids`, or −1 for none and for a vertex without a row. */
  vertexColumns: string[];
  /** For the columns that are the values of typed attributes, their text, or null where one is missing. Where rows are chosen, also the ids in `vertexColumns`. */
  texts: Record<string, (string | null)[]>;
  /** If the program has edge columns and they were collected: a row for each edge, in the order of their ends. */
  edges?: {
    sources: VertexId[];
    targets: VertexId[];
    columns: Record<string, ResultColumn> & EdgeColumns;
    texts: RunResult["texts"];
  };
  /** The leading rows by the first column. */
  top: ResultRow[];
}

/** A graph that is cut and held by live workers. Calls on it run one after another. */
export interface OpenGraph {
  readonly info: GraphInfo;
  readonly partition: PartitionQuality;
  /** What `auto` chose, never "auto", with the options that are not at their defaults. */
  readonly partitioner: string;
  readonly machines: number;
  readonly seed: number;
  readonly transport: Transport;
  /** What opening took. `compute` and `write` are 0. */
  readonly seconds: Seconds;
  /** Runs what `defineAlgorithm` returned, if it is the default export of a module of its own, or several algorithms for one table. */
  run<Program extends Algorithm | readonly (string | Algorithm)[]>(
    algorithm: Program,
    options?: RunOptions,
  ): Promise<RunResult>;
  /** Runs a built-in algorithm by name, or a program by its path. */
  run<
    Name extends BuiltInName,
    const Given extends Record<string, unknown> = Record<string, unknown>,
    // As parameters, these can also follow the variable that takes the result, which may have held another's.
    Columns = ColumnsOf<Name>,
    EdgeColumns = EdgeColumnsOf<Name>,
  >(
    algorithm: Name | (string & {}),
    options?: Omit<RunOptions, "options"> & { options?: Given } & NoInfer<{ options?: CheckedOptions<Name, Given> }>,
  ): Promise<RunResult<Columns, EdgeColumns>>;
  /** Removes and adds edges and vertices, all or none. `info` follows at once, and `partition` at the next rebuild. */
  change(change: GraphChange): Promise<ChangeResult>;
  /** Writes the graph, or a piece of it, with its ids, weights and attributes, in the format of the path's ending. */
  export(path: string, options?: ExportOptions): Promise<ExportResult>;
  /** Writes the partition to a directory that `openGraph` accepts. */
  save(directory: string): Promise<void>;
  /** Writes `source target part` for each edge to a file that the option `cut` accepts. */
  writeCut(path: string): Promise<void>;
  /** Ends the workers. Safe to repeat. */
  close(): Promise<void>;
  /** As `close`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void>;
}

/** What an algorithm declares, with its `options` checked where they are given. */
export interface AlgorithmInfo {
  name: string;
  description: string;
  options: OptionDeclarations;
  /** Refuses bad options with an `InputError`, and says what a run with these would do. */
  check(options: Record<string, unknown>): {
    usesWeights: boolean;
    /** The L1 distance from the exact answer that a run may have, or 0 when floats agree to 1e-9 relative. */
    tolerance: number;
    /** Columns and result fields that may rightly differ between two runs. */
    mayDiffer: readonly string[];
  };
}
