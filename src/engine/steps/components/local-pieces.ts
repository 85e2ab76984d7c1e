/** Union-find over one machine's own edges. What it joins is a **piece**. It drives the kernel in pieces.as.ts. */
import type { Adjacency } from "../../../graph/shard.js";
import { copyInto, evenStarts } from "../../../runtime/arrays.js";
import type { Kernel } from "../../../runtime/wasm.js";
import { adjacencies } from "../../directions.js";
import { inWindows, WINDOW } from "../../row-windows.js";
import type { StepContext } from "../../step-context.js";
import { PIECES_WASM } from "./generated/pieces-wasm.js";

type Name = "separate" | "joinPairs" | "joinRows" | "flatten" | "nameRoots" | "nameAll";
export type PiecesKernel = Kernel<Name>;

/** After each replica has been joined to this many neighbours, most are in one giant piece (Sutton's Afforest). */
const SAMPLED_EDGES = 2;
const ALL_EDGES = 2 ** 31 - 1;
/** Nanoseconds for a replica in a pass. */
const REPLICA_WORK = 8;

export interface Pieces {
  /** For each replica, the one that stands for its piece. */
  root: Int32Array;
  /** At each root, the piece's name. At first that is its least global index. */
  name: Int32Array;
  /** Gives every replica its piece's name, and releases the two arrays. */
  nameAll(): void;
}

function longestRow(lists: Adjacency[]): number {
  let longest = 0;
  for (const { offsets } of lists)
    for (let v = 1; v < offsets.length; v++) longest = Math.max(longest, offsets[v] - offsets[v - 1]);
  return longest;
}

/** `into` is the column that will get the names. It holds them meanwhile, if kernels can reach it. */
export function localPieces({ shard, run }: StepContext, label: Int32Array | undefined, into: Int32Array): Pieces {
  const { index } = shard;
  const lists = adjacencies(shard, "all");
  const window = shard.arena ? 0 : WINDOW + longestRow(lists);
  const { arrays, region, release } = run.lease(shard, {
    root: [Int32Array, index.length],
    name: [Int32Array, index.length],
    labelCopy: [Int32Array, label ? index.length : 0],
    inGiant: [Uint8Array, index.length],
    rows: [Int32Array, WINDOW + 1],
    arcs: [Int32Array, window],
  });
  const { root, labelCopy, inGiant, rows, arcs } = arrays;
  const name = region.holds(into) ? into : arrays.name;
  copyInto(name, index);
  const labels = label ? region.reach(label, labelCopy).byteOffset : 0;
  const shared = run.peers.workspace.memory.sharedKernel<Name>(region, PIECES_WASM);
  const [kernel, parents] = [shared.own, root.byteOffset];
  const starts = evenStarts(index.length, shard.arena ? shared.shortPartsFor(REPLICA_WORK * index.length) : 1);

  const pass = (most: number, skipped: number): void => {
    const numbers = (offsets: number, neighbours: number, from: number, to: number): number[] => [
      parents,
      offsets,
      neighbours,
      from,
      to - from,
      most,
      skipped,
      labels,
      Number(shared.isHelped),
    ];
    for (const list of lists) {
      const { offsets, neighbours } = list;
      if (shard.arena)
        run.meter.edgesExamined += shared.inParts("joinRows", starts.length - 1, (part) =>
          numbers(offsets.byteOffset + 4 * starts[part], neighbours.byteOffset, starts[part], starts[part + 1]),
        );
      else
        inWindows(list, (from, to) => {
          rows.set(offsets.subarray(from, to + 1));
          arcs.set(neighbours.subarray(offsets[from], offsets[to]));
          run.meter.edgesExamined += kernel.joinRows(
            ...numbers(rows.byteOffset, (arcs.byteOffset - 4 * offsets[from]) | 0, from, to),
          );
        });
    }
  };
  kernel.separate(parents, index.length);
  pass(SAMPLED_EDGES, 0);
  // Replica 0 has the highest degree. Any edge that leaves its piece is still seen from the other end.
  kernel.flatten(parents, index.length, inGiant.byteOffset);
  pass(ALL_EDGES, inGiant.byteOffset);
  shared.release();
  kernel.flatten(parents, index.length, 0);
  kernel.nameRoots(parents, name.byteOffset, index.length);
  return {
    root,
    name,
    nameAll(): void {
      kernel.nameAll(parents, name.byteOffset, index.length);
      if (name !== into) into.set(name);
      release();
    },
  };
}
