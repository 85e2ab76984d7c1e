/** Joins shares of edges in memory, as they come in batches, into one. */
import { IdTable } from "../io/id-table.js";
import { concat } from "../runtime/arrays.js";
import type { MemoryShare } from "./loading.js";

export class JoinedShares {
  /** The ids of the joined share. */
  readonly table = new IdTable();
  /** Edges, and vertices that are listed. */
  size = 0;
  private readonly parts: MemoryShare[] = [];

  /** Of a share whose codes are those of `table`. */
  add(share: MemoryShare): void {
    this.parts.push(share);
    this.size += share.ends.length / 2 + share.vertices.length;
  }

  /** Of a share that has ids of its own. Only those that it uses are taken. */
  recodeAndAdd({ texts, ends, vertices, ...rest }: MemoryShare): void {
    const known = new Int32Array(texts.count);
    const recode = (code: number): number => {
      if (code >= 0) return code;
      known[~code] ||= ~this.table.intern(texts.bytes, texts.offsets[~code], texts.offsets[~code + 1]);
      return known[~code];
    };
    this.add({ ...rest, texts: this.table, ends: ends.map(recode), vertices: vertices.map(recode) });
  }

  /** Each part that has edges must have the weights, if any does, and this many attributes. */
  join(attributes: number): MemoryShare {
    const { parts, table } = this;
    const present = <T>(arrayOf: (part: MemoryShare) => T | undefined): T[] =>
      parts.map(arrayOf).filter((array) => array !== undefined);
    const weights = present((part) => part.weights);
    return {
      texts: { count: table.count, offsets: table.offsets, bytes: table.bytes },
      ends: concat(
        Int32Array,
        present((part) => part.ends),
      ),
      vertices: concat(
        Int32Array,
        present((part) => part.vertices),
      ),
      weights: weights.length > 0 ? concat(Float64Array, weights) : undefined,
      values: Array.from({ length: attributes }, (_, i) =>
        concat(
          Float64Array,
          present((part) => part.values?.[i]),
        ),
      ),
    };
  }
}
