/**
 * AssemblyScript: union-find in which a set's root is its least member. After a change, run scripts/build-wasm.ts.
 * Each member's parent is in the array `parents`.
 */

function at(array: i32, i: i32): i32 {
  return load<i32>(array + 4 * i);
}

export function separate(parents: i32, count: i32): void {
  for (let v = 0; v < count; v++) store<i32>(parents + 4 * v, v);
}

/**
 * Rem's algorithm: it climbs from the greater parent, and points each member that it passes at the lesser. Where
 * threads join `together`, only a root needs an atomic write: whoever moves any other member goes on to join its old
 * parent to its new one, so no write that is lost parts two members.
 */
function join(parents: i32, first: i32, second: i32, together: i32): void {
  for (let a = first, b = second; ;) {
    const ofA = at(parents, a);
    const ofB = at(parents, b);
    if (ofA === ofB) return;
    const high = select(a, b, ofA > ofB);
    b = select(b, a, ofA > ofB);
    a = max(ofA, ofB);
    if (together && a === high) {
      if (atomic.cmpxchg<i32>(parents + 4 * high, high, min(ofA, ofB)) === high) return;
      continue;
    }
    store<i32>(parents + 4 * high, min(ofA, ofB));
    if (a === high) return;
  }
}

/** Joins each member of a list with the one at the same place in another. */
export function joinPairs(parents: i32, firsts: i32, seconds: i32, count: i32): void {
  for (let i = 0; i < count; i++) join(parents, at(firsts, i), at(seconds, i), 0);
}

/**
 * Joins `count` replicas from `first` to at most `most` neighbours each, unless `labels` tell them apart, or they have
 * a byte of 1 in `skipped`. Their rows start as `offsets` says. Returns the count of edges.
 */
export function joinRows(
  parents: i32,
  offsets: i32,
  neighbours: i32,
  first: i32,
  count: i32,
  most: i32,
  skipped: i32,
  labels: i32,
  together: i32,
): i32 {
  let examined = 0;
  for (let i = 0; i < count; i++) {
    const v = first + i;
    if (skipped !== 0 && load<u8>(skipped + v) !== 0) continue;
    const length = min(most, at(offsets, i + 1) - at(offsets, i));
    examined += length;
    for (let e = at(offsets, i), end = e + length; e < end; e++) {
      if (labels === 0 || at(labels, v) === at(labels, at(neighbours, e)))
        inline.always(join(parents, v, at(neighbours, e), together));
    }
  }
  return examined;
}

/**
 * Makes each parent a root. Parents come first and are done already, so one hop reaches it. With `withFirst`, it
 * gives each member a byte there, which is 1 in the set of member 0.
 */
export function flatten(parents: i32, count: i32, withFirst: i32): void {
  for (let v = 0; v < count; v++) {
    const root = at(parents, at(parents, v));
    store<i32>(parents + 4 * v, root);
    if (withFirst !== 0) store<u8>(withFirst + v, (root === 0) as i32);
  }
}

/** After `flatten`: gives each root the least of its members' names. */
export function nameRoots(parents: i32, names: i32, count: i32): void {
  for (let v = 0; v < count; v++)
    if (at(names, v) < at(names, at(parents, v))) store<i32>(names + 4 * at(parents, v), at(names, v));
}

export function nameAll(parents: i32, names: i32, count: i32): void {
  for (let v = 0; v < count; v++) store<i32>(names + 4 * v, at(names, at(parents, v)));
}
