/** Calling the workers, and noticing when one fails. */

import { JobError } from "../../runtime/errors.js";
import type { Watcher } from "../launcher.js";
import type { ClusterHooks } from "../types.js";
import type { Caller, ControlSocket, Listener } from "./control-socket.js";
import { errorOf, failureOf, MEMORY_SUSPECTED } from "./failure.js";
import { MachineLostError } from "./lost.js";
import type { FileRequest, FromSupervisor, FromWorker, Generation, PeerAddress, ToWorker } from "./messages.js";

/** Milliseconds. A death breaks links too, and is the better thing to report if word of it comes in this time. */
const WAIT_FOR_CAUSE = 1500;
/** Seconds for a process to start and connect. 256 of them on 2 cores took 90. */
const START_SECONDS = 300;

interface Pending {
  machine: number;
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

/** One generation of workers, as the coordinator sees it: the calls to them, and the first thing that went wrong. */
export class WorkerGroup implements Listener, Watcher {
  private readonly ended: Promise<never>;
  /** Boxed, since an abort's reason can be anything. */
  outcome: { error: unknown } | undefined;
  /** A failure that leaves the workers alive. Calls reject with it until `settle`. */
  interruption: { error: unknown } | undefined;
  /** The most threads that a worker on another host has said it has. */
  threads = 1;
  private rejectEnded!: (error: unknown) => void;
  private readonly callers: Caller[] = [];
  private readonly machineOf = new Map<Caller, number>();
  private readonly addresses = new Map<number, PeerAddress>();
  private onAllListening: (() => void) | undefined;
  private readonly pending = new Map<number, Pending>();
  private calls = 0;
  private connected = false;
  private suspicion: NodeJS.Timeout | undefined;

  constructor(
    private readonly generation: Generation,
    private readonly controlSocket: ControlSocket,
    private readonly hooks: ClusterHooks,
  ) {
    this.ended = new Promise((_, reject) => {
      this.rejectEnded = reject;
    });
    this.ended.catch(() => {});
    controlSocket.listeners.add(this);
  }

  private get processes(): number {
    return this.generation.inproc ? 1 : this.generation.machines;
  }

  /** Whether every worker is waiting for a call. */
  get idle(): boolean {
    return this.connected && !this.calling && !this.outcome && !this.interruption;
  }

  get calling(): boolean {
    return this.pending.size > 0;
  }

  /** Waits for the launched workers, and has them connect to each other. */
  async assemble(): Promise<void> {
    const machines = Array.from({ length: this.processes }, (_, machine) => machine);
    const overdue = setTimeout(() => {
      const late = machines.find((machine) => !this.addresses.has(machine)) ?? [...this.pending.values()][0].machine;
      this.lose(late, `it had not connected after ${START_SECONDS} s`);
    }, START_SECONDS * 1000);
    try {
      const listening = new Promise<void>((resolve) => {
        this.onAllListening = resolve;
        if (this.addresses.size === machines.length) resolve();
      });
      await Promise.race([listening, this.ended]);
      const peers = machines.map((machine) => this.addresses.get(machine) as PeerAddress);
      await Promise.all(machines.map((machine) => this.request(machine, (id) => ({ type: "connect", id, peers }))));
      this.connected = true;
    } finally {
      clearTimeout(overdue);
    }
  }

  call(machine: number, method: string, argument: unknown): Promise<unknown> {
    if (this.interruption) return Promise.reject(this.interruption.error);
    if (!this.generation.inproc) return this.request(machine, (id) => ({ type: "call", id, method, argument }));
    return this.request(0, (id) => ({ type: "call", id, method, argument, machine }));
  }

  private request(machine: number, messageFor: (id: number) => ToWorker): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.throwIfEnded();
      if (this.callers[machine] === undefined) throw new Error(`there is no machine ${machine}`);
      const id = this.calls++;
      this.send(machine, messageFor(id));
      this.pending.set(id, { machine, resolve, reject });
    });
  }

  throwIfEnded(): void {
    if (this.outcome) throw this.outcome.error;
  }

  lose(machine: number, cause: string): void {
    this.end(new MachineLostError(machine, cause));
  }

  /** Rejects every pending and later call, unless an earlier cause has. */
  end(error: unknown): void {
    if (this.outcome) return;
    this.outcome = { error };
    this.controlSocket.listeners.delete(this);
    clearTimeout(this.suspicion);
    this.rejectEnded(error);
    this.rejectPending(error);
  }

  /** As `end`, but `settle` can undo it. */
  interrupt(error: unknown): void {
    if (!this.connected) this.end(error);
    if (this.outcome || this.interruption) return;
    this.interruption = { error };
    this.rejectPending(error);
  }

  private rejectPending(error: unknown): void {
    for (const { reject } of this.pending.values()) reject(error);
    this.pending.clear();
  }

  /** Has the workers give up their calls. One that has not done so in time is lost. */
  async settle(seconds: number): Promise<void> {
    this.interrupt(new JobError("the call was interrupted"));
    const askAll = (type: "interrupt" | "renew"): Promise<unknown> =>
      Promise.all(
        Array.from({ length: this.processes }, (_, machine) => this.request(machine, (id) => ({ type, id }))),
      );
    const overdue = setTimeout(() => {
      this.lose([...this.pending.values()][0].machine, `it had not stopped after ${Math.round(seconds)} s`);
    }, seconds * 1000);
    await askAll("interrupt").finally(() => clearTimeout(overdue));
    await askAll("renew");
    this.interruption = undefined;
  }

  onMessage(caller: Caller, message: FromWorker | FromSupervisor): void {
    const machine = this.machineOf.get(caller);
    if (machine === undefined) {
      if (message.type === "hello" && message.generation === this.generation.number)
        this.greet(caller, message.machine);
      return;
    }
    const speaker = this.generation.inproc && "machine" in message ? (message.machine ?? machine) : machine;
    switch (message.type) {
      case "result":
        this.pending.get(message.id)?.resolve(message.value);
        this.pending.delete(message.id);
        break;
      case "event":
        if (!this.interruption) this.passOn(speaker, message.event);
        break;
      case "listening":
        this.threads = Math.max(this.threads, message.threads ?? 1);
        if (this.addresses.set(machine, message.address).size === this.processes) this.onAllListening?.();
        break;
      case "failed":
        if (message.inCall) this.interrupt(errorOf(speaker, message.failure));
        else this.end(errorOf(speaker, message.failure));
        break;
      case "broken":
        this.suspect(message.to, this.brokenLink(machine, message.to));
        break;
      case "file":
        void this.serve(machine, message.id, message.request);
        break;
    }
  }

  onUnreadable(caller: Caller, error: unknown): void {
    const machine = this.machineOf.get(caller);
    if (machine !== undefined) this.end(errorOf(machine, failureOf(error)));
  }

  private greet(caller: Caller, machine: number): void {
    if (!Number.isInteger(machine) || machine < 0 || machine >= this.generation.machines) return;
    if (this.callers[machine] !== undefined) return;
    this.callers[machine] = caller;
    this.machineOf.set(caller, machine);
  }

  private passOn(machine: number, event: unknown): void {
    try {
      this.hooks.onEvent(machine, event);
    } catch (error) {
      this.interrupt(error);
    }
  }

  private send(machine: number, message: ToWorker): void {
    void this.controlSocket.send(this.callers[machine], message).then((sent) => {
      if (!sent) this.suspect(machine, "its link to the coordinator broke");
    });
  }

  private suspect(machine: number, cause: string): void {
    if (!this.outcome) this.suspicion ??= setTimeout(() => this.lose(machine, cause), WAIT_FOR_CAUSE);
  }

  private brokenLink(from: number, to: number): string {
    const address = this.addresses.get(to) as PeerAddress;
    if (typeof address === "string") return `the link to it from machine ${from} broke, so ${MEMORY_SUSPECTED}`;
    if (this.connected) return `the link to it from machine ${from} was cut`;
    const { host = "the coordinator's host", port } = address;
    return `machine ${from} cannot reach it at ${host}, port ${port}. Check --advertise, --ports and the firewall`;
  }

  private async serve(machine: number, id: number, request: FileRequest): Promise<void> {
    const { answerFileRequest } = await import("../remote/remote-file.js");
    const answer = await answerFileRequest(request, (path) => this.hooks.mayServe(path));
    if (!this.outcome) this.send(machine, { type: "file", id, ...answer });
  }
}
