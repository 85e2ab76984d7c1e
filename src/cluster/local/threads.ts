/** How many threads a machine on this host gets. */
import { availableParallelism, cpus } from "node:os";
import { checkNumber } from "../../program/options.js";
import type { TeamSize } from "../../runtime/threads/team.js";
import { addressSpaceIsLimited, cpuQuota, usableCores } from "./host-limits.js";

export const MOST_THREADS = 256;

export function checkThreads(threads: number | undefined): number | undefined {
  return threads === undefined
    ? undefined
    : checkNumber("threads", threads, { type: "integer", min: 1, max: MOST_THREADS });
}

/** The cores of each of `machines` that this process starts, and that so may all use what it may. */
export function coresOfChild(machines: number): number {
  return Math.max(1, Math.floor(usableCores() / machines));
}

/** The same for a worker that has joined, whose scheduler may have bound it to cores of its own already. */
export function coresOfJoined(machinesOnHost: number): number {
  const ofHost = Math.min(Math.max(cpus().length, availableParallelism()), cpuQuota());
  return Math.max(1, Math.min(availableParallelism(), Math.floor(ofHost / machinesOnHost)));
}

/** A thread for each core, unless the user has asked for a count. Under `ulimit -v`, no helper would have room. */
export function teamSize(cores: number, asked?: number): TeamSize {
  const canShare = typeof SharedArrayBuffer === "function" && !addressSpaceIsLimited();
  return { threads: canShare ? (asked ?? Math.min(cores, MOST_THREADS)) : 1, cores };
}
