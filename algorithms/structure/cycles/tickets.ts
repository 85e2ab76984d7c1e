/**
 * Strong components with no machine holding more than its own part. Every vertex draws a ticket, and learns the least
 * among its ancestors and the least among its descendants. Where those are one ticket, it is in that vertex's
 * component. Elsewhere only an edge whose ends learned the same can lie on a cycle, and the search goes on among
 * those. Random tickets cut a chain into many short ones at once, so it takes a logarithm of passes and not one a link.
 */
import type { Graph } from "../../../src/program/index.js";

/** A ticket is one of `draws` random numbers above a name, which is below `names`. */
export interface Tickets {
  names: number;
  draws: number;
  /** Gives each vertex the least value among its ancestors, for "in", or its descendants. */
  spread(graph: Graph, values: Float64Array, over: "in" | "out"): Promise<void>;
}

/** For each vertex, the `name` of one vertex of its component, the same for all of it. Only those of one component may share a name. */
export async function pivots(graph: Graph, name: Int32Array, tickets: Tickets, pass = 0): Promise<Int32Array> {
  const { names, draws, spread } = tickets;
  const ticket = (v: number): number => Math.floor(graph.random(name[v], pass) * draws) * names + name[v];
  const [above, below] = [graph.column(Float64Array, ticket), graph.column(Float64Array, ticket)];
  await spread(graph, above, "in");
  await spread(graph, below, "out");

  const rest = await graph.subgraph({
    vertex: (v) => above[v] !== below[v],
    reads: [above, below],
    edge: (from, _, to) => above[from] === above[to] && below[from] === below[to],
  });
  const left = await rest.restrict(name);
  const pivot = await rest.expand(rest.graph.edges > 0 ? await pivots(rest.graph, left, tickets, pass + 1) : left);
  graph.update((v) => {
    if (above[v] === below[v]) pivot[v] = above[v] % names;
  });
  return pivot;
}
