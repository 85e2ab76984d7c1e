/** Sorts a bucket of edges that is too large for a WebAssembly memory, to the same bits as `Sorter` would. */
import { accumulate, countFrom } from "../../runtime/arrays.js";
import type { Merge } from "./csr.js";
import type { Bucket, Edges, MergedRows } from "./sorter.js";

export class PlainSorter {
  private readonly ends: Int32Array;
  private readonly weights: Float64Array | undefined;

  constructor(capacity: number, weighted: boolean) {
    this.ends = new Int32Array(2 * capacity);
    this.weights = weighted ? new Float64Array(capacity) : undefined;
  }

  put({ ends, weights }: Edges, from: number, to: number, at: number): void {
    this.ends.set(ends.subarray(2 * from, 2 * to), 2 * at);
    if (weights) this.weights?.set(weights.subarray(from, to), at);
  }

  /** A stable counting sort of edge numbers by one end, 0 or 1, which has `values` values from `least`. */
  private sortedBy(order: Int32Array, end: number, least: number, values: number): Int32Array {
    const { ends } = this;
    const next = new Int32Array(values + 1);
    for (let i = 0; i < order.length; i++) next[ends[2 * i + end] - least + 1]++;
    accumulate(next);
    const sorted = new Int32Array(order.length);
    for (let i = 0; i < order.length; i++) sorted[next[ends[2 * order[i] + end] - least]++] = order[i];
    return sorted;
  }

  mergeRows({ count, base, rows, vertices }: Bucket, merge: Merge): MergedRows {
    const { ends, weights: given } = this;
    const byNeighbour = this.sortedBy(countFrom(0, new Int32Array(count)), 1, 0, vertices);
    const order = this.sortedBy(byNeighbour, 0, base, rows);
    const [neighbours, rowEnds] = [new Int32Array(count), new Int32Array(rows)];
    const weights = given && new Float64Array(count);
    let [kept, unequal, lastUnequal] = [0, 0, 0];
    for (let i = 0; i < count; i++) {
      const row = ends[2 * order[i]] - base;
      const neighbour = ends[2 * order[i] + 1];
      const fresh = merge === "keep" || rowEnds[row] === 0 || neighbours[kept - 1] !== neighbour;
      if (fresh) neighbours[kept++] = neighbour;
      rowEnds[row] = kept;
      if (!weights) continue;
      const weight = given[order[i]];
      if (fresh) weights[kept - 1] = weight;
      else if (merge === "sum") weights[kept - 1] += weight;
      else {
        if (weight !== weights[kept - 1] && lastUnequal !== kept) {
          unequal++;
          lastUnequal = kept;
        }
        weights[kept - 1] = Math.min(weights[kept - 1], weight);
      }
    }
    return { neighbours: neighbours.subarray(0, kept), weights: weights?.subarray(0, kept), rowEnds, unequal };
  }
}
