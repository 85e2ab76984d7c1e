/** Merges what each machine knows of touching pieces up a binary tree of the machines, and passes the outcome down. */
import { VertexSet } from "../../../graph/ids/vertex-set.js";
import { packLists, unpackLists } from "../../../net/integer-lists.js";
import type { Peers } from "../../../net/peers.js";
import { picked } from "../../../runtime/arrays.js";
import { PIECES_WASM } from "./generated/pieces-wasm.js";
import type { PiecesKernel } from "./local-pieces.js";

/** Pairs pass through the kernel's memory this many at a time. */
const PAIRS = 1 << 12;

/** Pieces, by name, that are in one component with the piece at the same place in the other list. */
export type Touches = [Int32Array, Int32Array];

/** Named pieces, and the least that each is known to touch. */
export class Forest {
  readonly set: VertexSet;
  /** Ascending, and for each the place of its root. */
  readonly names: Int32Array;
  readonly roots: Int32Array;

  /** `others` are names that it must know, whether or not they touch any. */
  constructor({ workspace }: Peers, vertices: number, touches: Touches[], others: Int32Array) {
    this.set = new VertexSet(workspace, vertices, [...touches.flat(), others]);
    this.names = this.set.members();
    const { size } = this.set;
    const { arrays, region, release } = workspace.memory.lease({
      parents: [Int32Array, size],
      firsts: [Int32Array, PAIRS],
      seconds: [Int32Array, PAIRS],
    });
    const [kernel, parents, ends] = [
      region.kernel(PIECES_WASM) as PiecesKernel,
      arrays.parents,
      [arrays.firsts, arrays.seconds],
    ];
    kernel.separate(parents.byteOffset, size);
    for (const lists of touches) {
      const places = lists.map((list) => this.set.placesOf(list));
      for (let from = 0; from < places[0].length; from += PAIRS) {
        for (const side of [0, 1]) ends[side].set(places[side].subarray(from, from + PAIRS));
        kernel.joinPairs(
          parents.byteOffset,
          ends[0].byteOffset,
          ends[1].byteOffset,
          Math.min(PAIRS, places[0].length - from),
        );
      }
    }
    kernel.flatten(parents.byteOffset, size, 0);
    this.roots = parents.slice();
    release();
  }

  /** The places of the roots, ascending. */
  rootPlaces(): Int32Array {
    return this.roots.filter((root, i) => root === i);
  }

  resolve(names: Int32Array): Int32Array {
    return picked(this.names, picked(this.roots, this.set.placesOf(names)));
  }
}

/** Returns the least name in the component of each of `names`. */
export async function mergeOverTree(
  peers: Peers,
  vertices: number,
  own: Touches,
  names: Int32Array,
): Promise<Int32Array> {
  const { self, machines } = peers;
  const touches = [own];
  const children: [machine: number, roots: Int32Array][] = [];
  let stride = 1;
  for (; stride < machines && self % (2 * stride) === 0; stride *= 2) {
    if (self + stride >= machines) continue;
    const [theirs, roots] = unpackLists(peers, (await peers.receive(self + stride)).body, 2);
    touches.push([theirs, picked(theirs, roots)]);
    children.push([self + stride, theirs.filter((_, i) => roots[i] === i)]);
  }
  const forest = new Forest(peers, vertices, touches, names);
  if (self > 0) {
    peers.send(self - stride, { kind: "signal", ...packLists(peers, [forest.names, forest.roots]) });
    // The parent answers for the roots alone.
    const [least] = unpackLists(peers, (await peers.receive(self - stride)).body, 1);
    for (const [i, place] of forest.rootPlaces().entries()) forest.names[place] = least[i];
  }
  for (const [child, roots] of children)
    peers.send(child, { kind: "signal", ...packLists(peers, [forest.resolve(roots)]) });
  return forest.resolve(names);
}
