/**
 * A job's only machine, run in the coordinator's own process. That spares a small job a second Node.js and its sockets.
 * It is for the command line alone, since it computes on the caller's event loop.
 */
import { createRequire } from "node:module";
import { setImmediate as nextTurn } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { openLocalFile } from "../io/sources/local-file.js";
import { lengthOf } from "../net/envelope.js";
import { LocalNetwork } from "../net/local-peers.js";
import { pack } from "../net/parcel.js";
import { Ledger } from "../net/traffic.js";
import { cpuSeconds } from "../runtime/cpu-time.js";
import { JobError } from "../runtime/errors.js";
import type { Workspace } from "../runtime/workspace.js";
import { errorOf, failureOf } from "./control/failure.js";
import { InterruptiblePeers } from "./interruptible.js";
import type { Cluster, ClusterHooks, CreateService, Transport, WorkerContext } from "./types.js";

export class LoneMachine implements Cluster {
  readonly machines = 1;
  readonly inCoordinator = true;
  readonly ledger = new Ledger(1);
  private readonly context: WorkerContext & { peers: InterruptiblePeers };
  private readonly service: Record<string, (argument: unknown) => unknown>;
  private readonly calls = new Set<Promise<unknown>>();
  /** Why calls are refused, boxed since an abort's reason can be anything. */
  private stopped: { reason: unknown } | undefined;
  private readonly onAbort = (): void => this.interrupt(this.hooks.signal?.reason);

  constructor(
    readonly transport: Transport,
    readonly workspace: Workspace,
    service: URL,
    private readonly hooks: ClusterHooks,
  ) {
    const { createService } = createRequire(import.meta.url)(fileURLToPath(service)) as {
      createService: CreateService;
    };
    const peers = new InterruptiblePeers(new LocalNetwork(1, workspace).peers[0]);
    this.context = { peers, emit: (event) => hooks.onEvent(0, event), cpuSeconds, openFile: openLocalFile };
    this.service = createService(this.context) as LoneMachine["service"];
    hooks.signal?.addEventListener("abort", this.onAbort);
  }

  get threads(): number {
    return this.workspace.memory.team.threads;
  }

  /** Arguments and results count as the messages that they would be, so the report is that of any lone machine. */
  private async carryOut(method: string, argument: unknown): Promise<unknown> {
    // Signals and progress get their turn between calls.
    await nextTurn();
    if (this.stopped) throw this.stopped.reason;
    this.ledger.count("ingress", 0, 0, lengthOf(pack({ type: "call", method, argument })));
    try {
      const value = await this.service[method](argument);
      this.context.peers.ledger.count("output", 0, 0, lengthOf(pack({ type: "result", value })));
      return value;
    } catch (error) {
      this.stopped ??= { reason: errorOf(0, failureOf(error)) };
      throw this.stopped.reason;
    }
  }

  call(_machine: number, method: string, argument: unknown): Promise<unknown> {
    const call = this.carryOut(method, argument).finally(() => this.calls.delete(call));
    this.calls.add(call);
    return call;
  }

  interrupt(reason: unknown): void {
    this.stopped ??= { reason };
    this.context.peers.interrupt();
  }

  async settle(): Promise<void> {
    this.interrupt(new JobError("the call was interrupted"));
    await Promise.allSettled(this.calls);
    this.context.peers = await this.context.peers.renew();
    this.stopped = undefined;
  }

  unref(): void {}

  restart(): Promise<void> {
    return Promise.reject(new JobError("a machine in the command's own process cannot be restarted"));
  }

  async close(): Promise<void> {
    this.hooks.signal?.removeEventListener("abort", this.onAbort);
    this.interrupt(new JobError("the job was closed"));
    // Nothing waits for them: the command is about to end.
    void this.workspace.memory.team.close();
  }
}
