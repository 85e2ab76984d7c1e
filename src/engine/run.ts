import type { Links } from "../exchange/links.js";
import type { Protocol } from "../exchange/protocols.js";
import type { Shard } from "../graph/shard.js";
import type { Peers } from "../net/peers.js";
import type { EngineName } from "../report/report.js";
import { Columns } from "./columns.js";
import { type Checkpoints, Journal } from "./journal.js";
import { Meter } from "./meter.js";

export interface RunSettings {
  peers: Peers;
  protocol: Protocol;
  engine: EngineName;
  seed: number;
  checkpoints?: Checkpoints;
  onNotice(text: string): void;
  /** Called often, so it must be cheap. */
  onProgress(run: Run): void;
}

/** What one run of a program shares across its graphs and steps, on one machine. */
export class Run {
  readonly meter: Meter;
  readonly journal: Journal;
  readonly columns: Columns;
  /** As the program last said. */
  fraction: number | undefined;
  private readonly said = new Set<string>();

  constructor(readonly settings: RunSettings) {
    this.meter = new Meter(settings.peers.ledger);
    this.journal = new Journal(settings.checkpoints, () => this.meter.supersteps);
    this.journal.register(this.meter);
    this.columns = new Columns(this.journal);
  }

  endSuperstep(active: number): void {
    this.meter.endSuperstep(active);
    this.settings.onProgress(this);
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
    }
  }
}

/** What a step works on: one graph of a run. */
export interface Scene {
  run: Run;
  shard: Shard;
  links: Links;
  /** 0, 1, 2 … for every replica. */
  everyone: Int32Array;
}
