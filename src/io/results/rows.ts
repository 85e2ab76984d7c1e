/** What a result file is made of, and the encoding of a block of its rows on the machine that holds them. */
import { serialize } from "node:v8";
import type { NumberArray } from "../../runtime/arrays.js";
import { MachineMemory } from "../../runtime/memory.js";
import { type IdList, idText } from "../id-table.js";
import { MAX_NUMBER_BYTES, writeAscii, writeNatural, writeNumber } from "./digits.js";
import { type NumberColumn, writeNumberRows } from "./number-rows.js";

export type ResultFormat = "tsv" | "csv" | "jsonl" | "parquet";
export type TextFormat = Exclude<ResultFormat, "parquet">;

export type RowField = { name: string } & (
  | { type: "number"; values: NumberArray }
  /** Plain integer ids with −1 for none, or a list in which an empty id or text is none. */
  | { type: "id" | "text"; values: Int32Array | IdList }
);

export interface ResultField {
  name: string;
  type: RowField["type"];
}

export interface ResultFile {
  /** Takes what `encodeRows` made. Await each call before the next. */
  append(block: Uint8Array): Promise<void>;
  commit(): Promise<void>;
  discard(): Promise<void>;
}

/** The guard against formulas, which CSV has unless it is turned off. */
export interface FormulaGuard {
  on: boolean;
  /** Set to the first id that it changed. */
  changed?: string;
}

type CellWriter = (out: Buffer, at: number, row: number) => number;

export const SEPARATORS = { tsv: "\t", csv: "," };
const QUOTE = 34;
/** What a spreadsheet takes for a formula. Apostrophes before it are guarded too, so that the guard can be undone. */
const FORMULA = /^'*[\s]*[=+\-@]|^'*[\t\r]/;
/** A line that starts so is skipped when the file is read back. */
const COMMENT = /^(#|%|\/\/) /;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

export function rowCount({ values }: RowField): number {
  return "count" in values ? values.count : values.length;
}

/** `integerIds` says that every id in the graph is a plain integer, and may be written as a number. `spare` is an
 * earlier result that is no longer needed, whose pages are then used again. */
export function encodeRows(
  format: ResultFormat,
  fields: RowField[],
  integerIds: boolean,
  guard: FormulaGuard = { on: true },
  memory = new MachineMemory(),
  spare?: Uint8Array,
): Uint8Array {
  if (format === "parquet") return serialize(fields.map(trimmed));
  const rows = rowCount(fields[0]);
  const writers = fields.map((field) => cellWriter(format, field, integerIds, guard));
  const before = fields.map(({ name }, i) =>
    Buffer.from(format === "jsonl" ? `${i === 0 ? "{" : ","}${JSON.stringify(name)}:` : i ? SEPARATORS[format] : ""),
  );
  const after = format === "jsonl" ? "}\n" : "\n";
  let room = rows * after.length;
  for (const [i, { values }] of fields.entries()) {
    room += rows * (before[i].length + MAX_NUMBER_BYTES);
    // JSON takes six bytes for a control character.
    if ("count" in values) room += 6 * (values.offsets[rows] - values.offsets[0]);
  }
  const out = spare && spare.buffer.byteLength >= room ? Buffer.from(spare.buffer) : Buffer.allocUnsafeSlow(room);
  const writeRow = (start: number, row: number): number => {
    let at = start;
    for (let i = 0; i < writers.length; i++) {
      const prefix = before[i];
      for (let j = 0; j < prefix.length; j++) out[at++] = prefix[j];
      at = writers[i](out, at, row);
    }
    return writeAscii(out, at, after);
  };
  const json = format === "jsonl";
  const numbers = fields.flatMap(({ type, values }, i): NumberColumn[] => {
    if ("count" in values || (type === "id" && json && !integerIds)) return [];
    const [absent, text] = type === "id" ? [-1, ""] : [Infinity, "Infinity"];
    return [{ values, before: before[i], absent, absentText: json ? "null" : text }];
  });
  if (numbers.length === fields.length) return out.subarray(0, writeNumberRows(numbers, after, out, writeRow, memory));
  let at = 0;
  for (let row = 0; row < rows; row++) at = writeRow(at, row);
  return out.subarray(0, at);
}

/** A list may be a view of a larger one. */
function trimmed(field: RowField): RowField {
  if (!("count" in field.values)) return field;
  const { count, offsets, bytes } = field.values;
  const values = {
    count,
    offsets: offsets.subarray(0, count + 1).map((offset) => offset - offsets[0]),
    bytes: bytes.subarray(offsets[0], offsets[count]),
  };
  return { ...field, values } as RowField;
}

function cellWriter(format: TextFormat, field: RowField, integerIds: boolean, guard: FormulaGuard): CellWriter {
  const json = format === "jsonl";
  if (field.type === "number") {
    const { values } = field;
    return (out, at, row) =>
      json && !Number.isFinite(values[row]) ? writeAscii(out, at, "null") : writeNumber(out, at, values[row]);
  }
  const { values } = field;
  const none = json ? "null" : "";
  const quote = json && (!integerIds || field.type === "text") ? '"' : "";
  if (!("count" in values))
    return (out, at, row) =>
      values[row] < 0
        ? writeAscii(out, at, none)
        : writeAscii(out, writeNatural(out, writeAscii(out, at, quote), values[row]), quote);
  const { offsets, bytes } = values;
  return (out, at, row) => {
    const start = offsets[row];
    const end = offsets[row + 1];
    if (start === end) return writeAscii(out, at, none);
    let plain = (bytes[start] > 64 || (bytes[start] >= 48 && bytes[start] <= 57)) && bytes[end - 1] !== 32;
    let next = writeAscii(out, at, quote);
    for (let i = start; plain && i < end; i++) {
      const byte = bytes[i];
      plain = byte >= 32 && byte !== QUOTE && byte !== 44 && byte !== 59 && byte !== 92;
      out[next++] = byte;
    }
    return plain ? writeAscii(out, next, quote) : at + out.write(textCell(format, idText(values, row), guard), at);
  };
}

export function textCell(format: TextFormat, text: string, guard: FormulaGuard = { on: true }): string {
  if (format === "jsonl") return JSON.stringify(text);
  const guarded = format === "csv" && guard.on && FORMULA.test(text) && !NUMBER.test(text);
  if (guarded) guard.changed ??= text;
  const cell = guarded ? `'${text}` : text;
  // A spreadsheet in a locale with decimal commas splits CSV at semicolons.
  const needsQuotes = format === "csv" ? /[",;\t\r\n]|^ | $/ : /[\t\r\n]|^[" ]| $/;
  return needsQuotes.test(cell) || COMMENT.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}
