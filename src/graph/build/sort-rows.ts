/**
 * Sorts a machine's edges into rows, and merges duplicates. Writing each edge straight to its row would miss the
 * cache and the TLB nearly every time. So the rows are cut into buckets that fit the cache, each block of edges is
 * sorted by bucket where it lies, and then each bucket is collected from all blocks and radix-sorted.
 */
import { allocateFresh, copyInto } from "../../runtime/arrays.js";
import { MachineMemory } from "../../runtime/memory.js";
import { MOST_WASM_BYTES } from "../../runtime/wasm.js";
import type { EdgeBlock, EdgeStore } from "../edge-store.js";
import type { Adjacency } from "../shard.js";
import { checkEdgeCount, emptyRows, type Merge } from "./csr.js";
import { PlainSorter } from "./plain-sorter.js";
import { type MergedRows, SORT_WORK, Sorter, Sorters, sorterBytes } from "./sorter.js";

const BUCKET_EDGES = 1 << 14;
/** More streams of writes than this would miss the TLB again. */
const MOST_BUCKETS = 1024;
const CELL_BITS = 15;
/** Buckets are planned from one edge in so many. */
const SAMPLE = 251;
/** A page is left for the gaps that align the sorter's arrays. */
const MOST_KERNEL_BYTES = MOST_WASM_BYTES - 2 ** 16;

/** Rows are counted in cells of 2^shift, and a bucket is a run of cells. */
interface Buckets {
  shift: number;
  bucketOf: Uint16Array;
  /** Each bucket's first row, and last the count of rows. */
  rows: number[];
  mostRows: number;
}

function planBuckets(store: EdgeStore, vertices: number): Buckets {
  const shift = Math.max(0, 32 - Math.clz32(vertices) - CELL_BITS);
  const counts = new Int32Array((vertices >>> shift) + 1);
  for (const ends of store.pairs())
    for (let i = 0; i < ends.length; i += 2 * SAMPLE) counts[ends[i] >>> shift] += SAMPLE;
  const size = Math.max(BUCKET_EDGES, store.count / MOST_BUCKETS);
  const buckets = { shift, bucketOf: new Uint16Array(counts.length), rows: [0], mostRows: 0 };
  for (let cell = 0, edges = 0; cell < counts.length; cell++) {
    const bucket = buckets.rows.length - 1;
    buckets.bucketOf[cell] = bucket;
    edges += counts[cell];
    if (edges < size && cell + 1 < counts.length) continue;
    buckets.rows.push(Math.min(vertices, (cell + 1) * 2 ** shift));
    buckets.mostRows = Math.max(buckets.mostRows, buckets.rows[bucket + 1] - buckets.rows[bucket]);
    edges = 0;
  }
  return buckets;
}

/** Returns where each bucket begins in each block. */
function sortByBucket(sorters: Sorters, blocks: EdgeBlock[], { shift, rows, bucketOf }: Buckets): Int32Array[] {
  const starts: Int32Array[] = [];
  sorters.table.set(bucketOf);
  for (const block of blocks) {
    const sorter = sorters.free();
    sorter.put(block, 0, block.count, 0);
    sorters.byBucket(sorter, block.count, rows.length - 1, shift, () => {
      starts.push(sorter.starts(rows.length - 1));
      sorter.copyBack(block);
    });
  }
  sorters.drain();
  return starts;
}

function setOffsets(offsets: Int32Array, base: number, rowEnds: Int32Array): void {
  const first = offsets[base];
  for (let i = 0; i < rowEnds.length; i++)
    offsets[base + i + 1] = rowEnds[i] === 0 ? offsets[base + i] : first + rowEnds[i];
}

export interface SortOptions {
  /** Where the rows go. It needs room for all the store's edges, and may keep some spare. */
  rows?: Adjacency;
  /** A bucket that needs more WebAssembly memory than this, as a huge row can, is sorted in JavaScript. */
  mostKernelBytes?: number;
  memory?: MachineMemory;
}

/** Empties the store into rows by source, each ascending. `unequal` is as in `MergedRows`. */
export function rowsBySource(
  store: EdgeStore,
  vertices: number,
  merge: Merge,
  {
    rows = emptyRows(allocateFresh, vertices, store.count, store.weightType),
    mostKernelBytes = MOST_KERNEL_BYTES,
    memory = new MachineMemory(),
  }: SortOptions = {},
): Adjacency & { unequal: number } {
  checkEdgeCount(store.count);
  const buckets = planBuckets(store, vertices);
  const weighted = rows.weights !== undefined;
  const work = SORT_WORK * store.count;
  const blocks = store.take();
  const limits = { keys: buckets.rows.length, rows: buckets.mostRows, tableSize: buckets.bucketOf.length };
  const largestBlock = Math.max(0, ...blocks.map(({ count }) => count));
  let sorters = new Sorters(largestBlock, weighted, limits, memory, work);
  const starts = sortByBucket(sorters, blocks, buckets);
  const sizes = buckets.rows.slice(1).map((_, i) => starts.reduce((size, at) => size + at[i + 1] - at[i], 0));
  const fits = (edges: number): boolean => sorterBytes(edges, weighted, limits) <= mostKernelBytes;
  const largestFitting = Math.max(...sizes.filter(fits));
  if (largestFitting > largestBlock) {
    sorters.release();
    sorters = new Sorters(largestFitting, weighted, limits, memory, work);
  }

  let unequal = 0;
  for (const [bucket, count] of sizes.entries()) {
    const sorter = fits(count) ? sorters.free() : new PlainSorter(count, weighted);
    for (let i = 0, at = 0; i < blocks.length; at += starts[i][bucket + 1] - starts[i++][bucket])
      sorter.put(blocks[i], starts[i][bucket], starts[i][bucket + 1], at);
    const base = buckets.rows[bucket];
    const shape = { count, base, rows: buckets.rows[bucket + 1] - base, vertices };
    const take = (merged: MergedRows): void => {
      copyInto(rows.neighbours, merged.neighbours, rows.offsets[base]);
      if (merged.weights && rows.weights) copyInto(rows.weights, merged.weights, rows.offsets[base]);
      setOffsets(rows.offsets, base, merged.rowEnds);
      unequal += merged.unequal;
    };
    if (sorter instanceof Sorter) sorters.mergeRows(sorter, shape, merge, take);
    else {
      sorters.drain();
      take(sorter.mergeRows(shape, merge));
    }
  }
  sorters.drain();
  sorters.release();
  return { ...rows, unequal };
}
