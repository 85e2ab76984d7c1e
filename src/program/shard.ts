/** One machine's part of the graph, as `graph.onEachMachine` shows it to a serial method. */
import type { Column } from "./steps.js";
import type { Sum } from "./sums.js";

/** The neighbours of `v` are `neighbours[offsets[v]]` up to `neighbours[offsets[v + 1]]`, in rising order. Do not write to them. */
export interface Adjacency {
  readonly offsets: Int32Array;
  readonly neighbours: Int32Array;
  /** At the same places. Without them, every edge weighs 1. */
  readonly weights: ArrayLike<number> | undefined;
}

/** What an exchange between mirrors and masters has delivered. */
export interface Delivery {
  /** The replicas here that were sent something, each once. The array is valid until the next exchange. */
  reached: Int32Array;
  /** The records that all machines sent. It is the same on each, so 0 can end a loop. */
  sent: number;
}

/**
 * A machine's edges, and its replicas of their ends. The methods that return a promise involve all machines, which must
 * call them in the same order. They take typed arrays with an entry for each replica, or as many lanes for each.
 */
export interface ShardView {
  /** Local indices below `masters` are masters, and the rest up to `replicas` are mirrors. */
  readonly masters: number;
  readonly replicas: number;
  /** 1 for each replica whose vertex is on another machine too. Any other has all its edges here. */
  readonly shared: Uint8Array;
  /** Whether any vertex of the graph is shared. If none is, what a machine finds alone is the whole answer. */
  readonly crosses: boolean;
  /** In an undirected graph they are the same, and list each edge at both its ends. */
  readonly in: Adjacency;
  readonly out: Adjacency;
  /** For each place in those `neighbours`, the edge's `e` in an edge column. */
  edgeIndices(over: "in" | "out"): Int32Array;

  /** Copies the values of these masters, or of all, to their mirrors. */
  toMirrors(values: Column, masters?: ArrayLike<number>): Promise<Delivery>;
  /** Combines the values of these mirrors, or of all, into those of their masters. */
  toMasters(values: Column, sum: Sum, mirrors?: ArrayLike<number>): Promise<Delivery>;
  /** Adds up a few numbers over all machines, place by place. */
  total(numbers: readonly number[]): Promise<number[]>;
  /**
   * `piece` gives each replica the local index of one that stands for its piece. Pieces that share a vertex are joined,
   * and each replica gets the least global index in its whole.
   */
  unite(piece: Int32Array): Promise<Int32Array>;
  /**
   * Each machine gives a table, as columns of one length. One machine calls `solve` with all their rows, and it returns
   * an answer for each row. Every machine gets the answers to its own. If there are more rows than `mostRows`, or than
   * one machine can be expected to hold, nothing is sent and all get nothing.
   */
  askOneMachine(
    table: readonly Int32Array[],
    solve: (table: Int32Array[]) => Int32Array,
    mostRows?: number,
  ): Promise<Int32Array | undefined>;
}
