/** Parquet as rows. Each column is read a page at a time, so memory does not grow with the size of a row group. */
import { crc32 } from "node:zlib";
import { type FileMetaData, parquetMetadataAsync, parquetSchema, type SchemaElement, type SchemaTree } from "hyparquet";
import { parquetHeader, readPage } from "hyparquet/src/column.js";
import { convert, DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { compressors } from "hyparquet-compressors";
import { InputError, JobError, messageOf } from "../../runtime/errors.js";
import { isIndexName, isWeightName } from "../columns/names.js";
import type { TextRange } from "../input-plan.js";
import type { FirstRows } from "../table/first-rows.js";
import { Fields } from "../text/fields.js";
import { BadLine, quoted } from "../text/lines.js";
import type { ByteSource } from "../types.js";
import { bytesText, converterOf, isLongDecimal } from "./parquet-values.js";

interface Table {
  source: ByteSource;
  metadata: FileMetaData;
  root: SchemaTree;
}

const SAMPLE_ROWS = 100;
const parsers = { ...DEFAULT_PARSERS, stringFromBytes: (bytes: Uint8Array): string => bytes && bytesText(bytes) };

/** The library's errors mean a damaged file, or a feature that it lacks. */
function refusal(name: string): (error: unknown) => never {
  return (error) => {
    if (error instanceof InputError || error instanceof JobError) throw error;
    throw new InputError(
      `${name} cannot be read as Parquet, and may be damaged or truncated: ${quoted(messageOf(error))}`,
    );
  };
}

async function slice(source: ByteSource, start: number, end = source.size): Promise<ArrayBuffer> {
  if (!(start >= 0 && start <= end && end <= source.size)) throw new Error("an offset is outside the file");
  const bytes = new Uint8Array(end - start);
  await source.read(bytes, start);
  return bytes.buffer;
}

async function openParquet(source: ByteSource): Promise<Table> {
  const metadata = await parquetMetadataAsync({
    byteLength: source.size,
    slice: (start, end) => slice(source, start, end),
  });
  return { source, metadata, root: parquetSchema(metadata) };
}

function isFlat({ children, element }: SchemaTree): boolean {
  return children.length === 0 && element.repetition_type !== "REPEATED";
}

/** A page's header, and where its body starts. Only reading a header tells how long it is. */
async function pageAt(
  source: ByteSource,
  at: number,
  length = 1024,
): Promise<[ReturnType<typeof parquetHeader>, number]> {
  const reader = { view: new DataView(await slice(source, at, Math.min(source.size, at + length))), offset: 0 };
  try {
    const header = parquetHeader(reader);
    if (reader.offset < length) return [header, at + reader.offset];
  } catch (error) {
    if (at + length >= source.size) throw error;
  }
  return pageAt(source, at, 32 * length);
}

/** The values of a column from the row `first` on. The pages before it are not decoded. */
async function* pagesOf(
  { source, metadata, root }: Table,
  column: SchemaTree,
  first: number,
): AsyncGenerator<ArrayLike<unknown>, never> {
  const exact = converterOf(column.element);
  // The library would round a decimal to a double, so it is not told that they are decimals.
  const element = isLongDecimal(column.element)
    ? { ...column.element, converted_type: undefined, logical_type: undefined }
    : column.element;
  let row = 0;
  for (const group of metadata.row_groups) {
    const end = row + Number(group.num_rows);
    const chunk = group.columns.find(({ meta_data }) => meta_data?.path_in_schema[0] === element.name)?.meta_data;
    if (!chunk) break;
    const decoder = {
      ...chunk,
      pathInSchema: column.path,
      element,
      schemaPath: [root, column],
      parsers,
      compressors,
      utf8: false,
    };
    let dictionary: ReturnType<typeof convert> | undefined;
    if (end <= first) row = end;
    for (let at = Number(chunk.dictionary_page_offset || chunk.data_page_offset); row < end;) {
      const [header, start] = await pageAt(source, at);
      const rows = (header.data_page_header ?? header.data_page_header_v2)?.num_values ?? 0;
      if (!(header.compressed_page_size >= 0 && rows >= 0 && row + rows <= end))
        throw new Error("a page has a wrong size");
      at = start + header.compressed_page_size;
      row += rows;
      if (rows > 0 && row <= first) continue;
      const view = new DataView(await slice(source, start, at));
      if (header.crc !== undefined && crc32(view) !== header.crc >>> 0) throw new Error("a page's checksum is wrong");
      const { data = [] } = readPage({ view, offset: 0 }, header, decoder, dictionary, 0);
      if (header.type === "DICTIONARY_PAGE") dictionary = convert(data, decoder);
      else if (data.length !== rows) throw new Error("a page lacks some of its values");
      else if (rows > 0) {
        const values = row - rows < first ? data.slice(first - row) : data;
        yield exact ? Array.from(values as ArrayLike<unknown>, exact) : values;
      }
    }
  }
  throw new Error(`the column ${element.name} lacks some rows`);
}

/** Gives `take` the rows of the range. A cell is empty unless its column is `wanted` and holds one value a row. */
async function walk(
  table: Table,
  range: Pick<TextRange, "start" | "end" | "line">,
  take: (fields: Fields) => void,
  wanted: (column: number) => boolean,
): Promise<void> {
  const { children } = table.root;
  const columns = children.flatMap((column, i) => (wanted(i) && isFlat(column) ? i : []));
  const streams = columns.map((i) => pagesOf(table, children[i], range.start));
  const pages: ArrayLike<unknown>[] = columns.map(() => []);
  /** For each column, the row at which its page starts. */
  const starts = columns.map(() => range.start);
  const [fields, cells] = [new Fields(), children.map((): unknown => null)];
  const rows = Number(table.metadata.num_rows);
  for (let row = range.start; row < Math.min(range.end, rows);) {
    let stop = Math.min(range.end, rows);
    for (const [i, stream] of streams.entries()) {
      if (starts[i] + pages[i].length === row) [starts[i], pages[i]] = [row, (await stream.next()).value];
      stop = Math.min(stop, starts[i] + pages[i].length);
    }
    for (; row < stop; row++) {
      for (let i = 0; i < columns.length; i++) cells[columns[i]] = pages[i][row - starts[i]];
      range.line = row + 1;
      take(fields.assign(cells));
    }
  }
}

export async function readParquetRows(
  range: TextRange,
  take: (fields: Fields) => void,
  columns?: number[],
): Promise<void> {
  const { name } = range.file;
  try {
    await walk(await openParquet(range.source), range, take, (column) => columns?.includes(column) ?? true);
  } catch (error) {
    refusal(name)(error instanceof BadLine ? new InputError(`${name}, row ${range.line}: ${error.message}`) : error);
  }
}

function isNumeric({ type, logical_type, converted_type }: SchemaElement): boolean {
  const meaning = logical_type?.type ?? converted_type ?? "";
  return meaning === "DECIMAL" || (/^(INT32|INT64|FLOAT|DOUBLE)$/.test(type ?? "") && !/TIME|DATE/.test(meaning));
}

/** The columns in which pandas keeps a table's index. */
function indexColumns({ metadata }: Table, names: string[]): number[] {
  const described = metadata.key_value_metadata?.find(({ key }) => key === "pandas")?.value ?? "";
  const listed = /"index_columns":\s*\[([^\]{]*)\]/.exec(described)?.[1] ?? "";
  const isIndex = (name: string): boolean =>
    (name.startsWith("__") && isIndexName(name)) || listed.includes(JSON.stringify(name));
  const indexes = names.flatMap((name, column) => (isIndex(name) ? [column] : []));
  // An index may as well be one of the ends.
  return names.filter((name) => !isIndex(name) && !isWeightName(name)).length >= 2
    ? indexes
    : indexes.filter((column) => isIndexName(names[column]));
}

/** Of edges, only the columns that could give a weight or a direction are looked at. */
export async function firstParquetRows(file: string, source: ByteSource, ofEdges = false): Promise<FirstRows> {
  const table = await openParquet(source).catch(refusal(file));
  const { children } = table.root;
  const names = children.map(({ element }) => element.name);
  const numeric = children.map(({ element }) => ofEdges && names.length > 2 && isNumeric(element));
  const rows: string[][] = [];
  const take = (fields: Fields): void => void rows.push(names.map((_, i) => fields.string(i)));
  const wanted = (i: number): boolean => !ofEdges || numeric[i] || names[i].toLowerCase() === "type";
  await walk(table, { start: 0, end: SAMPLE_ROWS, line: 0 }, take, wanted).catch(refusal(file));
  // A column of numbers that starts with nulls is still one.
  for (const i of names.keys())
    if (numeric[i] && rows.every((row) => row[i] === "")) for (const row of rows) row[i] = "0";
  return {
    ...{ file, names, rows, width: names.length, indexes: indexColumns(table, names) },
    nested: children.flatMap((column, i) => (isFlat(column) ? [] : i)),
    dialect: { delimiter: "", rows: Number(table.metadata.num_rows) },
    dataStart: 0,
    splittable: true,
    notices: [],
  };
}
