/** Writes a graph's edges or its vertices as a table: an edge list, CSV, TSV or Parquet. */
import type { NumberArray } from "../../runtime/arrays.js";
import { InputError } from "../../runtime/errors.js";
import { MachineMemory } from "../../runtime/memory.js";
import { type IdList, idText } from "../id-table.js";
import type { AtomicFile } from "../results/atomic-file.js";
import type { ParquetKind } from "../results/parquet-result.js";
import { forTerminal } from "../results/result-file.js";
import { encodeRows, type FormulaGuard, type RowField, SEPARATORS, textCell } from "../results/rows.js";
import { quoted } from "../text/lines.js";
import type { Field, Ids, Rows } from "./types.js";

export interface TableHead {
  path: string;
  keys: string[];
  integerIds: boolean;
  fields: Field[];
  guard: FormulaGuard;
}

export interface TableWriter {
  write(rows: Rows): Promise<void>;
  commit(): Promise<void>;
}

/** A value's text, or undefined where it is missing. */
export function spelled({ textOf = String }: Field, value: number): string | undefined {
  return Number.isNaN(value) ? undefined : textOf(value);
}

function listOf(texts: string[]): IdList {
  const offsets = new Uint32Array(texts.length + 1);
  for (const [i, text] of texts.entries()) offsets[i + 1] = offsets[i] + Buffer.byteLength(text);
  return { count: texts.length, offsets, bytes: Buffer.from(texts.join("")) };
}

function textField(field: Field, values: NumberArray): RowField {
  const { name, textOf } = field;
  if (!textOf && !values.includes(Number.NaN)) return { name, type: "number", values };
  return { name, type: "text", values: listOf(Array.from(values, (value) => spelled(field, value) ?? "")) };
}

/** What readers of edge lists split at, or take for a comment or a quotation. */
const UNSAFE = /[\s\p{Cc}#]|^["%]/u;

function refuseUnsafe(ids: Ids): void {
  for (let row = 0; "count" in ids && row < ids.count; row++) {
    if (UNSAFE.test(idText(ids, row)))
      throw new InputError(
        `an edge list has no way to quote the id ${quoted(idText(ids, row))}: write .csv, .parquet or .graphml`,
      );
  }
}

/** An edge list is TSV with no header and no quotes, as NetworkX and igraph expect it. */
export function textTable(file: AtomicFile, format: "edgelist" | "csv" | "tsv", head: TableHead): TableWriter {
  const { keys: names, fields, integerIds, guard } = head;
  const [syntax, memory, shown] = [
    format === "csv" ? "csv" : "tsv",
    new MachineMemory(),
    forTerminal(head.path),
  ] as const;
  const titles = [...names, ...fields.map(({ name }) => name)].map((name) => textCell(syntax, name, guard));
  let header = format === "edgelist" ? "" : `${titles.join(SEPARATORS[syntax])}\n`;
  const begin = async (): Promise<void> => {
    if (header) await file.write(shown(Buffer.from(header)));
    header = "";
  };
  return {
    async write({ keys, values }: Rows): Promise<void> {
      if (format === "edgelist") keys.forEach(refuseUnsafe);
      const cells = [
        ...keys.map((ids, i): RowField => ({ name: names[i], type: "id", values: ids })),
        ...fields.map((field, i) => textField(field, values[i])),
      ];
      await begin();
      await file.write(shown(encodeRows(syntax, cells, integerIds, guard, memory)));
    },
    commit: () => begin().then(file.commit),
  };
}

function parquetValue(field: Field): (value: number) => unknown {
  const { textOf = String } = field;
  const convert: Record<Field["kind"], (value: number) => unknown> = {
    double: (value) => value,
    long: (value) => BigInt(textOf(value) as string),
    boolean: (value) => value !== 0,
    time: (seconds) => new Date(Math.round(1000 * seconds)),
    text: textOf,
  };
  const present = convert[field.kind];
  return (value) => (Number.isNaN(value) ? null : present(value));
}

export async function parquetTable(
  file: AtomicFile,
  { keys: names, fields, integerIds }: TableHead,
): Promise<TableWriter> {
  const { openParquet } = await import("../results/parquet-result.js");
  const kinds: [string, ParquetKind][] = [
    ...names.map((name): [string, ParquetKind] => [name, integerIds ? "int" : "text"]),
    ...fields.map((field): [string, ParquetKind] => [field.name, field.kind]),
  ];
  const [table, converters] = [openParquet(file, kinds), fields.map(parquetValue)];
  const spelt = (ids: Ids): unknown[] =>
    "count" in ids ? Array.from({ length: ids.count }, (_, row) => idText(ids, row)) : Array.from(ids);
  return {
    write: ({ keys, values }) =>
      table.append([...keys.map(spelt), ...converters.map((convert, i) => Array.from(values[i], convert))]),
    commit: table.commit,
  };
}
