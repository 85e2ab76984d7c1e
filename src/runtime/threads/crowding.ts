/**
 * Notices when the threads do not have their cores to themselves. A short task then waits for a whole time slice, or a
 * spinning helper keeps the main thread from its core, and the main thread is quicker alone.
 */

/** The main thread is watched for this long at a time. If it ran for less than this share, it works alone for a while. */
const WATCH_MS = 30;
const LEAST_SHARE = 0.7;
/** The pause doubles each time that the cores are still crowded after it. */
const PAUSE_MS = { first: 60, longest: 1000 };

function threadMs(): number {
  const { user, system } = process.threadCpuUsage();
  return (user + system) / 1000;
}

export class Crowding {
  private watch: { clock: number; cpu: number } | undefined;
  private pauseMs = PAUSE_MS.first;
  private pausedUntil = 0;

  /** To be asked before each short piece of work that could be shared. */
  isCrowded(): boolean {
    const clock = performance.now();
    if (clock < this.pausedUntil) return true;
    if (!this.watch) {
      this.watch = { clock, cpu: threadMs() };
      // Waiting for a message or a file is no sign of crowding.
      queueMicrotask(() => {
        this.watch = undefined;
      });
    }
    if (clock - this.watch.clock < WATCH_MS) return false;
    const crowded = threadMs() - this.watch.cpu < LEAST_SHARE * (clock - this.watch.clock);
    this.watch = undefined;
    if (crowded) this.pausedUntil = clock + this.pauseMs;
    this.pauseMs = crowded ? Math.min(PAUSE_MS.longest, 2 * this.pauseMs) : PAUSE_MS.first;
    return crowded;
  }
}
