/** Time, progress and notices, as the coordinator gathers them. */
import type { PartitionQuality } from "../../graph/facts.js";
import { addVolumes, type Sent, TRAFFIC_KINDS } from "../../net/traffic.js";
import type { Progress, Seconds } from "../../report/report.js";
import type { WorkerEvent } from "../../worker/service.js";
import type { Observers } from "../types.js";

type Kinds = Sent["kinds"];

/** Notices, since a graph may stay open for ever. */
const MOST_REMEMBERED = 1000;

export function addKinds(all: readonly Kinds[]): Kinds {
  return Object.fromEntries(TRAFFIC_KINDS.map((kind) => [kind, addVolumes(all.map((kinds) => kinds[kind]))])) as Kinds;
}

/** Times a job's phases, and passes its progress and notices to whoever is listening. */
export class Monitor {
  seconds: Seconds = { launch: 0, load: 0, partition: 0, compute: 0, write: 0, total: 0 };
  /** The part of `load` in which the slowest machine read or generated its edges. */
  readSeconds = 0;
  /** What each process sent while the graph was opened, the coordinator first. */
  opening: Kinds[] = [];
  partition: PartitionQuality | undefined;
  private phase: Progress["phase"] | undefined;
  private since = 0;
  private latest: Exclude<WorkerEvent, { notice: string }>[] = [];
  private readonly said = new Set<string>();

  constructor(public observers: Observers[]) {}

  get watched(): boolean {
    return this.observers.some(({ onProgress }) => onProgress);
  }

  /** Ends the phase in hand and begins another, or none. A phase that is entered again adds to its time. */
  enter(phase: Progress["phase"] | undefined): void {
    this.charge();
    this.phase = phase;
    for (const event of this.latest) if (event) event.fraction = undefined;
    this.publish();
  }

  /** Takes in what opening the graph sent, which the workers' progress no longer includes. */
  opened(sent: Kinds[]): void {
    this.opening = sent.map((kinds, process) => addKinds([kinds, ...this.opening.slice(process, process + 1)]));
    this.latest = [];
  }

  /** Forgets the last run. */
  reset(seconds: Seconds): void {
    this.seconds = { ...seconds };
    this.latest = [];
  }

  /** What later runs, or a recovery, would say again is said once for the graph. */
  noticeOnce(text: string): void {
    const { said } = this;
    if (said.has(text) || !this.observers.some(({ onNotice }) => onNotice)) return;
    if (said.add(text).size > MOST_REMEMBERED) said.delete(said.values().next().value as string);
    this.notice(text);
  }

  notice(text: string): void {
    for (const { onNotice } of this.observers) onNotice?.(text);
  }

  onEvent(machine: number, event: WorkerEvent): void {
    if ("notice" in event) {
      if (event.everyTime) this.notice(event.notice);
      else this.noticeOnce(event.notice);
      return;
    }
    this.latest[machine] = event;
    if (machine === 0) this.publish();
  }

  private charge(): void {
    const now = performance.now();
    if (this.phase) {
      this.seconds[this.phase] += (now - this.since) / 1000;
      this.seconds.total += (now - this.since) / 1000;
    }
    this.since = now;
  }

  private publish(): void {
    if (!this.phase || !this.watched) return;
    this.charge();
    const { phase, latest, opening, partition } = this;
    const heard = latest.filter(Boolean);
    const fractions = heard.flatMap(({ fraction }) => fraction ?? []);
    const processes = Math.max(opening.length, latest.length + 1);
    const progress: Progress = {
      phase,
      fraction: fractions.length > 0 ? Math.min(...fractions) : undefined,
      supersteps: Math.max(0, ...heard.map(({ supersteps }) => supersteps)),
      active: heard.reduce((sum, { active }) => sum + active, 0),
      seconds: { ...this.seconds },
      trafficByProcess: Array.from({ length: processes }, (_, i) =>
        addKinds([opening[i], latest[i - 1]?.kinds].filter(Boolean)),
      ),
      partition,
    };
    for (const { onProgress } of this.observers) onProgress?.(progress);
  }
}
