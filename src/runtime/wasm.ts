/** Compiled kernels, and the WebAssembly memory that they run on. memory.ts decides who gets which part of it. */
import { copyInto, type NumberArray } from "./arrays.js";

export type Kernel<Name extends string> = Record<Name, (...numbers: number[]) => number>;

/** What a kernel declares and its caller gives. An array stands for its address. */
export type KernelSettings = Record<string, NumberArray | number | ((a: number, b: number) => number)>;

/** The part of WebAssembly that is used here. Node's own types leave it out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
  Memory: new (pages: { initial: number; maximum: number; shared: boolean }) => { buffer: ArrayBuffer };
};

/** The name `memory` after its length, and the code of its kind. The flags of its limits follow. */
const MEMORY_IMPORT = "\x06memory\x02";
const SHARED_BIT = 2;

const PAGE_BYTES = 2 ** 16;
/** A 32-bit address must reach it all. */
export const MOST_WASM_BYTES = 2 ** 32 - PAGE_BYTES;
/** Kernels take address 0 for an array that was not given, so nothing lies before this. */
export const FIRST_ADDRESS = 64;

/** What scripts/build-wasm.ts makes of an AssemblyScript file. It is compiled when it is first used. */
export class KernelCode {
  /** For a memory of one thread, and for a shared one. */
  private readonly compiled: (object | undefined)[] = [];

  constructor(private readonly base64: string) {}

  /** A module takes only the kind of memory that it declares, in one bit of its import. */
  module(shared: boolean): object {
    const known = this.compiled[Number(shared)];
    if (known) return known;
    const bytes = Buffer.from(this.base64, "base64");
    if (shared) bytes[bytes.indexOf(MEMORY_IMPORT) + MEMORY_IMPORT.length] |= SHARED_BIT;
    this.compiled[Number(shared)] = new WebAssembly.Module(bytes);
    return this.module(shared);
  }
}

/** A range of addresses. */
export interface Block {
  start: number;
  end: number;
}

/** One WebAssembly memory, dealt out in blocks. It never grows, so its arrays stay valid. Untouched pages cost nothing. */
export class Region {
  readonly buffer: ArrayBuffer;
  /** The memory is still zero from here on, and before the last `take` it was so from `wasUntouchedFrom`. */
  private untouchedFrom = FIRST_ADDRESS;
  private wasUntouchedFrom = FIRST_ADDRESS;
  private readonly memory: { buffer: ArrayBuffer };
  /** In the order of their addresses. */
  private taken: Block[] = [];
  private readonly kernels = new Map<KernelCode, unknown>();

  /** Helper threads can reach only a region that `isShared`. */
  constructor(
    bytes: number,
    readonly isShared = false,
  ) {
    const pages = Math.ceil(bytes / PAGE_BYTES);
    // Without a maximum, V8 under `ulimit -v` first tries for 4 GiB, and collects garbage at each failure.
    this.memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: isShared });
    this.buffer = this.memory.buffer;
  }

  /** The lowest free block of this size, since low pages have been touched before and fresh ones are slow. */
  take(bytes: number, limit = Infinity): Block | undefined {
    let [start, place] = [FIRST_ADDRESS, 0];
    while (place < this.taken.length && start + bytes > this.taken[place].start) start = this.taken[place++].end;
    if (start + bytes > Math.min(limit, this.buffer.byteLength)) return undefined;
    const block = { start, end: start + bytes };
    this.taken.splice(place, 0, block);
    this.wasUntouchedFrom = this.untouchedFrom;
    this.untouchedFrom = Math.max(this.untouchedFrom, block.end);
    return block;
  }

  /** Fills with zeros an array of the block that has just been taken, but leaves fresh pages untouched. */
  zero(array: NumberArray): void {
    array.fill(0, 0, Math.max(0, (this.wasUntouchedFrom - array.byteOffset) / array.BYTES_PER_ELEMENT));
  }

  release(block: Block): void {
    this.taken = this.taken.filter((other) => other !== block);
  }

  releaseFrom(address: number): void {
    this.taken = this.taken.filter(({ end }) => end <= address);
  }

  get isUnused(): boolean {
    return this.taken.length === 0;
  }

  holds(array: NumberArray): boolean {
    return array.buffer === this.buffer;
  }

  /** `array` itself if kernels here can read it as a `standIn`, and else that, filled with its values. */
  reach<T extends NumberArray>(array: NumberArray, standIn: T): T {
    if (this.holds(array) && array.constructor === standIn.constructor) return array as T;
    copyInto(standIn, array);
    return standIn;
  }

  importsOf(settings: KernelSettings = {}): { memory: { buffer: ArrayBuffer } } {
    const given = Object.entries(settings).map(([name, x]) => [name, typeof x === "object" ? x.byteOffset : x]);
    return { memory: this.memory, thread: 0, ...Object.fromEntries(given) };
  }

  /** Without `settings`, all callers share one instance. */
  kernel<Name extends string>(code: KernelCode, settings?: KernelSettings): Kernel<Name> {
    if (!settings && this.kernels.has(code)) return this.kernels.get(code) as Kernel<Name>;
    const imports = this.importsOf(settings);
    // Imports go by name alone, whichever file of the kernel declares them.
    const kernel = new WebAssembly.Instance(code.module(this.isShared), new Proxy({}, { get: () => imports })).exports;
    if (!settings) this.kernels.set(code, kernel);
    return kernel as Kernel<Name>;
  }
}
