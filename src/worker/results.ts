/** A run's columns as this machine's part of a table: its masters' values in id order, beside its own range of the ids. */

import type { Run } from "../engine/run.js";
import { sumByKey } from "../exchange/keyed-sums.js";
import { type AttributeType, textWriter } from "../graph/attributes/types.js";
import { Directory } from "../graph/ids/directory.js";
import { type Ids, idAt, idCount, idsAt, nameIndices, type VertexIds } from "../graph/ids/vertex-ids.js";
import { VertexSet } from "../graph/ids/vertex-set.js";
import { originOf, type Shard } from "../graph/shard.js";
import type { RowField } from "../io/results/rows.js";
import { allNumbers } from "../net/collectives.js";
import type { Peers } from "../net/peers.js";
import type { Output } from "../program/algorithm.js";
import type { VertexId } from "../program/indices.js";
import type { Column } from "../program/steps.js";
import { bytesOf, concat, picked, typeOf } from "../runtime/arrays.js";

export const COLUMN_TYPES = { Float64Array, Float32Array, Int32Array, Uint8Array };

/** One vertex's result. A column that names a vertex holds its id, or null. */
export type ResultRow = { vertex: VertexId } & Record<string, number | VertexId | null>;

export interface ResultField {
  name: string;
  values: Column;
  /** The rows, ascending, that the values belong to. Default: those of this machine's keys. */
  rows?: Int32Array;
  /** For a column of vertices, their ids. */
  ids: Ids | undefined;
  /** For the values of an attribute that are written as text. */
  type?: AttributeType;
}

function putAll(values: Column, places: Int32Array, into: Column): void {
  for (let i = 0; i < places.length; i++) into[places[i]] = values[i];
}

/** The masters' global indices, ascending, and each master's place among them. */
function inIdOrder(
  { workspace, machines }: Peers,
  { index, masters, facts }: Shard,
): { rows?: Int32Array; places: Int32Array } {
  const own = index.subarray(0, masters);
  if (machines === 1) return { places: own };
  const set = new VertexSet(workspace, facts.vertices, [own]);
  return { rows: set.members(), places: set.placesOf(own) };
}

/** A column of `rows` rows as one array for each lane, by the names that results give them. */
export function byLane(name: string, column: Column, rows: number, lanes: number): [string, Column][] {
  if (lanes === 1) return [[name, column]];
  return Array.from({ length: lanes }, (_, lane) => {
    const values = new (typeOf(column))(rows);
    for (let row = 0; row < rows; row++) values[row] = column[row * lanes + lane];
    return [`${name}.${lane}`, values];
  });
}

/** A column of vertices, which must be below `vertices`, as integers. */
export function checkedIndices(name: string, values: Column, vertices: number): Int32Array {
  const stray = values.findIndex((value) => !(Number.isInteger(value) && value >= -1 && value < vertices));
  if (stray >= 0)
    throw new Error(`the vertex column "${name}" holds ${values[stray]}, which is neither a global index nor -1`);
  return new Int32Array(values);
}

export function namesOf(peers: Peers, ids: VertexIds, name: string, values: Column): Promise<Ids> {
  return nameIndices(peers, ids, checkedIndices(name, values, ids.starts[peers.machines]));
}

/** The ids of a graph's vertices. A subgraph has some of the input's, in the same order and at the same homes. */
export async function idsOf(peers: Peers, input: VertexIds, shard: Shard): Promise<VertexIds> {
  const { vertices, index } = originOf(shard);
  if (vertices !== input.starts[peers.machines])
    throw new Error("a result must have the input graph's vertices, or a subgraph's");
  if (!shard.origin) return input;
  const directory = new Directory({ peers, kind: "output", starts: input.starts }, index.toSorted());
  await directory.tell([]);
  const places = concat(Int32Array, directory.touchedBy).sort();
  const starts = [0];
  for (const [count] of await allNumbers(peers, "output", [places.length]))
    starts.push(starts[starts.length - 1] + count);
  return { starts, own: idsAt(input.own, places) };
}

/** The first result column's graph, which the others must have the vertices of. */
export function shardOfRows(run: Run, { columns = {} }: Output, otherwise: Shard): Shard {
  const [first = otherwise, ...others] = Object.values(columns).map((column) => run.columns.describe(column).shard);
  const bytes = ({ origin }: Shard): Uint8Array => bytesOf(origin?.index ?? new Int32Array(0));
  if (others.some((shard) => Buffer.compare(bytes(shard), bytes(first)) !== 0))
    throw new Error("the result columns belong to graphs with different vertices: expand those of a subgraph");
  return first;
}

/** `ids` are those of the columns' graph. */
export async function arrange(
  run: Run,
  ids: VertexIds,
  { columns = {}, vertexColumns = [] }: Output,
): Promise<ResultField[]> {
  const { peers } = run.settings;
  const fields: ResultField[] = [];
  const ways = new Map<Int32Array, ReturnType<typeof inIdOrder>>();
  for (const [name, column] of Object.entries(columns)) {
    if (name === "vertex") throw new Error('a result column cannot be called "vertex"');
    const { shard, lanes } = run.columns.describe(column);
    if (shard.facts.vertices !== ids.starts[peers.machines])
      throw new Error(`the result column "${name}" must have the same vertices as the first`);
    // Graphs that share their masters, as an undirected one does with its own, share `index`.
    const { rows, places } = ways.get(shard.index) ?? inIdOrder(peers, shard);
    ways.set(shard.index, { rows, places });
    for (const [title, lane] of byLane(name, column, shard.masters, lanes)) {
      const values = new (typeOf(lane))(shard.masters);
      putAll(lane, places, values);
      const named = vertexColumns.includes(name) ? await namesOf(peers, ids, name, values) : undefined;
      fields.push({ name: title, values, rows, ids: named, type: run.typedColumns.get(column) });
    }
  }
  return fields;
}

export interface FieldShape {
  name: string;
  type: RowField["type"];
  arrayType: "Float64Array" | "Float32Array" | "Int32Array" | "Uint8Array";
  /** Of text: whose values these are. */
  attribute?: string;
}

export function shapeOfField({ name, values, ids, type }: ResultField): FieldShape {
  const arrayType = typeOf(values).name as FieldShape["arrayType"];
  return { name, arrayType, type: ids ? "id" : type ? "text" : "number", attribute: type?.name };
}

function countNotNumbers({ values, type }: ResultField): number {
  return !type && values.includes(Number.NaN) ? values.filter(Number.isNaN).length : 0;
}

/** This machine's rows of a result. */
export interface Table {
  /** The columns of ids that say what each row is about. */
  keys: [name: string, ids: Ids][];
  fields: ResultField[];
  /** Whether a vertex has any number of rows, and not exactly one. */
  listed?: boolean;
}

/** A field's cells at these vertices. Without their `places` here, its masters are elsewhere, and are asked. */
async function cellsAt(
  peers: Peers,
  all: VertexIds,
  { values, rows, ids, type }: ResultField,
  indices: Int32Array,
  places: Int32Array | undefined,
): Promise<(number | VertexId | null)[]> {
  const keys = places ? indices : concat(Int32Array, [indices, rows as Int32Array]);
  const found = places
    ? picked(values, places)
    : (
        await sumByKey(
          { peers },
          keys,
          concat(Float64Array, [new Float64Array(indices.length), values]),
          all.starts[peers.machines],
        )
      ).subarray(0, indices.length);
  const names = ids && (places ? idsAt(ids, places) : await nameIndices(peers, all, new Int32Array(found)));
  return Array.from(found, (_, i) => cellAt({ values: found, ids: names, type }, i));
}

export function cellAt({ values, ids, type }: Omit<ResultField, "name">, place: number): number | VertexId | null {
  return ids ? idAt(ids, place) : type ? (textWriter(type)(values[place]) ?? null) : values[place];
}

export interface RankedRow {
  /** Rows lead in rising order of this. */
  key: number;
  /** The global index, which settles ties. */
  index: number;
  row: ResultRow;
}

/** The places of the `count` leading values, ties in their order, and the key by which each place leads. */
export function leadersOf(values: Column, count: number, end: Output["top"]): [Int32Array, (place: number) => number] {
  const sign = end === "lowest" ? 1 : -1;
  const keyOf = (i: number): number => (Number.isNaN(values[i]) ? Infinity : sign * values[i]);
  const trimmed = (rows: number[]): number[] => rows.sort((a, b) => keyOf(a) - keyOf(b) || a - b).slice(0, count);
  let leaders: number[] = [];
  for (let i = 0, bar: number | undefined; i < values.length; i++) {
    if (bar !== undefined && !(sign * values[i] < bar)) continue;
    if (leaders.push(i) < 2 * count) continue;
    leaders = trimmed(leaders);
    bar = keyOf(leaders[count - 1]);
  }
  return [Int32Array.from(trimmed(leaders)), keyOf];
}

/** This machine's `count` leading rows by the first column, ties in id order. All machines call it together. */
export async function leadingRows(
  peers: Peers,
  all: VertexIds,
  fields: ResultField[],
  count: number,
  end: Output["top"],
): Promise<RankedRow[]> {
  if (fields.length === 0 || count === 0) return [];
  const { values, rows } = fields[0];
  const [places, keyOf] = leadersOf(values, count, end);
  const indices = places.map((i) => rows?.[i] ?? i);
  const names = await nameIndices(peers, all, indices);
  const cells: (number | VertexId | null)[][] = [];
  for (const field of fields)
    cells.push(await cellsAt(peers, all, field, indices, field.rows === rows ? places : undefined));
  return Array.from(places, (i, at) => ({
    key: keyOf(i),
    index: indices[at],
    row: Object.fromEntries([
      ["vertex", idAt(names, at)],
      ...fields.map(({ name }, field) => [name, cells[field][at]]),
    ]),
  }));
}

/** What one machine has of a table. */
export interface TableShape {
  rows: number;
  keys: string[];
  /** Whether every id is a plain integer. */
  plainIds: boolean;
  fields: FieldShape[];
  /** For each field, how many of this machine's rows hold NaN. */
  notNumbers: number[];
  listed?: Table["listed"];
}

export function shapeOf({ keys, fields, listed }: Table): TableShape {
  return {
    listed,
    rows: idCount(keys[0][1]),
    keys: keys.map(([name]) => name),
    plainIds: keys[0][1] instanceof Int32Array,
    fields: fields.map(shapeOfField),
    notNumbers: fields.map(countNotNumbers),
  };
}
