/** Brings a run's rows from the workers, to a file or into this process. */

import { type AttributeType, textWriter, typeNamed } from "../../graph/attributes/types.js";
import { type Ids, idAt, idCount, idListOf } from "../../graph/ids/vertex-ids.js";
import type { IdList } from "../../io/id-table.js";
import { CELL_WORK } from "../../io/results/number-rows.js";
import { endingNotice, openResultFile, resultFormatOf } from "../../io/results/result-file.js";
import { encodeRows, type FormulaGuard, type RowField } from "../../io/results/rows.js";
import { quoted } from "../../io/text/lines.js";
import type { Column } from "../../program/steps.js";
import { concat } from "../../runtime/arrays.js";
import type { Workspace } from "../../runtime/workspace.js";
import { type Block, joinParts, type PackedPart } from "../../worker/result-blocks.js";
import { COLUMN_TYPES, shapeOf, type Table, type TableShape } from "../../worker/results.js";
import type { RunResult } from "../types.js";
import type { Workers } from "../workers.js";

type TableName = "vertices" | "edges";

/** A block has this many rows, or this many for each machine if that is more, so that the calls stay few. */
const BLOCK_ROWS = { least: 1 << 16, perMachine: 1 << 12 };
/** Blocks that are asked for before their turn. */
const BLOCKS_AHEAD = 4;

/** A table's blocks in order, from the `skipped` one. `shapes` are by machine. */
async function* blocksOf(
  workers: Workers,
  table: TableName,
  shapes: TableShape[],
  named: boolean,
  skipped = 0,
): AsyncGenerator<Block> {
  const firsts = [0];
  for (const { rows } of shapes) firsts.push(firsts[firsts.length - 1] + rows);
  const size = Math.max(BLOCK_ROWS.least, BLOCK_ROWS.perMachine * shapes.length);
  const count = Math.ceil(firsts[shapes.length] / size);
  const asked: Promise<PackedPart[]>[] = [];
  for (let block = skipped, next = skipped; block < count; block++) {
    for (; next < Math.min(count, block + BLOCKS_AHEAD); next++) {
      const range = { from: next * size, to: (next + 1) * size };
      asked.push(workers.each("rows", (machine) => ({ table, named, ...range, first: firsts[machine] })));
      // It is awaited in its turn. Until then a failure must not count as unhandled.
      asked[asked.length - 1].catch(() => {});
    }
    yield joinParts(workers.workspace, await (asked.shift() as Promise<PackedPart[]>), shapes[0], named);
  }
}

/** A table of a result, wherever its rows are. */
export interface RowSource {
  /** Its counts are of all the rows. */
  shape: TableShape;
  /** `named`, a column of vertices comes as their ids. */
  blocks(named: boolean, skipped?: number): AsyncIterable<Block> | Iterable<Block>;
}

/** `shapes` are by machine. */
export function rowsOnWorkers(workers: Workers, table: TableName, shapes: TableShape[]): RowSource {
  const total = (of: (shape: TableShape) => number): number => shapes.reduce((sum, shape) => sum + of(shape), 0);
  const notNumbers = shapes[0].fields.map((_, i) => total((shape) => shape.notNumbers[i]));
  return {
    shape: { ...shapes[0], rows: total(({ rows }) => rows), notNumbers },
    blocks: (named, skipped) => blocksOf(workers, table, shapes, named, skipped),
  };
}

/** Of a listed table that is in this process. */
export function rowsHere(table: Table): RowSource {
  const shape = shapeOf(table);
  const blocks = shape.rows > 0 ? [{ keys: table.keys.map(([, ids]) => ids), fields: table.fields }] : [];
  return { shape, blocks: (_named, skipped) => blocks.slice(skipped) };
}

function spelled(values: Column, type: AttributeType): IdList {
  const write = textWriter(type);
  return idListOf(Array.from(values, (value) => write(value) ?? ""));
}

function cellsOf({ keys, fields }: Block, shape: TableShape, types: AttributeType[] | undefined): RowField[] {
  const cells = shape.fields.map(({ name, attribute }, i): RowField => {
    const { values, ids } = fields[i];
    if (ids) return { name, type: "id", values: ids };
    return attribute === undefined
      ? { name, type: "number", values }
      : { name, type: "text", values: spelled(values, typeNamed(types, attribute)) };
  });
  return [...shape.keys.map((name, i): RowField => ({ name, type: "id", values: keys[i] })), ...cells];
}

/** Streams the rows to a file. It outlives a recovery and goes on where it was, since a pipe cannot be rewound. */
export class RowWriter {
  private file: Awaited<ReturnType<typeof openResultFile>> | undefined;
  private written = 0;
  private appending: Promise<void> = Promise.resolve();

  private guarded: string | undefined;

  constructor(
    readonly table: TableName,
    private readonly path: string,
    private readonly formulaGuard: boolean,
  ) {}

  /** What the user should know of the file, once it is written. */
  get notices(): string[] {
    const { path, guarded } = this;
    const guard =
      guarded &&
      `${path}: ids such as ${quoted(guarded)} have a ' in front, so that a spreadsheet does not run them as formulas (--no-formula-guard writes them as they are)`;
    return [endingNotice(path), guard].filter((notice) => notice !== undefined);
  }

  async write(workspace: Workspace, { shape, blocks }: RowSource, types: AttributeType[] | undefined): Promise<void> {
    const keys = shape.keys.map((name) => ({ name, type: "id" as const }));
    this.file ??= await openResultFile(this.path, [...keys, ...shape.fields], shape.plainIds);
    // A helper takes on about a third, since this thread must still copy the text.
    workspace.memory.team.expect((CELL_WORK / 3) * (keys.length + shape.fields.length) * shape.rows);
    const last: Uint8Array[] = [];
    for await (const block of blocks(true, this.written)) {
      const guard: FormulaGuard = { on: this.formulaGuard };
      const bytes = encodeRows(
        resultFormatOf(this.path),
        cellsOf(block, shape, types),
        shape.plainIds,
        guard,
        workspace.memory,
        last.length === 2 ? last.shift() : undefined,
      );
      last.push(bytes);
      this.guarded ??= guard.changed;
      // The next block is formatted while this one is written.
      await this.appending;
      this.appending = this.file.append(bytes);
      this.appending.catch(() => {});
      this.written++;
    }
    await this.appending;
  }

  async commit(): Promise<void> {
    await this.file?.commit();
  }

  async discard(): Promise<void> {
    await this.appending.catch(() => {});
    await this.file?.discard();
  }
}

function textsOf(ids: Ids): (string | null)[] {
  return Array.from({ length: idCount(ids) }, (_, i) => idAt(ids, i));
}

/** The first row of each vertex that is `named`, or −1. */
function firstRows(ids: string[], named: (string | null)[]): Int32Array {
  const firsts = new Map<string | null, number>();
  for (let row = ids.length - 1; row >= 0; row--) firsts.set(ids[row], row);
  return Int32Array.from(named, (id) => firsts.get(id) ?? -1);
}

export async function collectRows(
  source: RowSource,
  types: AttributeType[] | undefined,
): Promise<{ keys: string[][] } & Pick<RunResult, "columns" | "texts">> {
  const [{ fields, listed = false }, blocks] = [source.shape, [] as Block[]];
  // Where rows are listed, a global index is no row's number, so vertices come as their ids.
  for await (const block of source.blocks(listed)) blocks.push(block);
  const keys = source.shape.keys.map((_, key) => blocks.flatMap((block) => textsOf(block.keys[key]) as string[]));
  const [columns, texts]: [[string, Column][], [string, (string | null)[]][]] = [[], []];
  for (const [i, { name, type, arrayType, attribute }] of fields.entries()) {
    if (listed && type === "id") {
      const named = blocks.flatMap((block) => textsOf(block.fields[i].ids as Ids));
      columns.push([name, firstRows(keys[0], named)]);
      texts.push([name, named]);
      continue;
    }
    const parts = blocks.map((block) => block.fields[i].values);
    const values = concat(COLUMN_TYPES[arrayType] as Float64ArrayConstructor, parts);
    columns.push([name, values]);
    if (attribute === undefined) continue;
    const write = textWriter(typeNamed(types, attribute));
    texts.push([name, Array.from(values, (value) => write(value) ?? null)]);
  }
  return { keys, columns: Object.fromEntries(columns), texts: Object.fromEntries(texts) };
}
