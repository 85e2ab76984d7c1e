/** From what `defineAlgorithm` returned to the file that workers can import it from. */
import { readFile, realpath } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import type { Algorithm } from "../../program/algorithm.js";
import { definitionCounts, definitions } from "../../program/definitions.js";
import { InputError } from "../../runtime/errors.js";
import { loadAlgorithm, locate } from "../../worker/modules.js";

/** Importing a module that is itself waiting for this run would never end. */
const SECONDS_TO_IMPORT = 10;

/** Its default export, or nothing if it is still loading. */
async function defaultOf(path: string): Promise<Algorithm | undefined> {
  const { promise: late, resolve } = Promise.withResolvers<undefined>();
  const timer = setTimeout(resolve, 1000 * SECONDS_TO_IMPORT, undefined);
  return Promise.race([loadAlgorithm(await locate("algorithm", path)), late]).finally(() => clearTimeout(timer));
}

export async function programFile(program: Algorithm): Promise<string> {
  const refuse = (reason: string): never => {
    throw new InputError(
      `workers cannot import the program "${program.name}", since ${reason}. ` +
        "Make it the default export of a module of its own, outside any bundle, and give graph.run that export or the module's path",
    );
  };
  const definition = definitions.get(program) ?? refuse("it does not come from this package's defineAlgorithm");
  const { script } = definition;
  const path = script.startsWith("file:") ? fileURLToPath(script) : script;
  if (definition.isDefault) return path;

  // Importing a module runs it, so one that may be the application is refused by its text.
  const source = await readFile(path, "utf8").catch(() => refuse("it was not defined in a file"));
  const main = await realpath(process.argv[1] ?? "").catch(() => undefined);
  if (main === path || /\bopenGraph\s*\(/.test(source)) refuse(`${path} is the application, which each would run`);
  if (!/\bexport\s+default\b|\bas\s+default\b/.test(source)) refuse(`${path} has no default export`);
  const isAlone = definitionCounts.get(script) === 1;
  const found = (await defaultOf(path)) ?? refuse(`${path} has not finished loading`);
  // A test runner loads modules in its own way, so the import may have made a second copy.
  if (found !== program && !(isAlone && found.name === program.name)) refuse(`it is not the default export of ${path}`);
  definition.isDefault = true;
  return path;
}
