/** Drives the kernel in row-sums.as.ts, which is a third faster than the same loop in JavaScript and has no warm-up. */
import type { Adjacency } from "../../../graph/shard.js";
import type { Iteration } from "../../../program/steps.js";
import { max, min } from "../../../program/sums.js";
import { copyInto } from "../../../runtime/arrays.js";
import type { RowLoop } from "../../../runtime/hot-loops.js";
import { rowsByArcs } from "../../../runtime/threads/shared-kernel.js";
import type { Task } from "../../../runtime/threads/team.js";
import type { IterateContext } from "./apply-loops.js";
import { ROW_SUMS_WASM } from "./generated/row-sums-wasm.js";

export type GatherSpec = NonNullable<Iteration["gather"]>;

/** Rows are summed and applied this many at a time, so that their sums stay in the cache. */
export const WINDOW = 512;

/** The one part that knows how a sum is made. */
export interface Rows {
  /** The sums of the rows in hand. */
  window: Float64Array;
  /** Fills the first half of `window` with the sums of some replicas. */
  sum: RowLoop;
  /** Says that the column has changed for these replicas. */
  changed?(from: number, to: number): void;
  /** Where the machine has threads. */
  ahead?: SumsAhead;
  release?(): void;
}

/** Sums that the helper threads make while the main one uses those before them. */
export interface SumsAhead {
  /** Two arrays with a sum for each replica. */
  partial: Float64Array;
  spare: Float64Array;
  /**
   * Starts on a range of replicas, unless it is not worth sharing. With `frozen`, the sums are of the column as it is
   * now, whatever is written to it meanwhile.
   */
  start(from: number, to: number, into: Float64Array, frozen: boolean): boolean;
  /** Returns when the sums below this replica are there. */
  waitFor(end: number): void;
}

const WEIGHT_NAMES: Record<number, string> = { 0: "Ones", 1: "Bytes", 4: "Floats", 8: "Doubles" };
/** Nanoseconds for an arc, and for a row beside its arcs. */
const WORK = { arc: 1.5, row: 3 };
/** A range is cut into so many tasks for each thread, so that the main one can soon begin to apply. */
const TASKS_A_THREAD = { range: 16, window: 2 };

/** Where each of about `parts` ranges begins, and last `to`. None has more than its share of the arcs or of the rows. */
function evenRanges(offsets: Int32Array, from: number, to: number, parts: number): number[] {
  const byRows = Array.from({ length: parts }, (_, part) => from + Math.floor(((to - from) * part) / parts));
  return [...new Set([...rowsByArcs(offsets, from, to, parts), ...byRows])].sort((a, b) => a - b);
}

/** Nothing unless the sum is `add`, `min` or `max`, and the shard has an arena. */
export function kernelRows(
  { run, shard }: IterateContext,
  { sum, reads = [] }: GatherSpec,
  edges: Adjacency[],
): Rows | undefined {
  const by = sum.kind === "additive" ? "add" : sum === min ? "min" : sum === max ? "max" : undefined;
  if (!by || !shard.arena) return undefined;
  const [column] = reads;
  const sharedRows = shard.arena.region.isShared ? column.length : 0;
  const { arrays, region, release } = run.lease(shard, {
    lists: [Uint32Array, 6],
    window: [Float64Array, 2 * WINDOW],
    listed: [Int32Array, WINDOW],
    partial: [Float64Array, sharedRows],
    standIn: [Float64Array, column.length],
    spare: [Float64Array, sharedRows],
  });
  const { lists, window, listed, standIn, partial, spare } = arrays;
  region.zero(partial);
  const values = region.reach(column, standIn);
  lists.fill(0);
  lists.set(
    edges.flatMap(({ offsets, neighbours, weights }) => [offsets, neighbours, weights].map((a) => a?.byteOffset ?? 0)),
  );
  const kernel = run.peers.workspace.memory.sharedKernel<string>(region, ROW_SUMS_WASM);
  const name = by + WEIGHT_NAMES[edges[0].weights?.BYTES_PER_ELEMENT ?? 0];
  const sumRows = kernel.own[name];
  const [listsAt, valuesAt, windowAt] = [lists.byteOffset, values.byteOffset, window.byteOffset];
  const [{ offsets }, { offsets: lastOffsets }] = [edges[0], edges[edges.length - 1]];
  const workOf = (from: number, to: number): number =>
    edges.length *
    (WORK.row * (to - from) + (WORK.arc / 2) * (offsets[to] - offsets[from] + lastOffsets[to] - lastOffsets[from]));

  /** Every `stride`-th row from `first`, by several threads. */
  const shareWindow = (first: number, count: number, stride: number, parts: number): void => {
    const starts = rowsByArcs(offsets, first, first + stride * (count - 1) + 1, parts);
    const placeOf = (part: number): number => Math.ceil((starts[part] - first) / stride);
    kernel.inParts(name, parts, (part) => {
      const i = placeOf(part);
      return [listsAt, valuesAt, 0, first + stride * i, placeOf(part + 1) - i, stride, windowAt + 8 * i];
    });
  };

  let tasks: { task: Task; from: number }[] = [];
  const ahead: SumsAhead = {
    partial,
    spare,
    start(from, to, into, frozen): boolean {
      const parts = kernel.partsFor(workOf(from, to), TASKS_A_THREAD.range);
      if (parts === 1) return false;
      if (frozen && values === column) copyInto(standIn, column);
      const [read, starts] = [frozen ? standIn.byteOffset : valuesAt, evenRanges(offsets, from, to, parts)];
      tasks = starts.slice(0, -1).map((first, i) => ({
        task: kernel.start(name, [listsAt, read, 0, first, starts[i + 1] - first, 1, into.byteOffset + 8 * first]),
        from: first,
      }));
      tasks.reverse();
      return true;
    },
    waitFor(end): void {
      for (let next = tasks.at(-1); next && next.from < end; next = tasks.at(-1)) {
        kernel.finish(next.task);
        tasks.pop();
      }
    },
  };

  return {
    window,
    ahead: sharedRows > 0 ? ahead : undefined,
    changed: values === column ? undefined : (from, to) => copyInto(values, column.subarray(from, to), from),
    sum(list, first, count, stride): void {
      if (list) listed.set(list.subarray(first, first + count));
      const work = list || sharedRows === 0 ? 0 : workOf(first, first + stride * (count - 1) + 1) / stride;
      const parts = work === 0 ? 1 : kernel.partsFor(work, TASKS_A_THREAD.window);
      if (parts > 1) shareWindow(first, count, stride, parts);
      else sumRows(listsAt, valuesAt, list ? listed.byteOffset : 0, first, count, stride, windowAt);
    },
    release(): void {
      kernel.release();
      release();
    },
  };
}
