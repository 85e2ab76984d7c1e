import type { ArrayType, NumberArray } from "./arrays.js";

export type Kernel<Name extends string> = Record<Name, (...numbers: number[]) => number>;

/** The part of WebAssembly that is used here. Node's own types leave it out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
  Memory: new (pages: { initial: number }) => { buffer: ArrayBuffer };
};

/** A 32-bit address must reach it all. */
export const MOST_WASM_BYTES = 2 ** 32 - 2 ** 16;

const compiled = new Map<string, object>();

/** A kernel with `bytes` of memory of its own, which never grows. `take` hands it out from address 0, in order. */
export function instantiate<Name extends string>(
  base64: string,
  bytes: number,
): { kernel: Kernel<Name>; take<T extends NumberArray>(Type: ArrayType<T>, length: number): T } {
  const module = compiled.get(base64) ?? new WebAssembly.Module(Buffer.from(base64, "base64"));
  compiled.set(base64, module);
  const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / 2 ** 16) });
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
