/**
 * Results in which a vertex has any number of rows: a program's `rows`, or the rows of the vertices that a search
 * reached. Each row goes to its vertex's home, so the work follows the rows and not the graph.
 */
import type { Run } from "../engine/run.js";
import { type Ids, idAt, idsAt, type VertexIds } from "../graph/ids/vertex-ids.js";
import type { Shard } from "../graph/shard.js";
import { allToAll } from "../net/collectives.js";
import { Decoder, Encoder } from "../net/encoding.js";
import type { Peers } from "../net/peers.js";

import type { Output, Rows } from "../program/output.js";
import type { Column } from "../program/steps.js";
import { accumulate, addToAll, concat, countFrom, picked, rangeOf, typeOf, withRoom } from "../runtime/arrays.js";
import { route } from "../runtime/routing.js";
import {
  arrange,
  byLane,
  COLUMN_TYPES,
  cellAt,
  idsOf,
  leadersOf,
  leadingRows,
  namesOf,
  type RankedRow,
  type ResultField,
  shardOfRows,
  type Table,
} from "./results.js";

/** The rows that one machine has found, in no order of their vertices. */
export interface FoundRows {
  vertices: Int32Array;
  fields: (Pick<ResultField, "name" | "values" | "type"> & { namesVertices: boolean })[];
}

interface Result {
  run: Run;
  output: Output;
  rows: FoundRows | undefined;
  /** Of the graph that the algorithm was given. */
  shard: Shard;
}

export function filled(rows: Rows, vertexColumns: readonly string[], vertexCount: number): FoundRows {
  const names = Object.keys(rows.columns);
  if (!Object.values(rows.columns).every((Type) => Object.values<unknown>(COLUMN_TYPES).includes(Type)))
    throw new Error("a column of rows is declared as Float64Array, Float32Array, Int32Array or Uint8Array");
  let vertices = new Int32Array(64);
  let columns = names.map((name) => new rows.columns[name](vertices.length));
  let count = 0;
  rows.fill((vertex, ...values) => {
    if (!(Number.isInteger(vertex) && vertex >= 0 && vertex < vertexCount))
      throw new Error(`a row was added for ${vertex}, which is not a global index`);
    if (values.length !== names.length)
      throw new Error(`a row needs its vertex and ${names.length} values (${names.join(", ")}), not ${values.length}`);
    if (count === vertices.length) {
      vertices = withRoom(vertices, count + 1);
      columns = columns.map((column) => withRoom(column, count + 1));
    }
    for (let i = 0; i < values.length; i++) columns[i][count] = values[i];
    vertices[count++] = vertex;
  });
  return {
    vertices: vertices.subarray(0, count),
    fields: names.map((name, i) => ({
      name,
      values: columns[i].subarray(0, count),
      namesVertices: vertexColumns.includes(name),
    })),
  };
}

function reachedRows(run: Run, given: Shard, output: Output, isReached: (value: number) => boolean): FoundRows {
  const { index, masters } = shardOfRows(run, output, given);
  const fields = Object.entries(output.columns ?? {}).flatMap(([name, column]) => {
    const { shard, lanes } = run.columns.describe(column);
    if (
      shard.index !== index &&
      (shard.masters !== masters || index.some((x, v) => v < masters && x !== shard.index[v]))
    )
      throw new Error(`the result column "${name}" must belong to the same graph as the first`);
    const [type, namesVertices] = [run.typedColumns.get(column), output.vertexColumns?.includes(name) ?? false];
    return byLane(name, column, masters, lanes).map(([title, values]) => ({
      name: title,
      values,
      type,
      namesVertices,
    }));
  });
  const kept = new Int32Array(fields.length > 0 ? masters : 0);
  let count = 0;
  for (let v = 0; v < kept.length; v++) if (isReached(fields[0].values[v])) kept[count++] = v;
  const places = kept.subarray(0, count);
  return {
    vertices: picked(index, places),
    fields: fields.map((field) => ({ ...field, values: picked(field.values, places) })),
  };
}

/** This machine's rows, unless every vertex has exactly one. `isReached` chooses among those of columns. */
export function rowsOf(
  run: Run,
  given: Shard,
  output: Output,
  isReached: ((value: number) => boolean) | undefined,
): FoundRows | undefined {
  const { rows, columns = {}, vertexColumns = [] } = output;
  if (!rows) return isReached && reachedRows(run, given, output, isReached);
  if (Object.keys(columns).length > 0) throw new Error("a result has columns or rows, not both");
  return filled(rows, vertexColumns, given.facts.vertices);
}

/** Moves each row to the home of the vertex in its first column. They arrive in the order of their machines. */
export async function sendHome(peers: Peers, starts: number[], columns: Column[]): Promise<Column[]> {
  if (peers.machines === 1) return columns;
  const routes = route(columns[0].length, peers.machines, (row) => rangeOf(starts, columns[0][row]));
  const out = new Encoder(peers.workspace);
  const received = await allToAll(peers, "output", (to) => {
    const rows = routes.to(to);
    out.count(rows.length);
    for (const column of columns) out.numbers(picked(column, rows), typeOf(column));
    return { body: out.take(), records: rows.length };
  });
  const parts = received.map(({ body }) => {
    const fields = new Decoder(peers.workspace, body);
    const rows = fields.count();
    return columns.map((column) => fields.numbers(new (typeOf(column))(rows), typeOf(column)));
  });
  return columns.map((column, i) =>
    concat(
      typeOf(column),
      parts.map((part) => part[i]),
    ),
  );
}

/** Counting takes time by the range, so fewer keys than this share of it are compared. */
const FEW = 1 / 64;

/** The positions of `keys`, which are below `range`, by rising key. Equal ones keep their order. */
export function sortedPlaces(keys: Int32Array, range: number): Int32Array {
  const order = new Int32Array(keys.length);
  if (keys.length < FEW * range) return countFrom(0, order).sort((a, b) => keys[a] - keys[b] || a - b);
  const next = new Int32Array(range + 1);
  for (let row = 0; row < keys.length; row++) next[keys[row] + 1]++;
  accumulate(next);
  for (let row = 0; row < keys.length; row++) order[next[keys[row]]++] = row;
  return order;
}

export interface VertexTable {
  table: Table;
  /** This machine's candidates for the summary's rows. */
  leading: RankedRow[];
}

/** Of rows that are in order. `placeOf` gives the place of a row's vertex in id order. */
export function listedTable(
  keys: Ids,
  fields: ResultField[],
  top: number,
  end: Output["top"],
  placeOf: (row: number) => number,
): VertexTable {
  if (fields.some(({ name }) => name === "vertex")) throw new Error('a result column cannot be called "vertex"');
  const table: Table = { keys: [["vertex", keys]], fields, listed: true };
  if (fields.length === 0 || top === 0) return { table, leading: [] };
  const [leaders, keyOf] = leadersOf((fields.find((field) => !field.ids) ?? fields[0]).values, top, end);
  const leading = Array.from(leaders, (row) => ({
    key: keyOf(row),
    index: placeOf(row),
    row: Object.fromEntries([["vertex", idAt(keys, row)], ...fields.map((field) => [field.name, cellAt(field, row)])]),
  }));
  return { table, leading };
}

async function arrangeRows(
  peers: Peers,
  ids: VertexIds,
  found: FoundRows,
  top: number,
  end: Output["top"],
): Promise<VertexTable> {
  const [first, last] = ids.starts.slice(peers.self);
  const [unsorted, ...columns] = await sendHome(peers, ids.starts, [
    found.vertices,
    ...found.fields.map(({ values }) => values),
  ]);
  const order = sortedPlaces(addToAll(unsorted as Int32Array, -first), last - first);
  const places = picked(unsorted as Int32Array, order);
  const keys = idsAt(ids.own, places);
  const fields: ResultField[] = [];
  for (const [i, { name, type, namesVertices }] of found.fields.entries()) {
    const values = picked(columns[i], order);
    fields.push({ name, values, type, ids: namesVertices ? await namesOf(peers, ids, name, values) : undefined });
  }
  return listedTable(keys, fields, top, end, (row) => first + places[row]);
}

/** This machine's part of a run's table of vertices, in either form. All machines call it together. */
export async function arrangeVertices(
  { run, output, rows, shard }: Result,
  input: VertexIds,
  top: number,
): Promise<VertexTable> {
  const { peers } = run.settings;
  const ids = await idsOf(peers, input, shardOfRows(run, output, shard));
  if (rows) return arrangeRows(peers, ids, rows, top, output.top);
  const fields = await arrange(run, ids, output);
  return {
    table: { keys: [["vertex", ids.own]], fields },
    leading: await leadingRows(peers, ids, fields, top, output.top),
  };
}
