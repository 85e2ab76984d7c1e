/** The refusals of weights that an algorithm cannot use, or that a double cannot carry through it. */
import { type Graph, InputError } from "../../src/program/index.js";

export function refuseNegative({ weights }: Graph, algorithm: string): void {
  if (weights.least < 0) throw new InputError(`${algorithm} cannot use the negative weight ${weights.least}`);
}

/** `what` is the figure that would overflow or vanish. */
export function outOfRange({ weights }: Graph, size: "large" | "small", what: string): InputError {
  return new InputError(
    `the weights, from ${weights.least} to ${weights.greatest}, are too ${size} for a double to hold ${what}: ` +
      `scale them ${size === "large" ? "down" : "up"}`,
  );
}

/** Whether a path could be longer than a double holds. The 2 leaves room for rounding. */
export function pathsMayOverflow({ weights, vertices }: Pick<Graph, "weights" | "vertices">): boolean {
  return 2 * weights.greatest * vertices === Infinity;
}
