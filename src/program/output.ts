/** What a program returns. */
import type { Json } from "../runtime/plain-data.js";
import type { GlobalIndex } from "./indices.js";
import type { Column } from "./steps.js";

/**
 * A result in which a vertex has any number of rows: none, one or several. They are written in the order of their
 * vertices' ids, and a vertex's own in the order in which they were added.
 *
 *     rows: {
 *       columns: { other: Int32Array, score: Float64Array },
 *       fill: (add) => graph.update((v) => {
 *         for (let cell = v * lanes; cell < v * lanes + found[v]; cell++) add(graph.index[v], other[cell], score[cell]);
 *       }),
 *     },
 *     vertexColumns: ["other"],
 */
export interface Rows {
  /** The names and the types of the columns after `vertex`. */
  columns: Record<string, new (length: number) => Column>;
  /**
   * Is called once on every machine, when the program has returned, and adds that machine's rows: a vertex of the
   * graph that the program was given, and a value for each column. Any machine may add any vertex's rows, so what all
   * machines know is added inside `graph.updateAt`, lest each add it. It may read only columns and what the graph's
   * methods returned, since nothing else is put back when a run continues from a snapshot.
   */
  fill(add: (vertex: GlobalIndex, ...values: number[]) => void): void;
}

export interface Output {
  /** Written for every vertex, in this order. A column `x` with lanes is written as `x.0`, `x.1` and so on. */
  columns?: Record<string, Column>;
  /** In place of `columns`, where a vertex may have no row or several. */
  rows?: Rows;
  /** As `columns`, for every edge. */
  edgeColumns?: Record<string, Column>;
  /** The columns that hold global indices, or −1. They are written as ids. */
  vertexColumns?: readonly string[];
  /** Which end of the first column the summary shows: of `rows`, the first that holds no vertices. Default `highest`. */
  top?: "highest" | "lowest";
  /** Figures for the report. */
  result?: Record<string, Json>;
}

/** What a program gets from another that it has run. */
export type InnerOutput = Required<Omit<Output, "rows">> & { rows?: Rows };

/** An attribute with its type. A result column that is its `values` is written as text, as the input had it. */
export interface TypedAttribute {
  type: "number" | "integer" | "boolean" | "time" | "text";
  /** A new column, with NaN where a value is missing. Integers and text are numbered, so no two become one. */
  values: Float64Array;
  /** Undefined for a missing value. */
  textOf(value: number): string | undefined;
}
