/**
 * Joins the compiled modules into a few files in dist/src/chunks, for src/runtime/bundle.cts to load, and puts a call of
 * that in place of each entry point. Node takes over a millisecond to import a module, and every worker would import
 * more than a hundred.
 */
import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { win32 } from "node:path";

const ENTRIES = ["index", "cli/main", "cluster/worker", "worker/service"];
/** Every job loads these small packages, so they are joined too. */
const JOINED = ["flatbuffers", "yargs-parser", "fastest-levenshtein"];

/** Anything but a relative path, or an absolute one of either kind: `/a/b.js` or `C:\a\b.js`. */
const isPackage = (id) => !id.startsWith(".") && !win32.isAbsolute(id);

/** An application's bundler would take this file and leave behind those that it loads, and those that workers run. */
const LIBRARY_ENTRY = `import { createRequire } from "node:module";
function loader() {
  try {
    return createRequire(import.meta.url)("./runtime/bundle.cjs");
  } catch (cause) {
    throw new Error('gasworks starts workers from its own files, so it cannot be bundled: mark "gasworks" as external (for esbuild, --external:gasworks)', { cause });
  }
}
`;

function writeEntry(entry, names) {
  const exported = `export const { ${names.join(", ")} }`;
  if (entry === "index")
    return writeFileSync("dist/src/index.js", `${LIBRARY_ENTRY}${exported} = loader().load("index.js");\n`);
  const call = `require("../runtime/bundle.cjs").load("${entry}.js")`;
  const first = entry === "cli/main" ? "#!/usr/bin/env node\n" : "";
  const esm = `import { createRequire } from "node:module";\nconst require = createRequire(import.meta.url);\n`;
  writeFileSync(`dist/src/${entry}.js`, `${first}${esm}${exported} = ${call};\n`);
  writeFileSync(`dist/src/${entry}.cjs`, `${first}module.exports = ${call};\n`);
  // A link that npm made to either of these must outlast a build.
  if (first) for (const ending of ["js", "cjs"]) chmodSync(`dist/src/${entry}.${ending}`, 0o755);
}

const bundle = {
  name: "bundle",
  buildStart: () => rmSync("dist/src/chunks", { recursive: true, force: true }),
  // A script that is made from bytecode cannot import, so it is handed a function that can.
  renderChunk: (code) => code.replace(/^#!.*/, "").replaceAll(/(?<![\w$.])import\(/g, "importModule("),
  writeBundle(_, files) {
    for (const entry of ENTRIES) writeEntry(entry, files[`${entry.replace("/", "-")}.cjs`].exports);
  },
};

export default {
  input: Object.fromEntries(ENTRIES.map((name) => [name.replace("/", "-"), `./dist/src/${name}.js`])),
  platform: "node",
  external: (id) => isPackage(id) && !JOINED.includes(id),
  plugins: [bundle],
  // Chunks lie as deep as the modules do, so that a URL such as "../worker/service.js" means the same in both.
  output: {
    dir: "dist/src/chunks",
    format: "cjs",
    strict: true,
    entryFileNames: "[name].cjs",
    chunkFileNames: "[name]-[hash].cjs",
    comments: { legal: true, annotation: false, jsdoc: false },
  },
};
