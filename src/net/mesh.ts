/** The sockets between machines. */
import type { Push } from "zeromq";
import type { Workspace } from "../runtime/workspace.js";
import { allToAll } from "./collectives.js";
import { lengthOf, seal, unseal } from "./envelope.js";
import { Mailbox } from "./mailbox.js";
import type { Incoming, Outgoing, Peers } from "./peers.js";
import { type Credentials, guard } from "./security.js";
import { bind, connect, type Place, receiving, sending, watchLink } from "./sockets.js";
import type { Ledger } from "./traffic.js";
import { receiveAll, zeromq } from "./zeromq.js";

export interface MeshOptions {
  self: number;
  machines: number;
  ledger: Ledger;
  workspace: Workspace;
  place: Place;
  /** Made anew for each set of workers, so that a straggler from an earlier one cannot get a message in. */
  credentials: Credentials;
  /** Seconds after which a silent link counts as cut. Absent within a host. */
  cutAfter?: number;
  onBroken(to: number): void;
  /** Something unreadable has arrived, or there was no memory for it. */
  onError(error: unknown): void;
}

/** `Peers` over ZeroMQ: one PULL socket for all that arrives, and a PUSH socket a peer. It lasts as long as its process. */
export class Mesh implements Peers {
  readonly self: number;
  readonly machines: number;
  readonly ledger: Ledger;
  readonly workspace: Workspace;
  /** Where this machine listens. */
  readonly endpoint: string;
  private readonly mailbox: Mailbox;
  private readonly links: { socket: Push; onBroken: () => void }[] = [];

  constructor(private readonly options: MeshOptions) {
    const { self, machines } = options;
    this.self = self;
    this.machines = machines;
    this.ledger = options.ledger;
    this.workspace = options.workspace;
    this.mailbox = new Mailbox(machines);
    const inbox = new (zeromq().library.Pull)(receiving());
    guard(inbox, options.credentials);
    this.endpoint = bind(inbox, options.place);
    receiveAll(inbox, (frames) => this.mailbox.deliver(unseal(frames, self, machines))).catch(options.onError);
  }

  /** Returns when every other machine has got through to this one, so no handshake waits on a computing thread. */
  async connect(endpoints: readonly string[]): Promise<void> {
    const { credentials, cutAfter } = this.options;
    endpoints.forEach((endpoint, to) => {
      if (to === this.self) return;
      const link = { socket: new (zeromq().library.Push)(sending()), onBroken: () => this.options.onBroken(to) };
      watchLink(link.socket, cutAfter, link.onBroken);
      connect(link.socket, endpoint, credentials);
      this.links[to] = link;
    });
    await allToAll(this, "ingress", () => undefined);
  }

  send(to: number, message: Outgoing): void {
    const link = this.links[to];
    if (!link) throw new Error(`machine ${this.self} cannot send to machine ${to}`);
    const frames = seal(this.self, message);
    this.ledger.count(message.kind, to, message.records, lengthOf(frames));
    link.socket.send(frames.length === 1 ? frames[0] : frames).catch(link.onBroken);
  }

  receive(from: number): Promise<Incoming> {
    return this.mailbox.receive(from);
  }

  takeTagged(wait: boolean): Promise<Incoming[]> {
    return this.mailbox.takeTagged(wait);
  }
}
