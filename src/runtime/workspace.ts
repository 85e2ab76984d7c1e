/**
 * What a process keeps between calls, apart from its graphs: its threads, its kernels' memory and its compiled loops.
 * It also watches the garbage. Machines that run in one process may share one.
 */
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { LoopCopies } from "./hot-loops.js";
import { MachineMemory } from "./memory.js";
import { Team, type TeamSize } from "./threads/team.js";

/** A full collection takes about ten milliseconds, and one of the young generation about one. */
const WORTH_COLLECTING = { growth: 12 * 2 ** 20, messages: 6 * 2 ** 20 };
/** A process that is smaller than this has no garbage that matters. */
const SMALL_PROCESS_BYTES = 144 * 2 ** 20;

export class Workspace {
  readonly memory: MachineMemory;
  readonly loops = new LoopCopies();
  /** The leases that the kernels for messages keep. Leasing for each would cost more than packing a short one. */
  readonly kept = new Map<object, unknown>();
  /** The bytes of arrays at the last full collection, and the bytes of messages since the last of any kind. */
  private external = 0;
  private messageBytes = 0;
  private collect = globalThis.gc as ((options?: { type: string }) => void) | undefined;

  /** Without a `size`, it has one thread. */
  constructor(size?: TeamSize) {
    this.memory = new MachineMemory(new Team(size));
  }

  collectGarbage(type: "major" | "minor" = "major"): void {
    // A worker starts with the flag, and the command's own process without.
    if (!this.collect) setFlagsFromString("--expose-gc");
    this.collect ??= runInNewContext("gc");
    if (type === "major") this.collect?.();
    // Dead arrays are freed on another thread, and only the next collection waits for that.
    this.collect?.({ type: "minor" });
    this.messageBytes = 0;
    if (type === "major") this.external = process.memoryUsage().external + this.memory.sharedBytes;
  }

  /**
   * Says that a stage has ended, and with it the use of its ordinary arrays. V8 frees those only at a collection, which
   * a loader that makes few objects hardly ever triggers, so its peak would be the sum of all its stages. Whether one is
   * worth its time is measured, by how much has been allocated since the last.
   */
  endStage(): void {
    const { rss, external: counted } = process.memoryUsage();
    const external = counted + this.memory.sharedBytes;
    this.external = Math.min(this.external, external);
    if (rss > SMALL_PROCESS_BYTES && external - this.external > WORTH_COLLECTING.growth) this.collectGarbage();
  }

  /** Says that messages of so many bytes have been read or sent. They die young. */
  dropMessages(bytes: number): void {
    this.messageBytes += bytes;
    if (this.messageBytes >= WORTH_COLLECTING.messages) this.collectGarbage("minor");
  }

  /** The same for the messages of an exchange, and for as much again that was sent. */
  dropExchange(received: readonly { body: Uint8Array }[]): void {
    let bytes = 0;
    for (const { body } of received) bytes += body.length;
    this.dropMessages(2 * bytes);
  }
}
