/**
 * AssemblyScript: passes over edges that find each end's place in a set of vertices. After a change, run
 * scripts/build-wasm.ts. The set is at `set`: for each 32 vertices, a word of bits, and the count of the
 * members before them. `table` has an entry for each member. These loops wait on the cache. They find all
 * places first, since the shorter a loop is, the more of its reads are on their way at once.
 */

declare const thread: i32;

function placeOf(words: usize, vertex: u32): u32 {
  const word = words + ((vertex >> 5) << 3);
  return load<u32>(word, 4) + popcnt(load<u32>(word) & ~((-1 as u32) << vertex));
}

/** `together` says that other threads are marking too. */
export function mark(set: usize, values: usize, count: i32, together: i32): void {
  for (let at = values, end = values + 4 * count; at < end; at += 4) {
    const vertex = load<u32>(at);
    const word = set + ((vertex >> 5) << 3);
    // In a large graph most are marked already, and then no later read waits for a write.
    if ((load<u32>(word) & (1 << vertex)) !== 0) continue;
    if (together) atomic.or<u32>(word, 1 << vertex);
    else store<u32>(word, load<u32>(word) | (1 << vertex));
  }
}

/** Fills in the counts, and returns the set's size. */
export function number(set: usize, words: i32): i32 {
  let size = 0;
  for (let at = set, end = set + 8 * words; at < end; at += 8) {
    store<i32>(at, size, 4);
    size += popcnt(load<i32>(at));
  }
  return size;
}

export function list(set: usize, words: i32, table: usize): void {
  for (let word = 0, at = table; word < words; word++) {
    for (let rest = load<i32>(set + 8 * word); rest !== 0; rest &= rest - 1, at += 4)
      store<i32>(at, 32 * word + ctz(rest));
  }
}

/** Sets bit 0 in the byte of each edge's source, and bit 1 in its target's. The ends are places. */
export function markEnds(ends: usize, count: i32, table: usize): void {
  for (let at = ends, end = ends + 4 * count; at < end; at += 8) {
    const source = table + load<u32>(at);
    const target = table + load<u32>(at, 4);
    store<u8>(source, load<u8>(source) | 1);
    store<u8>(target, load<u8>(target) | 2);
  }
}

/** Lists `i` at `wrapped` if its count has passed 255, and returns the end of that list. */
function countAt(bytes: usize, i: u32, wrapped: usize): usize {
  const low = (load<u8>(bytes + i) as i32) + 1;
  store<u8>(bytes + i, low);
  if (low < 256) return wrapped;
  store<u32>(wrapped, i);
  return wrapped + 4;
}

/**
 * Counts each edge at its source's place, and `size` beyond its target's. An undirected edge's source is its lesser
 * end. The counts are bytes, which stay in the cache. Those that wrap are listed over `ends`, and counted in the result.
 * Each thread has a table of its own.
 */
export function countEnds(set: usize, ends: usize, count: i32, tables: usize, size: i32, directed: i32): i32 {
  toPlaces(set, ends, count);
  const bytes = tables + 2 * size * thread;
  let wrapped = ends;
  for (let at = ends, end = ends + 4 * count; at < end; at += 8) {
    const first = load<i32>(at);
    const second = load<i32>(at, 4);
    const swap = (first ^ second) & ((second - first) >> 31) & (directed - 1);
    wrapped = inline.always(countAt(bytes, first ^ swap, wrapped));
    wrapped = inline.always(countAt(bytes, size + (second ^ swap), wrapped));
  }
  return ((wrapped - ends) >> 2) as i32;
}

/** Fills `into` with the totals of `count` bytes at the same place in each of some tables, which are `stride` apart. */
export function addTables(first: usize, count: i32, tables: i32, stride: i32, into: usize): void {
  for (let i = 0; i < count; i++) {
    let total = 0;
    for (let table = 0; table < tables; table++) total += load<u8>(first + table * stride + i) as i32;
    store<i32>(into + 4 * i, total);
  }
}

/** If every entry of the table is a byte, it becomes a table of bytes. Returns whether it did. */
export function narrow(table: usize, size: i32): bool {
  for (let i = 0; i < size; i++) if (load<u32>(table + 4 * i) > 255) return false;
  for (let i = 0; i < size; i++) store<u8>(table + i, load<u32>(table + 4 * i));
  return true;
}

/**
 * Adds members to each word, and changes the counts, until each old member's place is its entry. That needs entries
 * that rise, and by no more than the members do.
 */
export function spreadTo(set: usize, words: i32, table: usize): void {
  for (let at = set, end = set + 8 * words, entry = table; at < end; at += 8) {
    let bits = load<i32>(at);
    if (bits === 0) continue;
    store<i32>(at, load<i32>(entry), 4);
    for (let rest = bits; rest !== 0; entry += 4) {
      const member = ctz(rest);
      rest &= rest - 1;
      if (rest !== 0) bits |= ((1 << (load<i32>(entry, 4) - load<i32>(entry))) - 1) << member;
    }
    store<i32>(at, bits);
  }
}

/** Replaces each member with its entry in `bytes`. */
export function toBytes(set: usize, values: usize, count: i32, bytes: usize): void {
  toPlaces(set, values, count);
  for (let at = values, end = values + 4 * count; at < end; at += 4) store<u32>(at, load<u8>(bytes + load<u32>(at)));
}

/** `set` is 0 if every value is a member, and so its own place. */
export function toPlaces(set: usize, values: usize, count: i32): void {
  if (set === 0) return;
  for (let at = values, end = values + 4 * count; at < end; at += 4)
    store<u32>(at, inline.always(placeOf(set, load<u32>(at))));
}

/** Replaces each member with its entry. With `falling`, they are edges' ends, and the greater is put first. */
export function toEntries(set: usize, values: usize, count: i32, table: usize, falling: i32): void {
  toPlaces(set, values, count);
  const end = values + 4 * (count & ~1);
  for (let at = values; at < end; at += 8) {
    const a = load<i32>(table + (load<u32>(at) << 2));
    const b = load<i32>(table + (load<u32>(at, 4) << 2));
    const swap = (a ^ b) & ((a - b) >> 31) & -falling;
    store<i32>(at, a ^ swap);
    store<i32>(at, b ^ swap, 4);
  }
  if (count & 1) store<i32>(end, load<i32>(table + (load<u32>(end) << 2)));
}
