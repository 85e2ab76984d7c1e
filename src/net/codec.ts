/** The kernel in compact.as.ts, and the arrays through which its input and output pass. Nothing stays in them between calls. */
import { bytesFor, dealSlots, slotsOf } from "../runtime/memory.js";
import type { SharedKernel } from "../runtime/threads/shared-kernel.js";
import type { Kernel, Region } from "../runtime/wasm.js";
import type { Workspace } from "../runtime/workspace.js";
import { COMPACT_WASM } from "./generated/compact-wasm.js";

/** A run is cut into blocks of this many numbers, and each takes its own form. */
export const BLOCK = 1 << 13;
/** Beyond 8 bytes a number, or a bit a slot: the form, a count, and the kernel's looks and writes past the end. */
export const SLACK = 32;
/** Nanoseconds that sharing saves on a number, against which the kernel must be compiled again for shared memory. */
const SAVED_WORK = 0.5;
const LONG_RUN = 3 * BLOCK;
const MOST_SHARED_BUFFERS = 16;

export type CodecName = "writeSlots" | "readSlots" | "writeBlock" | "readNumbers" | "packColumns" | "unpackColumns";

export interface Buffers {
  values: Float64Array;
  slots: Int32Array;
  bytes: Uint8Array;
}

export interface Codec {
  kernel: Kernel<CodecName> & { slotCount: { value: number } };
  shared: SharedKernel<CodecName>;
  /** One for each block that can be under way. */
  buffers: Buffers[];
  release(): void;
}

type BufferLayout = {
  values: readonly [typeof Float64Array, number];
  slots: readonly [typeof Int32Array, number];
  bytes: readonly [typeof Uint8Array, number];
};

function buffersFor(capacity: number): BufferLayout {
  return {
    values: [Float64Array, BLOCK],
    slots: [Int32Array, capacity],
    // Integers take a byte more for each 128.
    bytes: [Uint8Array, capacity + BLOCK / 64 + 2 * SLACK],
  };
}

function leaseCodec({ memory }: Workspace, capacity: number, count: number, preferred?: Region): Codec {
  const layout = buffersFor(capacity);
  const { arrays, region, release } = memory.lease({ buffers: slotsOf(layout, count) }, preferred);
  const shared = memory.sharedKernel<CodecName>(region, COMPACT_WASM);
  return { kernel: shared.own as Codec["kernel"], shared, buffers: dealSlots(arrays.buffers, layout), release };
}

/** The main thread's own, for a link of so many slots. */
export function codecOf(workspace: Workspace, slots = 0): Codec {
  const known = workspace.kept.get(COMPACT_WASM) as Codec | undefined;
  if (known && known.buffers[0].slots.length >= slots) return known;
  known?.release();
  const codec = leaseCodec(workspace, slots <= 8 * BLOCK ? 8 * BLOCK : 2 ** Math.ceil(Math.log2(slots)), 1);
  workspace.kept.set(COMPACT_WASM, codec);
  return codec;
}

/** What a workspace keeps for its long runs: how many numbers they have had, and the codec once those are enough. */
interface LongRuns {
  numbers: number;
  codec?: Codec;
}

/** For a run of so many numbers. Where many are long, they get a codec that the machine's threads share. */
export function codecForRun(workspace: Workspace, numbers: number): Codec {
  const { memory, kept } = workspace;
  if (numbers <= LONG_RUN) return codecOf(workspace);
  const runs = kept.getOrInsert(codecForRun, { numbers: 0 }) as LongRuns;
  runs.numbers += numbers;
  if (memory.team.threadsFor(SAVED_WORK * runs.numbers) === 1) return codecOf(workspace);
  const count = Math.min(MOST_SHARED_BUFFERS, 2 * memory.team.threads);
  runs.codec ??= leaseCodec(workspace, 8 * BLOCK, count, memory.reserve(count * bytesFor(buffersFor(8 * BLOCK)), true));
  return runs.codec;
}
