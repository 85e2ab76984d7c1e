/** Starting a job's workers on this host. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { freshCredentials } from "../../net/security.js";
import type { Place } from "../../net/sockets.js";
import type { Ledger } from "../../net/traffic.js";
import { InputError, messageOf } from "../../runtime/errors.js";
import type { TeamSize } from "../../runtime/threads/team.js";
import { ControlSocket } from "../control/control-socket.js";
import type { Generation } from "../control/messages.js";
import type { Launcher, Watcher } from "../launcher.js";
import { dismissSpares } from "../spare-processes.js";
import type { Transport } from "../types.js";
import { type Reaper, startReaper } from "./reaper.js";
import { startWorker, type WorkerProcess } from "./worker-process.js";

/** A socket's path holds 103 bytes on macOS. Ours add 20 to the temporary folder's. */
const LONGEST_TEMPORARY_PATH = 80;

/** Only this user can enter it. */
function makeSocketFolder(): string {
  const temporary = resolve(tmpdir());
  const parent = Buffer.byteLength(temporary) <= LONGEST_TEMPORARY_PATH ? temporary : "/tmp";
  try {
    return mkdtempSync(join(parent, "gasworks-"));
  } catch (error) {
    throw new InputError(`cannot make a folder for sockets (${messageOf(error)}). Set TMPDIR, or use --transport tcp`);
  }
}

/** Runs every worker on this host, as a child of this process. */
export class LocalLauncher implements Launcher {
  readonly peerMechanism: "none" | "plain";
  private folder: string | undefined;
  private controlSocket: ControlSocket | undefined;
  private reaper: Reaper | undefined;
  private workers: WorkerProcess[] = [];

  constructor(
    readonly machines: number,
    private readonly transport: Transport,
    private readonly ledger: Ledger,
    private readonly team: TeamSize,
  ) {
    this.peerMechanism = transport === "ipc" ? "none" : "plain";
  }

  async prepare(): Promise<ControlSocket> {
    await this.close(true);
    if (this.transport === "ipc") this.folder = makeSocketFolder();
    this.reaper = startReaper(this.folder);
    this.controlSocket = new ControlSocket(this.placeOf("c"), freshCredentials(this.peerMechanism), this.ledger);
    return this.controlSocket;
  }

  async launch(generation: Generation, watcher: Watcher): Promise<void> {
    const { endpoint, credentials } = this.controlSocket as ControlSocket;
    for (let machine = 0; machine < (generation.inproc ? 1 : this.machines); machine++) {
      const place = this.placeOf(machine);
      const assignment = { ...generation, machine, coordinator: endpoint, credentials, place, team: this.team };
      this.workers.push(startWorker(assignment, this.reaper as Reaper, (cause) => watcher.lose(machine, cause)));
      // Starting hundreds takes many seconds, in which Ctrl-C and a death must be heard.
      await nextTurn();
      watcher.throwIfEnded();
    }
    dismissSpares();
  }

  /** Connections outlast their socket files, and what is gone cannot be left behind. */
  connected(): void {
    if (this.folder) rmSync(this.folder, { recursive: true, force: true });
    this.folder = undefined;
  }

  async close(busy: boolean): Promise<void> {
    await Promise.all(this.workers.splice(0).map((worker) => worker.stop(busy)));
    this.controlSocket?.close();
    this.connected();
    await this.reaper?.close();
  }

  private placeOf(name: string | number): Place {
    return this.folder ? { path: join(this.folder, String(name)) } : { host: "127.0.0.1" };
  }
}
