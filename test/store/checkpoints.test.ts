import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { killTrials } from "../../dist/scripts/support/kill-trials.js";
import { gasworks } from "../cli/executable.js";
import { lacks } from "../support/platform.js";
import { GASWORKS, isAlive, start, until, workersOf } from "../support/processes.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();
const MANIFEST = "gasworks-checkpoint.json";

/** A user's program of two steps. It stands still in its second while the file `hold` exists. */
const hold = scratch.path("hold");
const program = scratch.write(
  "two-steps.mjs",
  `import { existsSync } from "node:fs";
  import { add, defineAlgorithm } from "gasworks";
  export default defineAlgorithm({
    name: "two-steps",
    options: { rounds: { type: "integer", default: 12, description: "of each step" } },
    async run(graph, { rounds }) {
      const heat = graph.column(Float64Array, (v) => graph.random(graph.index[v]));
      const age = graph.column(Int32Array);
      for (const over of ["in", "out"]) {
        const mean = (await graph.reduce(add, (v) => heat[v])) / graph.vertices;
        await graph.iterate({
          rounds,
          gather: { over, reads: [heat], sum: add, edge: (from) => Math.sin(heat[from]) },
          apply(v, sum) {
            heat[v] = mean + sum / (1 + graph.degree(v, over));
            if (++age[v] === 19) while (existsSync(${JSON.stringify(hold)}));
          },
        });
      }
      return { columns: { heat, age } };
    },
  });`,
);
const job = (directory, more = "", graph = "rmat:8") =>
  `run ${program} ${graph} -m 2 --out - --checkpoint ${directory} --checkpoint-every 4 ${more}`;

async function startHeld(directory, more) {
  writeFileSync(hold, "");
  const started = start([...GASWORKS, ...job(directory, more).split(" ").filter(Boolean)]);
  await until(
    () =>
      existsSync(join(directory, MANIFEST)) &&
      readFileSync(join(directory, MANIFEST), "utf8").includes('"superstep": 16'),
  );
  return started;
}

const release = () => execFileSync("rm", [hold]);
const killed = scratch.path("killed");
let undisturbed = { status: -1, stdout: "" };

function copyOfKilled(name) {
  cpSync(killed, scratch.path(name), { recursive: true });
  return scratch.path(name);
}

function damage(directory) {
  const folder = readdirSync(directory).find((name) => name.endsWith("-16"));
  const path = join(directory, folder, "machine-1.snapshot");
  const bytes = readFileSync(path);
  bytes[bytes.length >> 1] ^= 1;
  writeFileSync(path, bytes);
  return path;
}

const cannotKill = lacks("killed jobs and workers", "/proc", "SIGSTOP");

beforeAll(async () => {
  if (cannotKill) return;
  undisturbed = await gasworks(`run ${program} rmat:8 -m 2 --out - --report ${scratch.path("undisturbed.json")}`);
  expect(undisturbed.status).toBe(0);
  const started = await startHeld(killed);
  const workers = workersOf(started.pid);
  started.kill();
  await until(() => !workers.some(isAlive));
  release();
});

describe.skipIf(cannotKill)("after the whole job was killed", () => {
  it("--resume takes the machine count from the snapshot, gives the same bytes on other threads, reports the same traffic, and the directory can then be used again", async () => {
    const directory = copyOfKilled("resumed");
    const { stdout, stderr } = await gasworks(
      job(directory, `--resume --threads 3 --report ${scratch.path("resumed.json")}`).replace(" -m 2", ""),
    );
    expect(stderr).toContain("continuing from the snapshot of superstep 16");
    expect(stdout).toBe(undisturbed.stdout);
    const [resumed, whole] = ["resumed", "undisturbed"].map((name) =>
      JSON.parse(readFileSync(scratch.path(`${name}.json`), "utf8")),
    );
    expect(resumed.traffic.compute).toEqual(whole.traffic.compute);
    expect(resumed.supersteps).toHaveLength(24);
    expect(readdirSync(directory)).toHaveLength(2);
    expect((await gasworks(job(directory, "--rounds 5"))).status).toBe(0);
  });

  it.each([
    ["", "rmat:8", "pass --resume to continue it"],
    ["--resume --rounds 13", "rmat:8", 'another set of options: {"rounds":12}, not {"rounds":13}'],
    ["--resume -m 3", "rmat:8", "another machine count: 2, not 3"],
    ["--resume --protocol ligraph", "rmat:8", "another protocol: compact, not ligraph"],
    ["--resume", "rmat:8:15", "another graph"],
    ["--resume --engine async", "rmat:8", "--checkpoint needs --engine sync"],
  ])("refuses %j on %s, and keeps the snapshot", async (more, graph, message) => {
    const before = readFileSync(join(killed, MANIFEST), "utf8");
    expect(await gasworks(job(killed, more, graph))).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
    expect(readFileSync(join(killed, MANIFEST), "utf8")).toBe(before);
  });

  it("refuses a damaged snapshot by name", async () => {
    const path = damage(copyOfKilled("damaged"));
    const stderr = expect.stringContaining(`${path} is damaged`);
    expect(await gasworks(job(scratch.path("damaged"), "--resume"))).toMatchObject({ status: 2, stdout: "", stderr });
  });
});

it.skipIf(cannotKill).each(["SIGKILL", "SIGSTOP"])(
  "replaces a worker that gets %s, and goes on from the snapshot",
  async (signal) => {
    const report = scratch.path(`${signal}.json`);
    const started = await startHeld(scratch.path(signal), `--liveness-timeout 2 --report ${report}`);
    process.kill(workersOf(started.pid)[1], signal);
    await started.prints(/Recovering/);
    release();
    expect(await started.exited).toBe(0);
    expect(started.stderr).toContain("continuing from the snapshot of superstep 16");
    expect(started.stdout).toBe(undisturbed.stdout);
    expect(JSON.parse(readFileSync(report, "utf8")).recoveries).toBe(1);
  },
);

it.skipIf(cannotKill)("ends with a clear error when the snapshot that a recovery needs is damaged", async () => {
  const started = await startHeld(scratch.path("rotten"));
  const path = damage(scratch.path("rotten"));
  process.kill(workersOf(started.pid)[0], "SIGKILL");
  expect(await started.exited.finally(release)).toBe(2);
  expect(started).toMatchObject({ stdout: "", stderr: expect.stringContaining(`${path} is damaged`) });
});

it.skipIf(cannotKill)("gives the same bytes wherever a worker is killed", async () => {
  const trials = await killTrials({ trials: 4, seed: 1, scale: 13 });
  expect(trials.map(({ moment, identical, recoveries }) => [moment, identical, recoveries])).toEqual(
    ["loading", "computing", "writing a snapshot", "writing results"].map((moment) => [moment, true, 1]),
  );
});

it.skipIf(lacks("a full disk", "private mounts")).each([
  ["--checkpoint-every 2 --checkpoint", /cannot write .*machine-\d\.snapshot: no space left on device/],
  ["--out", /cannot write .*full\/target: no space left on device/],
])("ends with a clear error on a full disk under %s", async (flag, message) => {
  const full = scratch.path("full");
  mkdirSync(full, { recursive: true });
  const mounted = ["unshare", "--mount", "sh", "-c", 'mount -t tmpfs -o size=64k none "$0" && exec "$@"', full];
  const started = start([...mounted, ...GASWORKS, ...`run pagerank kron:13 -m 2 ${flag} ${full}/target`.split(" ")]);
  expect(await started.exited).toBe(1);
  expect(started.stderr).toMatch(message);
});
