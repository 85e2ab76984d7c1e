import { closest } from "fastest-levenshtein";
import { InputError } from "./errors.js";

/** Returns `value` if it is one of `valid`, and otherwise refuses it, naming the nearest that is. */
export function oneOf<T extends string>(what: string, value: unknown, valid: readonly T[]): T {
  if (valid.includes(value as T)) return value as T;
  const given = String(value);
  if (valid.length === 0) throw new InputError(`unknown ${what} "${given}": there are none to choose from`);
  throw new InputError(
    `unknown ${what} "${given}". Did you mean "${closest(given, valid)}"? Valid: ${valid.join(", ")}`,
  );
}
