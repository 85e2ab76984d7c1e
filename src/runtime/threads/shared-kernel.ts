/** A kernel that any thread of a team can run, and the two ways to divide work among them. */
import type { Kernel, KernelCode, KernelSettings, Region } from "../wasm.js";
import type { Call, Task, Team } from "./team.js";

/** Nanoseconds for each, and their count. */
const SHORT_PARTS = { work: 1e5, most: 64 };

/**
 * Each thread has an instance of its own, so a task's function must keep nothing in globals for a later call.
 * It can import `thread`, its thread's number from 0, to find scratch arrays that stay in one core's cache.
 */
export class SharedKernel<Name extends string> {
  /** The main thread's instance. */
  readonly own: Kernel<Name>;
  private readonly calls = new Map<Name, Call>();
  private id = 0;
  private unfinished = new Set<Task>();

  constructor(
    private readonly team: Team,
    private readonly region: Region,
    private readonly code: KernelCode,
    private readonly settings?: KernelSettings,
    /** Whether the helpers keep it after `release`. Each time that one is sent a memory, it collects its garbage. */
    private readonly isKept = false,
  ) {
    this.own = region.kernel(code, settings);
  }

  /** As the team's, but 1 where the helpers cannot reach the memory. */
  partsFor(work: number, each?: number): number {
    return this.region.isShared ? this.team.partsFor(work, each) : 1;
  }

  /**
   * The same, but no part is long even for one thread. In the command's own process a kernel starts in the code of V8's
   * quick compiler, and only its next call gets the better code.
   */
  shortPartsFor(work: number): number {
    return Math.max(this.partsFor(work), Math.min(SHORT_PARTS.most, Math.ceil(work / SHORT_PARTS.work)));
  }

  private callOf(name: Name): Call {
    const { team, region } = this;
    if (this.id === 0) {
      team.check();
      this.id = team.newId();
      team.tell({ kernel: this.id, module: this.code.module(true), imports: region.importsOf(this.settings) });
    }
    const call = { id: team.newId(), own: this.own[name] };
    team.tell({ kernel: this.id, name, call: call.id });
    this.calls.set(name, call);
    return call;
  }

  /** Only where `partsFor` has given more than 1. */
  start(name: Name, numbers: number[]): Task {
    const task = this.team.start(this.calls.get(name) ?? this.callOf(name), numbers);
    this.unfinished.add(task);
    return task;
  }

  finish(task: Task): number {
    this.unfinished.delete(task);
    return this.team.finish(task);
  }

  /** Whether the calls of `inParts` can run side by side. */
  get isHelped(): boolean {
    return this.region.isShared && this.team.started > 1;
  }

  /** Makes `parts` calls, and returns the total of their results. */
  inParts(name: Name, parts: number, numbersOf: (part: number) => number[]): number {
    const tasks: Task[] = [];
    let total = 0;
    for (let part = 0; part < parts; part++) {
      if (parts > 1 && this.isHelped) tasks.push(this.start(name, numbersOf(part)));
      else total += this.own[name](...numbersOf(part));
    }
    for (const task of tasks) total += this.finish(task);
    return total;
  }

  /** Waits for the tasks that a failure or an interruption has left, so that their memory can be used again. */
  release(): void {
    for (const task of this.unfinished) this.finish(task);
    if (this.id === 0 || this.isKept) return;
    this.team.tell({ kernel: this.id, drop: true });
    this.calls.clear();
    this.id = 0;
  }
}

/**
 * For data that lies outside a kernel's memory. The main thread copies a piece into a free slot and starts its task,
 * and takes the results out in the same order, while helpers work on the pieces between. With one slot it does it all.
 */
export class Pipeline<Name extends string, Slot> {
  private readonly running: { task: Task; take(result: number): void }[] = [];
  private turn = 0;

  constructor(
    private readonly kernel: SharedKernel<Name>,
    private readonly slots: readonly Slot[],
  ) {}

  /** The slot to fill for the next `start`. */
  freeSlot(): Slot {
    if (this.running.length === this.slots.length) this.takeOldest();
    return this.slots[this.turn];
  }

  start(name: Name, numbers: number[], take: (result: number) => void): void {
    this.turn = (this.turn + 1) % this.slots.length;
    if (this.slots.length === 1) take(this.kernel.own[name](...numbers));
    else this.running.push({ task: this.kernel.start(name, numbers), take });
  }

  private takeOldest(): void {
    const [{ task, take }] = this.running.splice(0, 1);
    take(this.kernel.finish(task));
  }

  /** Takes all results that are still to come. */
  drain(): void {
    while (this.running.length > 0) this.takeOldest();
  }
}
