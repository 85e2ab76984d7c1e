/** The process of `gasworks worker`, on a host that has joined a job. */
import { hostname } from "node:os";
import type { Dealer, EventType } from "zeromq";
import { pack, unpack } from "../../net/parcel.js";
import type { Credentials } from "../../net/security.js";
import { connect, receiving, sending, watchLink } from "../../net/sockets.js";
import { receiveAll, zeromq } from "../../net/zeromq.js";
import { InputError, JobError, messageOf } from "../../runtime/errors.js";
import type { Assignment, FromSupervisor, Start, ToSupervisor } from "../control/messages.js";
import { packageVersion } from "../installation.js";
import { checkOpenFileLimit } from "../local/host-limits.js";
import { startReaper } from "../local/reaper.js";
import { coresOfJoined, teamSize } from "../local/threads.js";
import { startWorker, type WorkerProcess } from "../local/worker-process.js";

/** A coordinator with other keys cannot read the greeting, so all that it can do is hang up. Once may be chance. */
const HANG_UPS = 3;
/** Milliseconds for the last message to leave. */
const LINGER = 200;

export interface Post {
  /** The coordinator's endpoint. */
  coordinator: string;
  credentials: Credentials;
  /** It counts for more than what the job asks for. */
  threads?: number;
  /** Where a computing process is to listen, and what it is to call itself. */
  locate(start: Start): Promise<Pick<Assignment, "place" | "remote">>;
  notify(text: string): void;
}

/** Holds a seat in a job and runs a computing process for each generation. It never computes, so it always answers. */
export class Supervisor {
  /** Settles when the job is over for this worker, and nothing of it is left. */
  readonly done: Promise<void>;
  admitted = false;
  private settle!: (outcome: Promise<void>) => void;
  private ending = false;
  private readonly link = new (zeromq().library.Dealer)({
    ...sending(),
    ...receiving(),
    linger: LINGER,
    connectTimeout: 3000,
  });
  private sentinel: Dealer | undefined;
  private readonly reaper = startReaper();
  private worker: WorkerProcess | undefined;
  /** Starts and stops of the computing process, one after another. */
  private changes: Promise<void> = Promise.resolve();
  private hangUps = 0;

  constructor(private readonly post: Post) {
    this.done = new Promise((resolve) => {
      this.settle = resolve;
    });
    const fail = (error: unknown): void => this.end({ error });
    receiveAll(this.link.events, ({ type }) => this.onEvent(type)).catch(fail);
    receiveAll(this.link, (frames) => this.onMessage(unpack(frames) as ToSupervisor)).catch(fail);
    connect(this.link, post.coordinator, post.credentials);
  }

  end(failure?: { error: unknown }, busy = true): void {
    if (this.ending) return;
    this.ending = true;
    const leave = async (): Promise<void> => {
      await this.worker?.stop(busy);
      this.tell({ type: "leave" });
      this.link.close();
      this.sentinel?.close();
      await this.reaper.close();
      if (failure) throw failure.error;
    };
    this.settle(this.changes.then(leave));
  }

  private tell(message: FromSupervisor): void {
    // A broken link is reported by its event.
    if (!this.link.closed) this.link.send(pack(message)).catch(() => {});
  }

  private onEvent(type: EventType): void {
    if (this.admitted) {
      if (type === "disconnect") this.loseCoordinator();
    } else if (type === "handshake") {
      this.hangUps = 0;
      this.tell({ type: "join", version: packageVersion(), host: hostname() });
    } else if (
      /^handshake:error:(auth|protocol)/.test(type) ||
      (type === "disconnect" && ++this.hangUps === HANG_UPS)
    ) {
      const keyed = this.post.credentials.mechanism === "curve";
      this.refused(keyed ? "its --key is not the job's" : "the job needs its --key");
    }
  }

  private onMessage(message: ToSupervisor): void {
    if (this.ending) return;
    switch (message.type) {
      case "ping":
        this.tell({ type: "pong" });
        break;
      case "refused":
        this.refused(message.reason);
        break;
      case "admitted":
        this.admitted = true;
        this.watchCoordinator(message.livenessTimeout);
        if (message.spare) this.post.notify("the job has all its workers: waiting as a spare");
        break;
      case "start":
      case "halt":
        this.changes = this.changes.then(() => this.replaceWorker(message)).catch((error) => this.end({ error }));
        break;
      case "dismissed": {
        const { failure, busy } = message;
        this.end(failure === undefined ? undefined : { error: new JobError(`the job has ended: ${failure}`) }, busy);
        break;
      }
    }
  }

  /** On a connection of its own, since the job's timeout is not known when the first is made. */
  private watchCoordinator(seconds: number): void {
    this.sentinel = new (zeromq().library.Dealer)(sending());
    watchLink(this.sentinel, seconds, () => this.loseCoordinator());
    connect(this.sentinel, this.post.coordinator, this.post.credentials);
  }

  private async replaceWorker(order: Start | { type: "halt" }): Promise<void> {
    await this.worker?.stop(true);
    if (order.type === "halt") return;
    const { generation, machine } = order;
    const { coordinator, credentials } = this.post;
    const team = teamSize(coresOfJoined(order.machinesOnHost), this.post.threads ?? order.threads);
    const assignment = { ...generation, machine, coordinator, credentials, team, ...(await this.post.locate(order)) };
    const lose = (cause: string): void => this.tell({ type: "lost", generation: generation.number, cause });
    try {
      checkOpenFileLimit(generation.machines, "worker");
    } catch (error) {
      this.end({ error });
      return lose(messageOf(error));
    }
    this.worker = startWorker(assignment, this.reaper, lose);
    if (!order.quiet) this.post.notify(`working as machine ${machine} of ${generation.machines}`);
  }

  private refused(reason: string): void {
    this.end({ error: new InputError(`${this.post.coordinator} refused this worker: ${reason}`) });
  }

  private loseCoordinator(): void {
    this.end({ error: new JobError(`the coordinator at ${this.post.coordinator} has died or is cut off`) });
  }
}
