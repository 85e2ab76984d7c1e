/** What the writer of each graph format is given, so that one exporter serves them all. */
import type { NumberArray } from "../../runtime/arrays.js";
import type { IdList } from "../id-table.js";

/** Integers when every id in the graph is a plain one. */
export type Ids = Int32Array | IdList;

/** The weights or an attribute, under the name that the file gives it. */
export interface Field {
  name: string;
  /** Its type in a format that has types. */
  kind: "double" | "long" | "boolean" | "time" | "text";
  /** Spells a value that stands for something else, such as a text or a date. Absent for plain numbers. */
  textOf?: (value: number) => string | undefined;
}

export interface GraphHead {
  directed: boolean;
  vertices: number;
  edges: number;
  integerIds: boolean;
  weighted: boolean;
  vertexFields: Field[];
  /** The weights come first, if there are any. */
  edgeFields: Field[];
}

/** Some rows: a column of ids for vertices and two for edges, and the values of each field, with NaN for a missing one. */
export interface Rows {
  keys: Ids[];
  values: NumberArray[];
}

/** All vertices come first, in id order, and then all edges, in the order of their ends. Await each call before the next. */
export interface GraphWriter {
  vertices?(rows: Rows): Promise<void>;
  edges?(rows: Rows): Promise<void>;
  commit(): Promise<void>;
  discard(): Promise<void>;
}
