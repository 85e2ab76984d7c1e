/** How a computing process is started. */

import { readFileSync } from "node:fs";

/** Under `ulimit -v`, as some schedulers set, there is no room for the 10 GB that guard each WebAssembly memory. */
function addressSpaceIsLimited(): boolean {
  try {
    return /^Max address space +\d/m.test(readFileSync("/proc/self/limits", "latin1"));
  } catch {
    return false;
  }
}

export const NODE_FLAGS = addressSpaceIsLimited() ? ["--disable-wasm-trap-handler"] : [];

/** Set once a worker has started: on its command line they would cost it the compiled form of Node's own modules. */
export const COMPILER_FLAGS = [
  // The kernels are small, and one that began unoptimised would stay so until it returned.
  "--no-liftoff",
  // With a worker on every core, a compiler thread only takes turns with the slow loop that waits for it.
  "--no-concurrent-osr",
];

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
