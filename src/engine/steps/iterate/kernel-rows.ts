/** Drives the kernel in row-sums.as.ts, which is a third faster than the same loop in JavaScript and has no warm-up. */
import type { Adjacency } from "../../../graph/shard.js";
import type { Iteration } from "../../../program/steps.js";
import { max, min } from "../../../program/sums.js";
import { copyInto } from "../../../runtime/arrays.js";
import type { RowLoop } from "../../../runtime/hot-loops.js";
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
  /** Whether any helper has started. */
  isHelped(): boolean;
  /** Says that so many gathers of all rows are coming. */
  expect(rounds: number): void;
  /**
   * Starts on every `stride`-th replica of a range, unless that is not worth sharing. The sums go side by side to
   * `into`. With `frozen`, they are of the column as it is now, whatever is written to it meanwhile.
   */
  start(range: { from: number; to: number; stride: number }, into: Float64Array, frozen?: boolean): boolean;
  /** Returns when the sums below this replica are there. */
  waitFor(end: number): void;
}

const WEIGHT_NAMES: Record<number, string> = { 0: "Ones", 1: "Bytes", 4: "Floats", 8: "Doubles" };
/** Nanoseconds for an arc, and for a row beside its arcs. */
const WORK = { arc: 1.5, row: 6 };
/** So many that the main thread can soon begin to apply, and that none is left with a long one at the end. */
const TASKS_A_THREAD = 8;
/** A window is soon done, and handing a task to another core takes microseconds. */
const WINDOW_TASK_WORK = 40e3;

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
  const { memory } = run.peers.workspace;
  const kernel = memory.sharedKernel<string>(region, ROW_SUMS_WASM);
  const name = by + WEIGHT_NAMES[edges[0].weights?.BYTES_PER_ELEMENT ?? 0];
  const sumRows = kernel.own[name];
  const [listsAt, valuesAt, windowAt] = [lists.byteOffset, values.byteOffset, window.byteOffset];
  const [{ offsets }, { offsets: lastOffsets }] = [edges[0], edges[edges.length - 1]];
  const workOf = (from: number, to: number): number =>
    edges.length *
    (WORK.row * (to - from) + (WORK.arc / 2) * (offsets[to] - offsets[from] + lastOffsets[to] - lastOffsets[from]));

  /** Where the rows from `from` have come to so much work. */
  const rowAfter = (from: number, to: number, work: number): number => {
    let low = from;
    for (let high = to; low < high;) {
      const middle = (low + high) >>> 1;
      if (workOf(from, middle) < work) low = middle + 1;
      else high = middle;
    }
    return low;
  };

  let tasks: { task: Task; from: number }[] = [];
  const ahead: SumsAhead = {
    partial,
    spare,
    isHelped: () => kernel.isHelped,
    expect: (rounds) => memory.team.expect(rounds * workOf(0, offsets.length - 1)),
    start({ from, to, stride }, into, frozen): boolean {
      const work = workOf(from, to) / stride;
      const parts = kernel.partsFor(work, Math.min(TASKS_A_THREAD, Math.ceil(work / WINDOW_TASK_WORK / 2)));
      if (parts === 1) return false;
      if (frozen && values === column) copyInto(standIn, column);
      const read = frozen ? standIn.byteOffset : valuesAt;
      tasks = [];
      for (let part = 1, place = 0; part <= parts; part++) {
        const first = from + stride * place;
        const count = Math.ceil(
          ((part === parts ? to : rowAfter(from, to, (stride * work * part) / parts)) - first) / stride,
        );
        if (count <= 0) continue;
        tasks.push({
          task: kernel.start(name, [listsAt, read, 0, first, count, stride, into.byteOffset + 8 * place]),
          from: first,
        });
        place += count;
      }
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
      sumRows(listsAt, valuesAt, list ? listed.byteOffset : 0, first, count, stride, windowAt);
    },
    release(): void {
      kernel.release();
      release();
    },
  };
}
