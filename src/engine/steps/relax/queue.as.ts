/**
 * AssemblyScript: the priority queue of buckets.as.ts. A bucket is a whole number, and comes out as a set, ascending.
 * So the order of the work depends on who is pending, and never on how they came to be.
 *
 * A bitmap says which replicas are pending. Those within a window of buckets are also listed, in chunks from a pool,
 * and the rest wait in a heap. An entry whose replica has run is passed over. When the pool or the heap is full, both
 * are made again from the bitmap.
 */

const WINDOW = 1024;
/** A chunk is the address of the chunk before it in its bucket, and then 63 replicas. */
const CHUNK_BYTES = 256;
/** Beyond this, neighbouring whole numbers can no longer be told apart. */
const LAST_BUCKET: f64 = 4503599627370496;

/** The caller gives these, by name. */
declare const replicas: i32;
declare const values: i32;
declare const pending: i32;
/** An empty bitmap of replicas, and one of its words. */
declare const sorting: i32;
declare const sortingWords: i32;
/** For each bucket of the window, the address after its last entry, or 0. */
declare const tails: i32;
declare const pool: i32;
declare const poolBytes: i32;
declare const heapKeys: i32;
declare const heapItems: i32;
declare const heapCapacity: i32;
/** A value's bucket is the value over `width`. With a width of 0 there is one bucket, and with −1 `priority` says. */
declare const width: f64;
declare function priority(value: f64, unused: f64): f64;

/** The window holds the buckets from `base`. None before `base + cursor` has anything in it. */
let base: f64 = 0;
let cursor = 0;
/** The least bucket of an entry that found no room. */
let dropped = Infinity;
let unusedChunk = 0;
let freedChunk = 0;
let heapSize = 0;

export function hasBit(bits: i32, i: i32): bool {
  return ((load<u32>(bits + 4 * (i >> 5)) >> i) & 1) !== 0;
}

export function setBit(bits: i32, i: i32): void {
  store<u32>(bits + 4 * (i >> 5), load<u32>(bits + 4 * (i >> 5)) | (1 << i));
}

export function clearBit(bits: i32, i: i32): void {
  store<u32>(bits + 4 * (i >> 5), load<u32>(bits + 4 * (i >> 5)) & ~(1 << i));
}

/** Lists a bitmap's members, ascending, and returns their count. With `clearing`, it empties the bitmap. */
export function listBits(bits: i32, length: i32, list: i32, clearing: bool): i32 {
  let count = 0;
  for (let first = 0; first < length; first += 32) {
    for (let rest = load<i32>(bits + (first >> 3)); rest !== 0; rest &= rest - 1)
      store<i32>(list + 4 * count++, first + ctz(rest));
    if (clearing) store<i32>(bits + (first >> 3), 0);
  }
  return count;
}

/** Empties the window, and leaves some of it before `bucket`, because other machines may yet send earlier work. */
export function openWindow(bucket: f64): void {
  memory.fill(tails, 0, 4 * WINDOW);
  base = bucket - WINDOW / 8;
  cursor = WINDOW;
  unusedChunk = (pool + CHUNK_BYTES - 1) & -CHUNK_BYTES;
  freedChunk = 0;
}

function moveInHeap(from: i32, to: i32): void {
  store<f64>(heapKeys + 8 * to, load<f64>(heapKeys + 8 * from));
  store<i32>(heapItems + 4 * to, load<i32>(heapItems + 4 * from));
}

export function pushToHeap(v: i32, bucket: f64): void {
  if (heapSize === heapCapacity) {
    dropped = min(dropped, bucket);
    return;
  }
  let at = heapSize++;
  for (; at > 0 && load<f64>(heapKeys + 8 * ((at - 1) >> 1)) > bucket; at = (at - 1) >> 1)
    moveInHeap((at - 1) >> 1, at);
  store<f64>(heapKeys + 8 * at, bucket);
  store<i32>(heapItems + 4 * at, v);
}

function popFromHeap(): void {
  const last = --heapSize;
  let at = 0;
  for (let child = 1; child < last; child = 2 * at + 1) {
    if (child + 1 < last && load<f64>(heapKeys + 8 * child, 8) < load<f64>(heapKeys + 8 * child)) child++;
    if (load<f64>(heapKeys + 8 * child) >= load<f64>(heapKeys + 8 * last)) break;
    moveInHeap(child, at);
    at = child;
  }
  moveInHeap(last, at);
}

/** Returns 0 when there is none. */
function newChunk(): i32 {
  const chunk = freedChunk !== 0 ? freedChunk : unusedChunk;
  if (freedChunk !== 0) freedChunk = load<i32>(chunk);
  else if (chunk + CHUNK_BYTES - pool > poolBytes) return 0;
  else unusedChunk += CHUNK_BYTES;
  return chunk;
}

function place(v: i32, bucket: f64): void {
  const offset = bucket - base;
  if (!(offset >= 0 && offset < WINDOW)) {
    pushToHeap(v, bucket);
    return;
  }
  const slot = tails + 4 * (offset as i32);
  let tail = load<i32>(slot);
  if ((tail & (CHUNK_BYTES - 1)) === 0) {
    const chunk = newChunk();
    if (chunk === 0) {
      dropped = min(dropped, bucket);
      return;
    }
    store<i32>(chunk, tail);
    tail = chunk + 4;
  }
  store<i32>(tail, v);
  store<i32>(slot, tail + 4);
  cursor = min(cursor, offset as i32);
}

export function enqueue(v: i32): void {
  setBit(pending, v);
  const value = load<f64>(values + 8 * v);
  const rank = width > 0 ? value / width : width === 0 ? 0 : priority(value, 0);
  place(v, rank < LAST_BUCKET ? (rank > -LAST_BUCKET ? floor(rank) : -LAST_BUCKET) : LAST_BUCKET);
}

function chunkOf(tail: i32): i32 {
  return (tail - 4) & -CHUNK_BYTES;
}

/** Lists the pending replicas of the bucket at the cursor, ascending, and returns their count. */
export function listBucket(list: i32): i32 {
  let least = replicas;
  let greatest = 0;
  for (let tail = load<i32>(tails + 4 * cursor); tail !== 0; tail = load<i32>(chunkOf(tail))) {
    for (let at = chunkOf(tail) + 4; at !== tail; at += 4) {
      const v = load<i32>(at);
      if (!hasBit(pending, v)) continue;
      setBit(sorting, v);
      setBit(sortingWords, v >> 5);
      least = min(least, v);
      greatest = max(greatest, v);
    }
  }
  let count = 0;
  for (let group = least >> 10; group <= greatest >> 10; group++) {
    for (let words = load<i32>(sortingWords + 4 * group); words !== 0; words &= words - 1) {
      const word = 32 * group + ctz(words);
      for (let rest = load<i32>(sorting + 4 * word); rest !== 0; rest &= rest - 1)
        store<i32>(list + 4 * count++, 32 * word + ctz(rest));
      store<i32>(sorting + 4 * word, 0);
    }
    store<i32>(sortingWords + 4 * group, 0);
  }
  return count;
}

/** Removes the bucket at the cursor, which `listBucket` has just listed. */
export function dropBucket(list: i32, count: i32): void {
  for (let i = 0; i < count; i++) clearBit(pending, load<i32>(list + 4 * i));
  for (let tail = load<i32>(tails + 4 * cursor); tail !== 0;) {
    const chunk = chunkOf(tail);
    tail = load<i32>(chunk);
    store<i32>(chunk, freedChunk);
    freedChunk = chunk;
  }
  store<i32>(tails + 4 * cursor, 0);
}

function anyPending(): bool {
  for (let tail = load<i32>(tails + 4 * cursor); tail !== 0; tail = load<i32>(chunkOf(tail))) {
    for (let at = chunkOf(tail) + 4; at !== tail; at += 4) if (hasBit(pending, load<i32>(at))) return true;
  }
  return false;
}

/** Moves the window to the least bucket outside it, unless that has no work left. `list` is scratch. */
export function moveWindow(list: i32): void {
  while (heapSize > 0 && !hasBit(pending, load<i32>(heapItems))) popFromHeap();
  if (heapSize === 0 && dropped === Infinity) return;
  if (heapSize === 0 || dropped <= load<f64>(heapKeys)) {
    openWindow(cursor < WINDOW ? min(dropped, base + cursor) : dropped);
    dropped = Infinity;
    heapSize = 0;
    for (let i = 0, count = listBits(pending, replicas, list, false); i < count; i++) enqueue(load<i32>(list + 4 * i));
    return;
  }
  const bucket = load<f64>(heapKeys);
  if (cursor < WINDOW && bucket > base + cursor) return;
  for (; cursor < WINDOW; cursor++) {
    for (let i = 0, count = listBucket(list); i < count; i++) pushToHeap(load<i32>(list + 4 * i), base + cursor);
  }
  openWindow(bucket);
  for (; heapSize > 0 && load<f64>(heapKeys) < base + WINDOW; popFromHeap())
    if (hasBit(pending, load<i32>(heapItems))) place(load<i32>(heapItems), load<f64>(heapKeys));
}

/** Moves the cursor to the first bucket with work in it, and returns that bucket, or Infinity. `list` is scratch. */
export function leastBucket(list: i32): f64 {
  for (; cursor < WINDOW && !anyPending(); cursor++) dropBucket(list, 0);
  const listed = cursor < WINDOW ? base + cursor : Infinity;
  const far = heapSize > 0 ? min(dropped, load<f64>(heapKeys)) : dropped;
  if (far > listed || far === Infinity) return listed;
  moveWindow(list);
  return leastBucket(list);
}
