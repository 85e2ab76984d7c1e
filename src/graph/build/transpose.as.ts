/**
 * AssemblyScript: the other direction of sorted rows. After a change, run scripts/build-wasm.ts. It does what
 * `transposeLoop` in csr.ts does, for a range of the neighbours, so that threads write to different rows.
 */

function at(array: usize, i: u32): u32 {
  return load<u32>(array + (i << 2));
}

/** The first arc from `start` whose neighbour is at least `least`, or `end`. */
function firstAtLeast(neighbours: usize, least: u32, start: u32, end: u32): u32 {
  let low = start;
  for (let high = end; low < high;) {
    const middle = (low + high) >> 1;
    const isBelow = at(neighbours, middle) < least;
    low = select(middle + 1, low, isBelow);
    high = select(high, middle, isBelow);
  }
  return low;
}

/**
 * Appends each of the rows `from` up to `to`, which end at `ends`, to the rows of its neighbours from `low` up to
 * `high`. `next` says where those go on. A weight has `width` bytes, or none.
 */
export function transpose(
  offsets: usize,
  ends: usize,
  neighbours: usize,
  weights: usize,
  next: usize,
  written: usize,
  writtenWeights: usize,
  width: u32,
  from: u32,
  to: u32,
  low: u32,
  high: u32,
): void {
  for (let v = from; v < to; v++) {
    const end = at(ends, v);
    let e = at(offsets, v);
    if (low !== 0 && e < end) e = at(neighbours, end - 1) < low ? end : firstAtLeast(neighbours, low, e, end);
    for (; e < end && at(neighbours, e) < high; e++) {
      const cursor = next + (at(neighbours, e) << 2);
      const place = load<u32>(cursor);
      store<u32>(cursor, place + 1);
      store<u32>(written + (place << 2), v);
      if (width === 0) continue;
      if (width === 1) store<u8>(writtenWeights + place, load<u8>(weights + e));
      else if (width === 4) store<u32>(writtenWeights + (place << 2), at(weights, e));
      else store<u64>(writtenWeights + (place << 3), load<u64>(weights + (e << 3)));
    }
  }
}

/** Moves the rows `from` up to `to`, the last first, up to where `starts` has them, as `spreadLoop` does. */
export function spread(
  offsets: usize,
  starts: usize,
  neighbours: usize,
  weights: usize,
  width: u32,
  from: u32,
  to: u32,
): void {
  for (let v = to; v-- > from;) {
    const first = at(offsets, v);
    const length = at(offsets, v + 1) - first;
    const place = at(starts, v);
    if (length > 16) memory.copy(neighbours + (place << 2), neighbours + (first << 2), length << 2);
    else for (let e = length; e-- > 0;) store<u32>(neighbours + ((place + e) << 2), at(neighbours, first + e));
    if (width !== 0) memory.copy(weights + place * width, weights + first * width, length * width);
  }
}
