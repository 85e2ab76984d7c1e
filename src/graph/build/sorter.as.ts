/**
 * AssemblyScript: counting sorts of edges. After a change, run scripts/build-wasm.ts.
 *
 * An edge is 64 bits, its row in the low half and its neighbour in the high. Weights are doubles, and their
 * address is 0 when there are none. The same sorts in JavaScript took three times as long.
 */

/**
 * A sort walks this many parts of its input side by side, each with counters of its own. With one, each edge would
 * wait for the counter that the edge before it has just written.
 */
const LANES = 4;
const MOST_DIGIT_BITS = 11;

function counterOf(i: i32, lane: i32, keys: usize, next: usize): usize {
  return next + 4 * (LANES * (load<u16>(keys + 2 * i) as i32) + lane);
}

function move(i: i32, place: i32, edges: usize, weights: usize, to: usize, toWeights: usize): void {
  store<u64>(to + 8 * place, load<u64>(edges + 8 * i));
  if (weights) store<f64>(toWeights + 8 * place, load<f64>(weights + 8 * i));
}

/** Counts each key. With `to`, the counters are places, and each edge also moves to its own. */
function walk(edges: usize, weights: usize, to: usize, toWeights: usize, count: i32, next: usize, keys: usize): void {
  const part = count / LANES;
  for (let i = 0; i < part; i++) {
    const a = inline.always(counterOf(i, 0, keys, next));
    const b = inline.always(counterOf(i + part, 1, keys, next));
    const c = inline.always(counterOf(i + 2 * part, 2, keys, next));
    const d = inline.always(counterOf(i + 3 * part, 3, keys, next));
    const placeA = load<i32>(a);
    const placeB = load<i32>(b);
    const placeC = load<i32>(c);
    const placeD = load<i32>(d);
    store<i32>(a, placeA + 1);
    store<i32>(b, placeB + 1);
    store<i32>(c, placeC + 1);
    store<i32>(d, placeD + 1);
    if (!to) continue;
    inline.always(move(i, placeA, edges, weights, to, toWeights));
    inline.always(move(i + part, placeB, edges, weights, to, toWeights));
    inline.always(move(i + 2 * part, placeC, edges, weights, to, toWeights));
    inline.always(move(i + 3 * part, placeD, edges, weights, to, toWeights));
  }
  for (let i = LANES * part; i < count; i++) {
    const counter = counterOf(i, LANES - 1, keys, next);
    const place = load<i32>(counter);
    store<i32>(counter, place + 1);
    if (to) move(i, place, edges, weights, to, toWeights);
  }
}

export function orient(edges: usize, count: i32): void {
  for (let at = edges, end = edges + 8 * count; at < end; at += 8) {
    const edge = load<u64>(at);
    const turned = rotl<u64>(edge, 32);
    store<u64>(at, select<u64>(edge, turned, edge > turned));
  }
}

/** Gives each edge the 16-bit key that `table` has for its row, shifted down. */
function keysOfRows(edges: usize, count: i32, table: usize, shift: i32, keys: usize): void {
  for (let i = 0; i < count; i++) store<u16>(keys + 2 * i, load<u16>(table + 2 * (load<u32>(edges + 8 * i) >> shift)));
}

/** Gives each edge the key `((end − least) >> shift) & mask`. `ends` is the address of the first edge's end. */
function keysOfDigit(ends: usize, count: i32, least: i32, shift: i32, mask: i32, keys: usize): void {
  const leasts = i32x4.splat(least);
  const masks = i32x4.splat(mask);
  let i = 0;
  for (; i + 4 < count; i += 4) {
    const four = v128.shuffle<i32>(v128.load(ends + 8 * i), v128.load(ends + 8 * i, 16), 0, 2, 4, 6);
    const digits = v128.and(i32x4.shr_u(i32x4.sub(four, leasts), shift), masks);
    v128.store_lane<u64>(keys + 2 * i, i16x8.narrow_i32x4_u(digits, digits), 0);
  }
  for (; i < count; i++) store<u16>(keys + 2 * i, ((load<i32>(ends + 8 * i) - least) >>> shift) & mask);
}

/** A stable sort by keys below `limit`. It leaves in the last of each key's counters where its edges end. */
function sortByKeys(
  edges: usize,
  weights: usize,
  to: usize,
  toWeights: usize,
  count: i32,
  next: usize,
  keys: usize,
  limit: i32,
): void {
  memory.fill(next, 0, 4 * LANES * limit);
  inline.always(walk(0, 0, 0, 0, count, next, keys));
  for (let at = next, end = next + 4 * LANES * limit, total = 0; at < end; at += 4) {
    const keyed = load<i32>(at);
    store<i32>(at, total);
    total += keyed;
  }
  if (weights) inline.always(walk(edges, weights, to, toWeights, count, next, keys));
  else inline.always(walk(edges, 0, to, 0, count, next, keys));
}

/** How many of the edges that the last `emit` kept with their least weight had duplicates of another weight. */
let unequal = 0;

/**
 * Writes the neighbours of sorted edges, and returns their count. `merge` is 0 to keep duplicates, 1 to keep the
 * least weight and 2 to add them up. Each row that has edges gets in `ends`, counted from row `base`, where it ends.
 */
function emit(
  edges: usize,
  weights: usize,
  to: usize,
  toWeights: usize,
  count: i32,
  ends: usize,
  base: i32,
  merge: i32,
): i32 {
  let kept = 0;
  let last: u64 = -1;
  let lastUnequal = 0;
  unequal = 0;
  for (let i = 0; i < count; i++) {
    const edge = load<u64>(edges + 8 * i);
    const fresh = ((edge !== last) as i32) | ((merge === 0) as i32);
    kept += fresh;
    last = edge;
    store<u32>(to + 4 * (kept - 1), (edge >> 32) as u32);
    store<i32>(ends + 4 * ((edge as i32) - base), kept);
    if (!weights) continue;
    const weight = load<f64>(weights + 8 * i);
    const at = toWeights + 8 * (kept - 1);
    if (!fresh && merge === 1 && weight !== load<f64>(at) && lastUnequal !== kept) {
      unequal++;
      lastUnequal = kept;
    }
    store<f64>(at, fresh ? weight : merge === 2 ? load<f64>(at) + weight : min(load<f64>(at), weight));
  }
  return kept;
}

// The functions below each do one whole task, on a sorter whose addresses are at `sorter`. Each pass reads the current
// side, writes the other, and turns them round.
const ENDS = 0;
const WEIGHTS = 4;
const OTHER_ENDS = 8;
const OTHER_WEIGHTS = 12;
const COUNTERS = 16;
const KEYS = 20;
const UNEQUAL = 24;

function part(sorter: usize, name: usize): usize {
  return load<u32>(sorter + name);
}

function turn(sorter: usize): void {
  const current = load<u64>(sorter, ENDS);
  store<u64>(sorter, load<u64>(sorter, OTHER_ENDS), ENDS);
  store<u64>(sorter, current, OTHER_ENDS);
}

/** A stable sort by the sorter's keys, which are below `limit`. */
export function sort(sorter: usize, count: i32, limit: i32): void {
  const to = part(sorter, OTHER_ENDS);
  const toWeights = part(sorter, OTHER_WEIGHTS);
  sortByKeys(
    part(sorter, ENDS),
    part(sorter, WEIGHTS),
    to,
    toWeights,
    count,
    part(sorter, COUNTERS),
    part(sorter, KEYS),
    limit,
  );
  turn(sorter);
}

export function sortByBucket(sorter: usize, count: i32, buckets: i32, table: usize, shift: i32): void {
  keysOfRows(part(sorter, ENDS), count, table, shift, part(sorter, KEYS));
  sort(sorter, count, buckets);
}

/** A stable sort by one end, 0 for the row or 1 for the neighbour, which has `values` values from `least`. */
export function sortByEnd(sorter: usize, count: i32, end: i32, least: i32, values: i32): void {
  const bits = 32 - clz(max(0, values - 1));
  if (bits === 0) return;
  const passes = (bits + MOST_DIGIT_BITS - 1) / MOST_DIGIT_BITS;
  const width = (bits + passes - 1) / passes;
  for (let bit = 0; bit < bits; bit += width) {
    const limit = 1 << min(width, bits - bit);
    keysOfDigit(part(sorter, ENDS) + 4 * end, count, least, bit, limit - 1, part(sorter, KEYS));
    sort(sorter, count, limit);
  }
}

/** Sorts by row and then neighbour, and merges as `emit` does, with the rows' ends in the counters. */
export function mergeRows(sorter: usize, count: i32, base: i32, rows: i32, vertices: i32, merge: i32): i32 {
  sortByEnd(sorter, count, 1, 0, vertices);
  sortByEnd(sorter, count, 0, base, rows);
  const ends = part(sorter, COUNTERS);
  memory.fill(ends, 0, 4 * rows);
  const to = part(sorter, OTHER_ENDS);
  const kept = emit(
    part(sorter, ENDS),
    part(sorter, WEIGHTS),
    to,
    part(sorter, OTHER_WEIGHTS),
    count,
    ends,
    base,
    merge,
  );
  turn(sorter);
  store<i32>(sorter, unequal, UNEQUAL);
  return kept;
}
