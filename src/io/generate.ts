import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { checkWritable, openAtomicFile } from "./atomic-file.js";
import { writeNatural } from "./digits.js";
import { type EdgeBlock, generateEdges, parseGenerator } from "./generators.js";

/** Two ids of ten digits, a weight of three, and a byte after each. */
const MAX_LINE_BYTES = 26;

/**
 * Writes a generated graph, such as `kron:20`, as lines of `source target weight`. `out` is a path, compressed if it
 * ends in `.gz`, or `-` for standard output. The counts returned include loops, duplicates and isolated vertices.
 */
export async function generateGraph(
  spec: string,
  out: string,
  options: { seed?: number; weights?: boolean; signal?: AbortSignal } = {},
): Promise<{ vertices: number; edges: number }> {
  const { seed = 1, weights = true, signal } = options;
  const generator = parseGenerator(spec);
  checkWritable(out, "--out");
  // Each block is a gzip member of its own, which every reader of gzip joins.
  const pack = /\.gz$/i.test(out) ? (text: Uint8Array) => promisify(gzip)(text, { level: 3 }) : undefined;
  const file = await openAtomicFile(out);
  try {
    if (pack && generator.edges === 0) await file.write(await pack(new Uint8Array(0)));
    for (const block of generateEdges(generator, seed, [0, generator.edges], weights)) {
      signal?.throwIfAborted();
      if (file.abandoned) break;
      const text = edgeLines(block);
      await file.write(pack ? await pack(text) : text);
    }
    await file.commit();
  } finally {
    await file.discard();
  }
  return { vertices: generator.vertices, edges: generator.edges };
}

function edgeLines({ ends, weights, count }: EdgeBlock): Uint8Array {
  const out = Buffer.allocUnsafe(count * MAX_LINE_BYTES);
  let at = 0;
  for (let i = 0; i < count; i++) {
    at = writeNatural(out, at, ends[2 * i]);
    out[at++] = 32;
    at = writeNatural(out, at, ends[2 * i + 1]);
    if (weights) {
      out[at++] = 32;
      at = writeNatural(out, at, weights[i] | 0);
    }
    out[at++] = 10;
  }
  return out.subarray(0, at);
}
