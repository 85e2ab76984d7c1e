/** The graph that a program is given. */

import type { GlobalIndex, LocalIndex } from "./indices.js";
import type { Matching, Triangles } from "./neighbourhoods.js";
import type { InnerOutput, Output, Rows, TypedAttribute } from "./output.js";
import type { ShardView } from "./shard.js";
import type {
  Column,
  ConvergingIteration,
  Direction,
  EdgeCallback,
  Ending,
  Iteration,
  Relaxation,
  Tally,
  VectorIteration,
  Wave,
  WaveSpec,
} from "./steps.js";
import type { Sum } from "./sums.js";

export interface WeightRange {
  least: number;
  mean: number;
  greatest: number;
  /** The mean, or where a few very heavy edges make up most of that, about the mean of the others. */
  typical: number;
}

/** A graph with one vertex for each label of a finer one. */
export interface Contraction {
  graph: Graph;
  /** A new column of the finer graph, in which each vertex has its group's value in `column`. */
  expand(column: Int32Array): Promise<Int32Array>;
  /** A new column of the contracted graph, with each group's total of `term` over its vertices in the finer one. */
  total(term: (v: LocalIndex) => number): Promise<Float64Array>;
}

/** A whole graph in one place. Its edges are in the order of their ends, which are global indices. */
export interface EdgeList {
  vertices: number;
  sources: Int32Array;
  targets: Int32Array;
  weights: Float64Array;
  /** The edge columns that were asked for. */
  columns: Float64Array[];
}

/** Some of a graph's vertices and edges, as a graph with its own indices, degrees and columns. */
export interface Subgraph {
  graph: Graph;
  /** A new column of the subgraph, from a column or an edge column of the whole. */
  restrict<T extends Column>(column: T): Promise<T>;
  /** A new column of the whole, from a column or an edge column of the subgraph. What was left out gets `outside`, or 0. */
  expand<T extends Column>(column: T, outside?: number): Promise<T>;
  /** A vertex's global index in the subgraph, or −1. */
  indexOf(vertex: GlobalIndex): Promise<GlobalIndex>;
}

/**
 * The graph as a program sees it. The same program runs on every machine, so it must keep to two rules:
 * callbacks write only to columns, and control flow depends only on options and on what these methods return.
 * Await each call before making the next.
 */
export interface Graph {
  readonly vertices: number;
  /** An undirected edge counts once. */
  readonly edges: number;
  readonly directed: boolean;
  /** An edge without a weight weighs 1. */
  readonly weights: WeightRange;
  /** Whether a `tolerance` in a step with `rounds` has values travel rounded. Otherwise they stay exact. */
  readonly roundsValues: boolean;
  /** Each vertex's global index. Any callback may read it. */
  readonly index: Int32Array;

  /** The edges of `v` in the whole graph, for any callback that is given `v` alone. */
  degree(v: LocalIndex, over: Direction): number;
  /** A number in [0, 1) that depends only on the job's seed and on the two integers. */
  random(key: number, round?: number): number;

  /** A new column that starts as a constant (default 0) or as a function of each vertex. */
  column<T extends Column>(
    Type: new (length: number) => T,
    initial?: number | ((v: LocalIndex) => number),
    lanes?: number,
  ): T;
  /** A new column with the values of a vertex attribute. A vertex that has none gets `missing`, or NaN. */
  attribute(name: string, missing?: number): Promise<Float64Array>;
  /** The same with its type and its text. */
  typedAttribute(name: string): Promise<TypedAttribute>;
  /** Calls `visit` once for each vertex. */
  update(visit: (v: LocalIndex) => void): void;
  /** Calls `visit` for one vertex. */
  updateAt(vertex: GlobalIndex, visit: (v: LocalIndex) => void): void;
  /** The sum of `term` over all vertices. */
  reduce(sum: Sum, term: (v: LocalIndex) => number): Promise<number>;
  /** One vertex's value in each lane of a column. */
  read(column: Column, vertex: GlobalIndex): Promise<number[]>;
  /** The global indices of the vertices that pass `where`, rising, and then their values in each column. */
  collect(columns: readonly Column[], where: (v: LocalIndex) => boolean): Promise<Float64Array[]>;
  /** For a serial method: one machine is sent all edges and calls `solve`, and all get its arrays, of one length. */
  onOneMachine(
    solve: (edges: EdgeList) => ArrayLike<number>[],
    edgeColumns?: readonly Column[],
  ): Promise<Float64Array[]>;
  /**
   * Every machine calls `solve` with its own shard, and with the columns in `reads` up to date on its mirrors. `solve`
   * may write columns at masters, and edge columns. It must return the same plain data on every machine.
   */
  onEachMachine<T>(solve: (shard: ShardView) => T | Promise<T>, reads?: readonly Column[]): Promise<T>;

  /** A new column with `lanes` values for each edge, at `e * lanes + lane`. It never travels. */
  edgeColumn<T extends Column>(Type: new (length: number) => T, initial?: number, lanes?: number): T;
  /** A new edge column with the values of an edge attribute. An edge that has none gets `missing`, or NaN. */
  edgeAttribute(name: string, missing?: number): Promise<Float64Array>;
  /** The same with its type and its text. */
  typedEdgeAttribute(name: string): Promise<TypedAttribute>;
  /** Calls `visit` once for each edge. It may read the columns in `reads` at both ends, and write edge columns at `e`. Where `roundsValues`, what it reads may be out by a share `tolerance`. */
  updateEdges(step: { reads?: readonly Column[]; tolerance?: number; visit: EdgeCallback<void> }): Promise<void>;
  /** The sum of `term` over all edges. */
  reduceEdges(step: { reads?: readonly Column[]; sum: Sum; term: EdgeCallback<number> }): Promise<number>;

  iterate(step: ConvergingIteration): Promise<Ending>;
  /** Returns each round's `total`. */
  iterate(step: VectorIteration): Promise<number[]>;
  iterate(step: Iteration): Promise<number[]>;
  relax(step: Relaxation): Promise<void>;
  wave(spec: WaveSpec): Wave;
  tally(step: Tally): Promise<void>;

  /** Gives each vertex, in `into`, the `sum` (default `add`) of `term` over the vertices that have its label. */
  sumByLabel(label: Int32Array, term: (v: LocalIndex) => number, into: Column, sum?: Sum): Promise<void>;
  /** Gives each vertex, in `into`, the value of `column` at the vertex whose global index it has in `at`. */
  lookUp(column: Column, at: Int32Array, into: Column): Promise<void>;
  /** For each vertex of an `undirected()` graph, the total of `term` over the edges between its neighbours. */
  sumAmongNeighbours(term: (weight: number) => number): Promise<Float64Array>;
  /** The triangles at each edge of an `undirected()` graph, kept right while edges are peeled away. */
  triangles(): Promise<Triangles>;
  /** Each vertex's best matches, as `rows` of `other` and `score`. The highest score leads, and of equals the least vertex. */
  bestMatches(step: Matching): Promise<Rows>;
  /** For each vertex, the least one that a path joins it to, direction ignored, without leaving its `label`. */
  unite(label?: Int32Array): Promise<Int32Array>;

  /**
   * The same vertices, with one undirected edge for each pair of neighbours and no loops. Its weight is 1, the
   * count of directions in which the pair was joined, or the sum or the least of the weights. Its columns are its
   * own, but may be returned as results.
   */
  undirected(weight?: "one" | "directions" | "sum" | "least"): Promise<Graph>;
  /**
   * Merges the vertices of each label, a global index. Weights add up, and edges inside a group become a loop. With
   * `gatherSmall`, a result that one machine can hold is put on one, so that nothing crosses.
   */
  contract(label: Int32Array, options?: { gatherSmall?: boolean }): Promise<Contraction>;
  /** The vertices that pass `vertex`, and the edges between them that pass `edge`, which may read `reads` at both ends. */
  subgraph(tests: {
    vertex?(v: LocalIndex): boolean;
    reads?: readonly Column[];
    edge?: EdgeCallback<boolean>;
  }): Promise<Subgraph>;

  /**
   * Runs a built-in algorithm, by name, or another program on this graph. Vertices in `options` are global indices.
   * The columns that it returns become columns of this graph.
   */
  run(
    program: string | { name: string; run(graph: Graph, options: never): Promise<Output> },
    options?: Record<string, unknown>,
  ): Promise<InnerOutput>;

  /** Tells the user something, once for the whole job. */
  notice(text: string): void;
  /** How much of the work is done, from 0 to 1. */
  progress(fraction: number): void;
}
