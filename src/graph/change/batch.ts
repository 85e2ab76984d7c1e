/** A batch of changes as every machine gets it. Its **vertices** are the distinct ids that it names, by position. */
import { Decoder, Encoder } from "../../net/encoding.js";
import type { VertexId } from "../../program/indices.js";
import type { Workspace } from "../../runtime/workspace.js";
import { packIds, unpackIds } from "../ids/id-list.js";
import type { Ids } from "../ids/vertex-ids.js";
import type { Attributes } from "../shard.js";

/** What it means if the graph has, or lacks, an edge to remove. */
export const REMOVAL = {
  /** Lacking it is a mistake. */
  needed: 0,
  /** An earlier change of the batch has added it, so the graph need not have it. */
  optional: 1,
  /** The same, and if the graph does have it, that addition was a duplicate. */
  counted: 2,
};

/** Of a batch that stands for several changes in order, whose additions that a later one removes are left out. */
export interface BatchOrder {
  /** For each edge to remove: which change it is of, never falling, and its kind of `REMOVAL`. */
  turns: Int32Array;
  kinds: Uint8Array;
  /** How many of the additions that are left out were duplicates of each other. */
  duplicates: number;
}

export interface ChangeBatch {
  /** Plain ids are in rising order. */
  ids: Ids;
  /** Pairs of source and target, as positions in `ids`: first the edges to remove, and then those to add. */
  ends: Int32Array;
  removals: number;
  /** Of the edges to remove. Without them, or with NaN, an edge is removed at all its times. */
  times: Float64Array | undefined;
  order?: BatchOrder;
  /** Of the edges to add. */
  weights: Float64Array | undefined;
  attributes: Attributes;
}

export interface PackedBatch extends Omit<ChangeBatch, "ids" | "ends"> {
  plain: boolean;
  ids: Uint8Array;
  ends: Uint8Array;
}

/** `time` is NaN for any. */
export function noSuchEdge(source: VertexId | null, target: VertexId | null, time: number): string {
  const when = Number.isNaN(time) ? "" : ` at the time ${time}`;
  return `cannot remove the edge from ${JSON.stringify(source)} to ${JSON.stringify(target)}${when}: the graph has none`;
}

export function noSuchVertex(id: VertexId): string {
  return `cannot remove the vertex ${JSON.stringify(id)}: the graph has none`;
}

export function packBatch(workspace: Workspace, { ids, ends, ...rest }: ChangeBatch): PackedBatch {
  const pack = (values: Int32Array): Uint8Array => {
    const out = new Encoder(workspace);
    out.integers(values);
    return out.take();
  };
  const plain = ids instanceof Int32Array;
  return { ...rest, plain, ids: plain ? pack(ids) : packIds(workspace, ids), ends: pack(ends) };
}

export function unpackBatch(workspace: Workspace, { plain, ids, ends, ...rest }: PackedBatch): ChangeBatch {
  const unpack = (body: Uint8Array): Int32Array => new Decoder(workspace, body).integers();
  return { ...rest, ids: plain ? unpack(ids) : unpackIds(workspace, ids), ends: unpack(ends) };
}
