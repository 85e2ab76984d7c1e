/**
 * Keeps the machines on one path through the program. Every message is stamped with the call that it belongs to, in a
 * byte that its envelope has anyway. A machine that is sent another stamp than its own stops them all. So does
 * one whose program refuses the graph, and that leaves no message behind, so the machines can run another.
 */
import { crc32 } from "node:zlib";
import type { RunPeers } from "../../exchange/links.js";
import { allReduce, sendToAll } from "../../net/collectives.js";
import { EMPTY, FIRST_STAMP, type Incoming, type Outgoing, type Peers } from "../../net/peers.js";
import { InputError, JobError } from "../../runtime/errors.js";

const CALLS = [
  "return",
  "reduce",
  "read",
  "iterate",
  "relax",
  "wave.run",
  "wave.start",
  "wave.advance",
  "tally",
  "sumByLabel",
  "lookUp",
  "sumAmongNeighbours",
  "unite",
  "undirected",
  "contract",
  "expand",
  "updateEdges",
  "reduceEdges",
  "subgraph",
  "attribute",
  "collect",
  "onOneMachine",
  "triangles",
  "bestMatches",
  "onEachMachine",
] as const;

/** A call of the program that all machines must make, and those of its arguments that all must give alike. */
export type Call = [name: (typeof CALLS)[number], detail?: string];

/** Stamps a machine's account of where it is, once the paths are known to have parted. */
const PARTED = FIRST_STAMP;
/** Each kind of call has this many stamps, which the calls so far choose among. */
const VARIANTS = Math.floor((254 - PARTED) / CALLS.length);
/** Goes before the account, to reach a machine that is reading tagged messages alone. */
const STOP = 12;
/** Begins an account that is a refusal. */
const REFUSAL = "refused: ";
/** How long a job's only machine may compute before it looks for a cancellation. */
const YIELD_MS = 50;

export class Lockstep implements RunPeers {
  readonly self: number;
  readonly machines: number;
  readonly ledger: Peers["ledger"];
  readonly workspace: Peers["workspace"];
  mustCheckIn = false;
  private yielded = performance.now();
  private calls = 0;
  private call: Call = ["return"];
  /** A checksum of all calls so far. */
  private history = 0;
  private stamp = PARTED + 1;
  /** Set once all machines have stopped for it, with no message left on its way. */
  refusal: string | undefined;

  /** Only a program that is `doubted` pays for checking in. */
  constructor(
    private readonly peers: Peers,
    private readonly doubted: boolean,
  ) {
    ({ self: this.self, machines: this.machines, ledger: this.ledger, workspace: this.workspace } = peers);
  }

  enter(call: Call): void {
    this.calls++;
    this.mustCheckIn = this.doubted;
    this.call = call;
    this.history = crc32(call.join(), this.history);
    this.stamp = PARTED + 1 + CALLS.indexOf(call[0]) * VARIANTS + (this.history % VARIANTS);
  }

  /** A job's only machine never waits for a message, so it must let the event loop turn now and then. */
  get mustYield(): boolean {
    return this.machines === 1 && performance.now() - this.yielded > YIELD_MS;
  }

  /** Throws if the run has been interrupted. With one machine there is no message to take. */
  async yield(): Promise<void> {
    await this.peers.takeTagged(false);
    this.yielded = performance.now();
  }

  /** Returns when every machine's program has returned, after the same calls. */
  async finish(columns: readonly string[]): Promise<void> {
    this.enter(["return", columns.length > 0 ? `the columns ${columns.join(", ")}` : "no columns"]);
    await this.checkIn();
  }

  async checkIn(): Promise<void> {
    this.mustCheckIn = false;
    const [most, least] = await allReduce(this, "output", [this.history, -this.history], Math.max);
    if (most !== -least) await this.part();
  }

  send(to: number, message: Outgoing): void {
    this.peers.send(to, message.tag ? message : { ...message, tag: this.stamp });
  }

  async receive(from: number): Promise<Incoming> {
    const message = await this.peers.receive(from);
    return message.tag === this.stamp ? message : this.part(message);
  }

  async takeTagged(wait: boolean): Promise<Incoming[]> {
    const messages = await this.peers.takeTagged(wait);
    return messages.some(({ tag }) => tag === STOP) ? this.part() : messages;
  }

  /** Stops all machines, and returns the refusal of the first that has one. The others throw it. */
  async refuse(message: string): Promise<string> {
    await this.swapAccounts(REFUSAL + message);
    return this.refusal as string;
  }

  private whereabouts(): string {
    const [name, detail] = this.call;
    const calls = `${this.calls - 1} call${this.calls === 2 ? "" : "s"}`;
    if (name === "return") return `returned ${detail} after ${calls}`;
    return `called ${name}${detail ? ` (${detail})` : ""} after ${calls}`;
  }

  /** Every call has machine 0 hear from all and all from machine 0, so each other machine soon comes here too. */
  private async swapAccounts(account: string, first?: Incoming): Promise<Map<string, number[]>> {
    const body = Buffer.from(account);
    this.stamp = STOP;
    sendToAll(this, "output", () => ({ body: EMPTY, records: 0 }));
    this.stamp = PARTED;
    sendToAll(this, "output", () => ({ body, records: 0 }));
    const groups = new Map<string, number[]>();
    for (let from = 0; from < this.machines; from++) {
      let message = from === this.self ? { tag: PARTED, body } : first?.from === from ? first : undefined;
      while (message?.tag !== PARTED) message = await this.peers.receive(from);
      const text = Buffer.from(message.body).toString();
      groups.set(text, [...(groups.get(text) ?? []), from]);
    }
    await this.peers.takeTagged(false);
    this.refusal = [...groups.keys()].find((text) => text.startsWith(REFUSAL))?.slice(REFUSAL.length);
    return groups;
  }

  private async part(first?: Incoming): Promise<never> {
    const groups = await this.swapAccounts(this.whereabouts(), first);
    if (this.refusal !== undefined) throw new InputError(this.refusal);
    const accounts = [...groups].map(([text, all]) => `machine${all.length > 1 ? "s" : ""} ${all.join(", ")} ${text}`);
    throw new JobError(
      `the machines made different calls on the graph: ${accounts.join("; ")}${groups.size > 1 ? "" : " that differed"}. ` +
        "A program's control flow may depend only on its options and on what the graph's methods return",
    );
  }
}
