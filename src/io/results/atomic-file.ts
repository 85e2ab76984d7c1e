/** Output that appears whole or not at all. `-` is standard output, and a device or pipe is written through. */
import { createHash, randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { open, readdir, rename, rm } from "node:fs/promises";
import { hostname } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { setImmediate, setTimeout } from "node:timers/promises";
import { InputError, JobError } from "../../runtime/errors.js";
import { codeOf, reasonOf } from "../sources/local-file.js";

export interface AtomicFile {
  /** The reader of the pipe has gone, which is no error. Further writes do nothing. */
  readonly abandoned: boolean;
  write(data: string | Uint8Array): Promise<void>;
  commit(): Promise<void>;
  /** Leaves an older file as it was. It never throws, and does nothing after `commit`. */
  discard(): Promise<void>;
}

interface Output {
  write(data: Uint8Array): Promise<void>;
  commit(): Promise<void>;
  discard(): Promise<void>;
}

type Destination =
  { kind: "stream"; stream: NodeJS.WriteStream } | { kind: "device" } | { kind: "file"; path: string; mode?: number };

/** A temporary file's name says who made it, so that one left by a killed process can be told from one in use. */
const TEMPORARY_PREFIX = `.gasworks-${createHash("sha256").update(hostname()).digest("hex").slice(0, 8)}-`;
const PIPE_RETRY_MS = 2;

function temporaryBeside(path: string): string {
  return join(dirname(path), `${TEMPORARY_PREFIX}${process.pid}-${randomBytes(4).toString("hex")}.tmp`);
}

function destinationOf(path: string): Destination {
  if (path === "-" || path === "/dev/stdout") return { kind: "stream", stream: process.stdout };
  if (path === "/dev/stderr") return { kind: "stream", stream: process.stderr };
  if (path === "") throw new Error("the name is empty");
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory() || path.endsWith("/")) throw new Error("it is a directory");
  if (stats) {
    fs.accessSync(path, fs.constants.W_OK);
    return stats.isFile()
      ? { kind: "file", path: fs.realpathSync(path), mode: stats.mode & 0o777 }
      : { kind: "device" };
  }
  const folder = fs.realpathSync(dirname(path));
  const isLink = fs.lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  if (isLink) return destinationOf(resolve(folder, fs.readlinkSync(path)));
  return { kind: "file", path: join(folder, basename(path)) };
}

/** Refuses, before any work is done, a path that `flag` names and that could not be written. */
export function checkWritable(path: string, flag: string): void {
  try {
    const destination = destinationOf(path);
    if (destination.kind !== "file") return;
    const probe = temporaryBeside(destination.path);
    fs.closeSync(fs.openSync(probe, "wx"));
    fs.unlinkSync(probe);
  } catch (error) {
    const reason = codeOf(error) === "ENOENT" ? "its directory does not exist" : reasonOf(error);
    throw new InputError(`cannot write ${flag} ${path}: ${reason}`);
  }
}

export async function openAtomicFile(path: string): Promise<AtomicFile> {
  const failure = (error: unknown): JobError =>
    new JobError(`cannot write ${path === "-" ? "standard output" : path}: ${reasonOf(error)}`);
  const output = await openOutput(path).catch((error) => Promise.reject(failure(error)));
  let abandoned = false;
  const discard = (): Promise<void> => output.discard().catch(() => {});
  const fail = async (error: unknown): Promise<void> => {
    if (codeOf(error) === "EPIPE") {
      abandoned = true;
      return;
    }
    await discard();
    throw failure(error);
  };
  return {
    get abandoned(): boolean {
      return abandoned;
    },
    async write(data: string | Uint8Array): Promise<void> {
      if (!abandoned) await output.write(typeof data === "string" ? Buffer.from(data) : data).catch(fail);
    },
    commit: () => output.commit().catch(fail),
    discard,
  };
}

export async function writeFileAtomic(path: string, data: string | Uint8Array): Promise<void> {
  const file = await openAtomicFile(path);
  await file.write(data);
  await file.commit();
}

async function openOutput(path: string): Promise<Output> {
  const destination = destinationOf(path);
  if (destination.kind === "stream") return streamOutput(destination.stream);
  return destination.kind === "device" ? deviceOutput(path) : fileOutput(destination.path, destination.mode);
}

function streamOutput(stream: NodeJS.WriteStream): Output {
  // A failed write reports to its callback and then to the stream, where an error with no listener is fatal.
  const ignore = (): void => {};
  stream.on("error", ignore);
  const release = async (): Promise<void> => {
    await setImmediate();
    stream.off("error", ignore);
  };
  return {
    async write(data: Uint8Array): Promise<void> {
      await new Promise<void>((done, failed) => stream.write(data, (error) => (error ? failed(error) : done())));
      // Such a write may be synchronous, and signals must still be heard.
      await setImmediate();
    },
    commit: release,
    discard: release,
  };
}

/** Never blocks a thread on a pipe, since the process could then not exit. It opens at the first write. */
function deviceOutput(path: string): Output {
  let handle: fs.promises.FileHandle | undefined;
  let closed = false;
  const patiently = async <T>(attempt: () => Promise<T>): Promise<T> => {
    for (; !closed; await setTimeout(PIPE_RETRY_MS)) {
      try {
        return await attempt();
      } catch (error) {
        const noReaderYet = codeOf(error) === "ENXIO" && fs.statSync(path).isFIFO();
        if (!noReaderYet && codeOf(error) !== "EAGAIN") throw error;
      }
    }
    throw new Error("it was closed");
  };
  const write = async (data: Uint8Array): Promise<void> => {
    const opened = handle ?? (await patiently(() => open(path, fs.constants.O_WRONLY | fs.constants.O_NONBLOCK)));
    handle = opened;
    for (let at = 0; at < data.length;) at += (await patiently(() => opened.write(data, at))).bytesWritten;
  };
  const discard = async (): Promise<void> => {
    closed = true;
    await handle?.close();
  };
  return { write, commit: () => write(new Uint8Array(0)).then(discard), discard };
}

async function fileOutput(path: string, mode: number | undefined): Promise<Output> {
  await removeStale(dirname(path));
  const temporary = temporaryBeside(path);
  // Made at the first write, so that a process killed before then leaves nothing.
  let opening: Promise<fs.promises.FileHandle> | undefined;
  let discarded = false;
  const removeNow = (): void => fs.rmSync(temporary, { force: true });
  const opened = async (): Promise<fs.promises.FileHandle> => {
    if (discarded) throw new Error("it was discarded");
    if (!opening) process.once("exit", removeNow);
    opening ??= open(temporary, "wx", mode);
    return opening;
  };
  return {
    write: async (data) => (await opened()).writeFile(data),
    async commit(): Promise<void> {
      const handle = await opened();
      // Some file systems have no modes to keep.
      if (mode !== undefined) await handle.chmod(mode).catch(() => {});
      await handle.close();
      await rename(temporary, path);
      process.off("exit", removeNow);
    },
    async discard(): Promise<void> {
      discarded = true;
      await opening?.then((handle) => handle.close()).catch(() => {});
      process.off("exit", removeNow);
      removeNow();
    },
  };
}

async function removeStale(folder: string): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    const pid = name.startsWith(TEMPORARY_PREFIX) && /-(\d+)-\w{8}\.tmp$/.exec(name)?.[1];
    if (pid && !isAlive(Number(pid))) await rm(join(folder, name)).catch(() => {});
  }
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== "ESRCH";
  }
}
