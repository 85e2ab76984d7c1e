/** The steps that a program can run. Each declares what it reads, and the engine works out what to send. */
import type { EdgeIndex, GlobalIndex, LocalIndex } from "./indices.js";
import type { Sum } from "./sums.js";

/** A value for each vertex, by local index, from `graph.column`. Or one for each edge, from `graph.edgeColumn`. */
export type Column = Float64Array | Float32Array | Int32Array | Uint8Array;

/** Which of a vertex's edges. In an undirected graph all three mean the same. */
export type Direction = "in" | "out" | "all";

/** Gather-Apply-Scatter. */
export interface Iteration {
  gather?: {
    over: Direction;
    /** The columns that `edge` reads at `from`. */
    reads?: readonly Column[];
    /** Whether `edge` also reads them at `to`, the vertex that gathers. */
    bothEnds?: boolean;
    /** The edge columns that `edge` reads. Only with them is it given `e`. */
    edges?: readonly Column[];
    sum: Sum;
    /** Default: the value at `from` of the one column in `reads`, times the weight. That is the fastest gather. */
    edge?(from: LocalIndex, weight: number, to: LocalIndex, e: EdgeIndex): number;
  };
  /**
   * Added up over all vertices before each round, and given to `apply`. It needs `rounds` or `until`. Without `rounds`,
   * a protocol or an engine that does not run every vertex in every round gives `apply` 0.
   */
  total?(v: LocalIndex): number;
  /**
   * Updates the columns of `v`. With `scatter`, it returns whether `v` scatters.
   * `round` counts from 0. Under the async engine each machine counts its own turns, unless the step has `rounds`.
   */
  // biome-ignore lint/suspicious/noConfusingVoidType: an apply that has no return statement must be accepted
  apply(v: LocalIndex, sum: number, total: number, round: number): boolean | void;
  /**
   * Which neighbours a vertex activates. Leave it out where you can: a vertex then runs whenever its sum has
   * changed, and no activation is ever sent.
   */
  scatter?: {
    over: Direction | "none";
    /** The columns that `when` reads, at either end. */
    reads?: readonly Column[];
    /** The edge columns that `when` reads or writes. Only with them is it given `e`. */
    edges?: readonly Column[];
    when?(from: LocalIndex, weight: number, to: LocalIndex, e: EdgeIndex): boolean;
  };
  /** With `scatter`, the vertices that run first. Default: all. */
  start?(v: LocalIndex): boolean;
  /** Runs every vertex exactly this many times, in lockstep. Default: until no vertex is active. */
  rounds?: number;
  /**
   * The relative error allowed in each sum, when it adds terms of one sign that are proportional to what `edge`
   * reads. The columns in `reads` then keep their old value until they have moved by about this much. With
   * `rounds` it only lets values travel rounded, where `graph.roundsValues` says that they do.
   */
  tolerance?: number;
  /**
   * Without `rounds` or `scatter`: whether the step comes to the same answer in any order of its vertices. `compact`
   * then sweeps each machine in place between exchanges. Default: true if there is a `tolerance`.
   */
  anyOrder?: boolean;
  /**
   * For such a step that is linear, and whose answer matters only up to a factor. `apply` gets a scale as `total`, by
   * which it multiplies its constant term. It is 1, unless sweeps set it to the sum of these terms, to keep the values'
   * total from drifting. The call returns the last scale, if it was ever set.
   */
  rescale?(v: LocalIndex): number;
}

/** Gather-Apply-Scatter that stops when a round has moved the vertices little enough in all. */
export interface ConvergingIteration extends Omit<Iteration, "apply" | "scatter" | "start" | "rescale"> {
  /** As in any iteration, and it returns how far `v` moved. */
  apply(v: LocalIndex, sum: number, total: number, round: number): number;
  /**
   * Is given the sum of what `apply` returned in a round of all vertices, and says whether to stop. With `rounds`, it
   * is asked after each. Otherwise the step must be one for `anyOrder`. `compact` then sweeps all vertices until this
   * holds, and the other protocols and engines run until nothing changes, as they would without it. Pregel's
   * stop on it, a round late.
   */
  until(moved: number): boolean;
  /** Without `rounds`: the step gives up after this many. */
  mostRounds?: number;
}

/** How a step with `until` ended. */
export interface Ending {
  /** False if it ran out of rounds. */
  converged: boolean;
  /** What `apply` was last given as `total`. */
  total: number;
}

/** Gather-Apply-Scatter whose sum is a vector. The gather's `sum` combines it lane by lane. */
export interface VectorIteration extends Omit<Iteration, "gather" | "apply"> {
  gather: Omit<NonNullable<Iteration["gather"]>, "edge"> & {
    lanes: number;
    /** Combines one edge's terms into `sums`, as `sum` would. With `add`, that is `sums[lane] += term`. */
    accumulate(sums: Float64Array, from: LocalIndex, weight: number, to: LocalIndex, e: EdgeIndex): void;
  };
  /** As in any iteration. It may overwrite `sums`, which is valid during the call alone. */
  apply(v: LocalIndex, sums: Float64Array, total: number, round: number): ReturnType<Iteration["apply"]>;
}

/** Is given each edge once. The source of an undirected edge is its end of lesser global index. */
export type EdgeCallback<T> = (source: LocalIndex, weight: number, target: LocalIndex, e: EdgeIndex) => T;

/** Values that only ever improve spread along edges until none can. */
export interface Relaxation {
  /** The edges over which a vertex takes offers. */
  over: Direction;
  /** An idempotent sum, which picks the better value. */
  sum: Sum;
  /** Holds the values. Vertices whose value is not the sum's identity make the first offers. */
  into: Column;
  /**
   * What a vertex with `value` offers along an edge. A better value must not make a worse offer.
   * Default: the value plus the weight. With `min`, that is the fastest relaxation.
   */
  edge?(value: number, weight: number): number;
  /**
   * Values run in rising order of this function's whole part. A number is a bucket width, and stands for the value
   * over it. The order changes the work, never the answer.
   */
  priority?: number | ((value: number) => number);
  /** The best that `value` could offer along any edge. It lets a vertex pull, and stop at the first such offer. */
  bestOffer?(value: number): number;
  /** Receives the global index of the neighbour whose offer each vertex took. */
  via?: Int32Array;
}

/**
 * Messages that spread a hop a round, in many independent lanes at once. A cell is one lane of one vertex: cell
 * `v * lanes + lane` of a column with that many lanes.
 */
export interface WaveSpec {
  /** The edges over which a vertex receives. */
  over: Direction;
  /** 1 to 32, or 64, 128 or 256. Default 1. */
  lanes?: number;
  /** Combines what reaches a cell in one round. */
  sum: Sum;
  /** Whether a cell ignores everything after the first round that reaches it. */
  once?: boolean;
  /** The edge columns that `edge` reads, or that `backEdge` writes. Only with them is `edge` given `e`. */
  edges?: readonly Column[];
  /** What `value` becomes along an edge. The sum's identity sends nothing. Default: it stays the same. */
  edge?(value: number, weight: number, fromCell: number, toCell: number, e: EdgeIndex): number;
  /** Returns what the cell sends on, or the sum's identity for nothing. Default: the sum itself. */
  apply?(sum: number, v: LocalIndex, cell: number, round: number): number;
  /**
   * With an idempotent sum, keeps the best that each cell has sent on, and drops what is no better. The `edge`
   * of a later wave may read this column at both cells.
   */
  best?: Float64Array;
  /**
   * Makes `run` retrace the wave, last round first. Each cell that sent `sent` in a round gets the sum of what the
   * cells that it reached then send back, and returns what it sends back itself. `edge` is given the same cells.
   */
  back?(sum: number, sent: number, v: LocalIndex, cell: number, round: number): number;
  /** With `back`: called for each edge and lane that is retraced, with what its near end sent and what came back. */
  backEdge?(sent: number, returned: number, e: EdgeIndex): void;
  /** Vertices to count when they are reached. */
  goal?(v: LocalIndex): boolean;
}

/** After a round: the vertices that will send in the next, and how many are goals. Each 32 lanes count apart. */
export interface WaveFront {
  size: number;
  goals: number;
}

/** Lane `i` begins at vertex `from[i]`. With `all`, lane 0 begins everywhere. Round 0 applies `value` there. */
export interface Wave {
  /** Runs until no cell sends. */
  run(from: readonly GlobalIndex[] | "all", value: number): Promise<void>;
  start(from: readonly GlobalIndex[] | "all", value: number): Promise<WaveFront>;
  /** Runs one round, after `start`. */
  advance(): Promise<WaveFront>;
}

/** The distinct labels among a vertex's neighbours, in no order. The arrays are valid during `apply` alone. */
export interface LabelCounts {
  size: number;
  labels: Int32Array;
  amounts: Float64Array;
  /** Each label's value of `alongside`. */
  alongside: Float64Array;
}

/** One round in which each vertex counts its neighbours by label. Loops are left out. */
export interface Tally {
  over: Direction;
  /** Labels are global indices. All vertices see them as they were before the round. */
  by: Int32Array;
  /** Whether an edge counts as its weight. Otherwise it counts 1. */
  weighted?: boolean;
  /** A column that is equal wherever the label is, and is delivered with it. */
  alongside?: Float64Array;
  /** The vertices that take part. Default: all. */
  where?(vertex: GlobalIndex): boolean;
  /** A column that is not 0 at those, where only masters can tell. */
  among?: Uint8Array;
  apply(v: LocalIndex, counts: LabelCounts): void;
}
