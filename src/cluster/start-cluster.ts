/** Starts a job's workers and keeps the handle on them. */

import { freshCredentials } from "../net/security.js";
import { Ledger } from "../net/traffic.js";
import { JobError, messageOf } from "../runtime/errors.js";
import { Workspace } from "../runtime/workspace.js";
import { MachineLostError } from "./control/lost.js";
import type { Generation } from "./control/messages.js";
import { WorkerGroup } from "./control/worker-group.js";
import { nameInPackage } from "./installation.js";
import type { Launcher } from "./launcher.js";
import { checkOpenFileLimit } from "./local/host-limits.js";
import { LocalLauncher } from "./local/local-launcher.js";
import { coresOfChild, teamSize } from "./local/threads.js";
import { LoneMachine } from "./lone-machine.js";
import { checkClusterOptions, LOCAL_TRANSPORT } from "./options.js";
import { mayUseOwnProcess } from "./spare-processes.js";
import type { Cluster, ClusterHooks, ClusterOptions, Transport } from "./types.js";

class RunningCluster implements Cluster {
  readonly machines: number;
  private group: WorkerGroup | undefined;
  private generations = 0;
  private starting: Promise<void> = Promise.resolve();
  private starts = 0;
  private mayRest = false;
  private closed: { reason: unknown; done: Promise<void> } | undefined;
  private readonly onAbort = (): void => void this.end(this.hooks.signal?.reason);

  constructor(
    private readonly launcher: Launcher,
    readonly ledger: Ledger,
    readonly transport: Transport,
    /** It has the threads of a machine on this host, which waits while the coordinator writes its results. */
    readonly workspace: Workspace,
    private readonly job: Pick<Generation, "service" | "livenessTimeout" | "inproc">,
    private readonly hooks: ClusterHooks,
  ) {
    this.machines = launcher.machines;
    hooks.signal?.addEventListener("abort", this.onAbort);
  }

  get threads(): number {
    return Math.max(this.workspace.memory.team.threads, this.group?.threads ?? 1);
  }

  call(machine: number, method: string, argument: unknown): Promise<unknown> {
    return (this.group as WorkerGroup).call(machine, method, argument);
  }

  interrupt(reason: unknown): void {
    this.group?.interrupt(reason);
  }

  settle(seconds: number): Promise<void> {
    return (this.group as WorkerGroup).settle(seconds);
  }

  unref(): void {
    this.mayRest = true;
    this.launcher.unref?.();
  }

  restart(): Promise<void> {
    this.group?.end(new JobError("the workers were restarted"));
    this.starts++;
    const start = (): Promise<void> => this.startGeneration().finally(() => this.starts--);
    this.starting = this.starting.then(start, start);
    return this.starting;
  }

  close(): Promise<void> {
    return this.end(new JobError("the job was closed"), true);
  }

  private async startGeneration(): Promise<void> {
    const { launcher, machines } = this;
    this.throwIfClosed();
    const controlSocket = await launcher.prepare();
    this.throwIfClosed();
    controlSocket.resting = (): boolean => this.mayRest && this.starts === 0 && !this.closed && !this.group?.calling;
    const peerCredentials = freshCredentials(launcher.peerMechanism);
    const generation = { ...this.job, number: this.generations++, machines, peerCredentials };
    const group = new WorkerGroup(generation, controlSocket, this.hooks);
    this.group = group;
    try {
      await launcher.launch(generation, group);
      await group.assemble();
    } catch (error) {
      group.end(error);
      throw error;
    }
    launcher.connected?.();
  }

  private throwIfClosed(): void {
    this.hooks.signal?.throwIfAborted();
    if (this.closed) throw this.closed.reason;
  }

  private end(reason: unknown, orderly = false): Promise<void> {
    if (this.closed) return this.closed.done;
    this.hooks.signal?.removeEventListener("abort", this.onAbort);
    const busy = !this.group?.idle;
    const cause = this.group?.interruption ?? this.group?.outcome;
    const failed = cause && messageOf(cause.error);
    const failure = failed ?? (orderly && !busy ? undefined : "it was interrupted");
    this.group?.end(reason);
    const close = async (): Promise<void> => {
      await Promise.all([this.launcher.close(busy, failure), this.workspace.memory.team.close()]);
    };
    this.closed = { reason, done: this.starting.then(close, close) };
    return this.closed.done;
  }
}

/** Resolves when every worker has loaded `service`, a module of this package, and reached every other. */
export async function startCluster(options: ClusterOptions, service: URL, hooks: ClusterHooks): Promise<Cluster> {
  hooks.signal?.throwIfAborted();
  const settings = checkClusterOptions(options);
  const team = settings.remote ? teamSize(1) : teamSize(coresOfChild(settings.machines), settings.threads);
  const workspace = new Workspace(team);
  if (settings.machines === 1 && !settings.remote && mayUseOwnProcess())
    return new LoneMachine(settings.transport, workspace, service, hooks);
  const inproc = settings.transport === "inproc";
  const local = inproc ? "inproc" : "worker";
  checkOpenFileLimit(settings.machines, settings.hosts ? "ssh" : settings.remote ? "listener" : local);
  const job = { service: nameInPackage(service), livenessTimeout: settings.livenessTimeout, ...(inproc && { inproc }) };
  const ledger = new Ledger(settings.machines);
  const launcher = settings.remote
    ? await (await import("./remote/remote-launcher.js")).openRemoteLauncher(settings, ledger, hooks.onNotice)
    : new LocalLauncher(settings.machines, inproc ? LOCAL_TRANSPORT : settings.transport, ledger, team);
  const cluster = new RunningCluster(launcher, ledger, settings.transport, workspace, job, hooks);
  try {
    await cluster.restart();
  } catch (error) {
    // Closing would dismiss workers that nobody here can start again. The first call reports the loss instead.
    if (error instanceof MachineLostError && settings.remote && !settings.hosts) return cluster;
    await cluster.close();
    throw error;
  }
  return cluster;
}
