/** Threads in real jobs, on enough copies of a file for helpers to start. */
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { readHostsFile } from "../../src/cluster/remote/hosts-file.js";
import { gasworks } from "../cli/executable.js";
import { lacks } from "../support/platform.js";
import { GASWORKS, start } from "../support/processes.js";
import { seeded } from "../support/random.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();
const random = seeded(1);
const end = () => 10_000_000 + Math.floor(40_000 * random() ** 2);
/** With comments, loops and weights that the kernel leaves to the general path. */
const lines = Array.from({ length: 600_000 }, (_, i) =>
  i % 50_000 === 7 ? "# a note" : `${end()} ${end()} ${i % 999 === 0 ? "1e1" : 1 + random.int(9)}`,
);
const file = scratch.write("edges.txt", `${lines.join("\n")}\n`);

async function job(args) {
  const { status, stdout, stderr } = await gasworks(`${args} --out - --report ${scratch.path("report.json")} -q`);
  expect(status, stderr).toBe(0);
  return { rows: stdout, report: JSON.parse(readFileSync(scratch.path("report.json"), "utf8")) };
}

it.each([
  [1, 8],
  [2, 2],
])("gives the rows and the traffic of one thread, on %i machines of %i", async (machines, threads) => {
  const args = `run pagerank ${`${file} `.repeat(3 * machines)} --weighted --duplicates sum --partitioner oblivious -m ${machines}`;
  const [alone, helped] = [await job(`${args} --threads 1`), await job(`${args} --threads ${threads}`)];
  expect([alone.report.threads, helped.report.threads]).toEqual([1, threads]);
  expect(helped.rows === alone.rows).toBe(true);
  expect(helped.report.traffic.compute).toEqual(alone.report.traffic.compute);
  expect(helped.report.traffic.ingress.records).toEqual(alone.report.traffic.ingress.records);
  expect(helped.report.partition).toEqual(alone.report.partition);
});

it("names the line of a mistake that it meets after it has read further", async () => {
  const bad = scratch.write("bad.txt", `${lines.with(333_333, "1 2 heavy").with(340_000, "3").join("\n")}\n`);
  const { status, stderr } = await gasworks(`run sssp ${file} ${file} ${bad} --source 1 --threads 3`);
  expect([status, stderr]).toEqual([2, expect.stringContaining("bad.txt, line 333334: ")]);
});

it.skipIf(lacks("counting threads", "/proc"))("starts helpers only for work that pays for them", async () => {
  const counter = scratch.write(
    "count.mjs",
    `import { readdirSync } from "node:fs";
    export default { name: "count", run: async () => ({ result: { tasks: readdirSync("/proc/self/task").length } }) };`,
  );
  const tasksOn = async (graph, threads) =>
    (await job(`run ${counter} ${graph} -m 1 --threads ${threads}`)).report.result.tasks;
  const small = scratch.write("small.txt", "1 2\n");
  const alone = await tasksOn(small, 1);
  expect(await tasksOn(small, 8)).toBe(alone);
  expect(await tasksOn(`${file} ${file} ${file}`, 2)).toBe(alone + 1);
});

it.skipIf(lacks("the limit on address space", "ulimit", "/proc"))("has one thread under ulimit -v", async (test) => {
  const args = `run wcc ${file} --threads 4 --report - -q`.split(" ");
  const limited = start(["sh", "-c", 'ulimit -v 4000000 && exec "$@"', "sh", ...GASWORKS, ...args]);
  test.onTestFinished(() => void limited.kill());
  expect(await limited.exited, limited.stderr).toBe(0);
  expect(JSON.parse(limited.stdout)).toMatchObject({ machines: 1, threads: 1 });
});

it("lets a worker's own count go before the job's", async (test) => {
  const head = start([
    ...GASWORKS,
    ..."run degree grid:2x2 -m 2 --threads 2 --listen tcp://127.0.0.1:0 --report -".split(" "),
  ]);
  test.onTestFinished(() => void head.kill());
  const [, address] = await head.prints(/Waiting at (\S+)/);
  await Promise.all([gasworks(`worker --join ${address} --threads 5`), gasworks(`worker --join ${address}`)]);
  expect(await head.exited, head.stderr).toBe(0);
  expect(JSON.parse(head.stdout).threads).toBe(5);
});

it("reads threads from a hosts file, and refuses a count that is none", async () => {
  const hosts = (text) => readHostsFile(scratch.write("hosts", text));
  expect(hosts("a threads=8 slots=2\nb\n")).toEqual([
    { destination: "a", threads: 8 },
    { destination: "b" },
    { destination: "a", threads: 8 },
  ]);
  for (const line of ["a threads=0", "a threads=2 threads=3", "a threads=999"])
    expect(() => hosts(line)).toThrow(/hosts:1: /);
  expect(await gasworks("run wcc grid:2x2 --threads 0")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--threads"),
  });
});
