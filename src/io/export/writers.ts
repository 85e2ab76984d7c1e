/** Opens the files of an export. */
import { openMaybeGzipped } from "../results/gzip-file.js";
import type { FormulaGuard } from "../results/rows.js";
import type { ExportFormat } from "./formats.js";
import { binaryWriter, metisWriter } from "./numbered.js";
import { parquetTable, textTable } from "./tables.js";
import type { GraphHead, GraphWriter, Rows } from "./types.js";
import { xmlWriter } from "./xml.js";

export type TableFormat = "csv" | "tsv" | "parquet";

export async function graphWriter(
  path: string,
  format: ExportFormat,
  head: GraphHead,
  guard: FormulaGuard,
): Promise<GraphWriter> {
  const file = await openMaybeGzipped(path);
  try {
    if (format === "graphml" || format === "gexf") return xmlWriter(file, format, head);
    if (format === "metis") return metisWriter(file, head);
    if (format === "binary") return binaryWriter(file);
    const table = { path, keys: ["source", "target"], integerIds: head.integerIds, fields: head.edgeFields, guard };
    const { write, commit } = format === "parquet" ? await parquetTable(file, table) : textTable(file, format, table);
    return { edges: write, commit, discard: file.discard };
  } catch (error) {
    await file.discard();
    throw error;
  }
}

/** The column that says what a vertex is called in a format with numbers alone. */
export const NUMBER_COLUMN = "number";

/** The vertices as a table of their own. With `firstNumber`, each has its number too. */
export async function vertexWriter(
  path: string,
  format: TableFormat,
  { integerIds, vertexFields }: GraphHead,
  guard: FormulaGuard,
  firstNumber: number | undefined,
): Promise<GraphWriter> {
  const file = await openMaybeGzipped(path);
  const number = { name: NUMBER_COLUMN, kind: "long" } as const;
  const fields = firstNumber === undefined ? vertexFields : [number, ...vertexFields];
  const table = { path, keys: ["id"], integerIds, fields, guard };
  const { write, commit } = format === "parquet" ? await parquetTable(file, table) : textTable(file, format, table);
  let next = firstNumber ?? 0;
  const numbered = ({ keys, values }: Rows): Promise<void> => {
    const length = "count" in keys[0] ? keys[0].count : keys[0].length;
    return write({ keys, values: [Int32Array.from({ length }, () => next++), ...values] });
  };
  return { vertices: firstNumber === undefined ? write : numbered, commit, discard: file.discard };
}
