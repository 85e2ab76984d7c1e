/** What an algorithm declares, and the check of a run's options against that. */
import type { Algorithm } from "../../program/algorithm.js";
import { checkOptions, type GivenOptions, type OptionDeclarations, type OptionValues } from "../../program/options.js";
import { InputError } from "../../runtime/errors.js";
import { loadAlgorithm, locate } from "../../worker/modules.js";
import { addressed, partsOf } from "../../worker/programs/several.js";
import type { AlgorithmInfo } from "../types.js";

/** Checks a run's options, with vertices still named by id. */
export function checkRun(
  algorithm: Algorithm,
  given: object,
): ReturnType<AlgorithmInfo["check"]> & { options: GivenOptions } {
  const { name, usesWeights = true, mayDiffer = [] } = algorithm;
  const options = checkOptions(name, algorithm.options ?? {}, addressed(algorithm, given));
  const values = options as OptionValues<OptionDeclarations>;
  const refusal = algorithm.refuse?.(values);
  if (refusal) throw new InputError(refusal);
  return {
    options,
    usesWeights: typeof usesWeights === "function" ? usesWeights(values) : usesWeights,
    tolerance: algorithm.tolerance?.(values) ?? 0,
    mayDiffer,
  };
}

/** Of several algorithms: their options under their own names, which address all that have one. */
function sharedOptions(parts: readonly Algorithm[]): OptionDeclarations {
  const shared: OptionDeclarations = {};
  for (const [option, { type }] of parts.flatMap(({ options = {} }) => Object.entries(options))) {
    const having = parts.filter(({ options = {} }) => Object.hasOwn(options, option));
    // A switch and a flag that takes a value cannot be one flag.
    if (having.every(({ options = {} }) => (options[option].type === "boolean") === (type === "boolean")))
      shared[option] ??= { type, description: `the same, for ${having.map(({ name }) => name).join(" and ")}` };
  }
  return shared;
}

/** What a built-in algorithm or the program at a path declares, or several of them, with commas between. */
export async function describeAlgorithm(nameOrPath: string): Promise<AlgorithmInfo> {
  const algorithm = await loadAlgorithm(await locate("algorithm", nameOrPath));
  const parts = partsOf(algorithm);
  const { name, description = "", options = {} } = algorithm;
  return {
    name,
    description,
    options: parts.length > 1 ? { ...options, ...sharedOptions(parts) } : options,
    check(given: Record<string, unknown>): ReturnType<AlgorithmInfo["check"]> {
      const { usesWeights, tolerance, mayDiffer } = checkRun(algorithm, given);
      return { usesWeights, tolerance, mayDiffer };
    },
  };
}
