/** How a computing process is started: the flags of Node.js and V8, and the allocator's settings. */
import { addressSpaceIsLimited } from "./host-limits.js";

/** V8's flags are no public interface. One that has gone stops Node.js, and one that has changed can crash it. */
const NEWEST_TESTED_NODE = 26;

const COMPILER_FLAGS = [
  // With a worker on every core, a compiler thread only takes turns with the slow loop that waits for it.
  "--no-concurrent-osr",
  // A warm loop would stay in the interpreter until enough others had joined it.
  "--no-baseline-batch-compilation",
  // The loader collects garbage often, and V8 would drop the bytecode of the functions that have yet to run.
  "--no-flush-bytecode",
  // A kernel's long call could not leave the code of the quick compiler.
  "--no-liftoff",
  // This middle tier keeps a hot loop from the best compiler for longer.
  "--no-maglev",
];

/**
 * For a version of Node.js such as "26.1.0". V8 derives other flags from these as it starts, so they cannot be set later.
 * Even with those derived by hand, it crashes in WebAssembly that was compiled before.
 */
export function v8Flags(version: string): string[] {
  return Number.parseInt(version, 10) <= NEWEST_TESTED_NODE ? COMPILER_FLAGS : [];
}

export function workerCommandLine(): string[] {
  const documented = [
    // Under `ulimit -v`, as some schedulers set, there is no room for the 10 GB that guard each WebAssembly memory.
    ...(addressSpaceIsLimited() ? ["--disable-wasm-trap-handler"] : []),
    "--expose-gc",
  ];
  return [
    ...v8Flags(process.versions.node),
    ...documented.filter((flag) => process.allowedNodeEnvironmentFlags.has(flag)),
  ];
}

/**
 * glibc's allocator, set to reuse memory. In a virtual machine a fresh page can cost 10 µs, and with the defaults
 * that was a quarter of the time from file to answer.
 */
const MALLOC = {
  // Huge pages come in one fault, and spare the TLB when edges lead all over an array.
  hugetlb: 1,
  top_pad: 4 << 20,
  // Smaller arrays come from the heap and go back to it. Larger ones go back to the system.
  mmap_threshold: 6 << 20,
  trim_threshold: 12 << 20,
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
