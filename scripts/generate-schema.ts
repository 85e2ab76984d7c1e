/** Rewrites src/net/generated/ from src/net/schema.fbs. Needs `flatc` (Debian: flatbuffers-compiler). */
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const net = fileURLToPath(new URL("../../src/net/", import.meta.url));
const folder = join(net, "generated");

execFileSync("flatc", ["--ts", "-o", folder, join(net, "schema.fbs")], { stdio: "inherit" });
// Only re-exports, under a name that depends on flatc's version.
for (const index of ["schema.ts", "schema_generated.ts"]) rmSync(join(folder, index), { force: true });
for (const name of readdirSync(folder)) {
  const path = join(folder, name);
  // Node's module loader needs the endings that flatc 2 leaves out.
  writeFileSync(path, readFileSync(path, "utf8").replace(/(from '\.[^']*?)(\.js)?'/g, "$1.js'"));
}
