/** Undoes gzip, bzip2, xz and Zstandard as a stream. A library is imported only when a file needs it. */
import { createRequire } from "node:module";
import { InputError } from "../../runtime/errors.js";
import type { Compression, SourceFile } from "../input-plan.js";
import { checkExpansion } from "../limits.js";
import { codeOf } from "./local-file.js";

type Chunks = AsyncIterator<Buffer>;

const SIGNATURES: [RegExp, Compression][] = [
  [/^1f8b/, "gzip"],
  [/^425a683.(314159|177245)/, "bzip2"],
  [/^fd377a585a00/, "xz"],
  // pzstd starts with a frame that holds no data.
  [/^(28b52ffd|5.2a4d18)/, "zstd"],
];
/** More than the 900,000 symbols of a bzip2 block can take, at 20 bits each. */
const BZIP2_BLOCK_BYTES = 2_500_000;
const ZSTD_PIECE = 2 ** 17;

/** What a library cannot tell from damage. */
const UNSUPPORTED: Record<Compression, string> = {
  gzip: "",
  bzip2: "",
  xz: ", or has a SHA-256 check or an unusual filter: if so, pipe it in through xzcat",
  zstd: ", or has a window over 128 MiB: if so, pipe it in through zstd -dc --long=31",
};

class Truncated extends Error {}

export function compressionOf(start: Buffer): Compression | null {
  const hex = start.toString("hex", 0, 8);
  return SIGNATURES.find(([pattern]) => pattern.test(hex))?.[1] ?? null;
}

export function withoutCompressionEnding(name: string): string {
  return name.replace(/\.(gz|bz2|xz|zstd?)$/i, "");
}

/** The caller must not reuse the buffers of `chunks`. */
export async function* decompressed(
  chunks: AsyncGenerator<Buffer>,
  compression: Compression,
  file: SourceFile,
): AsyncGenerator<Buffer> {
  let expanded = 0;
  /** A failure to read, which the libraries would pass off as damage. */
  let failure: { error: unknown } | undefined;
  const next = (): Promise<IteratorResult<Buffer>> =>
    chunks.next().catch((error) => {
      failure = { error };
      throw error;
    });
  try {
    for await (const piece of { gzip, bzip2, xz, zstd }[compression]({ next })) {
      expanded += piece.length;
      // gzip cannot expand much more than a thousand times.
      if (compression !== "gzip") checkExpansion(file, expanded);
      if (piece.length > 0) yield Buffer.from(piece.buffer, piece.byteOffset, piece.length);
    }
  } catch (error) {
    if (failure || error instanceof InputError) throw failure?.error ?? error;
    if (error instanceof Truncated || codeOf(error) === "Z_BUF_ERROR")
      throw new InputError(`${file.name} is a truncated ${compression} file: it ends too soon`);
    throw new InputError(`${file.name} is a damaged ${compression} file${UNSUPPORTED[compression]}`);
  } finally {
    await chunks.return(undefined);
  }
}

/** zlib reads members end to end, but stops at a zero after one. A tape or a block device pads members with zeros. */
async function* gzip(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const { createGunzip } = await import("node:zlib");
  let input: Buffer | undefined = (await chunks.next()).value;
  while (input) {
    const start = input.findIndex((byte) => byte !== 0);
    input = start < 0 ? (await chunks.next()).value : input.subarray(start);
    if (start < 0) continue;
    const gunzip = createGunzip({ chunkSize: 2 ** 20 });
    const feed = async (): Promise<void> => {
      for (let given = 0; input && !gunzip.destroyed; input = (await chunks.next()).value) {
        await new Promise((written) => gunzip.write(input, written));
        given += input.length;
        if (gunzip.bytesWritten === given) continue;
        input = input.subarray(gunzip.bytesWritten - given);
        return;
      }
      gunzip.end();
    };
    const fed = feed().catch((error) => gunzip.destroy(error));
    yield* gunzip;
    await fed;
  }
}

/** seek-bzip's decoder. Its public call takes a whole file at once, so these are used, and its version is pinned. */
interface Bunzip {
  _init_block(): boolean;
  _read_bunzip(): void;
  reader: { read(bits: number): number };
  streamCRC: number;
}

async function* bzip2(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const library = createRequire(import.meta.url)("seek-bzip");
  let input = Buffer.alloc(0);
  let at = 0;
  let output = Buffer.allocUnsafe(2 ** 20);
  let length = 0;
  const from = Object.assign(new library.Stream(), {
    readByte(): number {
      if (at === input.length) throw new Truncated();
      return input[at++];
    },
  });
  const to = {
    writeByte(byte: number): void {
      if (length === output.length) output = Buffer.concat([output], 2 * length);
      output[length++] = byte;
    },
  };
  /** Returns whether any input is left. */
  const fill = async (): Promise<boolean> => {
    while (input.length - at < BZIP2_BLOCK_BYTES) {
      const { done, value } = await chunks.next();
      if (done) break;
      input = Buffer.concat([input.subarray(at), value]);
      at = 0;
    }
    return at < input.length;
  };
  // Parallel compressors write many streams, end to end.
  while (await fill()) {
    const stream: Bunzip = new library(from, to);
    for (; stream._init_block(); await fill()) {
      length = 0;
      stream._read_bunzip();
      yield output.subarray(0, length);
    }
    if (stream.reader.read(32) >>> 0 !== stream.streamCRC) throw new Error("wrong checksum");
  }
}

/** A copy of the library serves one stream at a time, and a reader may have a file open twice. So each gets its own. */
function freshXzLibrary(): typeof import("xz-decompress") {
  const require = createRequire(import.meta.url);
  delete require.cache[require.resolve("xz-decompress")];
  return require("xz-decompress");
}

async function* xz(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const { XzReadableStream } = freshXzLibrary();
  let ended = false;
  const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    const { done, value } = await chunks.next();
    ended = done === true;
    if (done) controller.close();
    else controller.enqueue(value);
  };
  const reader = new XzReadableStream(new ReadableStream({ pull }, { highWaterMark: 0 })).getReader();
  try {
    for (let read = await reader.read(); !read.done; read = await reader.read()) yield read.value;
  } catch (error) {
    throw ended ? new Truncated() : error;
  } finally {
    await reader.cancel().catch(() => {});
  }
}

/** The C functions inside zstddec. Its own loop frees a decoder only at the end of its input, so its version is pinned. */
type Zstd = { memory: { buffer: ArrayBuffer } } & Record<
  "malloc" | "free" | "ZSTD_createDCtx" | "ZSTD_freeDCtx" | "ZSTD_decompressStream",
  (...values: number[]) => number
>;
let zstdLibrary: Zstd;

async function* zstd(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const loader = new (await import("zstddec/stream")).ZSTDDecoder();
  const { _init: install } = loader;
  loader._init = (loaded): void => {
    install(loaded);
    zstdLibrary = loaded.instance.exports as unknown as Zstd;
  };
  await loader.init();
  const { memory, malloc, free, ZSTD_createDCtx, ZSTD_freeDCtx, ZSTD_decompressStream } = zstdLibrary;
  const [decoder, from, to, cursors] = [ZSTD_createDCtx(), malloc(ZSTD_PIECE), malloc(ZSTD_PIECE), malloc(24)];
  /** The address, size and position of the input, and then of the output. Growing the memory ends any earlier view. */
  const view = (): Uint32Array => new Uint32Array(memory.buffer, cursors, 6);
  let wanted = 0;
  try {
    for (let read = await chunks.next(); !read.done; read = await chunks.next()) {
      for (let at = 0, made = 0; at < read.value.length || (made === ZSTD_PIECE && wanted > 0);) {
        const piece = read.value.subarray(at, at + ZSTD_PIECE);
        new Uint8Array(memory.buffer).set(piece, from);
        view().set([from, piece.length, 0, to, ZSTD_PIECE, 0]);
        wanted = ZSTD_decompressStream(decoder, cursors + 12, cursors);
        if (wanted < 0) throw new Error("damaged");
        [at, made] = [at + view()[2], view()[5]];
        yield new Uint8Array(memory.buffer.slice(to, to + made));
      }
    }
    if (wanted > 0) throw new Truncated();
  } finally {
    ZSTD_freeDCtx(decoder);
    for (const address of [from, to, cursors]) free(address);
  }
}
