/** Tables as Parquet: each block of rows becomes a row group, and is written out before the next arrives. */
import { deserialize } from "node:v8";
import type { DecodedArray } from "hyparquet";
import { ByteWriter, ParquetWriter, type SchemaElement } from "hyparquet-writer";
import { idText } from "../id-table.js";
import type { AtomicFile } from "./atomic-file.js";
import type { ResultField, ResultFile, RowField } from "./rows.js";

/** All but `number` may be null. */
const KINDS = {
  number: { type: "DOUBLE", repetition_type: "REQUIRED" },
  double: { type: "DOUBLE" },
  int: { type: "INT32" },
  long: { type: "INT64" },
  boolean: { type: "BOOLEAN" },
  time: { type: "INT64", converted_type: "TIMESTAMP_MILLIS" },
  text: { type: "BYTE_ARRAY", converted_type: "UTF8" },
} satisfies Record<string, Partial<SchemaElement>>;

export type ParquetKind = keyof typeof KINDS;

/** `append` takes some rows, as an array for each column. */
export function openParquet(
  file: AtomicFile,
  columns: [name: string, kind: ParquetKind][],
): { append(data: DecodedArray[]): Promise<void>; commit(): Promise<void> } {
  const bytes = new ByteWriter();
  const elements = columns.map(
    ([name, kind]): SchemaElement => ({ name, repetition_type: "OPTIONAL", ...KINDS[kind] }),
  );
  const writer = new ParquetWriter({
    writer: bytes,
    schema: [{ name: "root", num_children: columns.length }, ...elements],
  });
  const drain = async (): Promise<void> => {
    await file.write(bytes.getBytes());
    bytes.index = 0;
  };
  return {
    async append(data: DecodedArray[]): Promise<void> {
      if (data[0].length === 0) return;
      await writer.write({
        columnData: columns.map(([name], i) => ({ name, data: data[i] })),
        rowGroupSize: data[0].length,
      });
      await drain();
    },
    async commit(): Promise<void> {
      await writer.finish();
      await drain();
      await file.commit();
    },
  };
}

function dataOf(field: RowField, integerIds: boolean): DecodedArray {
  if (field.type === "number") return new Float64Array(field.values);
  const { values } = field;
  const typed = integerIds && field.type === "id" ? Number : String;
  if (!("count" in values)) return Array.from(values, (id) => (id < 0 ? null : typed(id)));
  return Array.from({ length: values.count }, (_, row) => idText(values, row)).map((id) => (id ? typed(id) : null));
}

export function parquetResult(file: AtomicFile, fields: ResultField[], integerIds: boolean): ResultFile {
  const { append, commit } = openParquet(
    file,
    fields.map(({ name, type }) => [name, type === "number" ? type : integerIds && type === "id" ? "int" : "text"]),
  );
  return {
    append: (block) => append((deserialize(block) as RowField[]).map((field) => dataOf(field, integerIds))),
    commit,
    discard: file.discard,
  };
}
