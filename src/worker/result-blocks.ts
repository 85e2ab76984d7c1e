/**
 * A block of a result's rows on its way to the coordinator. Each machine packs the part that it holds, as numbers, and
 * the coordinator lays the parts together in the order of the ids. So a value travels once.
 */
import { packIds, unpackIds } from "../graph/ids/id-list.js";
import { type Ids, idCount, idsAt, idsBetween, joined } from "../graph/ids/vertex-ids.js";
import { Decoder, Encoder } from "../net/encoding.js";
import type { Column } from "../program/steps.js";
import { addToAll, concat, firstAtLeast, inverse, typeOf } from "../runtime/arrays.js";
import type { Workspace } from "../runtime/workspace.js";
import { COLUMN_TYPES, type FieldShape, type Table } from "./results.js";

/** The rows `from` up to `to` of all, of which the machine's own range of keys begins at `first`. */
export interface BlockRange {
  from: number;
  to: number;
  first: number;
}

/** One machine's part of a block: its keys and then its fields' numbers in `numbers`, but for ids that are text. */
export interface PackedPart {
  numbers: Uint8Array;
  texts: Uint8Array[];
}

export interface Block {
  keys: Ids[];
  /** With `ids`, the names of the vertices that the values stand for. */
  fields: { values: Column; ids?: Ids }[];
}

/** How a field's rows are named: they are the machine's own keys, or those of the field before, or are listed. */
const [AS_KEYS, AS_BEFORE, LISTED] = [0, 1, 2];

export function packPart(
  workspace: Workspace,
  { keys, fields }: Table,
  { from, to, first }: BlockRange,
  named: boolean,
): PackedPart {
  const [out, texts] = [new Encoder(workspace), [] as Uint8Array[]];
  const writeIds = (ids: Ids): void => {
    if (ids instanceof Int32Array) out.integers(ids);
    else texts.push(packIds(workspace, ids));
  };
  const own = [from, to].map((row) => Math.max(0, Math.min(idCount(keys[0][1]), row - first)));
  for (const [, ids] of keys) writeIds(idsBetween(ids, own[0], own[1]));
  for (const [i, { values, ids, rows }] of fields.entries()) {
    const [start, end] = rows ? [from, to].map((row) => firstAtLeast(rows, row)) : own;
    out.count(!rows ? AS_KEYS : rows === fields[i - 1]?.rows ? AS_BEFORE : LISTED);
    if (rows && rows !== fields[i - 1]?.rows) out.integers(addToAll(rows.slice(start, end), -from));
    if (ids && named) writeIds(idsBetween(ids, start, end));
    else out.numbers(values.subarray(start, end), typeOf(values));
  }
  return { numbers: out.take(), texts };
}

function putAll(values: Column, places: Int32Array, into: Column): void {
  for (let i = 0; i < places.length; i++) into[places[i]] = values[i];
}

/** `parts` are by machine. With `named`, a column of vertices has come as their ids, and its values are left 0. */
export function joinParts(
  workspace: Workspace,
  parts: PackedPart[],
  { keys: keyNames, fields: shapes, plainIds }: { keys: string[]; fields: FieldShape[]; plainIds: boolean },
  named: boolean,
): Block {
  const readers = parts.map(({ numbers, texts }) => {
    const [fields, unread] = [new Decoder(workspace, numbers), texts.slice()];
    const ids = (): Ids => (plainIds ? fields.integers() : unpackIds(workspace, unread.shift() as Uint8Array));
    const keys = keyNames.map(ids);
    return { fields, ids, keys, rows: undefined as Int32Array | undefined };
  });
  const keys = keyNames.map((_, key) =>
    joined(
      readers.map((reader) => reader.keys[key]),
      plainIds,
    ),
  );
  const fields = shapes.map(({ type, arrayType }) => {
    const Type = COLUMN_TYPES[arrayType] as Float64ArrayConstructor;
    const [values, names] = [new Type(idCount(keys[0])), [] as Ids[]];
    let next = 0;
    for (const reader of readers) {
      const form = reader.fields.count();
      if (form !== AS_BEFORE) reader.rows = form === LISTED ? reader.fields.integers() : undefined;
      const count = reader.rows?.length ?? idCount(reader.keys[0]);
      if (type === "id" && named) names.push(reader.ids());
      else if (reader.rows && count < values.length)
        putAll(reader.fields.numbers(new Type(count), Type), reader.rows, values);
      else reader.fields.numbers(reader.rows ? values : values.subarray(next, next + count), Type);
      next += count;
    }
    if (names.length === 0) return { values };
    if (plainIds && readers[0].rows) {
      const ids = new Int32Array(values.length);
      for (const [machine, { rows }] of readers.entries())
        putAll(names[machine] as Int32Array, rows as Int32Array, ids);
      return { values, ids };
    }
    const places = concat(
      Int32Array,
      readers.flatMap(({ rows }) => rows ?? []),
    );
    return {
      values,
      ids: places.length > 0 ? idsAt(joined(names, plainIds), inverse(places)) : joined(names, plainIds),
    };
  });
  return { keys, fields };
}
