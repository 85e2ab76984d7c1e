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
  // A warm loop would stay in the interpreter until enough others had joined it.
  "--no-baseline-batch-compilation",
];

/**
 * glibc's allocator, set to reuse memory. In a virtual machine a fresh page can cost 10 µs, and with the defaults
 * that was a quarter of the time from file to answer.
 */
const MALLOC = {
  // Huge pages come in one fault, and spare the TLB when edges lead all over an array.
  hugetlb: 1,
  top_pad: 8 << 20,
  // Smaller arrays come from the heap and go back to it. Larger ones go back to the system.
  mmap_threshold: 16 << 20,
  trim_threshold: 64 << 20,
  // What ZeroMQ's thread receives into is then what this one has freed.
  arena_max: 1,
};

/** This process's environment, with the allocator's settings that the user has not made. */
export function workerEnvironment(): NodeJS.ProcessEnv {
  // Workers make no TLS connections, and parsing a bundle of certificates takes longer than all the rest of Node's start.
  const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;
  if (process.platform !== "linux") return env;
  const given = env.GLIBC_TUNABLES ? [env.GLIBC_TUNABLES] : [];
  const ours = Object.entries(MALLOC)
    .filter(([name]) => !given[0]?.includes(`glibc.malloc.${name}=`))
    .map(([name, value]) => `glibc.malloc.${name}=${value}`);
  return { ...env, GLIBC_TUNABLES: [...given, ...ours].join(":") };
}
