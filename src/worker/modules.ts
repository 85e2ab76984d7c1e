/** Finds an algorithm or a partitioner: a built-in one by its name, or a user's by its path. */
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { registerHooks } from "node:module";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { ALGORITHMS } from "../../algorithms/index.js";
import { PARTITIONERS } from "../../partitioners/index.js";
import type { OpenFile } from "../io/types.js";
import type { Algorithm } from "../program/algorithm.js";
import { MASTER_RULES, type Partitioner } from "../program/partitioner.js";
import { checkPath, oneOf } from "../runtime/choice.js";
import { InputError, messageOf } from "../runtime/errors.js";
import { load, resolveModule } from "./module-hooks.js";
import { partsOf, several } from "./programs/several.js";

export const ALGORITHM_NAMES: readonly string[] = ALGORITHMS.map(({ name }) => name);
export const PARTITIONER_NAMES: readonly string[] = ["auto", ...PARTITIONERS.map(({ name }) => name)];

/** A user's module. `path` is absolute, and `digest` is of its source. */
interface FileRef {
  path: string;
  digest: string;
}

/** How the coordinator tells workers which module to use. Several algorithms that share a table have `parts`. */
export type ModuleRef = { name: string; parts?: ModuleRef[] } | FileRef;

/** The program that writes a graph out. It is not among those that a user can name. */
export const EXPORT_REF = { name: "export" };

/** The user's own modules among those that `ref` names. */
export function filesOf(ref: ModuleRef): FileRef[] {
  return "path" in ref ? [ref] : (ref.parts ?? []).flatMap(filesOf);
}

/** Whether it is all our own code, which need not be watched for a program's mistakes. */
export function isBuiltIn(algorithm: Algorithm): boolean {
  return partsOf(algorithm).every((part) => ALGORITHMS.includes(part));
}

function digestOf(source: Uint8Array): string {
  return createHash("sha256").update(source).digest("hex").slice(0, 16);
}

/** Refuses a name by which other libraries know a built-in algorithm, with the command that does it. */
export async function refuseOtherName(given: string, takenFor: "algorithm" | "command"): Promise<void> {
  const command = (await import("./programs/other-names.js")).commandFor(given, ALGORITHM_NAMES);
  if (command) throw new InputError(`unknown ${takenFor} "${given}". Did you mean "run ${command}"?`);
}

/** Of a list, or of names and paths with commas between. */
async function locateSeveral(names: readonly string[]): Promise<ModuleRef> {
  if (names.length === 0 || names.includes(""))
    throw new InputError("several algorithms are named with one comma between them, as in pagerank,wcc");
  const parts: ModuleRef[] = [];
  for (const name of names) {
    const ref = await locate("algorithm", name);
    parts.push(...(("parts" in ref && ref.parts) || [ref]));
  }
  return parts.length === 1 ? parts[0] : { name: names.join(","), parts };
}

export async function locate(what: "algorithm" | "partitioner", given: string | readonly string[]): Promise<ModuleRef> {
  if (what === "algorithm" && Array.isArray(given)) return locateSeveral(given);
  return locateText(what, given as string);
}

async function locateText(what: "algorithm" | "partitioner", given: string): Promise<ModuleRef> {
  checkPath(`the ${what}`, given, "a name or the path of a file, which each worker imports");
  if (what === "algorithm" && given.includes(",") && !existsSync(given)) return locateSeveral(given.split(","));
  const names = what === "algorithm" ? ALGORITHM_NAMES : PARTITIONER_NAMES;
  if (!/[/\\]|\.[cm]?[jt]s$/.test(given)) {
    const file = names.includes(given)
      ? undefined
      : [".ts", ".mjs", ".js"].map((ending) => given + ending).find(existsSync);
    if (file) throw new InputError(`unknown ${what} "${given}". Did you mean "./${file}"?`);
    if (what === "algorithm" && !names.includes(given)) await refuseOtherName(given, what);
    return { name: oneOf(what, given, names) };
  }
  const source = await readFile(given).catch((error) => {
    throw new InputError(
      `cannot read the ${what} ${given}: ${existsSync(given) ? messageOf(error) : "there is no such file"}`,
    );
  });
  return { path: resolve(given), digest: digestOf(source) };
}

/** The digest that each path had when it was first imported. Node.js never imports a URL twice. */
const imported = new Map<string, string>();

async function importUsers(path: string, digest: string): Promise<Record<string, unknown>> {
  if (imported.size === 0) registerHooks({ resolve: resolveModule, load });
  if (!imported.has(path)) imported.set(path, digest);
  const url = pathToFileURL(path).href + (imported.get(path) === digest ? "" : `?${digest}`);
  try {
    return Object((await import(url)).default);
  } catch (error) {
    throw new InputError(`cannot load ${path}: ${await describeLoadError(error, path)}`);
  }
}

/** How Node.js fails on CommonJS that it takes for an ES module. */
const COMMON_JS = /^(require|module|exports) is not defined/;

/** The message, with the line that it comes from. Node.js keeps none for a syntax error, so a parser finds it. */
async function describeLoadError(error: unknown, path: string): Promise<string> {
  const message = messageOf(error).replace(/^Error transforming /, "");
  if (COMMON_JS.test(message) || (error instanceof SyntaxError && path.endsWith(".cts")))
    return "it must be an ES module, with import and export default, unless it is a .cjs file";
  const frame =
    error instanceof Error ? error.stack?.match(/file:\/\/(?:(?!\/node_modules\/)[^\s)])*:\d+:\d+/)?.[0] : undefined;
  if (frame && !frame.startsWith(new URL("..", import.meta.url).href)) return `${message} (at ${fileURLToPath(frame)})`;
  if (!(error instanceof SyntaxError) || /\.m?ts$/.test(path)) return message;
  try {
    (await import("sucrase")).transform(await readFile(path, "utf8"), { transforms: [] });
    return message;
  } catch (located) {
    return messageOf(located);
  }
}

/** On a host that lacks the coordinator's file, its source is fetched. What it imports must be installed there. */
async function importRef({ path, digest }: FileRef, open?: OpenFile): Promise<Record<string, unknown>> {
  const here = await readFile(path).then(digestOf, () => undefined);
  if (here === digest || !open) return importUsers(path, digest);
  const file = await open(path);
  const source = new Uint8Array(file.size);
  await file.read(source, 0).finally(() => file.close());
  if (digestOf(source) !== digest) throw new InputError(`${path} changed while the job was starting`);
  const folder = await mkdtemp(join(tmpdir(), "gasworks-program-"));
  const copy = join(folder, basename(path));
  await writeFile(copy, source);
  return importUsers(copy, digest).finally(() => rm(folder, { recursive: true }));
}

export async function loadAlgorithm(ref: ModuleRef, open?: OpenFile): Promise<Algorithm> {
  if ("parts" in ref && ref.parts) {
    const parts: Algorithm[] = [];
    for (const part of ref.parts) parts.push(await loadAlgorithm(part, open));
    return several(parts);
  }
  if ("name" in ref && ref.name === EXPORT_REF.name) return (await import("./programs/export.js")).default;
  if ("name" in ref) return ALGORITHMS.find(({ name }) => name === ref.name) as Algorithm;
  const found = await importRef(ref, open);
  if (typeof found.name === "string" && typeof found.run === "function") return found as unknown as Algorithm;
  throw new InputError(`${ref.path} must have a default export from defineAlgorithm, with a name and a run function`);
}

/** Returns nothing for `auto`. */
export async function loadPartitioner(ref: ModuleRef, open?: OpenFile): Promise<Partitioner | undefined> {
  if ("name" in ref) return PARTITIONERS.find(({ name }) => name === ref.name);
  const found = await importRef(ref, open);
  if (
    typeof found.name === "string" &&
    ["place", "stream", "cut", "trade"].some((key) => typeof found[key] === "function")
  ) {
    if (found.masters !== undefined) oneOf(`masters rule in ${ref.path}:`, found.masters, MASTER_RULES);
    return found as unknown as Partitioner;
  }
  throw new InputError(
    `${ref.path} must have a default export from definePartitioner, with a name and place, stream, cut or trade`,
  );
}
