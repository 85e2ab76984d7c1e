/** Starts `gasworks worker` on other hosts. */

import { type ChildProcessByStdio, spawn } from "node:child_process";
import { hostname } from "node:os";
import type { Readable, Writable } from "node:stream";
import { fileURLToPath } from "node:url";
import type { Credentials } from "../../net/security.js";
import { tcpEndpoint } from "../../net/sockets.js";
import { PACKAGE_ROOT } from "../installation.js";
import { startReaper } from "../local/reaper.js";
import type { Address, Settings } from "../options.js";
import { addressTowards, isWildcard, resolveHost } from "./addresses.js";
import type { HostSlot } from "./hosts-file.js";
import { formatKeys } from "./keys.js";

/** Characters kept of what ssh and the worker print, to explain an early exit. */
const LAST_WORDS = 600;

/** The ssh sessions of one generation of workers. */
export interface SshFleet {
  /** Resolves, with the reason, when the first session ends. */
  firstEnded: Promise<string>;
  /** Whether all have. */
  ended(): boolean;
  /** Whether what the workers print goes to standard error. */
  relaying: boolean;
  kill(): Promise<void>;
}

function quote(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}

/** Splits at spaces outside quotes. Nothing is expanded. */
function wordsOf(command: string): string[] {
  const words = command.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** The name by which the host at `destination` can reach this one. */
async function ownNameFor(destination: string, { advertise }: Settings, listening: Address): Promise<string> {
  if (advertise !== undefined) return advertise;
  if (!isWildcard(listening.host)) return listening.host;
  // The destination may be an alias that only ssh knows.
  const address = await resolveHost(destination.replace(/.*@/, ""));
  return (address && (await addressTowards(address))) ?? hostname();
}

function workerCommand(coordinator: Address, credentials: Credentials, settings: Settings, threads?: number): string {
  const main = fileURLToPath(new URL("dist/src/cli/main.js", PACKAGE_ROOT));
  const flags = [
    `--join=${tcpEndpoint(coordinator.host, coordinator.port)}`,
    // The coordinator is listening already, so a worker that cannot reach it should not linger on its host.
    `--join-timeout=${settings.livenessTimeout}`,
    credentials.mechanism === "curve" ? "--key=-" : "--insecure",
    ...(threads === undefined ? [] : [`--threads=${threads}`]),
  ];
  const gasworks = settings.remoteCommand ?? `${quote(process.execPath)} ${quote(main)}`;
  return `${gasworks} worker ${flags.map(quote).join(" ")}`;
}

function runSsh(
  destination: string,
  command: string,
  settings: Settings,
): ChildProcessByStdio<Writable, null, Readable> {
  const [program = "ssh", ...options] = wordsOf(settings.ssh ?? "");
  // The first value of an option counts, so the user's come first.
  const defaults = ["-T", "-o", "BatchMode=yes", "-o", `ConnectTimeout=${Math.ceil(settings.livenessTimeout)}`];
  // In a session of its own, it is spared Ctrl-C, and so lasts until its worker has been dismissed and is gone.
  return spawn(program, [...options, ...defaults, destination, command], {
    stdio: ["pipe", "ignore", "pipe"],
    detached: true,
  });
}

function reasonForEnd(child: ChildProcessByStdio<Writable, null, Readable>, destination: string): Promise<string> {
  let printed = "";
  child.stderr.on("data", (text: Buffer) => {
    printed = (printed + text).slice(-LAST_WORDS);
  });
  return new Promise((resolve) => {
    child.on("error", (error) => resolve(`ssh could not be run (${error.message}). Check --ssh`));
    // A master connection that ssh leaves running holds the pipe open.
    child.on("exit", () => setTimeout(() => child.stderr.destroy(), 200).unref());
    child.on("close", (status, signal) => {
      const words = printed.trim().replace(/\p{Cc}+/gu, " ");
      const hint = status === 127 ? ". Set --remote-command to what starts gasworks there" : "";
      resolve(`ssh to ${destination} ended with ${signal ?? `status ${status}`}${words && `: ${words}`}${hint}`);
    });
  });
}

/** Starts a worker in each slot. The keys travel on standard input. */
export async function startFleet(
  slots: readonly HostSlot[],
  listening: Address,
  credentials: Credentials,
  settings: Settings,
): Promise<SshFleet> {
  const names = await Promise.all(slots.map(({ destination }) => ownNameFor(destination, settings, listening)));
  const reaper = startReaper();
  const sessions = slots.map(({ destination, threads }, index) => {
    const command = workerCommand({ host: names[index], port: listening.port }, credentials, settings, threads);
    const child = runSsh(destination, command, settings);
    reaper.adopt(child);
    child.stdin.on("error", () => {}).end(credentials.mechanism === "curve" ? formatKeys(credentials) : "");
    child.stderr.on("data", (text: Buffer) => fleet.relaying && process.stderr.write(text));
    return { child, ended: reasonForEnd(child, destination) };
  });
  const fleet: SshFleet = {
    firstEnded: Promise.race(sessions.map(({ ended }) => ended)),
    ended: () => sessions.every(({ child }) => child.exitCode !== null || child.signalCode !== null),
    relaying: false,
    async kill() {
      for (const { child } of sessions) child.kill("SIGKILL");
      // The sessions do not keep this process alive.
      const waiting = setInterval(() => {}, 1000);
      await Promise.all(sessions.map(({ ended }) => ended));
      clearInterval(waiting);
      await reaper.close();
    },
  };
  return fleet;
}
