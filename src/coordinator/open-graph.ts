/** `openGraph`, the library's entry point, and the handle that it returns. */
import { resolve } from "node:path";
import type { Transport } from "../cluster/types.js";
import type { GraphInfo, PartitionQuality } from "../graph/facts.js";
import { checkWritable } from "../io/results/atomic-file.js";
import type { Algorithm } from "../program/algorithm.js";
import { checkNumber, flagOf } from "../program/options.js";
import type { Seconds } from "../report/report.js";
import { checkFields, checkPath } from "../runtime/choice.js";
import { InputError } from "../runtime/errors.js";
import { checkDirectory } from "../store/snapshots.js";
import { writeCutFile } from "./loading/cut-files.js";
import type { Sharing } from "./loading/graph-loader.js";
import type { Batches } from "./loading/inputs.js";
import { OPEN_OPTIONS } from "./option-names.js";
import { planRun, type RunPlan } from "./running/plan.js";
import { carryOut, computeOnWorkers, RefusalError } from "./running/run.js";
import { saveGraph } from "./save.js";
import { Session, whenAborted } from "./session.js";
import type {
  ChangeResult,
  EdgeArrays,
  ExportOptions,
  ExportResult,
  GraphChange,
  GraphSource,
  OpenGraph,
  OpenOptions,
  RunOptions,
  RunResult,
} from "./types.js";

/** Marks work that goes on to its end, though its caller may have been told that it is cancelled. */
type Uninterrupted = <T>(part: Promise<T>) => Promise<T>;

type Runnable = string | Algorithm;

/** With the path of its module in place of each program. Anything else is left for the plan to check. */
async function byPath(given: Runnable | readonly Runnable[]): Promise<string | string[]> {
  if (Array.isArray(given)) return (await Promise.all(given.map(byPath))).flat();
  if (typeof (given as Algorithm | undefined)?.run !== "function") return given as string;
  return (await import("./running/program-file.js")).programFile(given as Algorithm);
}

export class LiveGraph implements OpenGraph {
  info: GraphInfo;
  partition: PartitionQuality;
  readonly partitioner: string;
  readonly machines: number;
  readonly seed: number;
  readonly transport: Transport;
  readonly seconds: Seconds;
  readonly #session: Session;
  #resume: boolean;
  #failed = false;
  #last: Promise<unknown> = Promise.resolve();

  constructor(session: Session) {
    this.info = session.info;
    this.partition = session.cut.facts.quality;
    this.partitioner = session.cut.facts.partitioner;
    this.machines = session.workers.cluster.machines;
    this.seed = session.loader.seed;
    this.transport = session.workers.cluster.transport;
    this.seconds = { ...session.monitor.seconds };
    this.#session = session;
    this.#resume = session.options.resume ?? false;
  }

  /** A call that `signal` cancels while it waits rejects at once. So does one that is in a part of its `work` that it has marked. */
  #inTurn<T>(work: (uninterrupted: Uninterrupted) => Promise<T>, signal?: AbortSignal): Promise<T> {
    return new Promise((resolve, reject) => {
      const uninterrupted: Uninterrupted = (part) => part.finally(whenAborted(signal, reject));
      const start = (): Promise<T> => {
        signal?.throwIfAborted();
        return work(uninterrupted);
      };
      this.#last = uninterrupted(this.#last)
        .then(start)
        .then(resolve, reject)
        .then(() => this.#session.mended);
    });
  }

  run(program: Runnable | readonly Runnable[], options: RunOptions = {}): Promise<RunResult> {
    return this.#inTurn(async (uninterrupted) => {
      const session = this.#session;
      const algorithm = await byPath(program);
      const { signal } = options;
      const openSeconds = this.seconds.total;
      let plan = await planRun(session, algorithm, options, this.#resume);
      session.monitor.observers = [session.options, options];
      session.monitor.reset(this.seconds);
      try {
        if (plan.explores) {
          const { explore, leavesWorkersIdle } = await import("./running/explore.js");
          const compute = (): ReturnType<typeof explore> => uninterrupted(explore(session, plan, signal));
          const isHarmless = (error: unknown): boolean => leavesWorkersIdle(error, signal);
          const result = await session.attempt(() => carryOut(session, plan, compute), { openSeconds, isHarmless });
          if (result) return result;
        }
        if (session.waiting) {
          session.monitor.enter("partition");
          await uninterrupted(this.#rebuild());
          plan = await planRun(session, algorithm, options, this.#resume);
        }
        signal?.throwIfAborted();
        return await session.attempt(() => this.#carryOut({ ...plan, explores: false }), {
          signal,
          openSeconds,
          isHarmless: (error) => error instanceof RefusalError,
        });
      } finally {
        session.monitor.observers = [session.options];
        session.monitor.enter(undefined);
      }
    }, options?.signal);
  }

  /** A failed run's snapshot is there to be resumed until the next run begins. */
  async #carryOut(plan: RunPlan): Promise<RunResult> {
    const session = this.#session;
    const { checkpoint } = plan.request;
    if (checkpoint && this.#failed)
      await session.withGraph(() => session.workers.one(0, "finishCheckpoints", checkpoint.directory));
    try {
      const result = await carryOut<never>(session, plan, () => computeOnWorkers(session, plan));
      [this.#resume, this.#failed] = [false, false];
      return result;
    } catch (error) {
      // If the snapshot is of another run, it is still to be resumed.
      if (!(this.#resume && error instanceof InputError)) [this.#resume, this.#failed] = [false, true];
      throw error;
    }
  }

  change(change: GraphChange): Promise<ChangeResult> {
    return this.#change([change], true);
  }

  /** As if each were applied in turn, but all or none, and at the cost of one. The machines have them at once. */
  changeInOrder(changes: readonly GraphChange[]): Promise<ChangeResult> {
    return this.#change(changes, false);
  }

  #change(changes: readonly GraphChange[], mayWait: boolean): Promise<ChangeResult> {
    return this.#inTurn(async () => {
      const { carryOutChange, checkChanges } = await import("./change.js");
      const checked = checkChanges(this.#session, changes);
      return this.#changing(() => carryOutChange(this.#session, checked, mayWait));
    });
  }

  async #changing<T>(work: () => Promise<T>): Promise<T> {
    const session = this.#session;
    try {
      const result = await work();
      [this.info, this.partition] = [session.info, session.cut.facts.quality];
      return result;
    } catch (error) {
      // Some workers may have the change and others not.
      if (!(error instanceof RefusalError)) await session.close();
      throw error;
    }
  }

  /** Gives the machines the changes that are waiting. */
  async #rebuild(): Promise<void> {
    if (!this.#session.waiting) return;
    const { rebuild } = await import("./change.js");
    await this.#changing(() => rebuild(this.#session, []));
  }

  export(path: string, options: ExportOptions = {}): Promise<ExportResult> {
    return this.#inTurn(async (uninterrupted) => {
      const { exportGraph } = await import("./export/index.js");
      await uninterrupted(this.#rebuild());
      return exportGraph(this.#session, path, options, this.seconds);
    }, options?.signal);
  }

  save(directory: string): Promise<void> {
    return this.#inTurn(async () => {
      checkPath("the directory to save to", directory);
      const { signal, monitor } = this.#session;
      signal.throwIfAborted();
      await this.#rebuild();
      const { PartitionWriter } = await import("../store/partition-writer.js");
      const writer = await PartitionWriter.open(directory, { signal, onNotice: (text) => monitor.notice(text) });
      await saveGraph(this.#session, writer).finally(() => writer.close());
    });
  }

  writeCut(path: string): Promise<void> {
    const session = this.#session;
    return this.#inTurn(async () => {
      checkPath("--out-cut", path);
      checkWritable(path, "--out-cut");
      await this.#rebuild();
      await session.withGraph(async () => {
        await writeCutFile(session.workers, path);
        await session.workers.account();
      });
    });
  }

  close(): Promise<void> {
    return this.#session.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

async function checkCheckpointOptions({
  checkpoint,
  checkpointEvery,
  resume = false,
  listen,
  hosts,
}: OpenOptions): Promise<void> {
  if (checkpoint === undefined) {
    if (resume || checkpointEvery !== undefined)
      throw new InputError(`${flagOf(resume ? "resume" : "checkpointEvery")} needs --checkpoint`);
    return;
  }
  if (checkpointEvery !== undefined) checkNumber("checkpointEvery", checkpointEvery, { type: "integer", min: 1 });
  // On other hosts it is the workers that must see the directory, and they check it themselves.
  if (listen === undefined && hosts === undefined)
    await checkDirectory({ directory: resolve(checkpoint), resume, token: "" });
}

export async function openSession(
  source: GraphSource | Batches,
  options: OpenOptions,
  sharing?: Sharing,
): Promise<Session> {
  checkFields("option", options, OPEN_OPTIONS);
  for (const name of ["vertices", "vertexAttributes", "checkpoint", "hosts", "key"] as const)
    if (options[name] !== undefined) checkPath(flagOf(name), options[name]);
  await checkCheckpointOptions(options);
  const session = new Session(options, sharing);
  try {
    await session.open(source);
  } catch (error) {
    await session.close();
    throw error;
  }
  session.monitor.enter(undefined);
  return session;
}

/**
 * Starts workers, reads the graph and cuts it. The workers live until `close`, or until this process ends.
 * Edges in memory may come in batches, whose arrays are not kept.
 */
export async function openGraph(
  source: GraphSource | AsyncIterable<EdgeArrays>,
  options: OpenOptions = {},
): Promise<OpenGraph> {
  return new LiveGraph(await openSession(source, options));
}
