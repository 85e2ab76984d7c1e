import { typeOf } from "../arrays.js";
import type { Published } from "../exchange/publisher.js";
import { HAS_ANY, type Shard } from "../graph/shard.js";
import type { Column } from "../program/steps.js";
import type { Journal, State } from "./journal.js";

const COLUMN_TYPES: readonly unknown[] = [Float64Array, Float32Array, Int32Array, Uint8Array];

interface Entry {
  shard: Shard;
  lanes: number;
  /** What mirrors hold before anything is published. */
  blank: number;
  /** The masters' values as last published. */
  copy: Column | undefined;
  /** Mirrors with these edges are known to hold `copy`. */
  current: number;
}

/** The columns of a run, and what each one's mirrors are known to hold. */
export class Columns {
  private readonly entries = new WeakMap<Column, Entry>();

  constructor(private readonly journal: Journal) {}

  create<T extends Column>(shard: Shard, Type: new (length: number) => T, blank: number, lanes: number): T {
    if (!COLUMN_TYPES.includes(Type))
      throw new Error("a column is a Float64Array, Float32Array, Int32Array or Uint8Array");
    const column = new Type(shard.index.length * lanes);
    if (blank !== 0) column.fill(blank);
    const entry: Entry = { shard, lanes, blank, copy: undefined, current: HAS_ANY };
    this.entries.set(column, entry);
    this.journal.register({
      save: (): State => ({ column, copy: entry.copy, current: entry.current }),
      restore({ column: saved, copy, current }: State): void {
        column.set(saved as Column);
        Object.assign(entry, { copy, current });
      },
    });
    return column;
  }

  /** Where a column belongs. It must have come from `create`. */
  describe(column: Column): { shard: Shard; lanes: number } {
    const entry = this.entries.get(column);
    if (!entry) throw new Error("an array was given where a column is needed: make it with graph.column");
    return entry;
  }

  /** Refuses a column of another graph, or with another count of lanes. */
  check(shard: Shard, column: Column, lanes = 1): Entry {
    const entry = this.describe(column) as Entry;
    if (entry.shard !== shard) throw new Error("a column of one graph was used on another");
    if (entry.lanes !== lanes)
      throw new Error(`a column with ${entry.lanes} lanes was given where ${lanes} are needed`);
    return entry;
  }

  /** Readies a column to be published to the mirrors with these edges, and from now on to them alone. */
  published(shard: Shard, column: Column, edges: number): Published {
    const entry = this.check(shard, column);
    if ((entry.current & edges) !== edges) {
      column.fill(entry.blank, shard.masters);
      entry.copy = undefined;
    }
    entry.copy ??= new (typeOf(column))(shard.masters).fill(entry.blank);
    entry.current = edges;
    return { column, copy: entry.copy };
  }

  /** For a step that writes to mirrors by itself. They start from `blank`, and are of no use to later steps. */
  takeOver(shard: Shard, column: Column, blank: number, lanes = 1): void {
    this.check(shard, column, lanes).current = 0;
    column.fill(blank, shard.masters * lanes);
  }
}
