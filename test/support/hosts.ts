/** Hosts for tests: network namespaces, with real ssh servers where they are wanted. */
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "vitest";
import { makeNamespaces } from "../../scripts/support/namespaces.js";
import { start, until } from "./processes.js";

const run = (program, ...args) => execFileSync(program, args, { encoding: "utf8" });
const pathOf = (program) => spawnSync("sh", ["-c", 'command -v "$0"', program], { encoding: "utf8" }).stdout?.trim();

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

/** As `makeNamespaces`, with what tests do on each host. */
export function makeHosts(count) {
  const { hosts, close } = makeNamespaces(count);
  const forTests = (host) => ({
    ...host,
    /** As `start` of processes.ts. The command sees the folder `hiding` as empty. */
    start(command, { hiding, ...options } = {}) {
      const hide = hiding ? ["sh", "-c", 'mount -t tmpfs none "$0" && exec "$@"', hiding] : [];
      return start([...host.inside, ...hide, ...command], options);
    },
    bytesSent: (device = "eth0") => Number(host.run("cat", `/sys/class/net/${device}/statistics/tx_bytes`)),
    /** Silently drops all that arrives from another host. Needs nftables. */
    ignore(other) {
      const chain = `chain input { type filter hook input priority 0; ip saddr ${other.address} drop; }`;
      host.run("nft", `table ip cut { ${chain}; }`);
    },
  });
  return { hosts: hosts.map(forTests), close };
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
