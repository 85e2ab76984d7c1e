import { rangeOf } from "../arrays.js";
import { type Adjacency, KERNEL_BYTES_A_ROW } from "../graph/adjacency.js";
import { instantiate, isResident, MOST_WASM_BYTES } from "../wasm.js";
import { ROW_SUMS_WASM } from "./generated/row-sums-wasm.js";

/** Neighbours that are not resident pass through the kernel's memory this many at a time, and stay in the cache. */
const WINDOW_ARCS = 1 << 13;

/**
 * Adds up a column over every row, in WebAssembly: a third faster than the same loop in JavaScript, and with no
 * warm-up. The function that it returns gives the sums, which are valid until it is called again. There is none if
 * the shard has too many replicas for the kernel's memory.
 */
export function rowSummer({ offsets, neighbours }: Adjacency, column: Float64Array): (() => Float64Array) | undefined {
  const rows = column.length;
  const cuts = [0];
  let widest = 0;
  for (let from = 0; from < rows; from = cuts[cuts.length - 1]) {
    const to = Math.max(from + 1, rangeOf(offsets, offsets[from] + WINDOW_ARCS));
    cuts.push(to);
    widest = Math.max(widest, offsets[to] - offsets[from]);
  }
  const resident = isResident(neighbours);
  const bytes = KERNEL_BYTES_A_ROW * offsets.length + (resident ? 0 : 4 * widest);
  if (bytes > MOST_WASM_BYTES) return undefined;
  const { kernel, take } = instantiate<"sumRows">(ROW_SUMS_WASM, resident ? neighbours : bytes);
  const [values, sums] = [take(Float64Array, rows), take(Float64Array, rows)];
  const [ownOffsets, window] = [take(Int32Array, rows + 1), take(Int32Array, resident ? 0 : widest)];
  ownOffsets.set(offsets);
  return () => {
    values.set(column);
    for (let i = 0; i + 1 < cuts.length; i++) {
      const part = neighbours.subarray(offsets[cuts[i]], offsets[cuts[i + 1]]);
      if (!resident) window.set(part);
      kernel.sumRows(
        ownOffsets.byteOffset,
        (resident ? part : window).byteOffset,
        sums.byteOffset,
        cuts[i],
        cuts[i + 1],
      );
    }
    return sums;
  };
}
