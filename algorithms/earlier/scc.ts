/** `scc` up to checkpoint version 3: tickets from the start, longer ones, and a superstep for each hop. */
import { type Graph, min, type Output } from "../../src/program/index.js";
import { describeComponents } from "../structure/components.js";
import { pivots, type Tickets } from "../structure/cycles/tickets.js";

const TICKETS: Tickets = {
  names: 2 ** 31,
  draws: 2 ** 20,
  spread: (graph, into, over) => graph.relax({ over, into, sum: min, edge: (least) => least }),
};

export async function drawTickets(graph: Graph): Promise<Output> {
  const name = graph.directed && graph.column(Int32Array, (v) => graph.index[v]);
  const pivot = name ? await pivots(graph, name, TICKETS) : undefined;
  return describeComponents(graph, await graph.unite(pivot), false);
}
