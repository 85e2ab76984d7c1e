/** Module hooks for users' programs: TypeScript loads as it is, and `gasworks` is the copy that is running. */
import { readFileSync } from "node:fs";
import type { LoadHookSync, ResolveHookSync } from "node:module";
import { fileURLToPath } from "node:url";
import { stripTypes } from "./strip-types.js";

const PACKAGE = { url: new URL("../index.js", import.meta.url).href, shortCircuit: true };

/** TypeScript names a neighbouring source file by what it would compile to, or with no ending. */
function sourceOf(specifier: string): string {
  if (!specifier.startsWith(".")) return specifier;
  return /\.m?js$/.test(specifier) ? specifier.replace(/js$/, "ts") : `${specifier}.ts`;
}

export const resolveModule: ResolveHookSync = (specifier, context, next) => {
  if (specifier === "gasworks") return PACKAGE;
  try {
    return next(specifier, context);
  } catch (error) {
    try {
      return next(sourceOf(specifier), context);
    } catch {
      throw error;
    }
  }
};

export const load: LoadHookSync = (url, context, next) => {
  if (!url.startsWith("file:") || !/\.m?ts$/.test(new URL(url).pathname)) return next(url, context);
  const filePath = fileURLToPath(url);
  return { format: "module", source: stripTypes(readFileSync(filePath, "utf8"), filePath), shortCircuit: true };
};
