/** Where this copy of the package is. */
import { readFileSync } from "node:fs";
import { JobError } from "../runtime/errors.js";

/** This file runs as dist/src/cluster/installation.js. */
export const PACKAGE_ROOT = new URL("../../../", import.meta.url).href;

let version: string | undefined;

export function packageVersion(): string {
  version ??= JSON.parse(readFileSync(new URL("package.json", PACKAGE_ROOT), "utf8")).version as string;
  return version;
}

/** A name for one of the package's modules that holds on any host. */
export function nameInPackage(module: URL): string {
  if (!module.href.startsWith(PACKAGE_ROOT)) throw new Error(`${module} is not part of this installation`);
  return module.href.slice(PACKAGE_ROOT.length);
}

/** The module of that name in this installation, and never one outside it. */
export function moduleInPackage(name: string): string {
  const { href } = new URL(name, PACKAGE_ROOT);
  if (!href.startsWith(PACKAGE_ROOT)) throw new JobError("the job asks for a module outside this installation");
  return href;
}
