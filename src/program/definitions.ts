/**
 * The `defineAlgorithm` that the package exports. It notes the file that calls it, so that `graph.run` can take what it
 * returns, though each worker must import the program for itself. The built-ins do without that cost.
 */
import { getCallSites } from "node:util";
import type { Algorithm } from "./algorithm.js";
import type { OptionDeclarations } from "./options.js";

export interface Definition {
  /** A path or a URL. */
  script: string;
  /** Whether it is known to be its module's default export. */
  isDefault?: boolean;
}

export const definitions = new WeakMap<object, Definition>();
/** How many programs each script has defined. */
export const definitionCounts = new Map<string, number>();

/** Declares a program. Make it a module's default export, and run it by that export or by the module's path. */
export function defineAlgorithm<const Declarations extends OptionDeclarations = Record<never, never>>(
  algorithm: Algorithm<Declarations>,
): Algorithm<Declarations> {
  const script = getCallSites(2, { sourceMap: false })[1]?.scriptName;
  if (script && typeof algorithm === "object" && algorithm) {
    definitions.set(algorithm, { script });
    definitionCounts.set(script, (definitionCounts.get(script) ?? 0) + 1);
  }
  return algorithm;
}
