/** Who has joined a job across hosts, and who is still alive. */
import type { Caller, ControlSocket, Listener } from "../control/control-socket.js";
import type { FromSupervisor, FromWorker, ToSupervisor } from "../control/messages.js";
import { packageVersion } from "../installation.js";

const PING_MILLISECONDS = 250;

/** A supervisor that has joined: the process of `gasworks worker`, which never computes and so always answers. */
interface Member {
  caller: Caller;
  host: string;
  /** Pings since it last spoke. Unlike a clock, this stands still while the coordinator itself is busy. */
  unanswered: number;
}

export interface MembershipEvents {
  onNotice(text: string): void;
  /** The machine's supervisor is gone, or, with `generation`, only the computing process that it started for that. */
  onLost(machine: number, cause: string, generation?: number): void;
}

/** Whatever another host says of itself, fit for a terminal. */
function printable(text: unknown): string {
  return String(text)
    .replace(/[^\x20-\x7e]/g, "?")
    .slice(0, 100);
}

/**
 * Gives each joining supervisor a machine's seat, and frees the seats of those that die or fall silent. Those
 * who find no seat wait as spares: a scheduler may start a replacement before the loss is noticed here.
 */
export class Membership implements Listener {
  /** Seated or spare, in the order of joining. */
  private readonly members = new Map<Caller, Member>();
  private readonly seats: (Member | undefined)[];
  private readonly version = packageVersion();
  private readonly pinger = setInterval(() => this.ping(), PING_MILLISECONDS).unref();

  constructor(
    machines: number,
    private readonly controlSocket: ControlSocket,
    private readonly livenessTimeout: number,
    private readonly events: MembershipEvents,
  ) {
    this.seats = new Array(machines).fill(undefined);
    controlSocket.listeners.add(this);
  }

  get seated(): number {
    return this.seats.filter(Boolean).length;
  }

  /** The first machine that has no supervisor, or −1. */
  get vacancy(): number {
    return this.seats.indexOf(undefined);
  }

  get empty(): boolean {
    return this.members.size === 0;
  }

  /** How many of the seated supervisors, this machine's too, are on its host. */
  machinesOnHostOf(machine: number): number {
    return this.seats.filter((member) => member?.host === this.seats[machine]?.host).length;
  }

  tellMachine(machine: number, message: ToSupervisor): void {
    this.tell(this.seats[machine] as Member, message);
  }

  tellAll(message: ToSupervisor): void {
    for (const member of this.members.values()) this.tell(member, message);
  }

  /** Forgets every member. */
  clear(): void {
    this.members.clear();
    this.seats.fill(undefined);
  }

  close(): void {
    clearInterval(this.pinger);
    this.controlSocket.listeners.delete(this);
  }

  onMessage(caller: Caller, message: FromWorker | FromSupervisor): void {
    const member = this.members.get(caller);
    if (!member) {
      if (message.type === "join") this.admit(caller, printable(message.host), printable(message.version));
      return;
    }
    member.unanswered = 0;
    if (message.type === "leave") this.remove(member, `the worker on ${member.host} has left`);
    if (message.type === "lost" && this.seats.includes(member)) {
      this.events.onLost(this.seats.indexOf(member), `on ${member.host}, ${message.cause}`, message.generation);
    }
  }

  /** Nothing depends on a stranger's message, and a member that only garbles falls silent. */
  onUnreadable(): void {}

  private tell(member: Member, message: ToSupervisor): void {
    void this.controlSocket.send(member.caller, message).then((sent) => {
      if (!sent) this.remove(member, `the worker on ${member.host} has died or lost its connection`);
    });
  }

  private admit(caller: Caller, host: string, version: string): void {
    if (version !== this.version) {
      const reason = `the worker runs gasworks ${version} and the coordinator ${this.version}`;
      this.events.onNotice(`refused a worker on ${host}: ${reason}`);
      void this.controlSocket.send(caller, { type: "refused", reason });
      return;
    }
    const member = { caller, host, unanswered: 0 };
    const spare = this.vacancy < 0;
    this.members.set(caller, member);
    this.tell(member, { type: "admitted", spare, livenessTimeout: this.livenessTimeout });
    if (!spare) this.seats[this.vacancy] = member;
  }

  private ping(): void {
    for (const member of this.members.values()) {
      if (member.unanswered++ * PING_MILLISECONDS <= this.livenessTimeout * 1000) {
        this.tell(member, { type: "ping" });
        continue;
      }
      const cause = `nothing was heard from ${member.host} for ${this.livenessTimeout} s: it is stopped or cut off`;
      // It may yet wake, and must then leave.
      this.tell(member, { type: "dismissed", busy: true, failure: cause });
      this.remove(member, cause);
    }
  }

  private remove(member: Member, cause: string): void {
    this.members.delete(member.caller);
    const machine = this.seats.indexOf(member);
    if (machine < 0) return;
    this.seats[machine] = [...this.members.values()].find((other) => !this.seats.includes(other));
    this.events.onLost(machine, cause);
  }
}
