const CHUNK = 256;

/**
 * Runs a loop over 0 to `count` as many short calls. V8 compiles a function that is entered often with its closed
 * over arrays as constants, which it does not do for a loop that it has to replace while it runs.
 */
export function inChunks(count: number, loop: (from: number, to: number) => void): void {
  for (let from = 0; from < count; from += CHUNK) loop(from, Math.min(count, from + CHUNK));
}
