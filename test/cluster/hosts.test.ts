/** Jobs on three hosts, through the executable. The first host has the coordinator as well as a worker. */
import { mkdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, expect, it } from "vitest";
import { describeWithHosts, makeHosts, startSshServers } from "../support/hosts.js";
import { commandLineOf, GASWORKS, GATED_PROGRAM, start, until, workersOf } from "../support/processes.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();
const [key, input] = [scratch.path("key"), scratch.path("input", "edges.txt")];
const PAGERANK = ["pagerank", input, "--iterations", "5"];
const gated = (gate) => [GATED_PROGRAM, input, "--gate", gate];
const LISTEN = ["--listen", "tcp://0.0.0.0:7000", "--key", key];
/** Seconds. */
const LIVENESS = 3;
const QUICK = ["--liveness-timeout", String(LIVENESS)];
let names = 0;
const freshPath = () => scratch.path(`file-${names++}`);

async function succeeds(started) {
  expect(await started.exited, started.stderr).toBe(0);
}

function run(host, ...words) {
  const [out, report] = [freshPath(), freshPath()];
  const job = host.start([...GASWORKS, "run", ...words, "-m", "3", "--out", out, "--report", report]);
  const result = async () => {
    await succeeds(job);
    return { output: readFileSync(out, "utf8"), report: JSON.parse(readFileSync(report, "utf8")) };
  };
  return Object.assign(job, { result });
}

const joinWords = (hosts) => [...GASWORKS, "worker", "--join", `tcp://${hosts[0].address}:7000`];
const joinAll = (hosts, options?) => hosts.map((host) => host.start([...joinWords(hosts), "--key", key], options));

function hostsFor(test, count = 3) {
  const { hosts, close } = makeHosts(count);
  test.onTestFinished(close);
  return hosts;
}

async function sshFlags(hosts) {
  const { ssh, serverPids } = await startSshServers(hosts, freshPath());
  const file = scratch.write(`hosts-${names++}`, hosts.map(({ address }) => `${address} slots=1\n`).join(""));
  return { ssh, file, serverPids };
}

const nothingRunsOn = (hosts, but = []) =>
  until(() => hosts.flatMap((host) => host.pids()).every((pid) => but.includes(pid)), 10);

/** A job started by hand, with one machine held in a loop until `open` is called. */
async function jobAtGate(hosts, ...flags) {
  const gate = scratch.write(`gate-${names++}`, "");
  const job = run(hosts[0], ...gated(gate), ...LISTEN, ...flags);
  const workers = joinAll(hosts);
  await until(() => !job.running || workers.some(({ stderr }) => stderr.includes("at the gate")));
  expect(job.running, job.stderr).toBe(true);
  return { job, workers, open: () => rmSync(gate) };
}

describeWithHosts("across hosts", [], () => {
  const local = {};
  let busy: { close(): void; result: Promise<{ output: string }> } | undefined;

  beforeAll(async () => {
    mkdirSync(scratch.path("input"));
    await succeeds(start([...GASWORKS, "keygen", "--out", key]));
    await succeeds(start([...GASWORKS, "generate", "rmat:12", "--out", input]));
    // The minute for which this job's worker is busy passes while the other tests run.
    const { hosts, close } = makeHosts(3);
    const result = jobAtGate(hosts, "--liveness-timeout", "5").then(async ({ job, open }) => {
      // Nor may a coordinator that does nothing for a while lose its workers, or they it.
      job.kill("SIGSTOP");
      await sleep(15_000, undefined, { ref: false });
      job.kill("SIGCONT");
      await sleep(45_000, undefined, { ref: false });
      open();
      return job.result();
    });
    result.catch(() => {});
    busy = { close, result };
    local.pagerank = await run({ start }, ...PAGERANK).result();
    local.gated = await run({ start }, ...gated(freshPath())).result();
  });
  afterAll(() => busy?.close());

  it("counts the bytes that the loopback counts", async (test) => {
    const [host] = hostsFor(test, 1);
    const words = ["pagerank", "rmat:16", "--iterations", "40", "--protocol", "powergraph", "--partitioner", "random"];
    const { report } = await run(host, ...words, "--transport", "tcp").result();
    expect(report.traffic.total.bytes).toBeGreaterThan(50e6);
    expect(Math.abs(host.bytesSent("lo") / report.traffic.total.bytes - 1)).toBeLessThan(0.05);
  });

  it.for([
    ["see the input", undefined],
    ["cannot see the input", scratch.path("input")],
  ])("gives the local output when workers, started by hand and first, %s", async ([, hiding], test) => {
    const hosts = hostsFor(test);
    const workers = joinAll(hosts, { hiding });
    const { output, report } = await run(hosts[0], ...PAGERANK, ...LISTEN, "--ports", "7001-7001").result();
    expect(output).toBe(local.pagerank.output);
    const streamed = report.traffic.ingress.bytes - local.pagerank.report.traffic.ingress.bytes;
    expect(streamed > statSync(input).size / 2).toBe(hiding !== undefined);
    for (const worker of workers) await succeeds(worker);
    await nothingRunsOn(hosts);
  });

  it("sends a worker with the wrong key nothing, and goes on waiting", async (test) => {
    const hosts = hostsFor(test, 2);
    const job = run(hosts[0], ...PAGERANK, ...LISTEN);
    await job.prints(/0 of 3 workers have joined/);
    const wrong = freshPath();
    await succeeds(start([...GASWORKS, "keygen", "--out", wrong]));
    const other = JSON.parse(readFileSync(wrong, "utf8"));
    const server = { ...other.server, publicKey: JSON.parse(readFileSync(key, "utf8")).server.publicKey };
    for (const file of [wrong, scratch.write("public-only", JSON.stringify({ ...other, server }))]) {
      const refused = hosts[1].start([...joinWords(hosts), "--key", file]);
      expect(await refused.exited).toBe(2);
      expect(refused.stderr).toMatch(/refused this worker: its --key is not the job's/);
    }
    const keyless = hosts[1].start(joinWords(hosts));
    expect([await keyless.exited, keyless.stderr]).toEqual([2, expect.stringMatching(/needs --key/)]);
    expect(job.stderr).toMatch(/refused a worker/);
    expect(hosts[0].bytesSent()).toBeLessThan(10_000);

    // Two join by the loopback, and the third must still find them.
    for (const _ of [0, 1]) hosts[0].start([...GASWORKS, "worker", "--join", "tcp://127.0.0.1:7000", "--key", key]);
    hosts[1].start([...joinWords(hosts), "--key", key]);
    expect((await job.result()).output).toBe(local.pagerank.output);
  });

  describeWithHosts("over ssh", ["sshd", "ssh", "ssh-keygen"], () => {
    it("gives the local output, and starts a lost worker again", async (test) => {
      const hosts = hostsFor(test);
      const { ssh, file, serverPids } = await sshFlags(hosts);
      const gate = scratch.write("ssh-gate", "");
      const recovery = ["--checkpoint", freshPath(), "--checkpoint-every", "2"];
      const job = run(hosts[0], ...gated(gate), "--hosts", file, "--ssh", ssh, "--key", key, ...recovery);
      await job.prints(/at the gate/);
      const commands = hosts.flatMap((host) => host.pids()).map(commandLineOf);
      expect(commands.join()).not.toContain(JSON.parse(readFileSync(key, "utf8")).client.secretKey);
      process.kill(
        hosts[2].pids().find((pid) => workersOf(pid).length > 0),
        "SIGKILL",
      );
      await job.prints(/was lost/);
      rmSync(gate);
      const { output, report } = await job.result();
      expect([output, report.recoveries]).toEqual([local.gated.output, 1]);
      await nothingRunsOn(hosts, serverPids);
    });

    it("makes its own key or does without, and says why a host cannot start", async (test) => {
      const hosts = hostsFor(test);
      const { ssh, file } = await sshFlags(hosts);
      const flags = [...PAGERANK, "--hosts", file, "--ssh", ssh];
      expect((await run(hosts[0], ...flags).result()).output).toBe(local.pagerank.output);
      expect((await run(hosts[0], ...flags, "--insecure").result()).output).toBe(local.pagerank.output);
      const job = run(hosts[0], ...flags, "--remote-command", "no-such-gasworks");
      expect(await job.exited).toBe(1);
      expect(job.stderr).toMatch(/ssh to 10\.77\.0\.\d ended with status 127: .*not found.*--remote-command/);
    });
  });

  describeWithHosts("under mpirun", ["mpirun", "sshd", "ssh", "ssh-keygen"], () => {
    it("gives the local output", async (test) => {
      const hosts = hostsFor(test);
      const { ssh, file } = await sshFlags(hosts);
      const job = run(hosts[0], ...PAGERANK, ...LISTEN);
      // The hosts share a name and a /tmp, so their daemons would race to make the same folders.
      const agent = scratch.write(
        "agent",
        `host=$1; shift; exec ${ssh} "$host" "TMPDIR=${freshPath()}-$host; export TMPDIR; mkdir \\$TMPDIR; $*"`,
      );
      const options = [
        "--allow-run-as-root",
        "--map-by",
        "node",
        "--bind-to",
        "none",
        "--mca",
        "plm_rsh_agent",
        `sh ${agent}`,
      ];
      const mpirun = hosts[0].start([
        "mpirun",
        ...options,
        "--hostfile",
        file,
        "-n",
        "3",
        ...joinWords(hosts),
        "--key",
        key,
      ]);
      await succeeds(mpirun);
      expect((await job.result()).output).toBe(local.pagerank.output);
      expect(hosts[2].bytesSent()).toBeGreaterThan(50_000);
    });
  });

  describeWithHosts("with a fault", ["nft"], () => {
    it.concurrent.for([
      ["a host is unplugged", (hosts) => hosts[2].unplug(), /nothing was heard from .* for 3 s/],
      [
        "the link between two workers is cut",
        (hosts) => hosts[2].ignore(hosts[1]),
        /the link to it from machine \d was cut/,
      ],
      [
        "a computing process is stopped",
        (_, workers) => process.kill(workersOf(workers[1].pid)[0], "SIGSTOP"),
        /stopped for 3 s/,
      ],
    ])("fails in time when %s", async ([, harm, cause], test) => {
      const hosts = hostsFor(test);
      const { job, workers } = await jobAtGate(hosts, ...QUICK);
      harm(hosts, workers);
      await until(() => !job.running, LIVENESS * 1.5 + 5);
      expect(await job.exited).toBe(1);
      expect(job.stderr).toMatch(/machine \d was lost/);
      expect(job.stderr).toMatch(cause);
      expect(await Promise.all(workers.map(({ exited }) => exited))).toEqual([1, 1, 1]);
      await nothingRunsOn(hosts);
    });
  });

  it("recovers from a stopped worker once another has joined", async (test) => {
    const hosts = hostsFor(test);
    const { job, workers, open } = await jobAtGate(
      hosts,
      ...QUICK,
      "--checkpoint",
      freshPath(),
      "--checkpoint-every",
      "2",
    );
    for (const pid of hosts[1].pids()) process.kill(pid, "SIGSTOP");
    await job.prints(/was lost.*\n.*2 of 3 workers have joined/);
    open();
    hosts[1].start([...joinWords(hosts), "--key", key]);
    const { output, report } = await job.result();
    expect([output, report.recoveries]).toEqual([local.gated.output, 1]);
    workers[1].kill("SIGCONT");
    expect(await Promise.all(workers.map(({ exited }) => exited))).toEqual([0, 1, 0]);
    await nothingRunsOn(hosts);
  });

  it("leaves no worker when the coordinator is killed", async (test) => {
    const hosts = hostsFor(test);
    const { job, workers } = await jobAtGate(hosts);
    job.kill();
    await nothingRunsOn(hosts);
    expect(await workers[1].exited).toBe(1);
    expect(workers[1].stderr).toMatch(/the coordinator at .* has died or is cut off/);
  });

  it("does not take a worker that is busy for 60 s for dead", async () => {
    expect((await busy.result).output).toBe(local.gated.output);
  });
});
