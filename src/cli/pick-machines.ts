/**
 * How many machines finish a run soonest on this host, from the size of its input and the kind of its program. Threads
 * cost no mirrors and no messages, but run only the kernels. Processes also share out the program's own functions.
 */
import { existsSync, globSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { parseGenerator } from "../io/generators/generators.js";

const words = (text: string): string[] => text.split(" ");

/** Built-ins that spend their time in kernels, or in loading. */
const IN_KERNELS = words("pagerank bfs sssp stconn wcc triangles lcc degree hits katz eigenvector");
/** Built-ins that a machine finishes by a serial method, and that a second one gives more to exchange than it takes over. */
const SERIAL = words("scc kcore biconnected communities modularity msf truss");
/** Built-ins whose every call on a small graph is short, so that Ctrl-C and progress are never kept waiting. */
const BRISK = [...IN_KERNELS, ...words("scc kcore biconnected cdlp")];

/** Sizes of an input, in bytes of text. */
const BYTES = {
  /** Up to here, any program is done before a second machine has made up for its start. */
  tiny: 2 ** 16,
  /** Beyond this, a worker's start is a small part of the job, and the system could end it for want of memory. */
  small: 2 ** 25,
  /** Beyond this, the serial built-ins gain from more machines. */
  serial: 2 ** 29,
  /** About what can make a shard of 4 GiB, beyond which a machine has no kernels and so no use for threads. */
  shard: 2 ** 31,
};
/** About how much a compressed file grows, and the text of a generated edge. */
const PACKING = 4;
const EDGE_BYTES = 14;
/** What makes a folder a saved partition, which has its own count of machines. */
const PARTITION_MANIFEST = "gasworks-partition.json";

/** A run with one of these flags is about its machines or what they send, so it keeps one machine a core. */
export const SPREADING_FLAGS = [
  "partitioner",
  "cut",
  "protocol",
  "engine",
  "without",
  "transport",
  "listen",
  "hosts",
] as const;

/** NaN for a pipe. A word that names nothing has no size. */
function textBytes(word: string): number | undefined {
  try {
    const file = statSync(word, { throwIfNoEntry: false });
    if (!file && /[*?[{]/.test(word)) return totalBytes(globSync(word).filter((path) => path !== word));
    if (!file) return word === "-" ? Number.NaN : EDGE_BYTES * parseGenerator(word).edges;
    if (file.isDirectory()) return totalBytes(readdirSync(word).map((name) => join(word, name))) ?? 0;
    return file.isFile() ? file.size * (/\.(gz|bz2|xz|zst|zip|tgz|parquet)$/i.test(word) ? PACKING : 1) : Number.NaN;
  } catch {
    return undefined;
  }
}

function totalBytes(inputs: string[]): number | undefined {
  const sizes = inputs.flatMap((word) => textBytes(word) ?? []);
  return sizes.length > 0 ? sizes.reduce((a, b) => a + b) : undefined;
}

export interface Pick {
  machines: number;
  /** Whether the one machine may be the command's own process. */
  inOwnProcess: boolean;
}

/**
 * For one algorithm, or several with commas between. Words that name no input are passed over. Nothing if none does, or
 * for a saved partition. Each machine is to have at least `threads` of the `cores`.
 */
export function pickMachines(algorithms: string, inputs: string[], cores: number, threads = 1): Pick | undefined {
  if (inputs.some((word) => existsSync(join(word, PARTITION_MANIFEST)))) return undefined;
  const bytes = totalBytes(inputs);
  if (bytes === undefined) return undefined;
  const areAll = (...kinds: string[][]): boolean => algorithms.split(",").every((name) => kinds.flat().includes(name));
  const isBrisk = areAll(BRISK) && bytes <= BYTES.small;
  const most = Math.max(1, Math.floor(cores / threads));
  if (isBrisk || bytes <= BYTES.tiny) return { machines: 1, inOwnProcess: isBrisk };
  const isThreaded = areAll(IN_KERNELS) || (areAll(IN_KERNELS, SERIAL) && !(bytes > BYTES.serial));
  return { machines: isThreaded ? Math.min(most, Math.ceil(bytes / BYTES.shard) || 1) : most, inOwnProcess: false };
}
