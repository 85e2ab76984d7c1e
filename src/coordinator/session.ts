/** The life of a job's workers: starting them, loading the graph, recovering, and closing. */

import { existsSync, realpathSync } from "node:fs";
import { resolve } from "node:path";
import { MachineLostError } from "../cluster/control/lost.js";
import type { GraphInfo } from "../graph/facts.js";
import { InputError, JobError, messageOf } from "../runtime/errors.js";
import { replacementOf, type SavedPlace } from "../store/saved-partition.js";
import { snapshotMachines } from "../store/snapshots.js";
import type { ChangeRequest } from "../worker/changes/apply.js";
import type { Refused } from "../worker/running.js";
import type { CutOutcome, WorkerEvent } from "../worker/service.js";
import type { CheckedChanges } from "./change-plan.js";
import { stampOf } from "./experiments/journal.js";
import { ChangeHistory } from "./history.js";
import { type GraphLoader, loaderOf, type Sharing, savedLoader } from "./loading/graph-loader.js";
import { type Batches, graphName, Inputs, isBatches } from "./loading/inputs.js";
import type { Nearby } from "./nearby.js";
import { Monitor } from "./running/monitor.js";
import type { GraphSource, OpenOptions } from "./types.js";
import { Workers } from "./workers.js";

/** A job that keeps losing workers, to a lack of memory say, must end some time. */
const MOST_RECOVERIES = 10;
/**
 * After a failed run, workers get as long to stop as opening the graph took, since ending them costs that again. They
 * get at least this many seconds, and more if the graph could not be brought back.
 */
const SECONDS_TO_STOP = { restorable: 2, otherwise: 60 };
const INPUT_CHANGED = "the input changed while the job was running";

export interface Waiting {
  calls: CheckedChanges[];
  /** What they count as, towards the next rebuild. */
  size: number;
  /** The edges of theirs that were merged with another. */
  duplicates: number;
}

interface Attempt {
  signal?: AbortSignal;
  /** How long opening the graph took. */
  openSeconds: number;
  /** Whether all workers are known to have stopped for this error. */
  isHarmless(error: unknown): boolean;
}

/** Calls `react` when `signal` aborts, or at once if it has. Returns a function that stops listening. */
export function whenAborted(signal: AbortSignal | undefined, react: (reason: unknown) => void): () => void {
  const listener = (): void => react(signal?.reason);
  if (signal?.aborted) listener();
  signal?.addEventListener("abort", listener);
  return () => signal?.removeEventListener("abort", listener);
}

/** Live workers that hold a graph. With checkpoints on, it replaces the workers that it loses. */
export class Session {
  readonly monitor: Monitor;
  readonly inputs: Inputs;
  /** Absolute paths that workers may read through the coordinator. */
  readonly served = new Set<string>();
  /** Since the last report. */
  recoveries = 0;
  /** Resolves when the workers have got over the last failed run, or the graph is closed. */
  mended: Promise<void> = Promise.resolve();
  // All set by `open`.
  name!: string;
  /** The paths that the graph was opened from, as absolute ones. */
  sources!: string[];
  loader!: GraphLoader;
  workers!: Workers;
  info!: GraphInfo;
  cut!: CutOutcome;
  /** Made when it is first needed, and again after each rebuild. */
  nearby: Nearby | undefined;
  /** Small changes that `info` and `nearby` have, and `cut` and the workers have not. */
  waiting: Waiting | undefined;
  private findLoader!: () => Promise<void>;

  private readonly aborter = new AbortController();
  /** Of the run in hand. */
  private cancellation: AbortSignal | undefined;
  private history!: ChangeHistory;
  /** Of the loader's files, and of the graph if it came from memory, to tell whether loading again gives the same. */
  private stamps!: { files: string; memory?: string };
  private holdsGraph = false;
  private readonly stopListening: (() => void) | undefined;

  /** Whoever gives `sharing` removes its inputs. */
  constructor(
    readonly options: OpenOptions,
    private readonly sharing?: Sharing,
  ) {
    this.inputs = sharing?.inputs ?? new Inputs();
    this.monitor = new Monitor([options]);
    this.stopListening = whenAborted(options.signal, (reason) => {
      this.aborter.abort(reason);
      void this.close();
    });
  }

  async open(source: GraphSource | Batches): Promise<void> {
    if (this.sharing && isBatches(source))
      throw new InputError("only openGraph takes batches: give a study a file, or arrays");
    this.aborter.signal.throwIfAborted();
    this.monitor.enter("load");
    const { options, inputs } = this;
    this.findLoader = async (): Promise<void> => {
      this.use(await loaderOf(source, options, { ...this.sharing, inputs }));
    };
    await this.findLoader();
    this.name = graphName(source);
    this.sources = [source, options.vertices, options.vertexAttributes]
      .flat()
      .flatMap((path) => (typeof path === "string" ? resolve(path) : []));
    for (;;) {
      try {
        return await this.withGraph(async () => {});
      } catch (error) {
        if (this.aborter.signal.aborted || !(await this.followWriter())) throw error;
      }
    }
  }

  private use(loader: GraphLoader): void {
    this.loader = loader;
    for (const path of loader.files) this.served.add(path);
    this.history = new ChangeHistory(this.options.checkpoint !== undefined);
    this.stamps = { files: this.stampOfFiles() };
  }

  private stampOfFiles(): string {
    return this.loader.files.map(stampOf).join();
  }

  /** A writer removes the files of the partition that it replaces, so one that is being opened must be read anew. */
  private async followWriter(): Promise<boolean> {
    const { place } = this.loader;
    const replaced = place !== undefined && (await replacementOf(place)) !== undefined;
    if (replaced) await this.findLoader();
    return replaced;
  }

  /** Runs `work` on workers that hold the graph, and again from its start after each recovery. */
  async withGraph<T>(work: () => Promise<T>): Promise<T> {
    for (let losses = 0; ; losses++) {
      try {
        this.aborter.signal.throwIfAborted();
        if (!this.holdsGraph) await this.load();
        this.cancellation?.throwIfAborted();
        return await work();
      } catch (error) {
        if (!(error instanceof MachineLostError) || this.options.checkpoint === undefined) throw error;
        this.holdsGraph = false;
        if (losses === MOST_RECOVERIES) throw new JobError(`gave up after ${losses} recoveries: ${error.message}`);
        this.monitor.notice(`${error.message}. Recovering`);
        this.recoveries++;
      }
    }
  }

  private async load(): Promise<void> {
    const { monitor, options } = this;
    monitor.enter("launch");
    if (this.workers) await this.workers.cluster.restart();
    else {
      this.workers = await Workers.start(
        { ...options, machines: options.machines ?? (await snapshotMachines(options)) ?? this.loader.machines },
        {
          onEvent: (machine, event) => monitor.onEvent(machine, event as WorkerEvent),
          onNotice: (text) => monitor.notice(text),
          mayServe: (path) => this.served.has(path),
          signal: this.aborter.signal,
        },
      );
    }
    monitor.enter("load");
    if (monitor.watched) await this.workers.all("watch", true);
    if (!this.cut) await this.followWriter();
    else if (this.stampOfFiles() !== this.stamps.files) throw new JobError(INPUT_CHANGED);
    const { info, cut } = await this.loader.load(this.workers, monitor);
    if (info.format === "memory" && !this.loader.place) {
      const checksums = (await this.workers.all("checksum", undefined)).join();
      this.stamps.memory ??= checksums;
      if (this.stamps.memory !== checksums) throw new JobError(INPUT_CHANGED);
    }
    let latest: CutOutcome | Refused = cut;
    for (const change of this.history.changes ?? [])
      if ("facts" in latest) [latest] = await this.workers.all("change", change);
    if ("refusal" in latest || (this.cut && JSON.stringify(latest.facts) !== JSON.stringify(this.cut.facts)))
      throw new JobError(INPUT_CHANGED);
    this.info ??= info;
    this.cut = latest;
    monitor.partition = latest.facts.quality;
    monitor.opened((await this.workers.account()).sent.map(({ kinds }) => kinds));
    this.holdsGraph = true;
  }

  /** Runs `work`, which `signal` may cancel. If it fails, the workers are mended for the next, or else closed. */
  async attempt<T>(work: () => Promise<T>, { signal, openSeconds, isHarmless }: Attempt): Promise<T> {
    this.cancellation = signal;
    const stopListening = whenAborted(signal, (reason) => this.workers.cluster.interrupt(reason));
    let unsettled = false;
    try {
      return await work();
    } catch (error) {
      unsettled = !isHarmless(error);
      const lost = !signal?.aborted && (error instanceof MachineLostError || !this.holdsGraph);
      // The caller is told of the graph's end only once its workers are gone.
      if (lost || this.signal.aborted) await this.close();
      throw error;
    } finally {
      stopListening();
      this.cancellation = undefined;
      if (unsettled || signal?.aborted) this.mended = this.mend(openSeconds);
    }
  }

  private async mend(openSeconds: number): Promise<void> {
    if (this.signal.aborted) return;
    const { workers, history } = this;
    const restorable = history.changes !== undefined && this.stampOfFiles() === this.stamps.files;
    let cause = "a run was cancelled during a recovery";
    // The caller may take the failure for the end of the graph, and never close it.
    workers.cluster.unref();
    try {
      if (this.holdsGraph) {
        await workers.cluster.settle(Math.max(openSeconds, SECONDS_TO_STOP[restorable ? "restorable" : "otherwise"]));
        // What the run sent is no part of the next one's report.
        await workers.account();
        return;
      }
    } catch (error) {
      cause = messageOf(error);
    }
    this.holdsGraph = false;
    try {
      if (!history.changes) throw new JobError("it has had too many changes to be made again");
      await this.withGraph(async () => {});
      this.monitor.enter(undefined);
      this.monitor.notice(`${cause}. The graph has been loaded again`);
    } catch (error) {
      await this.close(new JobError(`the graph is gone: ${cause}, and ${messageOf(error)}`));
    }
  }

  /** Takes note of changes that all workers have applied, among which are those that were waiting. */
  rebuilt(request: ChangeRequest, cut: CutOutcome): void {
    this.history.add(request);
    [this.cut, this.nearby, this.waiting] = [cut, undefined, undefined];
    this.monitor.partition = cut.facts.quality;
  }

  /** The partition that the graph came from, if it is the one in this directory, under whatever path. */
  originIn(directory: string): SavedPlace | undefined {
    const { place } = this.loader;
    return place && existsSync(place.directory) && realpathSync(place.directory) === realpathSync(directory)
      ? place
      : undefined;
  }

  /** If saving has replaced the partition that the graph came from, it comes from the new one. */
  async savedTo({ directory, saved }: SavedPlace): Promise<void> {
    if (!this.originIn(directory)) return;
    const options = {
      ...this.options,
      partitioner: undefined,
      cut: undefined,
      where: undefined,
      vertexAttributes: undefined,
    };
    this.use(await savedLoader(directory, saved, options, { inputs: this.inputs }));
  }

  /** Aborts when the graph is closed. */
  get signal(): AbortSignal {
    return this.aborter.signal;
  }

  async close(reason = new JobError("the graph is closed")): Promise<void> {
    this.stopListening?.();
    const closing = this.workers?.cluster.close();
    this.aborter.abort(reason);
    await closing;
    if (!this.sharing) await this.inputs.remove();
  }
}
