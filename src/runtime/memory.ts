/**
 * The owner of a machine's WebAssembly memory. Whoever runs a kernel leases its arrays here, and releases them after.
 *
 * A kernel reaches one region of at most 4 GiB. Each shard has its own, its arena (graph/arena.ts), so the system gets
 * it all back when the shard goes. Small leases share the home region, and large ones a spare that lasts while in use.
 * A region is shared with the machine's helper threads only if its work is worth sharing, since JavaScript copies
 * to and from shared memory more slowly.
 */
import type { ArrayType, NumberArray } from "./arrays.js";
import { InputError } from "./errors.js";
import { SharedKernel } from "./threads/shared-kernel.js";
import { Team } from "./threads/team.js";
import { type Block, FIRST_ADDRESS, type KernelCode, type KernelSettings, MOST_WASM_BYTES, Region } from "./wasm.js";

/** Enough for packing messages, sorting a block of edges and writing rows, all at once. */
const HOME_BYTES = 8 * 2 ** 20;
/** The same with several slots of each for a few threads. */
const SHARED_HOME_BYTES = 48 * 2 ** 20;
/** Each array begins on a line of the cache. */
const ALIGNMENT = 64;

/** The arrays that a kernel needs, by name. */
export type Layout = Record<string, readonly [Type: ArrayType<NumberArray>, length: number]>;

export type ArraysOf<L extends Layout> = { [Name in keyof L]: L[Name][0] extends { prototype: infer T } ? T : never };

export interface Lease<L extends Layout> {
  /** They hold whatever the last user of the memory left. */
  arrays: ArraysOf<L>;
  region: Region;
  /** The arrays must not be used after this. */
  release(): void;
}

export function alignedBytes(Type: ArrayType<NumberArray>, length: number): number {
  return Math.ceil((Type.BYTES_PER_ELEMENT * length) / ALIGNMENT) * ALIGNMENT;
}

export function bytesFor(layout: Layout): number {
  return Object.values(layout).reduce((bytes, [Type, length]) => bytes + alignedBytes(Type, length), 0);
}

function arraysAt<L extends Layout>(buffer: ArrayBuffer, start: number, layout: L): ArraysOf<L> {
  const arrays: Record<string, NumberArray> = {};
  let address = start;
  for (const [name, [Type, length]] of Object.entries(layout)) {
    arrays[name] = new Type(buffer, address, length);
    address += alignedBytes(Type, length);
  }
  return arrays as ArraysOf<L>;
}

function leaseOf<L extends Layout>(region: Region, block: Block, layout: L): Lease<L> {
  return { arrays: arraysAt(region.buffer, block.start, layout), region, release: () => region.release(block) };
}

/** The entry of a layout that has room for `count` slots, each with the arrays of `slot`: one for each task under way. */
export function slotsOf(slot: Layout, count: number): readonly [typeof Uint8Array, number] {
  return [Uint8Array, count * bytesFor(slot)];
}

/** The slots in the array that `slotsOf` has described. */
export function dealSlots<L extends Layout>(room: Uint8Array, slot: L): ArraysOf<L>[] {
  const bytes = bytesFor(slot);
  const buffer = room.buffer as ArrayBuffer;
  return Array.from({ length: room.length / bytes }, (_, i) => arraysAt(buffer, room.byteOffset + i * bytes, slot));
}

export class MachineMemory {
  private homeRegion: Region | undefined;
  /** One that nobody leases from serves the next lease that fits, until garbage is collected. */
  private spares: WeakRef<Region>[] = [];
  private sharedHomeRegion: Region | undefined;
  private readonly homeKernels = new Map<KernelCode, unknown>();
  /** Of all shared regions so far that can become garbage. V8 does not count them as a reason to collect garbage. */
  sharedBytes = 0;

  constructor(readonly team: Team = new Team()) {}

  get home(): Region {
    this.homeRegion ??= new Region(HOME_BYTES);
    return this.homeRegion;
  }

  /** The region to prefer for a lease that so many threads will work on. */
  homeFor(threads: number): Region {
    if (threads === 1) return this.home;
    this.sharedHomeRegion ??= new Region(SHARED_HOME_BYTES, true);
    return this.sharedHomeRegion;
  }

  /** A region for one holder, who alone leases from it. Nothing if no kernel could reach so many bytes. */
  reserve(bytes: number, shared = false): Region | undefined {
    if (FIRST_ADDRESS + bytes > MOST_WASM_BYTES) return undefined;
    if (shared) this.sharedBytes += bytes;
    return new Region(FIRST_ADDRESS + bytes, shared);
  }

  /** A kernel on a region, for all of the machine's threads. */
  sharedKernel<Name extends string>(region: Region, code: KernelCode, settings?: KernelSettings): SharedKernel<Name> {
    if (settings || region !== this.sharedHomeRegion) return new SharedKernel(this.team, region, code, settings);
    const keep = (): SharedKernel<Name> => new SharedKernel(this.team, region, code, undefined, true);
    return this.homeKernels.getOrInsertComputed(code, keep) as SharedKernel<Name>;
  }

  /** From the `preferred` region if that has room, and else from another that is shared if that is. */
  lease<L extends Layout>(layout: L, preferred: Region = this.home): Lease<L> {
    const bytes = bytesFor(layout);
    const block = preferred.take(bytes);
    if (block) return leaseOf(preferred, block, layout);
    this.spares = this.spares.filter((spare) => spare.deref());
    for (const spare of this.spares) {
      const region = spare.deref() as Region;
      const found = region.isShared === preferred.isShared && region.take(bytes);
      if (found) return leaseOf(region, found, layout);
    }
    const region = this.reserve(Math.max(bytes, HOME_BYTES), preferred.isShared);
    if (!region) throw new InputError("a machine's part of this step is over 4 GiB: use more machines");
    this.spares.push(new WeakRef(region));
    return leaseOf(region, region.take(bytes) as Block, layout);
  }

  /** A lease that lasts for one call. */
  using<L extends Layout, T>(layout: L, work: (arrays: ArraysOf<L>, region: Region) => T, preferred?: Region): T {
    const { arrays, region, release } = this.lease(layout, preferred);
    try {
      return work(arrays, region);
    } finally {
      release();
    }
  }
}
