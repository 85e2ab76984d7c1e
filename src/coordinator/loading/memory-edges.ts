/** Turns the caller's arrays of edges and attributes into one share a machine. */

import { CellColumn, TEXT_CODE } from "../../graph/attributes/cells.js";
import { valueReader } from "../../graph/attributes/new-values.js";
import { refuseIfDoubtful, settleAlone } from "../../graph/attributes/settle.js";
import { unitOf } from "../../graph/attributes/time-units.js";
import { type AttributeType, typeNamed } from "../../graph/attributes/types.js";
import { type Attributes, TIME } from "../../graph/shard.js";
import { idCodeOfText, MAX_PLAIN_ID } from "../../io/id-code.js";
import { IdTable } from "../../io/id-table.js";
import { MAX_ID_BYTES } from "../../io/limits.js";
import { type IdSpelling, spelt } from "../../io/renaming.js";
import { BadLine } from "../../io/text/lines.js";
import { evenStarts } from "../../runtime/arrays.js";
import { InputError } from "../../runtime/errors.js";
import type { MemoryShare } from "../../worker/loading.js";
import type { EdgeArrays, OpenOptions } from "../types.js";
import type { Workers } from "../workers.js";

/** The caller's edges, whether in arrays or in batches. */
export interface MemoryEdges {
  weighted: boolean;
  timed: boolean;
  /** Of the attributes, in the order of a share's `values`. */
  types: AttributeType[];
  /** Gives the machines batches, to which each adds its `shareFor`. */
  send?(workers: Workers): Promise<void>;
  shareFor(machine: number, machines: number): MemoryShare;
}

export function checkEdgeArrays(
  { sources, targets, weights, times }: EdgeArrays,
  wanted = "a graph is a path, a list of paths, a generator, or an object with sources and targets",
): void {
  if (typeof sources?.length !== "number" || typeof targets?.length !== "number") throw new InputError(wanted);
  for (const [name, array] of Object.entries({ targets, weights, times })) {
    if (array && array.length !== sources.length)
      throw new InputError(`there are ${sources.length} sources but ${array.length} ${name}`);
  }
}

export function shareOf(
  edges: EdgeArrays,
  machine: number,
  machines: number,
  table: IdTable = new IdTable(),
  { prefixes, numericIds }: IdSpelling = {},
): MemoryShare {
  const codeOf = (name: "sources" | "targets" | "vertices", i: number): number => {
    const id = edges[name]?.[i];
    const spelling = { numericIds, prefixes: name === "vertices" ? undefined : prefixes };
    if (!prefixes && typeof id === "number" && Number.isInteger(id) && id >= 0 && id <= MAX_PLAIN_ID) return id;
    if (typeof id === "string" && Buffer.byteLength(id) > MAX_ID_BYTES)
      throw new InputError(`${name}[${i}] is longer than the limit of ${MAX_ID_BYTES} bytes for an id`);
    if (typeof id === "string" ? id !== "" : typeof id === "bigint" || Number.isSafeInteger(id))
      return idCodeOfText(table, spelt(spelling, String(id), name === "targets" ? 1 : 0));
    throw new InputError(
      `${name}[${i}] is ${id === "" ? "empty" : String(id)}, and an id is text, a safe integer or a bigint`,
    );
  };
  const weightOf = (i: number): number => {
    const weight = edges.weights?.[i] as number;
    if (!Number.isFinite(weight)) throw new InputError(`weights[${i}] is ${weight}, and a weight is a finite number`);
    return weight;
  };
  const [first, end] = evenStarts(edges.sources.length, machines).slice(machine);
  const [firstVertex, endVertex] = evenStarts(edges.vertices?.length ?? 0, machines).slice(machine);
  const ends = new Int32Array(2 * (end - first)).map((_, i) =>
    codeOf(i & 1 ? "targets" : "sources", first + (i >>> 1)),
  );
  const vertices = new Int32Array(endVertex - firstVertex).map((_, i) => codeOf("vertices", firstVertex + i));
  const weights = edges.weights && new Float64Array(end - first).map((_, i) => weightOf(first + i));
  return { texts: { count: table.count, offsets: table.offsets, bytes: table.bytes }, ends, weights, vertices };
}

type Given = [name: string, values: ArrayLike<unknown>][];

function checkLengths(given: Given, count: number, of: string): Given {
  for (const [name, values] of given)
    if (values?.length !== count)
      throw new InputError(
        `the attribute ${JSON.stringify(name)} has ${values?.length ?? "no"} values, and the graph has ${count} ${of}`,
      );
  return given;
}

/** The caller's arrays by name, each of which must have a number for every one of `count` vertices. */
export function checkAttributes(given: Record<string, ArrayLike<number>> = {}, count: number): Attributes {
  return checkLengths(Object.entries(given), count, "vertices").map(([name, values]) => [
    name,
    Float64Array.from(values, (value) => (value ?? Number.NaN) as number),
  ]);
}

/** The edges' attributes, with their times as one more. */
export function givenAttributes({ sources, attributes = {}, times }: EdgeArrays): Given {
  if (times && Object.hasOwn(attributes, TIME)) throw new InputError(`give times or an attribute "${TIME}", not both`);
  return checkLengths(Object.entries(times ? { ...attributes, [TIME]: times } : attributes), sources.length, "edges");
}

function converted([name, values]: Given[number], isTimes: boolean, read: (value: unknown) => number): Float64Array {
  return Float64Array.from(values, (value, i) => {
    try {
      const number = read(value);
      if (isTimes && !Number.isFinite(number)) throw new BadLine("");
      return number;
    } catch (error) {
      if (!(error instanceof BadLine)) throw error;
      throw new InputError(
        isTimes
          ? `times[${i}] is ${value}, and a time is a number, a date in text or a Date`
          : `${name}[${i}]: ${error.message}`,
      );
    }
  });
}

/** For a change, whose values must be of the graph's `types`. */
export function edgeAttributesOf(edges: EdgeArrays, types: AttributeType[] | undefined): Attributes {
  return givenAttributes(edges).map((given) => [
    given[0],
    converted(given, edges.times !== undefined && given[0] === TIME, valueReader(typeNamed(types, given[0]))),
  ]);
}

/** One attribute of a new graph, whose values give it its type once all have been read. */
export class AttributeReader {
  private readonly column: CellColumn;
  /** Numbers are taken as they are. Other values stand as codes, until `decode`. */
  private kind: "numbers" | "codes" | undefined;
  private least = Infinity;
  private greatest = -Infinity;
  /** By code. */
  private meanings = new Float64Array(0);

  constructor(
    readonly name: string,
    private readonly isTime: boolean,
    { dateOrder, timeZone }: OpenOptions,
  ) {
    const what = `the attribute ${JSON.stringify(name)}`;
    this.column = new CellColumn({ name, what, verbatim: true, isTime, dateOrder, timeZone, decimal: "." });
  }

  read(cells: ArrayLike<unknown>): Float64Array {
    const { name, column, isTime } = this;
    if (this.kind !== "codes" && Array.prototype.some.call(cells, (cell) => typeof (cell ?? 0) !== "number")) {
      if (this.kind)
        throw new InputError(`${column.rules.what} had only numbers in earlier batches, so it needs them here`);
      this.kind = "codes";
    }
    if (this.kind === "codes") return converted([name, cells], isTime, (value) => column.ofValue(value));
    const values = converted([name, cells], isTime, (value) => (value ?? Number.NaN) as number);
    for (const value of values) {
      if (Number.isNaN(value)) continue;
      this.kind = "numbers";
      this.least = Math.min(this.least, value);
      this.greatest = Math.max(this.greatest, value);
    }
    return values;
  }

  async settle(): Promise<AttributeType> {
    this.meanings = Float64Array.from(this.column.counts, (_, code) => (code + 1) * TEXT_CODE);
    const { type } = await settleAlone(this.column, this.meanings);
    refuseIfDoubtful(type);
    if (this.kind !== "codes") type.unit = unitOf(this.least, this.greatest);
    return type;
  }

  /** Of what `read` gave, in place, after `settle`. */
  decode(values: Float64Array): void {
    if (this.kind !== "codes") return;
    for (let i = 0; i < values.length; i++)
      if (values[i] >= TEXT_CODE) values[i] = this.meanings[values[i] / TEXT_CODE - 1];
  }
}

export async function edgesInArrays(edges: EdgeArrays, options: OpenOptions): Promise<MemoryEdges> {
  const [attributes, types]: [Attributes, AttributeType[]] = [[], []];
  const timed = !!edges.times;
  for (const [name, cells] of givenAttributes(edges)) {
    const reader = new AttributeReader(name, timed && name === TIME, options);
    const values = reader.read(cells);
    types.push(await reader.settle());
    reader.decode(values);
    attributes.push([name, values]);
  }
  return {
    weighted: edges.weights !== undefined,
    timed,
    types,
    shareFor(machine: number, machines: number): MemoryShare {
      const own = shareOfAttributes(attributes, evenStarts(edges.sources.length, machines), machine);
      return { ...shareOf(edges, machine, machines), values: own.map(([, values]) => values) };
    },
  };
}

/** One machine's range of each attribute. */
export function shareOfAttributes(all: Attributes, starts: number[], machine: number): Attributes {
  return all.map(([name, values]) => [name, values.subarray(starts[machine], starts[machine + 1])]);
}
