/** AssemblyScript: the sum gather. After a change, run scripts/build-wasm.ts. The values begin at address 0. */

function valueAt(neighbour: usize): f64 {
  return load<f64>(load<u32>(neighbour) << 3);
}

/**
 * Sums `rows` rows, whose offsets begin at `offsets`. It adds in the order that `rowLoop` does, so
 * that a row has the same bits whichever of them summed it last.
 */
export function sumRows(offsets: usize, neighbours: usize, sums: usize, rows: i32): void {
  let at = neighbours + 4 * load<i32>(offsets);
  for (let v = 0; v < rows; v++) {
    const count = load<i32>(offsets + 4 * v, 4) - load<i32>(offsets + 4 * v);
    const end = at + 4 * count;
    let sum = 0.0;
    for (const rest = at + 4 * (count & 3); at < rest; at += 4) sum += valueAt(at);
    for (; at < end; at += 16) sum += valueAt(at) + valueAt(at + 4) + (valueAt(at + 8) + valueAt(at + 12));
    store<f64>(sums + 8 * v, sum);
  }
}
