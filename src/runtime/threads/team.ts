/**
 * A machine's threads: its main thread, and helpers that run WebAssembly kernels on shared memory and nothing else.
 *
 * The main thread puts tasks, each one call of a kernel, on a board. Whichever thread is free takes the next, and so
 * does the main thread while it waits for a result. So nothing waits for a helper that is asleep or still starting.
 * Tasks that run together must give the same bits in any order, and however their work was divided.
 */
import { createRequire } from "node:module";
import type { MessagePort, Worker } from "node:worker_threads";
import { JobError } from "../errors.js";
import { Crowding } from "./crowding.js";
import { type Board, COUNTER, help, type Note, TASK } from "./helper.js";

/** Node's module is loaded with the first helper, which spares a small job a millisecond. */
const workerThreads = (): typeof import("node:worker_threads") => createRequire(import.meta.url)("node:worker_threads");

const PLACES = 1024;
/** About 0.2 ms, which is a few times what waking a thread takes. */
const SPINS = 12_000;
/** How often a sleeping main thread checks on its helpers. */
const WATCH_MS = 50;

/** Nanoseconds of one thread's work that pay for a task, for a pipeline, for a helper, and for one without a core. */
const PAYS_FOR = { task: 6e3, pipeline: 3e6, helper: 6e7, spareHelper: 1e9 };

export interface TeamSize {
  /** With the main thread. */
  threads: number;
  /** The cores that are this machine's own. */
  cores: number;
  /** Shares out even the least work, so that tests reach the helpers with small graphs. */
  eager?: boolean;
}

export interface Task {
  readonly number: number;
  /** Set once the task is known to be done. */
  result: number | undefined;
}

/** One function of a kernel, as the helpers know it and as the main thread calls it. */
export interface Call {
  id: number;
  own(...numbers: number[]): number;
}

export class Team {
  readonly threads: number;
  private readonly helpers: { worker: Worker; port: MessagePort }[] = [];
  private readonly paysFor: typeof PAYS_FOR;
  private readonly mostAwake: number;
  private mostHelpers: number;
  private board: Board | undefined;
  /** What lies at each place of the board. */
  private readonly posted: { task: Task; call: Call | undefined; numbers: number[] }[] = [];
  private readonly crowding = new Crowding();
  private queued = 0;
  /** The notes that a helper who starts later will need. */
  private notes: Note[] = [];
  private ids = 0;
  private failure: JobError | undefined;

  constructor(private readonly size: TeamSize = { threads: 1, cores: 1 }) {
    this.threads = size.threads;
    this.mostHelpers = size.threads - 1;
    this.mostAwake = Math.max(1, size.cores - 1);
    this.paysFor = size.eager ? { task: 0, pipeline: 0, helper: 0, spareHelper: 0 } : PAYS_FOR;
  }

  /** Whether a helper would start for so many nanoseconds of work. */
  wouldHelp(work: number): boolean {
    return this.mostHelpers > 0 && work >= this.paysFor.helper;
  }

  /** Says that so many nanoseconds of work are coming, and starts the helpers that it pays for. */
  expect(work: number): void {
    const { helper, spareHelper } = this.paysFor;
    const worth = Math.min(work / helper, Math.max(this.mostAwake, work / spareHelper));
    while (this.helpers.length + 1 <= Math.min(worth, this.mostHelpers)) this.startHelper();
  }

  /** How many threads should share a pipeline of so many nanoseconds of work. */
  threadsFor(work: number): number {
    return work < this.paysFor.pipeline ? 1 : this.available(work);
  }

  /** One more than the highest number of a thread that has started. It can rise at the next `expect` or `threadsFor`. */
  get started(): number {
    return this.helpers.length + 1;
  }

  private available(work: number): number {
    if (this.mostHelpers === 0) return 1;
    this.expect(work);
    return Math.min(1 + Math.min(this.helpers.length, this.mostAwake), this.tasksIn(work));
  }

  /** Into how many tasks to divide work that lies in shared memory: several for each thread, so that a slow one delays little. */
  partsFor(work: number, each = 4): number {
    const threads = this.available(work);
    if (threads === 1 || (work < this.paysFor.pipeline && this.crowding.isCrowded())) return 1;
    return Math.min(each * threads, this.tasksIn(work));
  }

  private tasksIn(work: number): number {
    return Math.floor(work / this.paysFor.task) || 1;
  }

  private startHelper(): void {
    const { MessageChannel, Worker } = workerThreads();
    this.board ??= {
      counters: new Int32Array(new SharedArrayBuffer(4 * (COUNTER.done + 16 * PLACES))),
      tasks: new Float64Array(new SharedArrayBuffer(8 * TASK.length * PLACES)),
      places: PLACES,
      spins: this.size.cores > 1 ? SPINS : 0,
      mostAwake: this.mostAwake,
    };
    const { port1: port, port2: theirs } = new MessageChannel();
    const source = `(${help})(require, ${JSON.stringify(COUNTER)}, ${JSON.stringify(TASK)})`;
    const given = {
      workerData: { ...this.board, thread: this.helpers.length + 1, port: theirs },
      transferList: [theirs],
    };
    try {
      const worker = new Worker(source, { eval: true, env: {}, execArgv: [], stdout: true, stderr: true, ...given });
      worker.on("error", (error: NodeJS.ErrnoException) => {
        if (error.code !== "ERR_WORKER_INIT_FAILED") this.fail(String(error));
      });
      worker.unref();
      for (const note of this.notes) port.postMessage(note);
      this.helpers.push({ worker, port });
    } catch {
      // The system allows no more threads, so those that there are do the work.
      this.mostHelpers = this.helpers.length;
    }
  }

  private fail(cause: string): void {
    this.failure ??= new JobError(`a helper thread failed (${cause}). --threads 1 runs without helpers`);
  }

  private throwIfFailed({ counters }: Board): void {
    if (Atomics.load(counters, COUNTER.failed) !== 0)
      for (const { port } of this.helpers) {
        const said = workerThreads().receiveMessageOnPort(port);
        if (said) this.fail(said.message);
      }
    if (this.failure) throw this.failure;
  }

  /** A number for a kernel or a call. */
  newId(): number {
    return ++this.ids;
  }

  tell(note: Note): void {
    this.notes = "drop" in note ? this.notes.filter(({ kernel }) => kernel !== note.kernel) : [...this.notes, note];
    for (const { port } of this.helpers) port.postMessage(note);
    if (!this.board) return;
    Atomics.add(this.board.counters, COUNTER.notes, 1);
    // Those that sleep must let go of the memory too.
    if ("drop" in note) this.ring(this.board, Infinity);
  }

  private ring({ counters }: Board, sleepers: number): void {
    Atomics.add(counters, COUNTER.bell, 1);
    Atomics.notify(counters, COUNTER.bell, sleepers);
  }

  /** Puts a task on the board. `threadsFor` or `partsFor` must have found more than one thread. */
  start(call: Call, numbers: number[]): Task {
    const board = this.board as Board;
    const { counters, tasks } = board;
    const place = this.queued & (PLACES - 1);
    if (this.posted[place]) this.finish(this.posted[place].task);
    const row = place * TASK.length;
    tasks[row + TASK.call] = call.id;
    tasks[row + TASK.count] = numbers.length;
    for (let i = 0; i < numbers.length; i++) tasks[row + TASK.arguments + i] = numbers[i];
    const task: Task = { number: this.queued, result: undefined };
    this.posted[place] = { task, call, numbers };
    this.queued = (this.queued + 1) | 0;
    Atomics.store(counters, COUNTER.queued, this.queued);
    if (Atomics.load(counters, COUNTER.awake) < Math.min(this.mostAwake, this.helpers.length)) this.ring(board, 1);
    return task;
  }

  /** Waits for a task's result, and meanwhile takes those that no helper has. */
  finish(task: Task): number {
    const board = this.board as Board;
    const place = task.number & (PLACES - 1);
    for (let misses = 0; task.result === undefined;) {
      const done = Atomics.load(board.counters, COUNTER.done + 16 * place);
      if (done === ((task.number + 1) | 0)) this.settle(place, board.tasks[place * TASK.length + TASK.result]);
      else if (!this.takeTask(board) && ++misses > board.spins) this.sleep(board, place, done);
    }
    return task.result;
  }

  private settle(place: number, result: number): void {
    const posted = this.posted[place];
    // The call would keep its kernel's memory alive.
    posted.call = undefined;
    posted.task.result = result;
  }

  private takeTask({ counters }: Board): boolean {
    const next = Atomics.load(counters, COUNTER.claimed);
    if (next === this.queued) return false;
    if (Atomics.compareExchange(counters, COUNTER.claimed, next, next + 1) !== next) return true;
    const { call, numbers } = this.posted[next & (PLACES - 1)];
    let result = Number.NaN;
    try {
      result = (call as Call).own(...numbers) ?? 0;
    } finally {
      this.settle(next & (PLACES - 1), result);
    }
    return true;
  }

  private sleep(board: Board, place: number, done: number): void {
    this.throwIfFailed(board);
    Atomics.store(board.counters, COUNTER.waiting, 1);
    Atomics.wait(board.counters, COUNTER.done + 16 * place, done, WATCH_MS);
    Atomics.store(board.counters, COUNTER.waiting, 0);
  }

  /** Throws if a helper has failed, even one that held no task. */
  check(): void {
    if (this.board) this.throwIfFailed(this.board);
  }

  /** Ends the helpers. Later work is the main thread's alone. */
  async close(): Promise<void> {
    this.mostHelpers = 0;
    await Promise.all(this.helpers.splice(0).map(({ worker }) => worker.terminate()));
  }
}
