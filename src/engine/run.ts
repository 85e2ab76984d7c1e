/** One run of a program on one machine: its settings, its limits, and the parts that all its steps share. */
import type { Protocol } from "../exchange/protocols.js";
import type { Arena } from "../graph/arena.js";
import type { AttributeType, AttributeTypes } from "../graph/attributes/types.js";
import type { Attributes, Shard } from "../graph/shard.js";
import type { Peers } from "../net/peers.js";
import type { Algorithm } from "../program/algorithm.js";
import type { Output } from "../program/output.js";
import { JobError } from "../runtime/errors.js";
import type { Layout, Lease } from "../runtime/memory.js";
import { Lockstep } from "./checks/lockstep.js";
import { Columns } from "./columns.js";
import { EdgeColumns } from "./edge-columns.js";
import { Meter } from "./meter.js";
import { type Checkpoints, Journal } from "./recovery/journal.js";
import type { EngineName } from "./schedulers/names.js";

export interface RunSettings {
  peers: Peers;
  protocol: Protocol;
  engine: EngineName;
  seed: number;
  /** Whether to watch the callbacks for stale reads and for answers that are no numbers. The built-ins need not be. */
  checked: boolean;
  maxSupersteps?: number;
  /** The most pieces that `unite` gathers on one machine, so that tests can reach its other paths on small graphs. */
  mostPieces?: number;
  checkpoints?: Checkpoints;
  /** This machine's CPU time so far. */
  cpuSeconds?: () => number;
  /** Where each machine's range of the id order begins, and the vertex attributes of this one's. */
  homes: { starts: readonly number[]; attributes: Attributes };
  types?: AttributeTypes;
  /** What a program may run by name. */
  builtIns: readonly Algorithm[];
  /** Gives the serializable engine its schedule: one column in which neighbours differ, of whole numbers from 0. */
  colouring: Algorithm;
  onNotice(text: string): void;
  /** Called often, so it must be cheap. */
  onProgress(run: Run): void;
}

/** The edges that a run may try in its search for stale reads, beyond each round's small share. */
const SPARE_TRIALS = 1 << 17;
/** Under a limit on supersteps, a program may always make this many calls in a row that have none. */
const CALLS_WITHOUT_SUPERSTEP = 1000;

/** What one run of a program shares across its graphs and steps, on one machine. */
export class Run {
  readonly meter: Meter;
  /** The columns that a result gives as text. */
  readonly typedColumns = new WeakMap<object, AttributeType>();
  readonly journal: Journal;
  readonly columns: Columns;
  readonly edgeColumns: EdgeColumns;
  /** Whether the steps under way are the engine's own, and not the program's. */
  scheduling = false;
  /** As the program last said. */
  fraction: number | undefined;
  /** The run's machines. All that it sends goes through here. */
  readonly peers: Lockstep;
  spareTrials = SPARE_TRIALS;
  private readonly said = new Set<string>();
  private readonly arenas = new WeakSet<Arena>();
  private callsSinceSuperstep = 0;
  private cycles = 0;

  constructor(readonly settings: RunSettings) {
    this.peers = new Lockstep(settings.peers, settings.checked);
    this.meter = new Meter(this.peers.ledger, settings.cpuSeconds);
    this.journal = new Journal(
      settings.checkpoints,
      this.peers,
      () => this.meter.supersteps,
      () => this.countCall(),
    );
    this.journal.register(this.meter);
    this.columns = new Columns(this.journal, settings.checked && this.peers.machines > 1, (shard) =>
      // A user's program may take a column's `buffer` for its own, or keep a view of one that it has dropped.
      settings.checked ? undefined : this.arenaOf(shard),
    );
    this.edgeColumns = new EdgeColumns(this.journal);
  }

  /** The first use of an arena in a run releases what the run before left there. */
  private arenaOf({ arena }: Shard): Arena | undefined {
    if (arena && !this.arenas.has(arena)) arena.clear();
    if (arena) this.arenas.add(arena);
    return arena;
  }

  /** Arrays for a step's kernel, beside the shard's edges if those are in an arena. */
  lease<L extends Layout>(shard: Shard, layout: L): Lease<L> {
    return this.peers.workspace.memory.lease(layout, this.arenaOf(shard)?.region);
  }

  /** Ends the job if `count` supersteps, or what stands for them, are more than its limit. */
  limit(count: number, what = "supersteps"): void {
    const { maxSupersteps = Infinity } = this.settings;
    if (count > maxSupersteps) throw new JobError(`not finished after ${maxSupersteps} ${what} (--max-supersteps)`);
  }

  private countCall(): void {
    if (++this.callsSinceSuperstep > CALLS_WITHOUT_SUPERSTEP)
      this.limit(this.callsSinceSuperstep, "calls in a row that made no superstep");
  }

  endSuperstep(active: number): void {
    this.meter.endSuperstep(active);
    this.callsSinceSuperstep = 0;
    this.limit(this.meter.supersteps + this.cycles);
    this.settings.onProgress(this);
  }

  /** The async engine has no supersteps. In their place it counts each time that this machine gathers and applies. */
  endCycle(): void {
    this.callsSinceSuperstep = 0;
    this.limit(this.meter.supersteps + ++this.cycles, "supersteps of one machine");
  }

  /** Called when the program has returned. */
  async finish({ columns, rows, edgeColumns }: Output): Promise<void> {
    this.journal.finish();
    this.meter.close();
    await this.peers.finish([columns, rows?.columns, edgeColumns].flatMap((named) => Object.keys(named ?? {})));
  }

  notice(text: string): void {
    if (this.said.has(text) || this.settings.peers.self !== 0) return;
    this.said.add(text);
    this.settings.onNotice(text);
  }

  /** Called by every step that cannot do without rounds. */
  needsRounds(): void {
    if (this.settings.engine === "async") {
      this.notice("this program has steps that need rounds, and the async engine runs those in supersteps");
    } else if (this.settings.engine === "serializable" && !this.scheduling) {
      this.notice("this program has steps that need rounds, and in those neighbours run at once under every engine");
    }
  }
}
