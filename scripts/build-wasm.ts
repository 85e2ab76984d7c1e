/**
 * Compiles the AssemblyScript kernels into TypeScript modules, which are committed so that users need no compiler.
 * From the package root: `npm run build && node dist/scripts/build-wasm.js && npm run build`.
 * Kernels' names as arguments limit it to those. With `--check` it writes nothing, and fails if a committed module is out of date.
 */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { posix } from "node:path";

/** The compiler's own types declare globals that clash with Node's, so it is imported by a name that hides them. */
const COMPILER: string = "assemblyscript/asc";
const asc: { main(args: string[], io: object): Promise<{ error: Error | null }> } = await import(COMPILER);

/** A memory with a maximum can be made a shared one as the kernel is loaded (src/runtime/wasm.ts). */
const FLAGS = "--enable simd,threads --importMemory --noExportMemory --maximumMemory 65536";
const KERNELS = [
  { folder: "src/io/table/kernel", name: "scan" },
  { folder: "src/io/results", name: "number-rows" },
  { folder: "src/graph/build", name: "sorter" },
  { folder: "src/graph/build", name: "transpose" },
  { folder: "src/graph/ids", name: "vertex-set" },
  { folder: "src/net", name: "compact" },
  { folder: "src/exchange", name: "quantizer" },
  { folder: "src/engine/steps/iterate", name: "row-sums" },
  { folder: "src/engine/steps/relax", name: "levels" },
  { folder: "src/engine/steps/relax", name: "buckets" },
  { folder: "src/engine/steps/components", name: "pieces" },
  { folder: "src/engine/steps/neighbour-sets", name: "sets" },
  { folder: "partitioners/support", name: "annealing" },
];

const named = KERNELS.filter(({ name }) => process.argv.includes(name));
for (const { folder, name } of named.length > 0 ? named : KERNELS) {
  const [source, module] = [`${folder}/${name}.as.ts`, `${folder}/generated/${name}-wasm.ts`];
  let binary: Uint8Array = new Uint8Array(0);
  const args = `${source} --outFile ${name}.wasm -O3 --converge --noAssert --runtime stub ${FLAGS}`;
  const { error } = await asc.main(args.split(" "), {
    stderr: process.stderr,
    writeFile(_name: string, contents: Uint8Array | string): void {
      if (typeof contents !== "string") binary = contents;
    },
  });
  if (error) throw error;

  const [constant, base64] = [`${name.toUpperCase().replace("-", "_")}_WASM`, Buffer.from(binary).toString("base64")];
  // A partitioner imports nothing that the package does not export, so it gets the bytes alone.
  const code = folder.startsWith("src/")
    ? `import { KernelCode } from "${posix.relative(`${folder}/generated`, "src/runtime/wasm.js")}";
export const ${constant} = new KernelCode("${base64}");`
    : `export const ${constant}: string = "${base64}";`;
  const text = `// Generated from ${source} by scripts/build-wasm.ts. Do not edit.\n${code}\n`;
  if (!process.argv.includes("--check")) {
    mkdirSync(posix.dirname(module), { recursive: true });
    writeFileSync(module, text);
  } else if (readFileSync(module, "utf8") !== text)
    throw new Error(`${module} is out of date: run scripts/build-wasm.ts`);
}
