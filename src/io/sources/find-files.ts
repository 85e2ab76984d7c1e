/** From the names that the user gave to regular files. */
import { randomUUID } from "node:crypto";
import { constants, createWriteStream, existsSync, openSync, type Stats } from "node:fs";
import { glob, readdir, realpath, stat } from "node:fs/promises";
import { Socket } from "node:net";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { InputError, JobError } from "../../runtime/errors.js";
import type { SourceFile } from "../input-plan.js";
import type { PlanOptions } from "../types.js";
import { currentFiles } from "./delta-log.js";
import { reasonOf } from "./local-file.js";

/** Copies a stream to a file in the job's private folder. */
export type Spool = (input: AsyncIterable<Uint8Array>, name: string) => Promise<SourceFile>;

/** What finding out about a file takes. */
export interface PlanContext {
  options: PlanOptions;
  spool: Spool;
  signal?: AbortSignal;
}

export interface Listing {
  files: SourceFile[];
  /** Of a directory: those in it that do not hold parts. Absent for a single file. */
  folders?: string[];
}

/** What Hadoop, Spark and macOS leave beside the files that they write. */
export function isHidden(entry: string): boolean {
  if (entry === ".hoodie")
    throw new InputError("a Hudi table keeps files that no longer count: write it out as plain Parquet");
  return /^[._]|\.crc$/.test(entry) && entry !== "_delta_log";
}

/** Does what a shell would, since those of Windows do not. A name that exists is never a pattern. */
export async function expandGlobs(names: string[]): Promise<string[]> {
  const expanded: string[][] = [];
  for (const name of names) {
    const isPattern = typeof name === "string" && /[*?]|\[.+\]|\{.*,.*\}/.test(name) && !existsSync(name);
    const matches: string[] = [];
    for await (const match of isPattern ? glob(name) : [name]) matches.push(match);
    if (matches.length === 0) throw new InputError(`cannot read ${name}: no file has that name or matches it`);
    expanded.push(matches.sort());
  }
  return expanded.flat();
}

export async function filesOf(name: string, spool: Spool): Promise<Listing> {
  if (name === "-" || name === "/dev/stdin") return { files: [await spool(process.stdin, "standard input")] };
  const stats = await statOf(name);
  if (stats.isFIFO()) return { files: [await spool(openPipe(name), name)] };
  if (stats.isFile()) return { files: [await regular(name, stats)] };
  if (!stats.isDirectory()) throw new InputError(`cannot read ${name}: it is not a file, a directory or a pipe`);
  const listing = await listingOf(name);
  // Unpacking an archive leaves one folder inside another.
  if (listing.files.length === 0 && listing.folders.length === 1) return filesOf(listing.folders[0], spool);
  // A data set of the Open Graph Benchmark.
  if (
    listing.folders.includes(join(name, "raw")) &&
    listing.files.every((file) => /RELEASE_v\d+\.txt$/.test(file.name))
  )
    return filesOf(join(name, "raw"), spool);
  return { ...listing, files: await currentFiles(listing.files) };
}

function unreadable(name: string): (error: unknown) => never {
  return (error) => {
    throw new InputError(`cannot read ${name}: ${reasonOf(error)}`);
  };
}

function statOf(name: string): Promise<Stats> {
  return stat(name).catch(unreadable(name));
}

/** The real path, since one such as /dev/fd/3 means another file in another process. */
async function regular(name: string, { size }: Stats): Promise<SourceFile> {
  return { path: await realpath(name).catch(unreadable(name)), name, size };
}

async function listingOf(
  directory: string,
  listing: Required<Listing> = { files: [], folders: [] },
): Promise<Required<Listing>> {
  for (const entry of (await readdir(directory).catch(unreadable(directory))).sort()) {
    if (isHidden(entry)) continue;
    const name = join(directory, entry);
    const stats = await statOf(name);
    if (stats.isFile()) listing.files.push(await regular(name, stats));
    else if (stats.isDirectory() && (entry.includes("=") || entry === "_delta_log")) await listingOf(name, listing);
    else if (stats.isDirectory()) listing.folders.push(name);
    else throw notAPart(name);
  }
  return listing;
}

export function notAPart(name: string): InputError {
  return new InputError(`${name} is not a part file: name the files to read, not their directory`);
}

/** As a socket, because a blocking open or read of a pipe could not be cancelled. */
function openPipe(name: string): Readable {
  try {
    return new Socket({ fd: openSync(name, constants.O_RDONLY | constants.O_NONBLOCK), writable: false });
  } catch (error) {
    return unreadable(name)(error);
  }
}

export function spoolTo(scratch: () => string, signal?: AbortSignal): Spool {
  return async (input, name) => {
    const path = join(scratch(), `input-${randomUUID()}`);
    try {
      await pipeline(input, createWriteStream(path, { mode: 0o600, highWaterMark: 2 ** 20 }), { signal });
    } catch (error) {
      signal?.throwIfAborted();
      if (!(error instanceof Error && "syscall" in error)) throw error;
      throw new JobError(`cannot copy ${name} to a temporary file: ${reasonOf(error)}`);
    }
    return { ...(await regular(path, await stat(path))), name };
  };
}
