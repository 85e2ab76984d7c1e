/**
 * AssemblyScript: passes over edges that visit a table with an entry for each vertex. After a change, run
 * scripts/build-wasm.ts. The table begins at address 0. These loops wait on the cache, and with a third of
 * JavaScript's instructions an edge they have more reads on their way at once.
 */

/** Sets the byte of each value to `value`. */
export function mark(values: usize, count: i32, value: i32): void {
  for (let at = values, end = values + 4 * count; at < end; at += 4) store<u8>(load<u32>(at), value);
}

/** Sets some bits in the byte of each edge's source, and others in its target's. */
export function markEnds(ends: usize, count: i32, sourceBits: i32, targetBits: i32): void {
  for (let at = ends, end = ends + 4 * count; at < end; at += 8) {
    const source = load<u32>(at);
    const target = load<u32>(at, 4);
    store<u8>(source, load<u8>(source) | sourceBits);
    store<u8>(target, load<u8>(target) | targetBits);
  }
}

/** Counts each edge at its source (side 0) or its target (side 1). An undirected edge's source is its lesser end. */
export function countSide(ends: usize, count: i32, side: i32, directed: i32): void {
  for (let at = ends, end = ends + 4 * count; at < end; at += 8) {
    const first = load<u32>(at);
    const second = load<u32>(at, 4);
    const turned = ((first > second) as i32) & (directed ^ 1);
    const entry = select<u32>(second, first, turned ^ side) << 2;
    store<i32>(entry, load<i32>(entry) + 1);
  }
}

/** Replaces each value with its entry. With `falling`, they are edges' ends, and the greater is put first. */
export function translate(values: usize, count: i32, falling: i32): void {
  const end = values + 4 * (count & ~1);
  for (let at = values; at < end; at += 8) {
    const a = load<i32>(load<u32>(at) << 2);
    const b = load<i32>(load<u32>(at, 4) << 2);
    const swap = (a ^ b) & ((a - b) >> 31) & -falling;
    store<i32>(at, a ^ swap);
    store<i32>(at, b ^ swap, 4);
  }
  if (count & 1) store<i32>(end, load<i32>(load<u32>(end) << 2));
}
