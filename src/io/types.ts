/** What the readers and writers promise to the rest of the program. */
import type { MachineMemory } from "../runtime/memory.js";
import type { IdTable } from "./id-table.js";

export const FORMATS = [
  "edgelist",
  "csv",
  "adjlist",
  "mtx",
  "metis",
  "hmetis",
  "dimacs",
  "pajek",
  "gml",
  "graphml",
  "gexf",
  "json",
  "jsonl",
  "sif",
  "triples",
  "matrix",
  "ligra",
  "binary",
  "parquet",
] as const;
export type Format = (typeof FORMATS)[number];

/** How to read the input. Whatever is left out is detected. */
export interface ReadOptions {
  format?: Format;
  /** Default: what the file declares, else directed. */
  directed?: boolean;
  /** A list or a table of more vertices. */
  vertices?: string;
  /** By name or 1-based position. */
  sourceColumn?: string | number;
  targetColumn?: string | number;
  /** Also "none", to read no weights. */
  weightColumn?: string | number;
  /** Numbers or dates. They become the edge attribute `time`, and repeated edges at different times stay apart. */
  timeColumn?: string | number;
  /** `--date-order`: how to read `01/02/2024`, where no other date in its column shows it. */
  dateOrder?: "dmy" | "mdy";
  /** `--time-zone`: that of the dates which name none, such as "Europe/Berlin". Default UTC. */
  timeZone?: string;
  /** Whether the first row of an edge list or CSV is something other than an edge: `--header`, `--no-header`. */
  header?: boolean;
  /** `--delimiter`: a few characters, "tab", or "space" for any run of spaces and tabs. */
  delimiter?: string;
  /** `--decimal`: the decimal mark of weights. */
  decimal?: "." | ",";
  /** `--encoding`, such as "shift_jis". */
  encoding?: string;
  /** `--ids`: the attribute of a node that names its vertex, such as "label". Default: the node's id. */
  ids?: string;
  /** `--two-mode`: sources and targets are different things, and their ids get `source:` and `target:` in front. */
  twoMode?: boolean;
  /** `--numeric-ids`: ids that are the same whole number, such as `2`, `02` and `2.0`, are one vertex. */
  numericIds?: boolean;
}

/** A further column of the edges. `flag` is what asked for it. */
export interface WantedColumn {
  column: string | number;
  flag: string;
  /** A file that lacks it is not refused. */
  optional?: boolean;
}

export interface PlanOptions extends ReadOptions {
  attributes?: WantedColumn[];
}

/** Turns each cell of an attribute into a double. It may throw a `BadLine`. */
export interface CellReader {
  ofBytes(text: Uint8Array, start: number, end: number): number;
  /** Text, or a typed value from Parquet. */
  ofValue(value: unknown): number;
}

/** What a reader has found out about some edges, so that the sink need not look. */
export interface KnownEnds {
  /** The bitwise or of all codes. */
  bits: number;
  /** The edges whose ends are the same, ascending. */
  loops: ArrayLike<number>;
}

/** Takes what a machine reads, with ids as the codes of id-code.ts. It copies, so a reader may reuse its arrays. */
export interface EdgeSink {
  readonly ids: IdTable;
  /** That of the machine which reads, with its threads. */
  readonly memory?: MachineMemory;
  /** When false, weights are thrown away, and a reader need only step over them. */
  readonly wantsWeights: boolean;
  /** One for each of the plan's attributes. */
  readonly attributes?: CellReader[];
  /** What follows is from the input's file of this number. */
  beginFile?(index: number): void;
  /** `ends` holds `count` pairs of source and target. Without `weights`, each edge weighs 1. `values` are by attribute. */
  addEdges(
    ends: Int32Array,
    weights: Float64Array | undefined,
    count: number,
    values?: Float64Array[],
    known?: KnownEnds,
  ): void;
  /** A vertex that exists whether or not an edge names it. `end` is 1 if it is of the kind that targets are. */
  addVertex(code: number, end?: 0 | 1): void;
  /** Of METIS: for each entry that listed an edge again from its other end, how many edges came before it. */
  noteRepeats?(repeats: number[]): void;
  /** The plain integer ids from `first` to `last`, both included. */
  addVertexRange(first: number, last: number): void;
}

/** A file's bytes, from this host's disk or from the coordinator. */
export interface ByteSource {
  readonly size: number;
  /** Fills `into` from `position` and returns the count read, which is less than asked only at the end. */
  read(into: Uint8Array, position: number): Promise<number>;
  close(): Promise<void>;
}

export type OpenFile = (path: string) => Promise<ByteSource>;
