/** How a computing process is started. */

/**
 * With a worker on every core, a compiler thread only takes turns with the loop that waits for it, which meanwhile
 * runs ten times slower.
 */
export const NODE_FLAGS = ["--no-concurrent-recompilation"];

/** This process's environment, with glibc's allocator set for large arrays unless the user has set it. */
export function workerEnvironment(): NodeJS.ProcessEnv {
  // Workers make no TLS connections, and parsing a bundle of certificates takes longer than all the rest of Node's start.
  const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;
  if (process.platform !== "linux") return env;
  const tunables = env.GLIBC_TUNABLES ?? "";
  // Huge pages spare the TLB when edges lead all over an array.
  if (!tunables.includes("glibc.malloc.hugetlb=")) {
    env.GLIBC_TUNABLES = `${tunables}${tunables && ":"}glibc.malloc.hugetlb=1`;
  }
  // Left alone the threshold climbs to 32 MiB, and freed arrays below it are not given back to the system.
  if (!tunables.includes("glibc.malloc.mmap_threshold=")) env.MALLOC_MMAP_THRESHOLD_ ??= String(1 << 20);
  return env;
}
