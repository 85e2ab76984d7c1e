/**
 * Test hosts: network namespaces on a bridge, which itself lies in a namespace, so that this machine's own network
 * is never touched. They need Linux, root and iproute2.
 */
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "vitest";
import { start, until } from "./processes.js";

const run = (program, ...args) => execFileSync(program, args, { encoding: "utf8" });
const pathOf = (program) => spawnSync("sh", ["-c", 'command -v "$0"', program], { encoding: "utf8" }).stdout?.trim();
let networks = 0;

/** A suite that needs test hosts and `programs`. Without them it is one skipped test, and says why. */
export function describeWithHosts(name, programs, body) {
  const missing = ["ip", ...programs].filter((program) => !pathOf(program));
  if (process.getuid?.() !== 0 || spawnSync("unshare", ["--net", "--mount", "true"]).status !== 0) {
    missing.unshift("root on Linux");
  }
  if (missing.length === 0) return describe(name, body);
  process.stderr.write(`Skipping "${name}": it needs ${missing.join(", ")}.\n`);
  return it.skip(name, () => {});
}

function makeHost(namespace, address) {
  const inside = ["ip", "netns", "exec", namespace];
  const host = {
    address,
    /** Runs a command to its end and returns what it printed. */
    run: (...command) => run(...inside, ...command),
    /** As `start` of processes.ts. The command sees the folder `hiding` as empty. */
    start(command, { hiding, ...options } = {}) {
      const hide = hiding ? ["sh", "-c", 'mount -t tmpfs none "$0" && exec "$@"', hiding] : [];
      return start([...inside, ...hide, ...command], options);
    },
    /** Everything that runs on this host, all of which the test has started. */
    pids: () => run("ip", "netns", "pids", namespace).split("\n").filter(Boolean).map(Number),
    bytesSent: (device = "eth0") => Number(host.run("cat", `/sys/class/net/${device}/statistics/tx_bytes`)),
    /** Limits what this host sends, to "100mbit" for example. */
    limit: (rate) =>
      host.run("tc", ...`qdisc replace dev eth0 root tbf rate ${rate} burst 64kb latency 100ms`.split(" ")),
    /** Silently drops all that arrives from another host. Needs nftables. */
    ignore(other) {
      const chain = `chain input { type filter hook input priority 0; ip saddr ${other.address} drop; }`;
      host.run("nft", `table ip cut { ${chain}; }`);
    },
  };
  return host;
}

/** `count` hosts that reach each other and nothing else. `close` ends what runs on them and removes them. */
export function makeHosts(count) {
  const prefix = `gw${process.pid}-${networks++}`;
  const made = [];
  const addNamespace = (name) => {
    run("ip", "netns", "add", name);
    made.push(name);
    return (command) => run("ip", "-n", name, ...command.split(" "));
  };
  const close = () => {
    for (const name of made.splice(0)) {
      const pids = run("ip", "netns", "pids", name).split("\n").filter(Boolean);
      if (pids.length > 0) spawnSync("sh", ["-c", 'kill -9 "$@"', "sh", ...pids]);
      run("ip", "netns", "delete", name);
    }
  };
  try {
    const onSwitch = addNamespace(`${prefix}-switch`);
    onSwitch("link add name br0 up type bridge");
    const hosts = Array.from({ length: count }, (_, index) => {
      const [namespace, address] = [`${prefix}-${index}`, `10.77.0.${index + 1}`];
      const onHost = addNamespace(namespace);
      onSwitch(`link add name port${index} up master br0 type veth peer name eth0 netns ${namespace}`);
      for (const command of [`address add ${address}/24 dev eth0`, "link set eth0 up", "link set lo up"])
        onHost(command);
      return { ...makeHost(namespace, address), unplug: () => onSwitch(`link set port${index} nomaster`) };
    });
    return { hosts, close };
  } catch (error) {
    close();
    throw error;
  }
}

/** Starts a real sshd on each host, with throwaway keys in `folder`. Returns the ssh command that they admit. */
export async function startSshServers(hosts, folder) {
  const file = (name) => join(folder, name);
  mkdirSync(folder, { recursive: true });
  for (const name of ["host", "user"]) run("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", file(name));
  const settings = [`HostKey ${file("host")}`, `AuthorizedKeysFile ${file("user.pub")}`, "StrictModes no"];
  writeFileSync(
    file("server"),
    [...settings, "PidFile none", "PasswordAuthentication no", "MaxStartups 100"].join("\n"),
  );
  const client = [`IdentityFile ${file("user")}`, "IdentitiesOnly yes", `UserKnownHostsFile ${file("known")}`];
  writeFileSync(file("client"), [...client, "StrictHostKeyChecking accept-new", "LogLevel ERROR"].join("\n"));
  // sshd insists on /run/sshd, which it gets in a /run of its own.
  const command = ["sh", "-c", 'mkdir /run/sshd && exec "$0" -D -e -f "$1"', pathOf("sshd"), file("server")];
  const servers = hosts.map((host) => host.start(command, { hiding: "/run" }));
  await until(() => servers.every(({ stderr }) => stderr.includes("Server listening")), 20);
  return { ssh: `ssh -F ${file("client")}`, serverPids: servers.map(({ pid }) => pid) };
}
