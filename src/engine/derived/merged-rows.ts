/** The simple undirected graph of a lone machine, without weights. Its rows are sorted already, so they need only be merged. */
import { arenaFor } from "../../graph/arena.js";
import { UNIT_WEIGHTS } from "../../graph/facts.js";
import type { Adjacency, Replicas, Shard } from "../../graph/shard.js";
import { allocateFresh } from "../../runtime/arrays.js";
import { copyIfWorthIt, inChunks } from "../../runtime/hot-loops.js";
import type { MachineMemory } from "../../runtime/memory.js";

/** Each neighbour of a range of rows once, and no loop. */
function mergeLoop(
  out: Adjacency,
  inward: Adjacency,
  into: Adjacency,
  degree: Int32Array,
): (from: number, to: number) => void {
  const [outStarts, targets, inStarts, sources] = [out.offsets, out.neighbours, inward.offsets, inward.neighbours];
  const { offsets, neighbours } = into;
  const row = (v: number): void => {
    const outEnd = outStarts[v + 1];
    const inEnd = inStarts[v + 1];
    let at = offsets[v];
    for (let i = outStarts[v], j = inStarts[v], last = -1; i < outEnd || j < inEnd;) {
      const target = i < outEnd ? targets[i] : 0x7fffffff;
      const source = j < inEnd ? sources[j] : 0x7fffffff;
      // Which row is ahead cannot be predicted, so there is no branch on it.
      const next = source + ((target - source) & -+(target < source));
      i += +(target <= source);
      j += +(source <= target);
      neighbours[at] = next;
      at += +(next !== last) & +(next !== v);
      last = next;
    }
    degree[v] = at - offsets[v];
    offsets[v + 1] = at;
  };
  return (from, to) => {
    for (let v = from; v < to; v++) row(v);
  };
}

export function withMergedRows(shard: Shard, replicas: Replicas, memory: MachineMemory): Shard {
  const { vertices, directed, partitioner, quality, links } = shard.facts;
  // One more, since a neighbour is written before it is known to be new.
  const room = (directed ? 2 : 1) * shard.out.neighbours.length + 1;
  const arena = arenaFor(shard, 4 * (vertices + 1 + room), memory);
  const allocate = arena?.allocate ?? allocateFresh;
  const rows = {
    offsets: allocate(Int32Array, vertices + 1),
    neighbours: allocate(Int32Array, room),
    weights: undefined,
  };
  const degree = new Int32Array(vertices);
  rows.offsets[0] = 0;
  inChunks(vertices, copyIfWorthIt(room)(mergeLoop)(shard.out, shard.in, rows, degree));
  const both = { ...rows, neighbours: rows.neighbours.subarray(0, rows.offsets[vertices]) };
  const simple = { directed: false, loops: false, parallelEdges: false, duplicatesMerged: 0, weights: UNIT_WEIGHTS };
  const facts = { vertices, edges: both.neighbours.length / 2, partitioner, quality, links, ...simple };
  return {
    ...replicas,
    edgeAttributes: undefined,
    facts,
    in: both,
    out: both,
    inDegree: degree,
    outDegree: degree,
    arena,
  };
}
