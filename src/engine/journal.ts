import type { NumberArray } from "../arrays.js";

/** Plain data: numbers, typed arrays, and lists and records of them. */
export type State = Record<string, unknown>;

export interface Stateful {
  save(): State;
  restore(state: State): void;
}

/** Copies saved arrays back into the live ones of the same names. */
export function restoreArrays(live: Record<string, NumberArray>, state: State): void {
  for (const [name, array] of Object.entries(live)) array.set(state[name] as NumberArray);
}

/** One machine's part of a consistent cut through a run. No message is in flight across it. */
export interface Snapshot {
  /** What each finished call of the program returned. */
  results: unknown[];
  /** Of everything that was registered, in order. */
  states: State[];
  /** Of the step that was under way, if one was. */
  step: State | undefined;
}

export interface Checkpoints {
  /** Supersteps between snapshots. */
  every: number;
  /** Returns once every machine's part is safely stored. */
  save(snapshot: Snapshot, superstep: number): Promise<void>;
  /** Where to continue from. */
  resume: Snapshot | undefined;
}

/**
 * Lets a program continue from a snapshot, though its stack cannot be stored. The program runs again from the
 * top. Each call that had finished returns its logged result and does no work. At the first that had not, the
 * columns and the engine's state are put back.
 */
export class Journal {
  /** The step that the snapshot caught part-way, from the start of its call until it is put back. */
  resumedStep: State | undefined;
  private readonly results: unknown[] = [];
  private readonly registered: Stateful[] = [];
  private replay: Snapshot | undefined;
  private lastSaved = 0;
  private busy = false;

  constructor(
    private readonly checkpoints: Checkpoints | undefined,
    private readonly superstep: () => number,
  ) {
    this.replay = checkpoints?.resume;
  }

  /** While true, work on columns is pointless, because the snapshot will overwrite them. */
  get replaying(): boolean {
    return this.replay !== undefined;
  }

  register(stateful: Stateful): void {
    if (this.checkpoints) this.registered.push(stateful);
  }

  /** Runs one collective call of the program. */
  async call<T>(work: () => Promise<T>): Promise<T> {
    if (this.busy) throw new Error("a call on the graph began before the last had ended: await each one");
    if (this.replay && this.results.length < this.replay.results.length) {
      const result = this.replay.results[this.results.length];
      this.results.push(result);
      return result as T;
    }
    this.busy = true;
    if (this.replay) this.restore(this.replay);
    else await this.saveIfDue(undefined);
    const result = await work();
    this.busy = false;
    if (this.checkpoints) this.results.push(result);
    return result;
  }

  /** Called when the program returns. */
  finish(): void {
    if (this.busy) throw new Error("the program returned before its last call on the graph had ended: await each one");
    if (this.replay) throw new Error("the program ended before the point of its snapshot, so it is not the same run");
  }

  /** Puts back a step that the snapshot caught part-way. */
  resume(step: Stateful): void {
    if (this.resumedStep) step.restore(this.resumedStep);
    this.resumedStep = undefined;
  }

  /** Called between calls, and between the supersteps of `step`. */
  async saveIfDue(step: Stateful | undefined): Promise<void> {
    const now = this.superstep();
    if (!this.checkpoints || now - this.lastSaved < this.checkpoints.every) return;
    this.lastSaved = now;
    const states = this.registered.map((stateful) => stateful.save());
    await this.checkpoints.save({ results: this.results, states, step: step?.save() }, now);
  }

  private restore({ states, step }: Snapshot): void {
    if (states.length !== this.registered.length) {
      throw new Error("the program made other columns than when its snapshot was taken, so it is not the same run");
    }
    for (const [i, stateful] of this.registered.entries()) stateful.restore(states[i]);
    this.resumedStep = step;
    this.replay = undefined;
    this.lastSaved = this.superstep();
  }
}
