/** The public types of an export. Everything here is promised for good. */
import type { ExportFormat } from "../../io/export/formats.js";

export interface ExportChoices {
  /** Default: by the ending of the path. */
  format?: ExportFormat;
  /** Only the vertices that are at most `depth` edges from one of these, and the edges between them. */
  around?: string | number | bigint | readonly (string | number | bigint)[];
  /** Default 1. */
  depth?: number;
  /** Which edges lead away from `around`. Default `both`. */
  direction?: "out" | "in" | "both";
  /** Also writes a table of the vertices with their attributes: .csv, .tsv or .parquet. */
  outVertices?: string;
}

/** What was written. */
export interface ExportResult {
  format: ExportFormat;
  vertices: number;
  edges: number;
}
