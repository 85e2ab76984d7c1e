/** Drives the WebAssembly kernel in number-rows.as.ts. */
import { copyInto, type NumberArray } from "../../runtime/arrays.js";
import { dealSlots, type MachineMemory, slotsOf } from "../../runtime/memory.js";
import { Pipeline } from "../../runtime/threads/shared-kernel.js";
import { MAX_NUMBER_BYTES } from "./digits.js";
import { NUMBER_ROWS_WASM } from "./generated/number-rows-wasm.js";

export interface NumberColumn {
  values: NumberArray;
  before: Uint8Array;
  /** A value that is written as `absentText`. */
  absent: number;
  absentText: string;
}

const WINDOW = 1024;
const POWERS = 60;
/** For what the kernel writes past the end. */
const SLACK = 32;
/** Nanoseconds to write a number. */
export const CELL_WORK = 50;
/** A table too wide for several slots in this much memory has one. */
const MOST_SHARED_BYTES = 2 ** 26;

/** Writes all rows into `out`, and returns their length. The few that the kernel leaves go to `writeRow`. */
export function writeNumberRows(
  columns: NumberColumn[],
  after: string,
  out: Uint8Array,
  writeRow: (at: number, row: number) => number,
  memory: MachineMemory,
): number {
  const texts = [...columns.flatMap(({ before, absentText }) => [before, Buffer.from(absentText)]), Buffer.from(after)];
  const text = Buffer.concat(texts);
  const outBytes = WINDOW * (text.length + MAX_NUMBER_BYTES * columns.length) + SLACK;
  const rows = columns[0].values.length;
  const threads = memory.team.threadsFor(CELL_WORK * rows * columns.length);
  const slotCount = threads > 1 && 4 * threads * outBytes <= MOST_SHARED_BYTES ? 4 * threads : 1;
  const slot = {
    cells: [Float64Array, WINDOW * columns.length],
    done: [Int32Array, 1],
    written: [Uint8Array, outBytes],
  } as const;
  const { arrays, region, release } = memory.lease(
    {
      tens: [Float64Array, 2 * POWERS],
      absent: [Float64Array, columns.length],
      bounds: [Int32Array, texts.length + 1],
      spelled: [Uint8Array, text.length],
      slots: slotsOf(slot, slotCount),
    },
    memory.homeFor(slotCount),
  );
  const { tens, absent, bounds, spelled } = arrays;
  const kernel = memory.sharedKernel<"writeRows">(region, NUMBER_ROWS_WASM);

  for (let k = 0, power = 1n; k < POWERS; k++, power *= 10n) {
    tens.set([Number(power), Number(power - BigInt(Number(power)))], 2 * k);
  }
  absent.set(columns.map((column) => column.absent));
  spelled.set(text);
  bounds[0] = spelled.byteOffset;
  for (const [i, { length }] of texts.entries()) bounds[i + 1] = bounds[i] + length;

  const pipeline = new Pipeline(kernel, dealSlots(arrays.slots, slot));
  let at = 0;
  for (let first = 0; first < rows; first += WINDOW) {
    const count = Math.min(WINDOW, rows - first);
    const { cells, written, done } = pipeline.freeSlot();
    for (const [i, { values }] of columns.entries()) copyInto(cells, values.subarray(first, first + count), i * WINDOW);
    const layout = [
      columns.length,
      8 * WINDOW,
      ...[absent, bounds, written, tens, done].map((array) => array.byteOffset),
    ];
    const numbersFrom = (row: number): number[] => [cells.byteOffset + 8 * row, count - row, ...layout];
    pipeline.start("writeRows", numbersFrom(0), (firstEnd) => {
      for (let [row, end] = [0, firstEnd]; ; end = kernel.own.writeRows(...numbersFrom(row))) {
        const length = (end - written.byteOffset) | 0;
        if (length > 0) copyInto(out, written.subarray(0, length), at);
        at += length;
        row += done[0];
        if (row < count) at = writeRow(at, first + row++);
        if (row === count) return;
      }
    });
  }
  pipeline.drain();
  kernel.release();
  release();
  return at;
}
