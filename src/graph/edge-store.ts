/** Where edges are kept between reading them and building a shard. */
import { type ArrayType, copyInto } from "../runtime/arrays.js";

export type Weights = Uint8Array | Float32Array | Float64Array;

/** From the narrowest to the widest. A graph keeps its weights in the first that holds them all exactly. */
export const WEIGHT_TYPES: readonly ArrayType<Weights>[] = [Uint8Array, Float32Array, Float64Array];

export interface EdgeBlock {
  /** Pairs of source and target. */
  ends: Int32Array;
  weights: Weights | undefined;
  count: number;
}

const FIRST_BLOCK_EDGES = 1 << 12;
/** A block, and what is made from it in a sort or a shuffle, fit the cache together. */
const BLOCK_EDGES = 1 << 17;
/** A store that has reached this size grows by as much at a time: enough that the system takes it back afterwards. */
const SLAB_EDGES = 1 << 22;

/** A machine's edges in no order, in blocks, so that growing never copies and a shuffle can reuse the memory. */
export class EdgeStore {
  blocks: EdgeBlock[] = [];
  count = 0;
  private readonly spare: EdgeBlock[] = [];

  constructor(public weightType: ArrayType<Weights> | undefined) {}

  /** The last block, with room for at least one more edge. */
  private open(): EdgeBlock {
    const last = this.blocks.at(-1);
    if (last && 2 * last.count < last.ends.length) return last;
    if (this.spare.length === 0) this.makeSpare();
    const block = this.spare.pop() as EdgeBlock;
    this.blocks.push(block);
    return block;
  }

  private makeSpare(): void {
    const size = Math.min(BLOCK_EDGES, Math.max(FIRST_BLOCK_EDGES, 4 * this.count));
    const edges = this.count < SLAB_EDGES ? size : SLAB_EDGES;
    const [ends, weights] = [new Int32Array(2 * edges), this.weightType && new this.weightType(edges)];
    for (let end = edges; end > 0; end -= size) {
      const start = end - size;
      this.spare.push({ ends: ends.subarray(2 * start, 2 * end), weights: weights?.subarray(start, end), count: 0 });
    }
  }

  private grew(block: EdgeBlock, edges: number): void {
    block.count += edges;
    this.count += edges;
  }

  push(source: number, target: number, weight: number): void {
    const block = this.open();
    block.ends[2 * block.count] = source;
    block.ends[2 * block.count + 1] = target;
    if (block.weights) block.weights[block.count] = weight;
    this.grew(block, 1);
  }

  /** Copies edges in. Without `weights`, each weighs 1. */
  append(ends: Int32Array, weights: Weights | undefined, count: number = ends.length / 2): void {
    for (let done = 0; done < count;) {
      const block = this.open();
      const taken = Math.min(count - done, block.ends.length / 2 - block.count);
      copyInto(block.ends, ends.subarray(2 * done, 2 * (done + taken)), 2 * block.count);
      if (weights) block.weights?.set(weights.subarray(done, done + taken), block.count);
      else block.weights?.fill(1, block.count, block.count + taken);
      this.grew(block, taken);
      done += taken;
    }
  }

  /** Empties the store and hands its blocks over. */
  take(): EdgeBlock[] {
    const blocks = this.blocks;
    this.blocks = [];
    this.spare.length = 0;
    this.count = 0;
    return blocks;
  }

  /** Takes back a block whose edges have gone elsewhere. */
  recycle(block: EdgeBlock): void {
    block.count = 0;
    this.spare.push(block);
  }

  widen(Type: ArrayType<Weights>): void {
    if (Type === this.weightType) return;
    this.weightType = Type;
    this.spare.length = 0;
    for (const block of this.blocks) {
      const weights = new Type(block.ends.length / 2);
      if (block.weights) weights.set(block.weights.subarray(0, block.count));
      block.weights = weights;
    }
  }

  /** The filled part of each block's ends. */
  pairs(): Int32Array[] {
    return this.blocks.map(({ ends, count }) => ends.subarray(0, 2 * count));
  }
}
