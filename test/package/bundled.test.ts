/** An application that imports the package, and is then bundled. */
import { mkdirSync, symlinkSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";
import { expect, it } from "vitest";
import { start } from "../support/processes.js";
import { scratchFolder } from "../support/scratch.js";

const { path, write } = scratchFolder();
mkdirSync(path("node_modules"));
symlinkSync(fileURLToPath(new URL("../..", import.meta.url)), path("node_modules", "gasworks"));
const input = write(
  "app.mjs",
  `import { openGraph } from "gasworks";
  openGraph("grid:3x3", { machines: 1 }).then((graph) => graph.close().then(() => console.log(graph.info.edges)));`,
);

it.for(["mjs", "cjs"])("as .%s it is told to mark the package as external, and then works", async (ending) => {
  const run = async (external) => {
    const output = { file: path(`built.${ending}`), format: ending === "mjs" ? "esm" : "cjs" };
    await build({ input, platform: "node", external, output, logLevel: "silent" });
    const app = start([process.execPath, output.file]);
    return [await app.exited, app.stdout + app.stderr];
  };
  expect(await run([])).toEqual([1, expect.stringContaining('mark "gasworks" as external')]);
  expect(await run(["gasworks"])).toEqual([0, "12\n"]);
});
