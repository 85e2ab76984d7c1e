/** Getting a job's workers from other hosts, by ssh or by waiting for them to join. */
import { setTimeout as sleep } from "node:timers/promises";
import { type Credentials, freshCredentials } from "../../net/security.js";
import { portOf, tcpEndpoint } from "../../net/sockets.js";
import type { Ledger } from "../../net/traffic.js";
import { receiveAll } from "../../net/zeromq.js";
import { InputError, JobError } from "../../runtime/errors.js";
import { ControlSocket } from "../control/control-socket.js";
import type { Generation } from "../control/messages.js";
import type { Launcher, Watcher } from "../launcher.js";
import type { Address, Settings } from "../options.js";
import { isLoopback, isWildcard, keyNeeded, resolveHost } from "./addresses.js";
import { readKeyFile } from "./keys.js";
import { Membership } from "./membership.js";
import { type SshFleet, startFleet } from "./ssh.js";

type Notify = (text: string) => void;

/** Milliseconds between looks at who has joined. */
const POLL = 20;
/** Milliseconds for dismissed workers to say that they have gone. */
const FAREWELL = 2000;
/** Milliseconds in which a notice is not followed by another of its kind. */
const QUIET = 1000;
const SLOW_START = 5000;

/** Gets computing processes from supervisors that join over TCP, whether a person, a scheduler or ssh started them. */
class RemoteLauncher implements Launcher {
  readonly machines: number;
  readonly peerMechanism: "curve" | "plain";
  private readonly controlSocket: ControlSocket;
  /** ZeroMQ closes a socket in the background, and its events end when it has. */
  private readonly portFreed: Promise<void>;
  private readonly membership: Membership;
  private current: { generation: number; watcher: Watcher } | undefined;
  private fleet: SshFleet | undefined;
  private lastStranger = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly settings: Settings,
    private readonly host: string,
    credentials: Credentials,
    ledger: Ledger,
    private readonly notify: Notify,
  ) {
    const { machines, listen, livenessTimeout } = settings;
    this.machines = machines;
    this.peerMechanism = credentials.mechanism === "curve" ? "curve" : "plain";
    const ports: Settings["ports"] = listen?.port ? [listen.port, listen.port] : settings.ports;
    this.controlSocket = new ControlSocket({ host, ports }, credentials, ledger, (address) =>
      this.noteStranger(`refused a worker at ${address}: its key is not this job's`),
    );
    this.portFreed = receiveAll(this.controlSocket.socket.events, ({ type }) => {
      if (type === "handshake:error:protocol") this.noteStranger("refused a worker: its --key is not this job's");
    });
    this.membership = new Membership(machines, this.controlSocket, livenessTimeout, {
      onNotice: notify,
      onLost: (machine, cause, generation = this.current?.generation) => {
        if (generation === this.current?.generation) this.current?.watcher.lose(machine, cause);
      },
    });
  }

  async prepare(): Promise<ControlSocket> {
    if (this.fleet) {
      await this.dismiss(true, "it is starting again with new workers");
    } else {
      this.membership.tellAll({ type: "halt" });
    }
    return this.controlSocket;
  }

  async launch(generation: Generation, watcher: Watcher): Promise<void> {
    const { hosts, ports, threads } = this.settings;
    this.current = { generation: generation.number, watcher };
    if (hosts) {
      this.fleet = await startFleet(hosts, this.listening, this.controlSocket.credentials, this.settings);
      // Once all are seated, it is the membership that knows which machine is lost.
      void this.fleet.firstEnded.then(
        (cause) => this.membership.vacancy >= 0 && watcher.lose(this.membership.vacancy, cause),
      );
    }
    await this.waitForSeats(watcher);
    if (this.fleet) this.fleet.relaying = true;
    const start = { generation, ports, threads, everyInterface: isWildcard(this.host), quiet: hosts !== undefined };
    for (let machine = 0; machine < this.machines; machine++) {
      const machinesOnHost = this.membership.machinesOnHostOf(machine);
      this.membership.tellMachine(machine, { type: "start", machine, machinesOnHost, ...start });
    }
  }

  /** A wait for events cannot doze. Without them, a worker with no key is still refused, but with no notice. */
  unref(): void {
    this.controlSocket.socket.events.close();
  }

  async close(busy: boolean, failure?: string): Promise<void> {
    await this.dismiss(busy, failure);
    this.membership.close();
    this.controlSocket.close();
    await this.portFreed;
  }

  private get listening(): Address {
    return { host: this.host, port: portOf(this.controlSocket.endpoint) };
  }

  private async waitForSeats(watcher: Watcher): Promise<void> {
    const { joinTimeout, advertise, hosts } = this.settings;
    const where = tcpEndpoint(advertise ?? this.host, this.listening.port);
    const began = performance.now();
    const count = (): string => `${this.membership.seated} of ${this.machines} workers have joined`;
    let told = "";
    // Workers that ssh starts need nothing from the user, unless they are slow.
    let nextNotice = hosts ? SLOW_START : 0;
    while (this.membership.vacancy >= 0) {
      const waited = performance.now() - began;
      if (waited > joinTimeout * 1000) {
        throw new JobError(`only ${count()} at ${where} after ${joinTimeout} s. --join-timeout allows longer`);
      }
      if (told !== count() && waited >= nextNotice) {
        told = count();
        nextNotice = waited + QUIET;
        this.notify(`${told}. Waiting at ${where} for up to ${Math.ceil(joinTimeout - waited / 1000)} s`);
      }
      await sleep(POLL);
      watcher.throwIfEnded();
    }
  }

  private async dismiss(busy: boolean, failure?: string): Promise<void> {
    const { fleet, membership } = this;
    if (fleet) fleet.relaying = false;
    membership.tellAll({ type: "dismissed", busy, failure });
    const deadline = performance.now() + FAREWELL;
    while (!(membership.empty && (fleet?.ended() ?? true)) && performance.now() < deadline) await sleep(POLL);
    membership.clear();
    await fleet?.kill();
    this.fleet = undefined;
  }

  private noteStranger(text: string): void {
    if (performance.now() - this.lastStranger < QUIET) return;
    this.lastStranger = performance.now();
    this.notify(text);
  }
}

async function credentialsFor(settings: Settings, host: string, notify: Notify): Promise<Credentials> {
  if (settings.key !== undefined) return readKeyFile(settings.key, notify);
  if (settings.insecure) return { mechanism: "none" };
  if (settings.hosts) return freshCredentials("curve");
  if (!isLoopback(host)) throw keyNeeded(host);
  notify("without --key, any user of this host can join the job");
  return { mechanism: "none" };
}

export async function openRemoteLauncher(settings: Settings, ledger: Ledger, notify: Notify): Promise<Launcher> {
  const name = settings.listen?.host ?? "0.0.0.0";
  const host = await resolveHost(name);
  if (host === undefined) throw new InputError(`--listen names the host "${name}", which is unknown`);
  return new RemoteLauncher(settings, host, await credentialsFor(settings, host, notify), ledger, notify);
}
