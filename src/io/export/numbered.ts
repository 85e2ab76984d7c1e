/** Writes the formats that know a vertex only by a number: METIS, and pairs of 32-bit integers. */
import type { AtomicFile } from "../results/atomic-file.js";
import { MAX_NUMBER_BYTES, writeNatural, writeNumber } from "../results/digits.js";
import type { GraphHead, GraphWriter, Rows } from "./types.js";

const [SPACE, NEWLINE] = [32, 10];

/** It is given each edge from both ends, as numbers from 0. A line may go on from one block to the next. */
export function metisWriter(file: AtomicFile, { vertices, edges, weighted }: GraphHead): GraphWriter {
  let header = `${vertices} ${edges}${weighted ? " 1" : ""}\n`;
  let [line, empty] = [0, true];
  const begin = async (): Promise<void> => {
    if (header) await file.write(header);
    header = "";
  };
  return {
    async edges({ keys, values: [weights] }: Rows): Promise<void> {
      const [sources, targets] = keys as Int32Array[];
      const out = Buffer.allocUnsafe(sources.length * 2 * (MAX_NUMBER_BYTES + 1) + (sources.at(-1) ?? line) - line);
      let at = 0;
      for (let row = 0; row < sources.length; row++, empty = false) {
        for (; line < sources[row]; line++, empty = true) out[at++] = NEWLINE;
        if (!empty) out[at++] = SPACE;
        at = writeNatural(out, at, targets[row] + 1);
        if (!weighted) continue;
        out[at++] = SPACE;
        at = writeNumber(out, at, weights[row]);
      }
      await begin();
      await file.write(out.subarray(0, at));
    },
    async commit(): Promise<void> {
      await begin();
      await file.write(Buffer.alloc(vertices - line, NEWLINE));
      await file.commit();
    },
    discard: file.discard,
  };
}

export function binaryWriter(file: AtomicFile): GraphWriter {
  return {
    edges({ keys }: Rows): Promise<void> {
      const [sources, targets] = keys as Int32Array[];
      const out = new DataView(new ArrayBuffer(8 * sources.length));
      for (let row = 0; row < sources.length; row++) {
        out.setUint32(8 * row, sources[row], true);
        out.setUint32(8 * row + 4, targets[row], true);
      }
      return file.write(new Uint8Array(out.buffer));
    },
    commit: file.commit,
    discard: file.discard,
  };
}
