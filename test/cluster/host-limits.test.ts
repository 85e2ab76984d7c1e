/** Limits on open files, on memory and on CPU time. The cgroups here are made-up files. */
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, it } from "vitest";
import { cpuQuota, memoryLimit } from "../../dist/src/cluster/local/host-limits.js";
import { lacks } from "../support/platform.js";
import { GASWORKS, start } from "../support/processes.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();

/** Runs the executable after a shell command. */
function after({ onTestFinished }, setUp, args, prefix = []) {
  const started = start([...prefix, "sh", "-c", `${setUp} && exec "$@"`, "sh", ...GASWORKS, ...args.split(" ")]);
  onTestFinished(() => void started.kill());
  return started;
}

// Node.js opens many modules at once as it starts, so under a far lower limit it fails before any check.
describe.skipIf(lacks("the limit on open files", "ulimit"))("too low a limit on open files", () => {
  it("is refused with a limit that is enough", async (test) => {
    const args = `run pagerank kron:8 -m 8 --checkpoint ${scratch.path("checkpoint")} --out ${scratch.path("out.tsv")}`;
    const refused = after(test, "ulimit -n 85", args);
    expect(await refused.exited).toBe(2);
    const [, advice] = /^gasworks: .*8 machines.* the limit is 85\. Raise it with "(ulimit -n \d+)".*\n$/.exec(
      refused.stderr,
    );
    const raised = after(test, advice, args);
    expect(await raised.exited, raised.stderr).toBe(0);
  });

  it("is reported at both ends when it is a joining worker's", async (test) => {
    const job = after(test, "true", "run pagerank grid:3x3 -m 8 --listen tcp://127.0.0.1:0");
    const [, address] = await job.prints(/Waiting at (\S+)/);
    const setUps = ["ulimit -n 85", ...Array(7).fill("true")];
    const [limited] = setUps.map((setUp) => after(test, setUp, `worker --join ${address}`));
    expect([await job.exited, await limited.exited], limited.stderr).toEqual([1, 2]);
    for (const { stderr } of [job, limited]) expect(stderr).toMatch(/the limit is 85\. Raise it with "ulimit -n \d+"/);
  });
});

describe.skipIf(lacks("the limit on address space", "ulimit", "/proc"))("a tight limit on address space", () => {
  // Node.js itself does not start under 1,150,000.
  it.for([1200000, 1275000, 1350000])("is enough at %i kB", async (limit, test) => {
    const job = after(test, `ulimit -v ${limit}`, "run degree grid:2x2 -m 1");
    expect(await job.exited, job.stderr).toBe(0);
  });

  it("is named if the command crashes all the same", async (test) => {
    const crash = scratch.write("crash.mjs", 'process.kill(process.pid, "SIGABRT");');
    const job = after(test, "ulimit -c 0 && ulimit -v 1900000", `run ${crash} grid:2x2 -m 1`);
    expect([await job.exited, job.stderr]).toEqual([1, expect.stringContaining("ulimit -v 1900000")]);
  });
});

describe("too little memory", () => {
  it.for([
    ["0::/a/b", "a/memory.max"],
    ["3:memory:/docker/1f", "memory/memory.limit_in_bytes"],
  ])("is found in the cgroup %s", ([cgroup, file]) => {
    const root = scratch.path(`memory-${cgroup[0]}`);
    for (const [path, text] of [
      ["proc/self/cgroup", cgroup],
      [`sys/fs/cgroup/${file}`, "5000000"],
    ]) {
      mkdirSync(dirname(`${root}/${path}`), { recursive: true });
      writeFileSync(`${root}/${path}`, `${text}\n`);
    }
    expect(memoryLimit(root)).toEqual({ bytes: 5e6, of: "this process's cgroup" });
  });

  it.for(["kron:29:2000", "huge.mtx"])("is refused before reading %s", async (graph, test) => {
    scratch.write(
      "huge.mtx",
      "%%MatrixMarket matrix coordinate pattern general\n1000000000 1000000000 900000000000\n1 2\n",
    );
    const job = after(test, `cd ${scratch.folder}`, `run wcc ${graph}`);
    expect(await job.exited).toBe(2);
    expect(job.stderr).toMatch(
      /^gasworks: a graph of .* edges needs at least [\d.]+ TB of memory, and this .* has .*\n$/,
    );
  });
});

describe("a CPU quota", () => {
  const version1 = (quota) => ({ "cpu/cpu.cfs_quota_us": `${quota}\n`, "cpu/cpu.cfs_period_us": "100000\n" });

  it.for([
    ["a container", "0::/", { "cpu.max": "250000 100000\n" }, 2.5],
    ["a slice above", "0::/a/b", { "a/cpu.max": "150000 50000\n", "a/b/cpu.max": "800000 100000\n" }, 3],
    ["a cgroup without one", "0::/a", { "a/cpu.max": "max 100000\n", "b/cpu.max": "100000 100000\n" }, Infinity],
    ["version 1, under the host's path", "5:cpuset:/\n4:cpu,cpuacct:/docker/1f\n0::/", version1(50000), 0.5],
    ["version 1 without one", "1:cpu:/", version1(-1), Infinity],
    ["a system without cgroups", "", {}, Infinity],
  ])("is read from %s", ([name, membership, files, cores]) => {
    const all = Object.entries(files).map(([path, text]) => [`sys/fs/cgroup/${path}`, text]);
    for (const [path, text] of [["proc/self/cgroup", `${membership}\n`], ...all]) {
      mkdirSync(dirname(scratch.path(`${name}/${path}`)), { recursive: true });
      writeFileSync(scratch.path(`${name}/${path}`), text);
    }
    expect(cpuQuota(scratch.path(name))).toBe(cores);
  });

  it.skipIf(lacks("a container's default", "/proc", "private mounts"))(
    "bounds the default number of machines",
    async (test) => {
      const quota = 'mkdir cpu && echo "50000 100000" | tee cpu.max > cpu/cpu.max';
      const setUp = `mount -t tmpfs none /sys/fs/cgroup && cd /sys/fs/cgroup && ${quota}`;
      const job = after(test, setUp, "run degree grid:3x3 --report -", ["unshare", "--mount"]);
      expect(await job.exited, job.stderr).toBe(0);
      expect(JSON.parse(job.stdout).machines).toBe(1);
    },
  );
});
