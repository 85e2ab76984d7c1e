/**
 * `onEachMachine`: a serial method over each shard, which says itself what crosses. It promises the columns in `reads`
 * on every replica, and sends nothing else unasked. It runs in supersteps under every engine. A superstep ends with the
 * call, or where an exchange of one kind comes round again.
 */
import { IndexSet } from "../../../exchange/index-set.js";
import type { End } from "../../../exchange/links.js";
import { HAS_ANY } from "../../../graph/shard.js";
import { allReduce } from "../../../net/collectives.js";
import { askRoot } from "../../../net/integer-lists.js";
import type { Adjacency, Delivery, ShardView } from "../../../program/shard.js";
import type { Column } from "../../../program/steps.js";
import type { Sum } from "../../../program/sums.js";
import { concat, picked, typeOf } from "../../../runtime/arrays.js";
import { checkSum } from "../../checks/step-fields.js";
import { mostOnOneMachine } from "../../collect.js";
import { refresh } from "../../refresh.js";
import type { StepContext } from "../../step-context.js";
import { joinPieces } from "../components/index.js";

const MASTERS: End = { side: "masters", edges: HAS_ANY };
const MIRRORS: End = { side: "mirrors", edges: HAS_ANY };

type Exchange = "toMirrors" | "toMasters" | "total" | "unite" | "askOneMachine";

function nameRoots(piece: Int32Array, index: Int32Array, name: Int32Array): void {
  for (let v = 0; v < piece.length; v++) {
    if (!(piece[v] >= 0 && piece[v] < piece.length)) throw new Error(`the piece ${piece[v]} is not a local index`);
    if (index[v] < name[piece[v]]) name[piece[v]] = index[v];
  }
}

/** The cells of these replicas, one lane after another, since numbers that are alike pack best together. */
function cellsOf(replicas: Int32Array, lanes: number): Int32Array {
  if (lanes === 1) return replicas;
  const cells = new Int32Array(replicas.length * lanes);
  for (let lane = 0, at = 0; lane < lanes; lane++)
    for (let i = 0; i < replicas.length; i++) cells[at++] = replicas[i] * lanes + lane;
  return cells;
}

function combineAt(values: Column, cells: Int32Array, arrived: Float64Array, combine: Sum["combine"]): void {
  for (let i = 0; i < cells.length; i++) values[cells[i]] = combine(values[cells[i]], arrived[i]);
}

const overwrite = (_: number, arrived: number): number => arrived;

class OwnShard implements ShardView {
  readonly masters: number;
  readonly replicas: number;
  readonly shared: Uint8Array;
  readonly crosses: boolean;
  readonly in: Adjacency;
  readonly out: Adjacency;
  readonly #context: StepContext;
  /** The exchanges of the superstep under way, and the vertices that have spoken in them. */
  readonly #made = new Set<Exchange>();
  #active: number;
  #busy = false;
  #sets: Record<"slots" | "reached", IndexSet> | undefined;

  constructor(context: StepContext) {
    const { shard } = context;
    ({ masters: this.masters, in: this.in, out: this.out } = shard);
    this.replicas = shard.index.length;
    this.shared = new Uint8Array(this.replicas).fill(1, this.masters);
    for (const v of shard.slotMaster) this.shared[v] = 1;
    this.crosses = shard.facts.quality.mirrors > 0;
    this.#context = context;
    this.#active = this.masters;
  }

  static end(view: OwnShard): void {
    if (view.#busy) throw new Error("onEachMachine returned before its last exchange had ended: await each one");
    view.#endSuperstep();
  }

  #endSuperstep(): void {
    this.#context.run.endSuperstep(this.#active);
    this.#made.clear();
    this.#active = 0;
  }

  async #exchange<T>(name: Exchange, work: () => Promise<T>): Promise<T> {
    const { run } = this.#context;
    if (this.#busy) throw new Error("an exchange of a shard began before the last had ended: await each one");
    this.#busy = true;
    run.peers.enter(["onEachMachine", name]);
    if (run.peers.mustYield) await run.peers.yield();
    if (this.#made.has(name)) this.#endSuperstep();
    this.#made.add(name);
    const result = await work();
    this.#busy = false;
    return result;
  }

  edgeIndices(over: "in" | "out"): Int32Array {
    return this.#context.run.edgeColumns.numbersOf(this.#context.shard)[over];
  }

  /** Made at first need, and empty between exchanges. */
  get #scratch(): Record<"slots" | "reached", IndexSet> {
    const { shard, links } = this.#context;
    const slots = Math.max(shard.slotMaster.length, links.mirrors);
    this.#sets ??= { slots: new IndexSet(slots), reached: new IndexSet(this.replicas) };
    return this.#sets;
  }

  /** The slots, ascending, by which the listed replicas of one side speak. */
  #slotsOf(from: End, listed: ArrayLike<number> | undefined): Int32Array {
    const { shard, links } = this.#context;
    if (!listed) return links.slotsOf(from);
    const { slots } = this.#scratch;
    const [first, end] = from === MASTERS ? [0, this.masters] : [this.masters, this.replicas];
    for (let i = 0; i < listed.length; i++) {
      const v = listed[i];
      if (!(v >= first && v < end)) throw new Error(`${v} is not one of this machine's ${from.side}`);
      if (from === MIRRORS) slots.add(v - first);
      else for (let k = shard.slotOffsets[v]; k < shard.slotOffsets[v + 1]; k++) slots.add(shard.slots[k]);
    }
    return slots.takeSorted();
  }

  async #send(
    from: End,
    values: Column,
    listed: ArrayLike<number> | undefined,
    combine: Sum["combine"],
  ): Promise<Delivery> {
    const { run, shard, links } = this.#context;
    const lanes = this.replicas === 0 ? 0 : values.length / this.replicas;
    if (!ArrayBuffer.isView(values) || !Number.isInteger(lanes) || (lanes === 0 && this.replicas > 0))
      throw new Error("an exchange needs a typed array with the same count of values for each replica");
    if (!this.crosses) return { reached: new Int32Array(0), sent: 0 };
    run.needsRounds();
    run.columns.forgetMirrors(values);
    const to = from === MASTERS ? MIRRORS : MASTERS;
    const replicasAt = (end: End, slots: Int32Array): Int32Array =>
      end === MASTERS ? picked(shard.slotMaster, slots) : slots.map((slot) => this.masters + slot);
    const slots = this.#slotsOf(from, listed);
    const batches = links.pack(from, slots, (out, first, end) => {
      const fields = picked(values, cellsOf(replicasAt(from, slots.subarray(first, end)), lanes));
      // Counts and labels are mostly small, and are packed bit by bit where that is shorter.
      out.numbers(fields, typeOf(values), "bits");
    });
    const { reached } = this.#scratch;
    const read = (machine: number, body: Uint8Array): void => {
      const [arrived, fields] = links.unpack(to, machine, body);
      const replicas = replicasAt(to, arrived);
      const cells = cellsOf(replicas, lanes);
      combineAt(values, cells, fields.numbers(links.numbers(cells.length), typeOf(values)), combine);
      reached.addEach(replicas);
    };
    const [sent] = await links.swap(
      from === MASTERS ? "sync" : "gather",
      batches,
      read,
      [slots.length],
      undefined,
      true,
    );
    if (from === MIRRORS) this.#active = Math.max(this.#active, reached.size);
    return { reached: reached.take(), sent };
  }

  toMirrors(values: Column, masters?: ArrayLike<number>): Promise<Delivery> {
    return this.#exchange("toMirrors", () => this.#send(MASTERS, values, masters, overwrite));
  }

  toMasters(values: Column, sum: Sum, mirrors?: ArrayLike<number>): Promise<Delivery> {
    checkSum(sum);
    return this.#exchange("toMasters", () => this.#send(MIRRORS, values, mirrors, sum.combine));
  }

  total(numbers: readonly number[]): Promise<number[]> {
    return this.#exchange("total", () => allReduce(this.#context.run.peers, "control", numbers));
  }

  unite(piece: Int32Array): Promise<Int32Array> {
    return this.#exchange("unite", async () => {
      if (piece.length !== this.replicas) throw new Error("unite needs a piece for each replica");
      const name = new Int32Array(this.replicas).fill(2 ** 31 - 1);
      nameRoots(piece, this.#context.shard.index, name);
      if (this.crosses) await joinPieces(this.#context, { root: piece, name });
      return picked(name, piece);
    });
  }

  askOneMachine(
    table: readonly Int32Array[],
    solve: (table: Int32Array[]) => Int32Array,
    mostRows = Infinity,
  ): Promise<Int32Array | undefined> {
    return this.#exchange("askOneMachine", async () => {
      const { peers } = this.#context.run;
      if (table.length === 0 || table.some(({ length }) => length !== table[0].length))
        throw new Error("askOneMachine needs columns of one length");
      const [rows] = await allReduce(peers, "control", [table[0].length]);
      if (rows > Math.min(mostRows, mostOnOneMachine(this.#context))) return undefined;
      return askRoot(peers, "signal", [...table], (tables) => {
        const columnAt = (i: number): Int32Array[] => tables.map((theirs) => theirs[i]);
        const answers = solve(table.map((_, i) => concat(Int32Array, columnAt(i))));
        if (answers.length !== rows) throw new Error(`solve gave ${answers.length} answers for ${rows} rows`);
        let end = 0;
        return tables.map(([{ length }]) => {
          end += length;
          return answers.subarray(end - length, end);
        });
      });
    });
  }
}

export async function onEachMachine<T>(
  context: StepContext,
  solve: (shard: ShardView) => T | Promise<T>,
  reads: readonly Column[],
): Promise<T> {
  // Each travels alone, since one that changes often would otherwise carry the others with it.
  for (const column of new Set(reads)) await refresh(context, [column], HAS_ANY, { vectors: true });
  const view = new OwnShard(context);
  const result = await solve(view);
  OwnShard.end(view);
  return result;
}
