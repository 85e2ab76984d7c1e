/** Makes a program's columns, and tracks what their mirrors hold, so that a step syncs only what it must. */
import type { ToldSums } from "../exchange/partials.js";
import type { Published } from "../exchange/publisher.js";
import type { Arena } from "../graph/arena.js";
import { HAS_ANY, type Shard } from "../graph/shard.js";
import type { Column } from "../program/steps.js";
import { type ArrayType, typeOf } from "../runtime/arrays.js";
import type { Journal, State, Stateful } from "./recovery/journal.js";

const COLUMN_TYPES: readonly unknown[] = [Float64Array, Float32Array, Int32Array, Uint8Array];

/** What kernels work on in place, if it has one lane. */
const KERNEL_TYPES: readonly unknown[] = [Float64Array, Int32Array];

/** An array of `count` rows, for a column of vertices or of edges. It is in the `arena` if a kernel could use it there. */
export function newColumn<T extends Column>(
  Type: new (length: number) => T,
  count: number,
  blank: number,
  lanes: number,
  arena?: Arena,
): T {
  if (!COLUMN_TYPES.includes(Type))
    throw new Error("a column is a Float64Array, Float32Array, Int32Array or Uint8Array");
  const inArena = lanes === 1 && KERNEL_TYPES.includes(Type) ? arena?.column(Type as ArrayType<T>, count) : undefined;
  const column = inArena ?? new Type(count * lanes);
  if (blank !== 0) column.fill(blank);
  return column;
}

/** What a master's mirrors hold: `inside` for those with `edges`, and else `outside`. A column is by master. */
export interface MirrorValues {
  edges: number;
  inside: Column | number;
  outside: Column | number;
}

/** What the last quantized gathers that read a column have told the masters, by their edges and lanes. */
export interface WithToldSums {
  told?: Record<string, ToldSums>;
}

export interface Entry extends WithToldSums {
  /** Its place in the order in which the program made its columns, from 1. */
  number: number;
  shard: Shard;
  lanes: number;
  /** What mirrors hold before anything is published. */
  blank: number;
  /** The masters' values as last published. Only those with a mirror that reads it are sure to be kept up. */
  copy: Column | undefined;
  /** Mirrors with these edges are known to hold `copy`. */
  current: number;
  /** Kept in a run that checks for stale reads, for as long as they are known. */
  mirrorValues: MirrorValues | undefined;
}

/** The columns of a run, and what each one's mirrors are known to hold. */
export class Columns {
  private readonly entries = new WeakMap<Column, Entry>();

  private made = 0;
  private recent: WeakRef<Column>[] = [];

  /** Only when `tracking` is it known what stale mirrors hold, and which columns there are. */
  constructor(
    private readonly journal: Journal,
    private readonly tracking: boolean,
    private readonly arenaOf: (shard: Shard) => Arena | undefined,
  ) {}

  create<T extends Column>(shard: Shard, Type: new (length: number) => T, blank: number, lanes: number): T {
    const column = newColumn(Type, shard.index.length, blank, lanes, this.arenaOf(shard));
    const entry: Entry & Stateful = {
      number: ++this.made,
      shard,
      lanes,
      blank,
      copy: undefined,
      current: HAS_ANY,
      mirrorValues: { edges: HAS_ANY, inside: column[0], outside: column[0] },
      save: (): State => ({ column, copy: entry.copy, current: entry.current, told: entry.told }),
      restore({ column: saved, copy, current, told }: State): void {
        column.set(saved as Column);
        Object.assign(entry, { copy, current, told });
        if (copy || current !== HAS_ANY) entry.mirrorValues = undefined;
      },
    };
    // The entry lasts as long as its column, and the journal holds it no longer than that.
    this.entries.set(column, entry);
    this.journal.register(entry);
    if (this.tracking) this.recent.push(new WeakRef(column));
    return column;
  }

  /** The columns of a shard that the program may still hold. */
  live(shard: Shard): [Column, Entry][] {
    this.recent = this.recent.filter((reference) => reference.deref());
    return this.recent
      .map((reference) => reference.deref() as Column)
      .map((column): [Column, Entry] => [column, this.entries.get(column) as Entry])
      .filter(([, entry]) => entry.shard === shard);
  }

  /** Where a column belongs. It must have come from `create`. */
  describe(column: Column): Entry {
    const entry = this.entries.get(column);
    if (!entry) throw new Error("an array was given where a column is needed: make it with graph.column");
    return entry;
  }

  /** Refuses a column of another graph, or with another count of lanes. */
  check(shard: Shard, column: Column, lanes = 1): Entry {
    const entry = this.describe(column);
    if (entry.shard !== shard) throw new Error("a column of one graph was used on another");
    if (entry.lanes !== lanes)
      throw new Error(`a column with ${entry.lanes} lanes was given where ${lanes} are needed`);
    return entry;
  }

  /** Readies a column to be published to the mirrors with these edges, and from now on to them alone. */
  published(shard: Shard, column: Column, edges: number, lanes = this.describe(column).lanes): Published {
    const entry = this.check(shard, column, lanes);
    let outside = entry.mirrorValues?.outside;
    if ((entry.current & edges) !== edges) {
      column.fill(entry.blank, shard.masters * lanes);
      entry.copy = undefined;
      outside = entry.blank;
    } else if (this.tracking && entry.current !== edges) outside = entry.copy?.slice() ?? entry.blank;
    entry.copy ??= newColumn(typeOf(column), shard.masters, entry.blank, lanes);
    entry.current = edges;
    entry.mirrorValues = outside === undefined ? undefined : { edges, inside: entry.copy, outside };
    return { column, copy: entry.copy, lanes };
  }

  /** For a step that writes to mirrors by itself. They start from `blank`, and are of no use to later steps. */
  takeOver(shard: Shard, column: Column, blank: number, lanes = 1): void {
    Object.assign(this.check(shard, column, lanes), { current: 0, mirrorValues: undefined });
    column.fill(blank, shard.masters * lanes);
  }

  /** For an array that a program exchanges by itself. If it is a column, its mirrors are synced afresh when next read. */
  forgetMirrors(array: Column): void {
    const entry = this.entries.get(array);
    if (entry) Object.assign(entry, { current: 0, mirrorValues: undefined });
  }

  /** At the end of such a step: the mirrors with these edges have their master's value, and the rest no better than `blank`. */
  handBack(shard: Shard, column: Column, edges: number, blank: number): void {
    if (!this.tracking) return;
    this.check(shard, column).mirrorValues = { edges, inside: column.slice(0, shard.masters), outside: blank };
  }
}
