/**
 * A shard's arena: the region of WebAssembly memory in which kernels find its edges, a run's columns and a step's own
 * arrays, and so work on them all in place. A shard of more than 4 GiB has none. Its edges are then ordinary arrays,
 * and the loops over them are JavaScript.
 */
import type { Allocate, ArrayType, NumberArray } from "../runtime/arrays.js";
import { alignedBytes, type MachineMemory } from "../runtime/memory.js";
import { type Block, FIRST_ADDRESS, MOST_WASM_BYTES, type Region } from "../runtime/wasm.js";

/** The most that a step leases, for each replica and each slot. */
const STEP_BYTES = { replica: 72, slot: 48, fixed: 1 << 19 };
/** Columns beyond this many bytes a replica are ordinary arrays. It also bounds what dropped columns can hold on to. */
const COLUMN_BYTES_A_REPLICA = 40;
/** Nanoseconds that a job spends on a byte of edges. An arena is shared if that is worth a helper thread. */
const BYTE_WORK = 15;
/** For the gaps that align the edges' arrays, or the columns. */
const PADDING_BYTES = 1024;

/** The edges come first, then the columns, and what lies beyond is always free for a step. */
export class Arena {
  private edgesEnd = FIRST_ADDRESS;
  private columns: { array: WeakRef<NumberArray>; block: Block }[] = [];

  constructor(
    readonly region: Region,
    private readonly columnBytes: number,
  ) {}

  /** Hands out the edges' arrays, which stay as long as the arena. */
  readonly allocate: Allocate = (Type, length) => {
    const block = this.region.take(alignedBytes(Type, length));
    if (!block) throw new Error("a shard's edges need more memory than was set aside for them");
    this.edgesEnd = Math.max(this.edgesEnd, block.end);
    return new Type(this.region.buffer, block.start, length);
  };

  /** A column of zeros, if there is room. It lasts until the program drops it, or until `clear`. */
  column<T extends NumberArray>(Type: ArrayType<T>, length: number): T | undefined {
    const { region } = this;
    for (const { array, block } of this.columns) if (!array.deref()) region.release(block);
    this.columns = this.columns.filter(({ array }) => array.deref());
    const block = region.take(alignedBytes(Type, length), this.edgesEnd + this.columnBytes);
    if (!block) return undefined;
    const array = new Type(region.buffer, block.start, length);
    region.zero(array);
    this.columns.push({ array: new WeakRef(array), block });
    return array;
  }

  /** Releases all but the edges: the last run's columns, and the lease of a step that it did not finish. */
  clear(): void {
    this.columns = [];
    this.region.releaseFrom(this.edgesEnd);
  }
}

/** An arena for these replicas and `edgeBytes` of edges, unless that is too large. */
export function arenaFor(
  { index, slotMaster }: Record<"index" | "slotMaster", { length: number }>,
  edgeBytes: number,
  memory: MachineMemory,
): Arena | undefined {
  const stepBytes = STEP_BYTES.replica * index.length + STEP_BYTES.slot * slotMaster.length + STEP_BYTES.fixed;
  const needed = edgeBytes + stepBytes + PADDING_BYTES;
  const left = Math.max(0, MOST_WASM_BYTES - FIRST_ADDRESS - needed);
  const columnBytes = Math.min(left, COLUMN_BYTES_A_REPLICA * index.length + PADDING_BYTES);
  const region = memory.reserve(needed + columnBytes, memory.team.wouldHelp(BYTE_WORK * edgeBytes));
  return region && new Arena(region, columnBytes);
}
