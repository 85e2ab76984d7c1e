/** The formats that a graph can be written in, and what each of them holds. */
import { extname } from "node:path";
import { oneOf } from "../../runtime/choice.js";
import { InputError } from "../../runtime/errors.js";
import { withoutGzipEnding } from "../results/gzip-file.js";

const ENDINGS = {
  edgelist: ["", ".txt", ".edges", ".edgelist", ".el", ".ncol"],
  csv: [".csv"],
  tsv: [".tsv"],
  parquet: [".parquet"],
  graphml: [".graphml"],
  gexf: [".gexf"],
  metis: [".metis", ".graph"],
  binary: [".bin", ".binary"],
};

export type ExportFormat = keyof typeof ENDINGS;

export const EXPORT_FORMATS = Object.keys(ENDINGS) as ExportFormat[];

/** The one that is `named`, or else the one of the path's ending. */
export function exportFormatOf(path: string, named?: string): ExportFormat {
  if (named !== undefined) return oneOf("--out-format", named, EXPORT_FORMATS);
  const ending = extname(withoutGzipEnding(path)).toLowerCase();
  const format = EXPORT_FORMATS.find((each) => ENDINGS[each].includes(ending));
  if (format) return format;
  const endings = EXPORT_FORMATS.map((each) => ENDINGS[each].find(Boolean)).join(", ");
  throw new InputError(`a graph cannot be written as ${ending}: end the name in ${endings}, or give --out-format`);
}

/** What a format has a place for, beyond the ends of the edges. */
export const HOLDS: Record<"weights" | "edgeAttributes" | "vertexAttributes" | "loneVertices", ExportFormat[]> = {
  weights: ["edgelist", "csv", "tsv", "parquet", "graphml", "gexf", "metis"],
  edgeAttributes: ["csv", "tsv", "parquet", "graphml", "gexf"],
  vertexAttributes: ["graphml", "gexf"],
  loneVertices: ["graphml", "gexf", "metis"],
};
