/** Where a reader's edges and ids arrive. */
import { IdTable } from "../../io/id-table.js";
import type { EdgeSink, KnownEnds } from "../../io/types.js";
import { withRoom } from "../../runtime/arrays.js";
import type { MachineMemory } from "../../runtime/memory.js";
import { CellColumn, type ColumnRules } from "../attributes/cells.js";
import { EdgeStore, WEIGHT_TYPES } from "../edge-store.js";

/** The place in WEIGHT_TYPES of the narrowest type that holds these weights, from `least` up. */
export function widthOf(weights: Float64Array, count: number, least: number): number {
  let i = 0;
  if (least === 0) {
    while (i < count && (weights[i] & 255) === weights[i]) i++;
    if (i === count) return 0;
  }
  while (i < count && Math.fround(weights[i]) === weights[i]) i++;
  return i === count ? Math.max(1, least) : 2;
}

function describeEnds(ends: Int32Array, count: number): KnownEnds {
  const known = { bits: 0, loops: [] as number[] };
  for (let edge = 0; edge < count; edge++) {
    known.bits |= ends[2 * edge] | ends[2 * edge + 1];
    if (ends[2 * edge] === ends[2 * edge + 1]) known.loops.push(edge);
  }
  return known;
}

/** The edges that one machine has kept of one file. */
export interface ReadRun {
  file: number;
  edges: number;
  /** For each self-loop that was dropped, how many of those edges came before it. */
  loops: number[];
  /** For each entry that listed an edge again from its other end, how many edges came before it. */
  repeats?: number[];
}

/** What one machine has read, with ids still as codes. */
export class Collector implements EdgeSink {
  readonly ids = new IdTable();
  readonly edges: EdgeStore;
  readonly attributes: CellColumn[];
  private readonly columns: Float64Array[];
  /** First and last of each range of plain ids. */
  readonly ranges: [number, number][] = [];
  loopsDropped = 0;
  /** Kept only if it is set before the reading. */
  runs: ReadRun[] | undefined;
  weightWidth = 0;
  /** The bitwise or of all codes. */
  codeBits = 0;
  private named = new Int32Array(64);
  private namedCount = 0;

  constructor(
    readonly wantsWeights: boolean,
    private readonly keepLoops: boolean,
    attributes: ColumnRules[] = [],
    readonly memory?: MachineMemory,
  ) {
    this.attributes = attributes.map((rules) => new CellColumn(rules));
    this.columns = attributes.map(() => new Float64Array(0));
    this.edges = new EdgeStore(wantsWeights ? WEIGHT_TYPES[0] : undefined);
  }

  /** Codes of the vertices that were named apart from any edge. */
  get vertices(): Int32Array {
    return this.named.subarray(0, this.namedCount);
  }

  /** By attribute, in the order of the edges. */
  get values(): Float64Array[] {
    return this.columns.map((column) => column.subarray(0, this.edges.count));
  }

  noteRepeats(repeats: number[]): void {
    const run = this.runs?.at(-1);
    if (run) run.repeats = repeats;
  }

  beginFile(file: number): void {
    this.runs?.push({ file, edges: 0, loops: [] });
  }

  addEdges(
    ends: Int32Array,
    weights: Float64Array | undefined,
    count: number,
    values: Float64Array[] = [],
    { bits, loops }: KnownEnds = describeEnds(ends, count),
  ): void {
    if (this.wantsWeights && weights) {
      this.weightWidth = widthOf(weights, count, this.weightWidth);
      this.edges.widen(WEIGHT_TYPES[this.weightWidth]);
    }
    if (this.runs?.length === 0) this.beginFile(-1);
    const run = this.runs?.at(-1);
    this.codeBits |= bits;
    for (let from = 0, next = 0; from < count; next++) {
      const loop = this.keepLoops || next === loops.length ? count : loops[next];
      for (const [i, column] of this.columns.entries()) {
        // Room that is never touched costs nothing, and each copy is of fresh pages.
        const needed = this.edges.count + loop - from;
        if (needed > column.length)
          this.columns[i] = withRoom(column.subarray(0, this.edges.count), Math.min(4 * needed, needed + 2 ** 27));
        this.columns[i].set(values[i].subarray(from, loop), this.edges.count);
      }
      this.edges.append(ends.subarray(2 * from, 2 * loop), weights?.subarray(from, loop));
      if (run) run.edges += loop - from;
      if (loop < count) {
        run?.loops.push(run.edges);
        this.loopsDropped++;
        this.addVertex(ends[2 * loop]);
      }
      from = loop + 1;
    }
  }

  addVertex(code: number): void {
    this.codeBits |= code;
    this.named = withRoom(this.named, this.namedCount + 1);
    this.named[this.namedCount++] = code;
  }

  addVertexRange(first: number, last: number): void {
    if (first <= last) this.ranges.push([first, last]);
  }
}
