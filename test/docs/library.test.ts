/** Runs the service that docs/library.md opens with. */
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { start, until } from "../support/processes.js";
import { scratchFolder } from "../support/scratch.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const page = readFileSync(`${root}docs/library.md`, "utf8");
const { folder, path, write } = scratchFolder();

it("answers, takes a change, outlives a mistake, and ends when it is told to", async () => {
  const [, name, code] = /```js file=(\S+)\n(.*?)```/s.exec(page);
  write("payments.csv", "from,to,amount\nann,bob,5\nbob,cy,20\ncy,dee,7\n");
  mkdirSync(path("node_modules"));
  symlinkSync(root, path("node_modules", "gasworks"));
  const service = start([process.execPath, write(name, code)], { cwd: folder, env: { ...process.env, PORT: "0" } });
  onTestFinished(() => void service.kill());
  await until(() => service.stdout.endsWith("\n") || !service.running);
  expect(service.stderr).toBe("");
  const ask = async (route, method) => {
    const response = await fetch(`http://127.0.0.1:${Number.parseInt(service.stdout, 10)}${route}`, { method });
    return [response.status, await response.text()];
  };

  const [, route, answer] = /`curl 'localhost:8080(.*?)'` gives `(.*?)`/.exec(page);
  expect(await ask(route)).toEqual([200, answer]);
  expect(await ask("/hops?from=ann&to=dee")).toEqual([200, "3"]);
  expect(await ask("/near?id=nobody")).toEqual([400, expect.stringContaining('no vertex "nobody"')]);
  expect(await ask("/pay?from=ann", "POST")).toEqual([400, expect.stringContaining("targets[0]")]);
  expect(await ask("/pay?from=ann&to=dee", "POST")).toEqual([200, expect.stringContaining('"edgesAdded":1')]);
  expect(await ask("/hops?from=ann&to=dee")).toEqual([200, "1"]);
  expect(await ask("/elsewhere")).toEqual([404, ""]);
  service.kill("SIGTERM");
  expect(await service.exited).toBe(0);
});
