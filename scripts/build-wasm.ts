/**
 * Compiles the AssemblyScript kernel into a TypeScript module, which is committed so that users need no compiler.
 * From the package root: `npm run build && node dist/scripts/build-wasm.js && npm run build`.
 * With `--check` it writes nothing, and fails if the committed module is out of date.
 */
import { readFileSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

const SOURCE = "src/io/table/scan.as.ts";
const MODULE = "src/io/table/generated/scan-wasm.ts";
/** Pages of 64 KiB, for the layout in settings.as.ts. */
const MEMORY_PAGES = 81;

const flags = `-O3 --converge --noAssert --runtime stub --enable simd --initialMemory ${MEMORY_PAGES} --maximumMemory ${MEMORY_PAGES}`;
let binary: Uint8Array = new Uint8Array(0);
const { error } = await asc.main([SOURCE, "--outFile", "scan.wasm", ...flags.split(" ")], {
  stderr: process.stderr,
  writeFile(_name: string, contents: Uint8Array | string): void {
    if (typeof contents !== "string") binary = contents;
  },
});
if (error) throw error;

const text = `// Generated from ${SOURCE} by scripts/build-wasm.ts. Do not edit.
export const SCAN_WASM: string = "${Buffer.from(binary).toString("base64")}";
`;
if (!process.argv.includes("--check")) writeFileSync(MODULE, text);
else if (readFileSync(MODULE, "utf8") !== text) throw new Error(`${MODULE} is out of date: run scripts/build-wasm.ts`);
