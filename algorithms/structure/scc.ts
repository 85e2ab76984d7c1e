/**
 * Strongly connected components, each named by its least vertex. A cycle within a shard is a cycle of the graph, so each
 * machine finds its own by Tarjan's method, and those that share a vertex are united. What is left are the cycles that
 * cross machines. One machine finds them if few edges are in question, and otherwise all do, by tickets.
 */
import { defineAlgorithm, type Graph } from "../../src/program/index.js";
import { COMPONENT_OPTIONS, findComponents } from "./components.js";
import { joinAcross } from "./cycles/crossing.js";
import { spreadLeast } from "./cycles/spread.js";
import { strongPieces } from "./cycles/tarjan.js";
import { pivots } from "./cycles/tickets.js";

/** Tickets are short, to travel in few bytes, but draw from at least this many numbers. */
const LEAST_DRAWS = 256;

async function strongComponents(graph: Graph): Promise<Int32Array> {
  if (!graph.directed) return graph.unite();
  const component = graph.column(Int32Array);
  const whole = await graph.onEachMachine(async (shard) => {
    const piece = strongPieces(shard.out);
    const group = await shard.unite(piece);
    const passable = (v: number): boolean => graph.degree(v, "in") > 0 && graph.degree(v, "out") > 0;
    const joined = shard.crosses ? await joinAcross(shard, piece, group, passable) : group;
    component.set((joined ?? group).subarray(0, shard.masters));
    return joined !== undefined;
  });
  if (whole) return component;
  const draws = Math.max(LEAST_DRAWS, Math.floor(2 ** 31 / graph.vertices));
  return graph.unite(await pivots(graph, component, { names: graph.vertices, draws, spread: spreadLeast }));
}

export default defineAlgorithm({
  name: "scc",
  description: "Strongly connected components",
  options: COMPONENT_OPTIONS,
  usesWeights: false,
  run: (graph, options) => findComponents(graph, options, strongComponents),
});
