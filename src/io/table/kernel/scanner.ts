/** The memory and the threads of the kernel in scan.as.ts: pieces of text go into slots, and come out as edges in order. */
import { copyInto } from "../../../runtime/arrays.js";
import { MachineMemory } from "../../../runtime/memory.js";
import { Pipeline, type SharedKernel } from "../../../runtime/threads/shared-kernel.js";
import type { KernelSettings, Region } from "../../../runtime/wasm.js";
import { SCAN_WASM } from "./generated/scan-wasm.js";

type Place = "TEXT" | "ENDS" | "WEIGHTS" | "SPANS" | "LEFT" | "LOOPS" | "COUNTS" | "CELLS";
type Constants = Record<Place | "TEXT_BYTES" | "MAX_EDGES" | "SLOT_BYTES", { value: number }>;

/** Nanoseconds to scan a byte. */
const BYTE_WORK = 2;
/** Enough that no thread waits while the main one reads the next block. */
const SLOTS = { perThread: 4, most: 16 };

/** As in settings.as.ts. */
export interface Slot extends Record<"ends" | "spans" | "left" | "loops" | "counts" | "cells", Int32Array> {
  address: number;
  text: Buffer;
  weights: Float64Array;
}

/** For readers that belong to no machine, for as long as any holds it. */
let planners: WeakRef<MachineMemory> | undefined;

function plannersMemory(): MachineMemory {
  const memory = planners?.deref() ?? new MachineMemory();
  planners = new WeakRef(memory);
  return memory;
}

function slotAt({ buffer }: Region, address: number, at: Constants): Slot {
  const [bytes, edges] = [at.TEXT_BYTES.value, at.MAX_EDGES.value];
  const integers = (place: Place, length: number): Int32Array =>
    new Int32Array(buffer, address + at[place].value, length);
  return {
    address,
    text: Buffer.from(buffer, address + at.TEXT.value, bytes),
    weights: new Float64Array(buffer, address + at.WEIGHTS.value, edges),
    ends: integers("ENDS", 2 * edges),
    spans: integers("SPANS", 6 * edges),
    left: integers("LEFT", bytes),
    loops: integers("LOOPS", edges),
    counts: integers("COUNTS", 5),
    cells: integers("CELLS", bytes / 2),
  };
}

export class Scanner {
  /** The most text in a piece. */
  readonly textBytes: number;
  private readonly constants: Constants;
  private readonly threads: number;
  private region: Region;
  private kernel: SharedKernel<"scan">;
  private leased: { pipeline: Pipeline<"scan", Slot>; release(): void } | undefined;

  /** For about so many `bytes` of text. It throws where there is no WebAssembly, no SIMD, or no address space. */
  constructor(
    private readonly settings: KernelSettings,
    bytes: number,
    private readonly memory: MachineMemory = plannersMemory(),
  ) {
    const threads = memory.team.threadsFor(BYTE_WORK * bytes);
    // Of the machines in one process, one reads ahead at a time.
    this.threads = threads > 1 && memory.homeFor(threads).isUnused ? threads : 1;
    this.region = memory.homeFor(this.threads);
    this.kernel = memory.sharedKernel(this.region, SCAN_WASM, settings);
    this.constants = this.kernel.own as unknown as Constants;
    this.textBytes = this.constants.TEXT_BYTES.value;
  }

  private lease(): NonNullable<Scanner["leased"]> {
    const { memory, threads, constants } = this;
    const count = threads === 1 ? 1 : Math.min(SLOTS.most, SLOTS.perThread * threads);
    const size = constants.SLOT_BYTES.value;
    const { arrays, region, release } = memory.lease({ slots: [Uint8Array, count * size] }, this.region);
    if (region !== this.region)
      [this.region, this.kernel] = [region, memory.sharedKernel(region, SCAN_WASM, this.settings)];
    const slots = Array.from({ length: count }, (_, i) =>
      slotAt(region, arrays.slots.byteOffset + i * size, constants),
    );
    return { pipeline: new Pipeline(this.kernel, slots), release };
  }

  /** `take` gets the slot with a copy of the whole lines in `text`, at once or in a later call. */
  scan(text: Buffer, take: (slot: Slot) => void): void {
    this.leased ??= this.lease();
    const slot = this.leased.pipeline.freeSlot();
    copyInto(slot.text, text);
    this.leased.pipeline.start("scan", [slot.address, text.length], () => take(slot));
  }

  /** Has all pieces taken. */
  drain(): void {
    this.leased?.pipeline.drain();
  }

  /** Says that the reader will now wait. One that has no helpers leaves its slot to the process's other readers. */
  pause(): void {
    if (this.threads === 1) this.release();
  }

  release(): void {
    this.kernel.release();
    this.leased?.release();
    this.leased = undefined;
  }
}
