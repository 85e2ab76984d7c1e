/** AssemblyScript: the arrays of the kernel in sets.as.ts. */

/** The caller gives these, by name. By replica: */
export declare const rank: i32;
export declare const flags: i32;
export declare const offsets: i32;
export declare const earned: i32;
/** By entry of a set. `terms` is 0 in a graph without weights. */
export declare const keys: i32;
export declare const terms: i32;
/** By rank. */
export declare const credit: i32;
/** Where lists pass to and from the caller. */
export declare const list: i32;
export declare const listTerms: i32;

export function at(array: i32, i: i32): i32 {
  return load<i32>(array + 4 * i);
}

export function number(array: i32, i: i32): f64 {
  return load<f64>(array + 8 * i);
}

export function addTo(array: i32, i: i32, amount: f64): void {
  store<f64>(array + 8 * i, number(array, i) + amount);
}
