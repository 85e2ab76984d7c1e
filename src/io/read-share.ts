/** One machine's share of the input. */
import { setImmediate } from "node:timers/promises";
import { evenStarts } from "../runtime/arrays.js";
import { InputError } from "../runtime/errors.js";
import { type Generator, generateEdges } from "./generators/generators.js";
import { noteDoubtfulIds } from "./id-doubts.js";
import { emptyTally, type InputFile, type InputPlan, type Reading, type ShareSummary } from "./input-plan.js";
import { withRenaming } from "./renaming.js";
import { readTable } from "./table/read-table.js";
import type { ByteSource, EdgeSink, OpenFile } from "./types.js";

/** Nanoseconds that helper threads can save in loading a byte of text. On a small file, their slots' fresh pages cost more. */
const BYTE_WORK = 2;

interface Share {
  machine: number;
  machines: number;
  seed: number;
}

interface Piece {
  index: number;
  start: number;
  end: number;
  /** About how much of the file it takes to read. */
  bytes: number;
}

export async function readShare(
  plan: InputPlan,
  share: Share,
  sink: EdgeSink,
  open: OpenFile,
  onProgress?: (fraction: number) => void,
): Promise<ShareSummary> {
  const summary: ShareSummary = { tallies: {} };
  if (plan.generator) await generateShare(plan.generator, share, sink, onProgress);
  for (const { vertexRange } of plan.files) if (vertexRange) addRangeShare(sink, vertexRange, share);
  const pieces = piecesOf(plan.files, share);
  const total = pieces.reduce((sum, { bytes }) => sum + bytes, 0);
  sink.memory?.team.expect(BYTE_WORK * total);
  const common = { directed: plan.directed, sink, line: 0 };
  let done = 0;
  for (const { index, start, end } of pieces) {
    const file = plan.files[index];
    const opened = await open(file.path);
    const source: ByteSource = {
      size: file.size,
      close: () => opened.close(),
      read(into: Uint8Array, position: number): Promise<number> {
        if (!plan.generator) onProgress?.(Math.min(1, done / total));
        done += into.length;
        return opened.read(into, position);
      },
    };
    try {
      if (opened.size !== file.size) throw new InputError(`${file.name} changed while it was being read`);
      summary.tallies[index] = emptyTally();
      sink.beginFile?.(index);
      const reading = withRenaming({ ...common, file, source, start, end, tally: summary.tallies[index] });
      const idsBefore = reading.sink.ids.count;
      await readPiece(reading);
      noteDoubtfulIds(reading, idsBefore);
    } finally {
      await source.close();
    }
  }
  onProgress?.(1);
  return summary;
}

export async function readPiece(reading: Reading): Promise<void> {
  const { layout } = reading.file;
  switch (layout.kind) {
    case "table":
      return readTable(reading, layout);
    case "adjlist":
      return (await import("./formats/lists.js")).readAdjlist(reading, layout.delimiter);
    case "vertices":
      return (await import("./table/vertex-table.js")).readVertices(reading, layout);
    case "sif":
      return (await import("./formats/lists.js")).readSif(reading, layout.delimiter);
    case "matrix":
      return (await import("./formats/matrix.js")).readMatrix(reading, layout);
    case "ligra":
      return (await import("./formats/ligra.js")).readLigra(reading, layout);
    case "binary":
      return (await import("./formats/binary.js")).readBinary(reading);
    case "metis":
      return (await import("./formats/metis.js")).readMetis(reading, layout);
    case "pajek":
      return (await import("./formats/pajek.js")).readPajek(reading, layout);
    case "document":
      return (await import("./documents/document.js")).readDocument(reading, layout);
  }
}

function sliceOf(length: number, { machine, machines }: Share): [number, number] {
  const starts = evenStarts(length, machines);
  return [starts[machine], starts[machine + 1]];
}

/** Files that can be cut are laid end to end and cut evenly. The others go, largest first, to whoever has least. */
function piecesOf(files: InputFile[], share: Share): Piece[] {
  const pieces: Piece[] = [];
  const bytesOf = (file: InputFile): number => (file.splittable ? file.size - file.dataStart : 0);
  const [from, to] = sliceOf(
    files.reduce((sum, file) => sum + bytesOf(file), 0),
    share,
  );
  let before = 0;
  for (const [index, file] of files.entries()) {
    const length = bytesOf(file);
    const first = Math.max(from - before, 0);
    const last = Math.min(to - before, length);
    before += length;
    if (first >= last) continue;
    const { layout, dataStart } = file;
    const place = (offset: number): number =>
      "rows" in layout && layout.rows !== undefined ? Math.round((offset / length) * layout.rows) : dataStart + offset;
    pieces.push({ index, start: place(first), end: place(last), bytes: last - first });
  }
  const loads = new Array<number>(share.machines).fill(0);
  const whole = [...files.entries()].filter(([, file]) => !file.splittable).sort(([, a], [, b]) => b.size - a.size);
  for (const [index, { size, dataStart }] of whole) {
    const machine = loads.indexOf(Math.min(...loads));
    loads[machine] += size;
    if (machine === share.machine) pieces.push({ index, start: dataStart, end: Infinity, bytes: size });
  }
  return pieces;
}

function addRangeShare(sink: EdgeSink, [first, last]: [number, number], share: Share): void {
  const [from, to] = sliceOf(last - first + 1, share);
  if (from < to) sink.addVertexRange(first + from, first + to - 1);
}

async function generateShare(
  generator: Generator,
  share: Share,
  sink: EdgeSink,
  onProgress?: (fraction: number) => void,
): Promise<void> {
  addRangeShare(sink, [0, generator.vertices - 1], share);
  const [first, end] = sliceOf(generator.edges, share);
  let done = 0;
  for (const { ends, weights, count } of generateEdges(generator, share.seed, [first, end], sink.wantsWeights)) {
    sink.addEdges(ends, weights, count);
    done += count;
    onProgress?.(done / (end - first));
    // The worker must go on hearing its coordinator.
    await setImmediate();
  }
}
