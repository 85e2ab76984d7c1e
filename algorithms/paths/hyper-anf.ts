/**
 * Boldi, Rosa and Vigna's HyperANF. Each vertex keeps a HyperLogLog counter of the vertices within so many hops, and
 * a hop more is the union of its neighbours' counters: the greatest value of each register.
 */
import { type Graph, type LocalIndex, max, or } from "../../src/program/index.js";

/** Roads and meshes have this many, and then the method loses most of its lead over exact searches. */
const MANY_HOPS = 200;

/** Hears that `count` vertices lie exactly `hops` from `v`. */
export type Reached = (v: LocalIndex, hops: number, count: number) => void;

/** Flajolet's estimate. While many registers are empty, their share says more. */
function sizeOf(registers: Uint8Array): number {
  const { length } = registers;
  let [harmonic, empty] = [0, 0];
  for (let i = 0; i < length; i++) {
    harmonic += 1 / (1 << registers[i]);
    if (registers[i] === 0) empty++;
  }
  const size = ((0.7213 / (1 + 1.079 / length)) * length * length) / harmonic;
  return size <= 2.5 * length && empty > 0 ? length * Math.log(length / empty) : size;
}

export async function hyperAnf(graph: Graph, lanes: number, reached: Reached): Promise<void> {
  const counters = graph.column(Uint8Array, 0, lanes);
  const counterOf = (v: LocalIndex): Uint8Array => counters.subarray(v * lanes, (v + 1) * lanes);
  graph.update((v) => {
    const [register, coin] = [graph.random(graph.index[v], 1), graph.random(graph.index[v], 2)];
    counters[v * lanes + Math.floor(register * lanes)] = Math.min(30, Math.clz32(coin * 2 ** 32) + 1);
  });
  const size = graph.column(Float64Array, (v) => sizeOf(counterOf(v)));
  /** A counter that did not grow in the last hop has nothing new for its neighbours. */
  const grew = graph.column(Uint8Array, 1);

  for (let hops = 1; await graph.reduce(or, (v) => grew[v]); hops++) {
    if (hops === MANY_HOPS)
      graph.notice(`some paths have ${MANY_HOPS} hops or more, and --approximate reads the whole graph for each hop`);
    await graph.iterate({
      rounds: 1,
      gather: {
        over: "out",
        reads: [counters, grew],
        // An identity of 0 keeps the sums small whole numbers, which travel in few bytes.
        sum: { ...max, identity: 0 },
        lanes,
        accumulate(union, from) {
          if (!grew[from]) return;
          for (let i = 0; i < lanes; i++) union[i] = Math.max(union[i], counters[from * lanes + i]);
        },
      },
      apply(v, union) {
        grew[v] = 0;
        for (let i = 0; i < lanes; i++) {
          if (union[i] <= counters[v * lanes + i]) continue;
          counters[v * lanes + i] = union[i];
          grew[v] = 1;
        }
        if (!grew[v]) return;
        const larger = Math.max(size[v], sizeOf(counterOf(v)));
        reached(v, hops, larger - size[v]);
        size[v] = larger;
      },
    });
  }
}
