/**
 * Edges that come in batches. They are packed into blocks in a temporary file, as standard input is copied to one, so
 * that this process holds a block at a time and a recovery can read them again.
 */
import { appendFile, open } from "node:fs/promises";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import type { AttributeType } from "../../graph/attributes/types.js";
import { TIME } from "../../graph/shard.js";
import { reasonOf } from "../../io/sources/local-file.js";
import { evenStarts } from "../../runtime/arrays.js";
import { InputError, JobError } from "../../runtime/errors.js";
import type { MemoryShare } from "../../worker/loading.js";
import { JoinedShares } from "../../worker/shares.js";
import type { EdgeArrays, OpenOptions } from "../types.js";
import type { Workers } from "../workers.js";
import {
  AttributeReader,
  checkEdgeArrays,
  givenAttributes,
  type MemoryEdges,
  shareOf,
  shareOfAttributes,
} from "./memory-edges.js";

/** A block has about this many edges, however small or large the batches are. */
const BLOCK_SIZE = 1 << 16;

/** A field's name in a message, for each that a batch has beside its ends. */
function fieldsOf({ weights, times, attributes }: EdgeArrays): string[] {
  const named = Object.keys(attributes ?? {}).map((name) => `the attribute ${JSON.stringify(name)}`);
  return [...(weights ? ["weights"] : []), ...(times ? ["times"] : []), ...named];
}

class Spool implements MemoryEdges {
  weighted = false;
  timed = false;
  types: AttributeType[] = [];
  /** Those of the first batch that has edges. */
  private fields: string[] | undefined;
  private readers: AttributeReader[] = [];
  private pending = new JoinedShares();
  private readonly blocks: { bytes: number; edges: number }[] = [];

  constructor(
    private readonly path: string,
    private readonly options: OpenOptions,
  ) {}

  private checkFields(batch: EdgeArrays): void {
    const own = fieldsOf(batch);
    if (!this.fields) {
      [this.fields, this.weighted, this.timed] = [own, !!batch.weights, !!batch.times];
      this.readers = givenAttributes(batch).map(
        ([name]) => new AttributeReader(name, this.timed && name === TIME, this.options),
      );
    }
    const [odd] = new Set(own).symmetricDifference(new Set(this.fields));
    if (odd) throw new InputError(`either every batch has ${odd} or none does`);
  }

  /** The batch's arrays are the caller's again afterwards. */
  async add(batch: EdgeArrays): Promise<void> {
    checkEdgeArrays(Object(batch), "it must be an object with sources and targets");
    const edges = batch.sources.length;
    if (edges > 0) this.checkFields(batch);
    const given = new Map(edges > 0 ? givenAttributes(batch) : []);
    const attributes = this.readers.map((reader): [string, Float64Array] => [
      reader.name,
      reader.read(given.get(reader.name) ?? []),
    ]);
    const pieces = Math.ceil((edges + (batch.vertices?.length ?? 0)) / BLOCK_SIZE);
    for (let piece = 0; piece < pieces; piece++) {
      const values = shareOfAttributes(attributes, evenStarts(edges, pieces), piece).map(([, own]) => own);
      this.pending.add({ ...shareOf(batch, piece, pieces, this.pending.table), values });
      if (this.pending.size >= BLOCK_SIZE) await this.flush();
    }
  }

  private async flush(): Promise<void> {
    const block = this.pending.join(this.readers.length);
    const { count, offsets, bytes } = block.texts;
    const texts = { count, offsets: offsets.subarray(0, count + 1), bytes: bytes.subarray(0, offsets[count]) };
    const packed = serialize({ ...block, texts });
    await appendFile(this.path, packed, { mode: 0o600 }).catch((error) => {
      throw new JobError(`cannot copy the batches to a temporary file: ${reasonOf(error)}`);
    });
    this.blocks.push({ bytes: packed.length, edges: block.ends.length / 2 });
    this.pending = new JoinedShares();
  }

  async finish(): Promise<void> {
    await this.flush();
    for (const reader of this.readers) this.types.push(await reader.settle());
  }

  /** Each machine gets the edges that it would if all were in one batch, so the cut is the same too. */
  async send(workers: Workers): Promise<void> {
    const total = this.blocks.reduce((sum, { edges }) => sum + edges, 0);
    const starts = evenStarts(total, workers.cluster.machines);
    await using file = await open(this.path);
    let [first, machine] = [0, 0];
    for (const { bytes, edges } of this.blocks) {
      const packed = Buffer.alloc(bytes);
      await file.read(packed);
      const block: MemoryShare = deserialize(packed);
      for (const [i, values] of block.values?.entries() ?? []) this.readers[i].decode(values);
      let from = 0;
      do {
        while (starts[machine + 1] <= first + from && starts[machine + 1] < total) machine++;
        const to = Math.min(edges, starts[machine + 1] - first);
        await workers.one(machine, "takeBatch", sliceOf(block, from, to));
        from = to;
      } while (from < edges);
      first += edges;
    }
  }

  shareFor(): MemoryShare {
    const none = new JoinedShares().join(this.readers.length);
    return { ...none, weights: this.weighted ? new Float64Array(0) : undefined };
  }
}

/** The listed vertices go with the first edges. */
function sliceOf({ texts, ends, weights, vertices, values }: MemoryShare, from: number, to: number): MemoryShare {
  return {
    texts,
    ends: ends.subarray(2 * from, 2 * to),
    weights: weights?.subarray(from, to),
    vertices: vertices.subarray(0, from === 0 ? undefined : 0),
    values: values?.map((own) => own.subarray(from, to)),
  };
}

/** The next batch, unless `signal` aborts while it is awaited. */
async function nextOf<T>(batches: AsyncIterator<T>, signal: AbortSignal | undefined): Promise<IteratorResult<T>> {
  signal?.throwIfAborted();
  const { promise: aborted, reject } = Promise.withResolvers<never>();
  const abort = (): void => reject(signal?.reason);
  signal?.addEventListener("abort", abort);
  try {
    return await Promise.race([aborted, batches.next()]);
  } finally {
    signal?.removeEventListener("abort", abort);
  }
}

/** Reads all the batches into a file in `folder`. What their source throws is thrown as it is. */
export async function spoolBatches(
  source: AsyncIterable<EdgeArrays>,
  options: OpenOptions,
  folder: string,
): Promise<MemoryEdges> {
  const spool = new Spool(join(folder, "batches"), options);
  const batches = source[Symbol.asyncIterator]();
  try {
    for (let number = 1; ; number++) {
      const { done, value } = await nextOf(batches, options.signal);
      if (done) break;
      await spool.add(value).catch((error) => {
        throw error instanceof InputError ? new InputError(`batch ${number}: ${error.message}`) : error;
      });
    }
  } catch (error) {
    // This lets a cursor close. After an abort it may be stuck in its own wait, and is not waited for.
    const closing = Promise.try(() => batches.return?.()).catch(() => {});
    if (!options.signal?.aborted) await closing;
    throw error;
  }
  await spool.finish();
  return spool;
}
