/**
 * All that a helper thread does: it takes the next task from the board, calls the kernel that the task names, and
 * writes down the result. team.ts starts it from the text of `help`, which so may refer to nothing outside itself.
 */

/** Places in the board's counters. Those that different threads write lie on different lines of the cache. */
export const COUNTER = {
  /** Tasks put up, and notes posted. Only the main thread writes these. */
  queued: 0,
  notes: 1,
  /** Tasks taken. */
  claimed: 16,
  /** Helpers that are not asleep, and the word that the others sleep on. */
  awake: 32,
  bell: 33,
  /** Whether the main thread is asleep, and whether a helper has failed. */
  waiting: 48,
  failed: 49,
  /** From here, one line for each place on the board: one more than the number of the last task done there. */
  done: 64,
} as const;

/** A task is a row of doubles. */
export const TASK = { call: 0, result: 1, count: 2, arguments: 3, length: 16 } as const;

/** What the threads of a team share, beside their kernels' memory. Counts wrap round at 2^32. */
export interface Board {
  counters: Int32Array;
  tasks: Float64Array;
  /** How many tasks it holds, a power of two. */
  places: number;
  /** How often a thread looks for news before it sleeps. */
  spins: number;
  /** No more helpers than this work at once. */
  mostAwake: number;
}

/** Tells a helper of a kernel, of one of its functions, or that the kernel is no longer needed. */
export type Note =
  | { kernel: number; module: object; imports: { memory: { buffer: ArrayBufferLike } } }
  | { kernel: number; name: string; call: number }
  | { kernel: number; drop: true };

type Exports = Record<string, (...numbers: number[]) => number>;

declare const WebAssembly: { Instance: new (module: object, imports: object) => { exports: Exports } };

export function help(load: <Module>(id: string) => Module, at: typeof COUNTER, field: typeof TASK): void {
  const threads: typeof import("node:worker_threads") = load("node:worker_threads");
  const { counters, tasks, places, spins, mostAwake, thread, port } = threads.workerData as Board & {
    thread: number;
    port: import("node:worker_threads").MessagePort;
  };
  const kernels = new Map<number, { exports: Exports; bytes: number; calls: number[] }>();
  const calls = new Map<number, Exports[string]>();
  let [notesRead, droppedBytes] = [-1, 0];

  function readNotes(): void {
    notesRead = Atomics.load(counters, at.notes);
    for (let got = threads.receiveMessageOnPort(port); got; got = threads.receiveMessageOnPort(port)) {
      const note: Note = got.message;
      const kernel = kernels.get(note.kernel);
      if ("module" in note) {
        const { exports } = new WebAssembly.Instance(
          note.module,
          new Proxy({}, { get: () => ({ ...note.imports, thread }) }),
        );
        kernels.set(note.kernel, { exports, bytes: note.imports.memory.buffer.byteLength, calls: [] });
      } else if (kernel && "name" in note) {
        calls.set(note.call, kernel.exports[note.name]);
        kernel.calls.push(note.call);
      } else if (kernel) {
        for (const call of kernel.calls) calls.delete(call);
        kernels.delete(note.kernel);
        droppedBytes += kernel.bytes;
      }
    }
  }

  function perform(number: number): void {
    const place = number & (places - 1);
    const row = place * field.length;
    const values: number[] = [];
    for (let i = 0; i < tasks[row + field.count]; i++) values.push(tasks[row + field.arguments + i]);
    tasks[row + field.result] = (calls.get(tasks[row + field.call]) as Exports[string])(...values);
    Atomics.store(counters, at.done + 16 * place, number + 1);
    if (Atomics.load(counters, at.waiting) !== 0) Atomics.notify(counters, at.done + 16 * place);
  }

  /** Whether there was a task, even if another thread got it. Notes come first, since it may need them. */
  function tryTask(): boolean {
    const next = Atomics.load(counters, at.claimed);
    const any = next !== Atomics.load(counters, at.queued);
    if (notesRead !== Atomics.load(counters, at.notes)) readNotes();
    if (any && Atomics.compareExchange(counters, at.claimed, next, next + 1) === next) perform(next);
    return any;
  }

  /** The system gets a shared memory back only when every thread has collected its own handle on it. */
  function collectGarbage(): void {
    if (!globalThis.gc) load<typeof import("node:v8")>("node:v8").setFlagsFromString("--expose-gc");
    (globalThis.gc ?? load<typeof import("node:vm")>("node:vm").runInNewContext("gc"))();
    droppedBytes = 0;
  }

  function sleep(): void {
    const bell = Atomics.load(counters, at.bell);
    const isSpare = Atomics.sub(counters, at.awake, 1) > mostAwake;
    const isIdle = Atomics.load(counters, at.claimed) === Atomics.load(counters, at.queued);
    if (notesRead !== Atomics.load(counters, at.notes)) readNotes();
    const patience = droppedBytes > 2 ** 26 ? 200 : Infinity;
    if ((isSpare || isIdle) && Atomics.wait(counters, at.bell, bell, patience) === "timed-out") collectGarbage();
    Atomics.add(counters, at.awake, 1);
  }

  try {
    for (Atomics.add(counters, at.awake, 1); ; sleep()) {
      const isSpare = Atomics.load(counters, at.awake) > mostAwake;
      for (let misses = 0; !isSpare && misses <= spins;) misses = tryTask() ? 0 : misses + 1;
    }
  } catch (error) {
    port.postMessage(String(error));
    Atomics.store(counters, at.failed, 1);
  }
}
