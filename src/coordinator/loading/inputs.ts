/** What is found out about a graph's files before any worker reads them. It may serve many cuts of one graph. */
import { basename } from "node:path";
import type { CutFile } from "../../graph/placement/cut-file.js";
import type { PlanContext } from "../../io/sources/find-files.js";
import { spoolTo } from "../../io/sources/find-files.js";
import { type PrivateFolder, privateFolder } from "../private-folder.js";
import type { EdgeArrays, GraphSource, OpenOptions } from "../types.js";
import { findCutFile } from "./cut-files.js";

export type Batches = AsyncIterable<EdgeArrays>;

export function isBatches(source: unknown): source is Batches {
  return Symbol.asyncIterator in Object(source);
}

export class Inputs {
  private folder: PrivateFolder | undefined;
  private readonly found = new Map<string, Promise<unknown>>();

  /** A directory for standard input and the files of archives to be kept in. */
  readonly scratch = (): string => {
    this.folder ??= privateFolder("gasworks-input-");
    return this.folder.path;
  };

  once<T>(what: string, find: () => Promise<T>): Promise<T> {
    if (!this.found.has(what)) this.found.set(what, find());
    return this.found.get(what) as Promise<T>;
  }

  context(options: OpenOptions): PlanContext {
    return { options, spool: spoolTo(this.scratch, options.signal), signal: options.signal };
  }

  cutFile(spec: string, options: OpenOptions = {}): Promise<CutFile> {
    return this.once(`cut ${spec}`, () => findCutFile(spec, this.context(options)));
  }

  async remove(): Promise<void> {
    await this.folder?.remove();
  }
}

/** For headings. Directories are left out, since a report gets passed around. */
export function graphName(source: GraphSource | Batches): string {
  if (typeof source !== "string" && !Array.isArray(source)) return "edges in memory";
  const [first, ...others]: string[] = [source].flat();
  const name = first === "-" ? "standard input" : basename(first);
  return others.length === 0 ? name : `${name} and ${others.length} more`;
}
