import type { ArrayType, NumberArray } from "./arrays.js";

export type Kernel<Name extends string> = Record<Name, (...numbers: number[]) => number>;

type Memory = { buffer: ArrayBuffer };

/** The part of WebAssembly that is used here. Node's own types leave it out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
  Memory: new (pages: { initial: number }) => Memory;
};

/** A 32-bit address must reach it all. */
export const MOST_WASM_BYTES = 2 ** 32 - 2 ** 16;

const compiled = new Map<string, object>();
/** The memories that `residentArray` made, by their buffers. */
const residences = new WeakMap<ArrayBufferLike, Memory>();

function memoryOf(bytes: number): Memory {
  return new WebAssembly.Memory({ initial: Math.ceil(bytes / 2 ** 16) });
}

/**
 * An array that a kernel can read where it lies, with `room` bytes before it for the kernel's own use. The room
 * costs nothing until it is used. Where WebAssembly cannot hold that much, it is an ordinary array.
 */
export function residentArray(length: number, room: number): Int32Array {
  if (room + 4 * length > MOST_WASM_BYTES) return new Int32Array(length);
  const memory = memoryOf(room + 4 * length);
  residences.set(memory.buffer, memory);
  return new Int32Array(memory.buffer, room, length);
}

export interface Instance<Name extends string> {
  kernel: Kernel<Name>;
  /** Hands out the memory from address 0, in order. */
  take<T extends NumberArray>(Type: ArrayType<T>, length: number): T;
}

export function isResident(array: Int32Array): boolean {
  return residences.has(array.buffer);
}

/** A kernel on so many new bytes, or on the memory of a resident array. The memory never grows. */
export function instantiate<Name extends string>(base64: string, on: number | Int32Array): Instance<Name> {
  const module = compiled.get(base64) ?? new WebAssembly.Module(Buffer.from(base64, "base64"));
  compiled.set(base64, module);
  const memory = typeof on === "number" ? memoryOf(on) : (residences.get(on.buffer) as Memory);
  let free = 0;
  return {
    kernel: new WebAssembly.Instance(module, { env: { memory } }).exports as Kernel<Name>,
    take<T extends NumberArray>(Type: ArrayType<T>, length: number): T {
      const array = new Type(memory.buffer, free, length);
      free += array.byteLength;
      return array;
    },
  };
}
