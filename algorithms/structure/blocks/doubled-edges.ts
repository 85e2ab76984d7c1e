/** Two edges between the same ends are a cycle, so neither is a bridge. */
import { add, type Graph, type LocalIndex, max } from "../../../src/program/index.js";

/**
 * `graph` is `input` made simple, with the same masters.
 * A bridge's component is the index of its lower end, so each vertex has at most one to look at.
 */
export async function clearDoubled(
  input: Graph,
  graph: Graph,
  component: Int32Array,
  bridge: Uint8Array,
): Promise<void> {
  const above = graph.column(Int32Array);
  await graph.iterate({
    rounds: 1,
    gather: {
      over: "all",
      edges: [component, bridge],
      sum: max,
      edge: (from, _, to, e) => (bridge[e] && component[e] === graph.index[to] ? graph.index[from] : -1),
    },
    apply(v, found) {
      above[v] = Math.max(found, -1);
    },
  });
  const [other, doubled] = [input.column(Int32Array, (v) => above[v]), graph.column(Uint8Array)];
  for (const over of input.directed ? (["in", "out"] as const) : (["all"] as const)) {
    const edge = (from: LocalIndex, _: number, to: LocalIndex): number => +(other[to] === input.index[from]);
    await input.iterate({
      rounds: 1,
      gather: { over, reads: [other], bothEnds: true, sum: add, edge },
      apply(v, count) {
        if (count > 1) doubled[v] = 1;
      },
    });
  }
  await graph.updateEdges({
    reads: [doubled],
    visit(a, _, b, e) {
      if (doubled[component[e] === graph.index[a] ? a : b]) bridge[e] = 0;
    },
  });
}

/** Whether any two edges have the same ends. Such edges lie on one machine, side by side in a row. */
export function hasDoubles(input: Graph): Promise<boolean> {
  return input.onEachMachine(async (shard) => {
    const { offsets, neighbours } = shard.out;
    const isDoubled = (v: number): boolean => {
      for (let arc = offsets[v] + 1; arc < offsets[v + 1]; arc++)
        if (neighbours[arc] === neighbours[arc - 1]) return true;
      return false;
    };
    let v = 0;
    while (v < shard.replicas && !isDoubled(v)) v++;
    return (await shard.total([v < shard.replicas ? 1 : 0]))[0] > 0;
  });
}
