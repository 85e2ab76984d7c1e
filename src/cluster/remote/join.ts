/** What `gasworks worker --join` does. */
import { setTimeout as sleep } from "node:timers/promises";
import type { Credentials } from "../../net/security.js";
import { JobError } from "../../runtime/errors.js";
import type { Assignment, Start } from "../control/messages.js";
import { checkThreads } from "../local/threads.js";
import { checkNetworkOptions, type NetworkSettings, parseAddress } from "../options.js";
import type { JoinOptions } from "../types.js";
import { addressTowards, isLoopback, keyNeeded, resolveHost } from "./addresses.js";
import { readKeyFile } from "./keys.js";

/** Milliseconds between tries at a name, which a scheduler may not have published yet. */
const LOOKUP_PAUSE = 500;

function mayLeaveLoopback({ key, insecure }: NetworkSettings): boolean {
  return key !== undefined || insecure === true;
}

async function locate(
  coordinatorHost: string,
  settings: NetworkSettings,
  start: Start,
): Promise<Pick<Assignment, "place" | "remote">> {
  const ports = settings.ports ?? start.ports;
  const advertise = settings.advertise ?? (await addressTowards(coordinatorHost));
  if (advertise === undefined) throw new JobError("this host's own address is unknown: give --advertise");
  const everywhere = { host: advertise.includes(":") ? "::" : "0.0.0.0", ports };
  if (settings.advertise !== undefined && !isLoopback(advertise)) {
    // The name may be a router's or a proxy's, and belong to no interface here.
    return { place: everywhere, remote: { advertise, coordinatorHost } };
  }
  if (settings.advertise === undefined && isLoopback(advertise) && start.everyInterface && mayLeaveLoopback(settings)) {
    // This is the coordinator's host, whose own name often leads to the loopback. Other hosts know a better one.
    return { place: everywhere, remote: { coordinatorHost } };
  }
  const host = advertise === "localhost" ? "127.0.0.1" : advertise;
  return { place: { host, ports }, remote: { advertise: host, coordinatorHost } };
}

/**
 * Works for the job at `tcp://HOST:PORT` until it ends, first waiting for it to begin if need be.
 * Rejects with an `InputError` if the job refuses this worker, and with a `JobError` if it fails or never answers.
 */
export async function joinJob(address: string, options: JoinOptions = {}): Promise<void> {
  const { signal, onNotice: notify = () => {} } = options;
  const { host: name, port } = parseAddress("--join", address);
  const settings = checkNetworkOptions(options);
  const threads = checkThreads(options.threads);
  const deadline = performance.now() + settings.joinTimeout * 1000;
  const gaveUp = (why: string): JobError =>
    new JobError(`${why} within ${settings.joinTimeout} s. --join-timeout allows longer`);

  let host = await resolveHost(name);
  const beyond = [host ?? name, settings.advertise].find((place) => place !== undefined && !isLoopback(place));
  if (beyond && !mayLeaveLoopback(settings)) throw keyNeeded(beyond);
  const credentials: Credentials =
    settings.key === undefined ? { mechanism: "none" } : await readKeyFile(settings.key, notify);
  for (; host === undefined; host = await resolveHost(name)) {
    signal?.throwIfAborted();
    if (performance.now() > deadline) throw gaveUp(`no host named "${name}" was found`);
    await sleep(LOOKUP_PAUSE);
  }
  const coordinatorHost = host;

  // Loaded here so that importing the library does not load ZeroMQ.
  const [{ Supervisor }, { tcpEndpoint }] = await Promise.all([
    import("./supervisor.js"),
    import("../../net/sockets.js"),
  ]);
  signal?.throwIfAborted();
  const supervisor = new Supervisor({
    coordinator: tcpEndpoint(coordinatorHost, port),
    credentials,
    threads,
    locate: (start) => locate(coordinatorHost, settings, start),
    notify,
  });
  const onAbort = (): void => supervisor.end({ error: signal?.reason });
  signal?.addEventListener("abort", onAbort);
  const overdue = setTimeout(() => {
    if (!supervisor.admitted) supervisor.end({ error: gaveUp(`no job answered at ${address}`) });
  }, deadline - performance.now());
  try {
    await supervisor.done;
  } finally {
    clearTimeout(overdue);
    signal?.removeEventListener("abort", onAbort);
  }
}
