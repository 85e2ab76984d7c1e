/** The fast path of the table reader: the lines that the kernel in scan.as.ts can take, and what becomes of its edges. */
import type { KernelSettings } from "../../../runtime/wasm.js";
import { deliver, type EdgeBatch } from "../../edge-batch.js";
import type { Reading, TableLayout } from "../../input-plan.js";
import { MAX_ATTRIBUTES, MAX_ID_BYTES } from "../../limits.js";
import { LF } from "../../text/chunks.js";
import { BadLine, type BlockParser, countLines, eachLine, type LineParser, parseLineAt } from "../../text/lines.js";
import type { CellReader } from "../../types.js";
import { Scanner, type Slot } from "./scanner.js";

/** The column that could go against the plan, and the text there that does not. */
function watched({ direction, lateWeight, weightKey }: TableLayout, { file, directed }: Reading): [number, string] {
  if (direction !== undefined) return [direction, directed && !file.mirror ? "directed" : "undirected"];
  return [lateWeight?.column ?? -1, weightKey === undefined ? "" : "{}"];
}

function canScan({ delimiter, weight, weightKey, direction, lateWeight, keys, splitDates }: TableLayout): boolean {
  if (keys || splitDates) return false;
  return delimiter.length === 1 && (weight < 0 || weightKey === undefined) && (direction === undefined || !lateWeight);
}

/** Fills `into` from the cells at `first` and at every `step` after it. */
function readCells(
  reader: CellReader,
  text: Buffer,
  cells: Int32Array,
  first: number,
  step: number,
  into: Float64Array,
): void {
  let at = first;
  try {
    for (let edge = 0; edge < into.length; edge++, at += step)
      into[edge] = reader.ofBytes(text, cells[at], cells[at + 1]);
  } catch (error) {
    if (error instanceof BadLine) error.at = cells[at];
    throw error;
  }
}

/** As settings.as.ts declares them. */
function settingsOf(reading: Reading, layout: TableLayout, wantsWeights: boolean, keptFields: number): KernelSettings {
  const { delimiter, source, target, weight, decimal, minFields, maxFields, bounds, tag, names } = layout;
  const name = Buffer.from(names?.[0] ?? "");
  const [watchedField, usual] = watched(layout, reading);
  return {
    ...{ delimiter: delimiter.charCodeAt(0), sourceField: source, targetField: target, minFields, maxFields },
    ...{ weightField: weight, decimalMark: (decimal ?? ".").charCodeAt(0), wantsWeights: Number(wantsWeights) },
    ...{ maxSource: bounds?.sources ?? -1, maxTarget: bounds?.targets ?? -1, targetOffset: bounds?.targetOffset ?? 0 },
    ...{ maxIdBytes: MAX_ID_BYTES, tag: tag?.charCodeAt(0) ?? 0, nameLength: name.length, nameStart: name[0] ?? 0 },
    ...{ watchedField, watchedLength: usual.length, watchedStart: usual.charCodeAt(0) || 0, keptFields },
    takesQuotes: Number((layout.quoting ?? "doubled") === "doubled"),
  };
}

/** Undefined where there is no WebAssembly, no SIMD, or no address space for its memory, as under `ulimit -v`. */
function scannerFor({ file, start, end, sink }: Reading, settings: KernelSettings): Scanner | undefined {
  try {
    return new Scanner(settings, Math.min(end, file.size) - start, sink.memory);
  } catch {
    return undefined;
  }
}

/** Parses blocks of lines, passing those that the kernel leaves to `general`. Undefined where it cannot help. */
export function fastLines(
  reading: Reading,
  layout: TableLayout,
  general: LineParser,
  batch: EdgeBatch,
): BlockParser | undefined {
  // The lines that the kernel leaves come after the others.
  if (reading.file.inOrder || !canScan(layout)) return undefined;
  const readers = reading.sink.attributes ?? [];
  const columns = readers.map((_, i) => reading.file.attributes?.[i] ?? -1) as number[];
  const kept = Math.max(0, ...columns.map((column) => column + 1));
  if (columns.some((column) => typeof column === "string") || kept > MAX_ATTRIBUTES) return undefined;
  const wantsWeights = layout.weight >= 0 && reading.sink.wantsWeights;
  const scanner = scannerFor(reading, settingsOf(reading, layout, wantsWeights, kept));
  if (!scanner) return undefined;
  const capacity = scanner.textBytes / (kept > 0 ? 4 : 1);
  const values = readers.map(() => new Float64Array(capacity / 4).fill(Number.NaN));
  const { rename } = reading;

  const takeEdges = (text: Buffer, { counts, cells, spans, ends, weights, left, loops }: Slot): void => {
    const [edges, spanCount, leftCount, loopCount, bits] = counts;
    if (readers.length > 0) {
      // Edges with attributes keep the file's order, on which the cut of a streaming partitioner depends.
      if (leftCount > 0) {
        eachLine(text, general);
        return;
      }
      batch.flush();
      for (const [i, column] of columns.entries())
        if (column >= 0) readCells(readers[i], text, cells, 2 * column, 2 * kept, values[i].subarray(0, edges));
    }
    if (spanCount > 0) reading.sink.ids.internSpans(text, spans, spanCount, ends);
    if (rename) for (let i = 0; i < 2 * edges; i++) ends[i] = rename(ends[i], i % 2 === 0 ? 0 : 1);
    const known = spanCount > 0 || rename ? undefined : { bits, loops: loops.subarray(0, loopCount) };
    if (edges > 0) deliver(reading, ends, wantsWeights ? weights : undefined, edges, values, known);
    for (let i = 0; i < leftCount; i++) parseLineAt(text, left[i], general);
  };

  const parse = (block: Buffer, offset: number): void => {
    /** Of the block's pieces that have been taken. By then the block itself may be gone. */
    let lines = 0;
    const take = (slot: Slot, length: number): void => {
      const text = slot.text.subarray(0, length);
      try {
        takeEdges(text, slot);
      } catch (error) {
        if (error instanceof BadLine) error.place = { offset, lines: lines + countLines(text.subarray(0, error.at)) };
        throw error;
      }
      lines += slot.counts[0] + slot.counts[2];
    };
    for (let start = 0; start < block.length;) {
      const length = block.lastIndexOf(LF, start + capacity - 1) + 1 - start;
      if (length > 0) scanner.scan(block.subarray(start, start + length), (slot) => take(slot, length));
      else {
        scanner.drain();
        lines++;
      }
      start = length > 0 ? start + length : parseLineAt(block, start, general);
    }
    scanner.pause();
  };
  return Object.assign(parse, { drain: () => scanner.drain(), release: () => scanner.release() });
}
