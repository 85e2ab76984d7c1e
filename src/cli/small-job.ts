/** Which jobs are so small that one machine does them soonest: more would spend longer on starting and on mirrors than they save. */
import { statSync } from "node:fs";

/** Built-ins whose every call on a small graph is short, so that Ctrl-C and progress are never kept waiting. */
const BRISK = [
  "pagerank",
  "bfs",
  "sssp",
  "stconn",
  "wcc",
  "scc",
  "triangles",
  "lcc",
  "kcore",
  "degree",
  "hits",
  "katz",
  "eigenvector",
  "cdlp",
];
/** Beyond this, a worker's start is a small part of the job, and the system could end it for want of memory. */
const SMALL_FILE_BYTES = 32 * 2 ** 20;
/** About how much a compressed file grows. */
const PACKING = 4;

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
  "checkpoint",
] as const;

/** Of the plain files that these words name, as text. Infinity if they name none, or a folder, a pipe or a generator. */
function textBytes(words: string[]): number {
  const sizes = words.flatMap((word) => {
    try {
      const file = statSync(word);
      return file.isFile() ? file.size * (/\.(gz|bz2|xz|zst|zip|tgz|parquet)$/i.test(word) ? PACKING : 1) : Infinity;
    } catch {
      return /^(-|[a-z-]+:.+)$/.test(word) ? Infinity : [];
    }
  });
  return sizes.length > 0 ? sizes.reduce((a, b) => a + b) : Infinity;
}

/** Words that name no input are passed over. */
export function isSmallJob(algorithm: string, words: string[]): boolean {
  return algorithm.split(",").every((name) => BRISK.includes(name)) && textBytes(words) <= SMALL_FILE_BYTES;
}
