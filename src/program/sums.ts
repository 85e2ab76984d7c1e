/** How a gather combines values. `combine` must be associative and commutative. */
export interface Sum {
  /** The sum of nothing. */
  identity: number;
  combine(a: number, b: number): number;
  /**
   * What the engine may exploit. An `additive` sum travels as differences. An `idempotent` one, where
   * `combine(a, a)` is `a`, travels only when it improves, and may be used with `relax`.
   */
  kind?: "additive" | "idempotent";
}

export const add: Sum = { identity: 0, combine: (a, b) => a + b, kind: "additive" };
export const multiply: Sum = { identity: 1, combine: (a, b) => a * b };
// biome-ignore-start lint/complexity/useMathMinMax: Math.min would let a NaN win, and its checks slow an edge loop
export const min: Sum = { identity: Infinity, combine: (a, b) => (b < a ? b : a), kind: "idempotent" };
export const max: Sum = { identity: -Infinity, combine: (a, b) => (b > a ? b : a), kind: "idempotent" };
// biome-ignore-end lint/complexity/useMathMinMax: see above
/** Of 32-bit masks. */
export const or: Sum = { identity: 0, combine: (a, b) => a | b, kind: "idempotent" };
