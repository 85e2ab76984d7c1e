/** What the operating system allows this process and its children: cores, memory, open files and address space. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { availableParallelism, totalmem } from "node:os";
import { InputError } from "../../runtime/errors.js";

/**
 * Open files for each machine of a job. A worker has a connection in each direction, and three sockets for the one
 * that it makes. A coordinator has three connections to a worker that joins, and three pipes to its ssh.
 * Machines that share a process each open their input.
 */
const FILES_PER_MACHINE = { worker: 5, listener: 3, ssh: 6, inproc: 1 };
/** An idle process has about 33, and opens a few more to read and write. */
const OTHER_FILES = 48;

/** Empty where there is no such file. */
function readSystemFile(path: string): string {
  try {
    return readFileSync(path, "latin1");
  } catch {
    return "";
  }
}

/** Infinity for a word such as "unlimited" or "max", for −1, and where there is nothing to read. */
function limitIn(text: string | undefined): number {
  return Number(text) > 0 ? Number(text) : Infinity;
}

function processLimit(name: string): string | undefined {
  return new RegExp(`^Max ${name} +(\\S+)`, "m").exec(readSystemFile("/proc/self/limits"))?.[1];
}

/** In bytes. */
export function addressSpaceLimit(): number {
  return limitIn(processLimit("address space"));
}

export function addressSpaceIsLimited(): boolean {
  return addressSpaceLimit() < Infinity;
}

export function addressSpaceAdvice(): string {
  return `The limit on address space, ulimit -v ${addressSpaceLimit() / 1024}, may be too low`;
}

function openFileLimit(): number {
  try {
    return limitIn(processLimit("open files") ?? execFileSync("/bin/sh", ["-c", "ulimit -n"], { encoding: "latin1" }));
  } catch {
    return Infinity;
  }
}

/** A process that runs out of descriptors while it connects crashes inside ZeroMQ, or waits for ever. */
export function checkOpenFileLimit(machines: number, role: keyof typeof FILES_PER_MACHINE): void {
  const needed = OTHER_FILES + machines * FILES_PER_MACHINE[role];
  const limit = openFileLimit();
  if (limit >= needed) return;
  throw new InputError(
    `a job of ${machines} machines needs ${needed} open files in a process, and the limit is ${limit}. ` +
      `Raise it with "ulimit -n ${needed}", which may need root, or use fewer --machines`,
  );
}

/** In cores. Version 2 of cgroups has one file for the quota and its period, and version 1 has two. */
function cpuQuotaIn(folder: string): number {
  const read = (name: string): string => readSystemFile(`${folder}/${name}`);
  const [quota, period] = (read("cpu.max") || `${read("cpu.cfs_quota_us")} ${read("cpu.cfs_period_us")}`).split(" ");
  return limitIn(quota) / (Number(period) || 1);
}

/**
 * The folders of this process's cgroup and those above it. A container often sees its own cgroup mounted as the root,
 * under a path that is the host's. `root` stands for `/` in tests.
 */
function cgroupFolders(controller: string, root: string): string[] {
  return [...readSystemFile(`${root}/proc/self/cgroup`).matchAll(/^\d+:([^:]*):(.*)$/gm)]
    .filter(([, controllers]) => controllers === "" || controllers.split(",").includes(controller))
    .flatMap(([, controllers, path]) => {
      const mount = `${root}/sys/fs/cgroup${controllers && `/${controller}`}`;
      return path.split("/").map((_, depth, names) => mount + names.slice(0, depth + 1).join("/"));
    });
}

/** The tightest quota. */
export function cpuQuota(root = ""): number {
  return Math.min(...cgroupFolders("cpu", root).map(cpuQuotaIn));
}

/** The most memory that a job here could have, counting all swap, and whose limit that is. */
export function memoryLimit(root = ""): { bytes: number; of: string } {
  const inFolder = (folder: string): number =>
    limitIn(readSystemFile(`${folder}/memory.max`) || readSystemFile(`${folder}/memory.limit_in_bytes`));
  const cgroup = Math.min(...cgroupFolders("memory", root).map(inFolder));
  const swap = 1024 * Number(/^SwapTotal: +(\d+)/m.exec(readSystemFile(`${root}/proc/meminfo`))?.[1] ?? 0);
  return {
    bytes: Math.min(cgroup, totalmem()) + swap,
    of: cgroup < totalmem() ? "this process's cgroup" : "this host",
  };
}

/** Node.js can miss a container's quota, such as that of a cgroup above its own. */
export function usableCores(): number {
  return Math.max(1, Math.min(availableParallelism(), Math.floor(cpuQuota())));
}
