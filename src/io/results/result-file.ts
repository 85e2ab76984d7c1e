/** Joins the machines' blocks of rows into one file, on the coordinator. */
import { extname } from "node:path";
import { openMaybeGzipped, withoutGzipEnding } from "./gzip-file.js";
import { type ResultField, type ResultFile, type ResultFormat, SEPARATORS, textCell } from "./rows.js";

export function resultFormatOf(path: string): ResultFormat {
  const extension = extname(withoutGzipEnding(path)).slice(1).toLowerCase();
  return extension === "csv" || extension === "jsonl" || extension === "parquet" ? extension : "tsv";
}

/** For a name that promises a format which is not written. */
export function endingNotice(path: string): string | undefined {
  const ending = extname(withoutGzipEnding(path));
  if (resultFormatOf(path) !== "tsv" || /^(|\.(tsv|tab|txt|out|dat|\d+))$/i.test(ending)) return undefined;
  return `${path} is written as tab-separated text, whatever ${ending} suggests (.csv, .jsonl and .parquet choose other formats)`;
}

export async function openResultFile(path: string, fields: ResultField[], integerIds: boolean): Promise<ResultFile> {
  const format = resultFormatOf(path);
  const file = await openMaybeGzipped(path);
  if (format === "parquet") return (await import("./parquet-result.js")).parquetResult(file, fields, integerIds);
  let header =
    format === "jsonl" ? "" : `${fields.map(({ name }) => textCell(format, name)).join(SEPARATORS[format])}\n`;
  const begin = async (): Promise<void> => {
    if (header) await file.write(header);
    header = "";
  };
  const shown = forTerminal(path);
  return {
    append: (block) => begin().then(() => file.write(shown(block))),
    commit: () => begin().then(file.commit),
    discard: file.discard,
  };
}

/** An id must not be able to give orders to a terminal. Text for any other place stays as it is. */
export function forTerminal(path: string): (block: Uint8Array) => Uint8Array {
  if (path !== "-" || !process.stdout.isTTY) return (block) => block;
  return (block) => Buffer.from(new TextDecoder().decode(block).replace(/[^\P{Cc}\t\n]/gu, "\ufffd"));
}
