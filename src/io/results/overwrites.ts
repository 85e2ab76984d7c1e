/** Tells whether an output would replace an input, under whatever name. */
import { globSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { InputError } from "../../runtime/errors.js";

/** The same for every path to one file. Devices have none, since any number of outputs may go to /dev/null. */
export function identity(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return resolve(path);
  }
}

/** An input may be a glob that the shell has left as it is. */
function withMatches(path: string): string[] {
  return /[*?[{]/.test(path) ? [path, ...globSync(path)] : [path];
}

export function checkNotInput(path: string, flag: string, inputs: readonly (string | undefined)[]): void {
  const place = path === "-" || path === "/dev/stdout" ? undefined : identity(path);
  const read = inputs.flatMap((input) => (input === undefined ? [] : withMatches(input)));
  if (place !== undefined && read.some((input) => identity(input) === place))
    throw new InputError(`${flag} ${path} would overwrite an input. Name another file`);
}
