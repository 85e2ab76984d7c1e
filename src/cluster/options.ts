/** Checks where the user wants the workers, and fills in the defaults. */

import { checkNumber, flagOf } from "../program/options.js";
import { oneOf } from "../runtime/choice.js";
import { InputError } from "../runtime/errors.js";
import { usableCores } from "./local/host-limits.js";
import { checkThreads } from "./local/threads.js";
import { type HostSlot, readHostsFile } from "./remote/hosts-file.js";
import type { ClusterOptions, NetworkOptions, Transport } from "./types.js";

export const MOST_MACHINES = 256;
/** How processes on one host reach each other, unless the user says. */
export const LOCAL_TRANSPORT = process.platform === "win32" ? "tcp" : "ipc";
const REMOTE_ONLY = ["key", "insecure", "advertise", "ports"] as const;
const SSH_ONLY = ["ssh", "remoteCommand"] as const;

export interface Address {
  host: string;
  port: number;
}

export interface NetworkSettings extends Omit<NetworkOptions, "ports"> {
  ports?: [low: number, high: number];
  joinTimeout: number;
}

export interface Settings extends NetworkSettings, Pick<ClusterOptions, "ssh" | "remoteCommand" | "threads"> {
  machines: number;
  transport: Transport;
  livenessTimeout: number;
  /** Whether workers join, and are not children of the coordinator. */
  remote: boolean;
  listen?: Address;
  /** One for each machine. */
  hosts?: HostSlot[];
}

export function parseAddress(flag: string, text: string): Address {
  const match = /^tcp:\/\/(?:\[([\da-f:.]+)\]|([\w.-]+|\*)):(\d{1,5})$/i.exec(text);
  if (!match || Number(match[3]) > 65535) throw new InputError(`${flag} must be tcp://HOST:PORT, not "${text}"`);
  return { host: match[1] ?? match[2].replace("*", "0.0.0.0"), port: Number(match[3]) };
}

function parsePorts(text: string): [number, number] {
  const match = /^(\d+)(?:-(\d+))?$/.exec(text);
  const [low, high] = [Number(match?.[1]), Number(match?.[2] ?? match?.[1])];
  if (low >= 1 && low <= high && high <= 65535) return [low, high];
  throw new InputError(`--ports must be LOW-HIGH, from 1 to 65535, not "${text}"`);
}

export function checkNetworkOptions({ key, insecure, advertise, ports, joinTimeout }: NetworkOptions): NetworkSettings {
  if (key !== undefined && insecure) throw new InputError("give --key or --insecure, not both");
  if (advertise !== undefined && !/^(\w[\w.-]*|[\da-f]*:[\da-f]*:[\da-f:.]*)$/i.test(advertise)) {
    throw new InputError(`--advertise must be a host's name or address without a port, not "${advertise}"`);
  }
  return {
    key,
    insecure,
    advertise,
    ports: ports === undefined ? undefined : parsePorts(ports),
    // The upper bound is about the longest that a timer can wait.
    joinTimeout: checkNumber("joinTimeout", joinTimeout ?? 300, { type: "number", above: 0, max: 2_000_000 }),
  };
}

function refuseUnused(options: ClusterOptions, names: readonly (keyof ClusterOptions)[], needs: string): void {
  const unused = names.find((name) => options[name] !== undefined && options[name] !== false);
  if (unused) throw new InputError(`${flagOf(unused)} needs ${needs}`);
}

export function checkClusterOptions(options: ClusterOptions): Settings {
  const remote = options.listen !== undefined || options.hosts !== undefined;
  const usual = remote ? "tcp" : LOCAL_TRANSPORT;
  const transport = oneOf("transport", options.transport ?? usual, ["ipc", "tcp", "inproc"] as const);
  if (remote && transport !== "tcp")
    throw new InputError(`--transport ${transport} cannot be used with --listen or --hosts`);
  if (!remote) refuseUnused(options, REMOTE_ONLY, "--listen or --hosts");
  if (options.hosts === undefined) refuseUnused(options, SSH_ONLY, "--hosts");
  const slots = options.hosts === undefined ? undefined : readHostsFile(options.hosts);
  if (remote && !slots && options.machines === undefined) {
    throw new InputError("--listen needs --machines, the number of workers to wait for");
  }
  const wanted = options.machines ?? Math.min(slots?.length ?? usableCores(), MOST_MACHINES);
  const machines = checkNumber("machines", wanted, { type: "integer", min: 1, max: MOST_MACHINES });
  const liveness = options.livenessTimeout ?? 15;
  return {
    ...checkNetworkOptions(options),
    machines,
    threads: checkThreads(options.threads),
    transport,
    livenessTimeout: checkNumber("livenessTimeout", liveness, { type: "number", min: 1, max: 86_400 }),
    remote,
    listen: options.listen === undefined ? undefined : parseAddress("--listen", options.listen),
    hosts: slots && Array.from({ length: machines }, (_, machine) => slots[machine % slots.length]),
    ssh: options.ssh,
    remoteCommand: options.remoteCommand,
  };
}
