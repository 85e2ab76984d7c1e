/** Reads a table of changes: a row for each edge to add or to remove, or vertex to remove, which take effect in order. */
import { Inputs } from "../coordinator/loading/inputs.js";
import { Dates } from "../graph/attributes/dates.js";
import { valueReader } from "../graph/attributes/new-values.js";
import { type AttributeType, type Schema, typeMeant, typeNamed } from "../graph/attributes/types.js";
import { TIME } from "../graph/shard.js";
import type { EdgeArrays, GraphChange, OpenOptions } from "../index.js";
import { isIndexName, isPair, isTimeName, isWeightName, namedEnds, namesEnds } from "../io/columns/names.js";
import { MAX_ID_BYTES } from "../io/limits.js";
import { withFile } from "../io/sources/local-file.js";
import { decimalOf } from "../io/table/detect-table.js";
import { eachRow, openTable, partsOf, type Role, rangeOf, type Table } from "../io/table/open-table.js";
import { wholeDate } from "../io/table/read-table.js";
import type { Fields } from "../io/text/fields.js";
import { BadLine, quoted } from "../io/text/lines.js";
import { isNumber, optionalWeight } from "../io/text/numbers.js";
import { InputError } from "../runtime/errors.js";
import type { SavedPartition } from "../store/saved-partition.js";

type Graph = Pick<SavedPartition, "edgeAttributes"> & {
  graph: Pick<SavedPartition["graph"], "weighted">;
  reading: Pick<SavedPartition["reading"], "timed" | "schema">;
};

interface Row {
  op: keyof GraphChange | "remove-vertex";
  source: string;
  target: string;
  weight: number;
  /** Without those that are missing. */
  attributes: Map<string, string | number>;
}

/** A spreadsheet needs an apostrophe before a lone sign. */
function operationOf(cell = ""): Row["op"] | undefined {
  if (/^(remove|delete)[-_]vertex$/i.test(cell)) return "remove-vertex";
  if (/^('?\+|add(ed)?|insert(ed)?)$/i.test(cell)) return "add";
  return /^('?[-\u2212\u2013]|removed?|del(eted?)?)$/i.test(cell) ? "remove" : undefined;
}

const ROLE: Role = {
  what: "a table of changes",
  isRow: (cells) => cells.length > (operationOf(cells[0]) === "remove-vertex" ? 1 : 2) && cells.some(operationOf),
  isHeader: (cells) =>
    cells.length > 2 &&
    !cells.some(operationOf) &&
    (namesEnds(cells) || isPair(cells[1], cells[2]) || /^(op|operation|action|change)$/i.test(cells[0])),
};

/** What each column holds, by the header: "op", "source", "target", "weight", an attribute's name, or "" for nothing. */
function namedColumns({ file, names, rows }: Table, { reading, edgeAttributes = [] }: Graph): string[] {
  const { columns: own, edge } = reading.schema ?? {};
  const op = Math.max(
    0,
    names.findIndex((_, i) => rows.length > 0 && operationOf(rows[0][i])),
  );
  const free = [...names.keys()].filter((i) => i !== op && !isIndexName(names[i]));
  const [source, target, weight] = [own?.source, own?.target, own?.weight].map((known) =>
    names.findIndex((name) => name.toLowerCase() === known?.toLowerCase()),
  );
  const ends =
    [[source, target], namedEnds(names), free].find((pair) => free.includes(pair[0]) && free.includes(pair[1])) ?? [];
  const columns = names.map((name, i) => {
    if (i === op || i === ends[0] || i === ends[1]) return i === op ? "op" : i === ends[0] ? "source" : "target";
    if (!free.includes(i)) return "";
    const attribute = edgeAttributes.find((known) => known === name) ?? typeMeant(edge, name)?.name;
    if (i === weight || name.toLowerCase() === "weight" || (!attribute && isWeightName(name))) return "weight";
    if (attribute !== undefined || name.toLowerCase() === TIME) return attribute ?? TIME;
    // Numbers or dates under a name that the graph lacks are refused later, since they may be meant as weights or times.
    return rows.some((row) => isNumber(row[i] ?? "") || new Dates().readings(row[i] ?? "").some(Number.isFinite))
      ? name
      : "";
  });
  if (!reading.timed || columns.includes(TIME)) return columns;
  // A removal whose time went unread would take the edge away at all its times.
  const unknown = free.filter(
    (i) => columns[i] === names[i] && !["op", "source", "target", "weight", ...edgeAttributes].includes(names[i]),
  );
  const time = unknown.find((i) => isTimeName(names[i]));
  if (time === undefined && unknown.length > 0)
    throw new InputError(
      `${file}: the graph has no edge attribute ${quoted(names[unknown[0]])}. If it holds the times, call it "time"`,
    );
  return time === undefined ? columns : columns.with(time, TIME);
}

/** With no header, the cells after the ends are what the graph's edges have, in their order. A removal needs no weight. */
function usualColumns(cells: string[], { graph, reading }: Graph): string[] {
  const ends = ["op", "source", "target"];
  if (!reading.timed) return [...ends, "weight"];
  if (cells.length !== 4) return [...ends, ...(reading.schema?.timeFirst ? [TIME, "weight"] : ["weight", TIME])];
  if (graph.weighted && operationOf(cells[0]) === "add")
    throw new BadLine(
      `the graph's edges have weights and times: give both, or a header such as "op source target time"`,
    );
  return [...ends, TIME];
}

function cellsOf(fields: Fields, { dialect }: Table): string[] {
  if (dialect.delimiter !== " ") return fields.strings().map((cell) => cell.trim());
  const cells: string[] = [];
  for (let field = 0; field < fields.count;) {
    const parts = field < 3 ? [fields.string(field)] : wholeDate(fields, field);
    cells.push(parts.join(" "));
    field += parts.length;
  }
  return cells;
}

/** How these cells have day and month, if one of them shows it. */
function orderOf(cells: string[]): AttributeType["dateOrder"] {
  const dates = new Dates();
  const telling = cells
    .map((cell) => dates.readings(cell))
    .find(([dmy, mdy]) => Number.isNaN(dmy) !== Number.isNaN(mdy));
  return telling && (Number.isNaN(telling[0]) ? "mdy" : "dmy");
}

function rowReader(table: Table, graph: Graph, { dateOrder, onNotice }: OpenOptions): (fields: Fields) => Row {
  const { edge = [], decimal: usual, composed }: Partial<Schema> = graph.reading.schema ?? {};
  const named = table.names.length > 0 ? namedColumns(table, graph) : undefined;
  for (const [i, name] of table.names.entries())
    if (named?.[i] === "" && !isIndexName(name))
      onNotice?.(`${table.file}: ${quoted(name)} is ignored, since the graph has no such attribute`);
  const sampleOf = (name: string): string[] =>
    table.rows.flatMap((row) => (named ? (row[named.indexOf(name)] ?? []) : row.slice(3)));
  const decimal = decimalOf(table.file, sampleOf("weight"), "") ?? usual ?? null;
  const readerOf = (name: string): ((cell: string) => string | number) => {
    const type = structuredClone(typeNamed(edge, name));
    const read = valueReader({
      ...type,
      dateOrder: dateOrder ?? orderOf(sampleOf(name)) ?? type.dateOrder,
      decimal: decimalOf(table.file, sampleOf(name), "") ?? type.decimal,
    });
    // Only the open graph can number a new text.
    return type.texts ? (cell): string | number => (Number.isNaN(read(cell)) ? Number.NaN : cell) : read;
  };
  const readers = new Map(
    [...(named ?? []), ...(graph.edgeAttributes ?? []), TIME].map((name) => [name, readerOf(name)]),
  );
  // A column may be the weight and an attribute too.
  const twin = graph.edgeAttributes?.find((name) => name === (named ? table.names[named.indexOf("weight")] : "weight"));
  return (fields) => {
    const cells = cellsOf(fields, table);
    const columns = named ?? usualColumns(cells, graph);
    const given = new Map(cells.map((cell, i) => [columns[i], composed ? cell.normalize() : cell]));
    const [op, source, target] = [operationOf(given.get("op")), given.get("source"), given.get("target")];
    if (op === "remove-vertex") {
      if (!source || target) throw new BadLine(`expected one vertex to remove, in ${quoted(cells.join(" "))}`);
      return { op, source, target: "", weight: Number.NaN, attributes: new Map() };
    }
    if (!op || !source || !target)
      throw new BadLine(`expected "+" or "-", a source and a target, in ${quoted(cells.join(" "))}`);
    if ([source, target].some((id) => Buffer.byteLength(id) > MAX_ID_BYTES))
      throw new BadLine(`an id is longer than the limit of ${MAX_ID_BYTES} bytes`);
    if (cells.length > columns.length)
      throw new BadLine(`there are more columns than ${columns.join(", ")}: name them in a header`);
    const weight = optionalWeight(given.get("weight"), decimal);
    const attributes: Row["attributes"] = new Map();
    for (const [name, cell] of given) {
      if (["op", "source", "target", "weight", ""].includes(name) || (op === "remove" && name !== TIME)) continue;
      const value = readers.get(name)?.(cell) ?? Number.NaN;
      if (!Number.isNaN(value)) attributes.set(name, value);
    }
    if (op === "add" && twin !== undefined && !Number.isNaN(weight)) attributes.set(twin, weight);
    return { op, source, target, weight, attributes };
  };
}

function arraysOf(rows: Row[]): EdgeArrays {
  const names = new Set(rows.flatMap(({ attributes }) => [...attributes.keys()]));
  const weights = rows.map(({ weight }) => weight);
  return {
    sources: rows.map(({ source }) => source),
    targets: rows.map(({ target }) => target),
    weights: weights.every(Number.isNaN) ? undefined : weights.map((weight) => (Number.isNaN(weight) ? 1 : weight)),
    attributes: Object.fromEntries(
      [...names].map((name) => [name, rows.map(({ attributes }) => attributes.get(name) ?? null)]),
    ),
  };
}

/**
 * A batch removes edges, then vertices, and then adds, and its removals all have times or none has. A row that breaks
 * that starts another.
 */
function batchesOf(rows: Row[]): GraphChange[] {
  const fresh = (): Record<Row["op"], Row[]> => ({ add: [], remove: [], "remove-vertex": [] });
  const batches = [fresh()];
  for (const row of rows) {
    const { add, remove, "remove-vertex": vertices } = batches[batches.length - 1];
    const [other = row] = remove;
    const isLate =
      row.op === "remove" && (vertices.length > 0 || other.attributes.has(TIME) !== row.attributes.has(TIME));
    if (isLate || (row.op !== "add" && add.length > 0)) batches.push(fresh());
    batches[batches.length - 1][row.op].push(row);
  }
  return batches.map(({ add, remove, "remove-vertex": vertices }) => ({
    add: arraysOf(add),
    remove: { ...arraysOf(remove), ...(vertices.length > 0 && { vertices: vertices.map(({ source }) => source) }) },
  }));
}

/** `path` may be "-" for standard input. */
export async function readChanges(path: string, graph: Graph, options: OpenOptions = {}): Promise<GraphChange[]> {
  const { signal, onNotice } = options;
  const inputs = new Inputs();
  const context = inputs.context({ encoding: graph.reading.schema?.encoding, signal });
  const rows: Row[] = [];
  try {
    for (const part of await partsOf(path, context)) {
      const table = await openTable(part, ROLE, context);
      const read = rowReader(table, graph, options);
      const { tally } = await withFile(part, async (source) => {
        const range = rangeOf(table, source);
        await eachRow(table, range, (fields) => {
          if (fields.values || !fields.isMarked(0)) rows.push(read(fields));
        });
        return range;
      });
      for (const text of table.notices) onNotice?.(text);
      if (tally.legacyLines > 0) onNotice?.(`${part.name} is read as Windows-1252, not being UTF-8`);
    }
  } finally {
    await inputs.remove();
  }
  return batchesOf(rows);
}
