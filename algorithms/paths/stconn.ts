/** The hops from one vertex to another, by a search from both ends that always grows the smaller frontier, or the weight of the lightest path. */
import {
  type Direction,
  defineAlgorithm,
  type GlobalIndex,
  type Graph,
  min,
  or,
  type Rows,
  type Wave,
} from "../../src/program/index.js";
import { refuseNegative } from "../support/weights.js";
import { lightestPath } from "./meeting.js";
import { canExplore } from "./outwards.js";
import { DIRECTION_OPTION, leaving, OPPOSITE } from "./starts.js";

export interface Answer {
  /** With `--path`, for the vertices of the path. */
  columns?: { hop: Int32Array; distance?: Float64Array };
  top?: "lowest";
  result: { distance: number | null };
}

/** The vertices from `vertex` back to where its search began, which is its own parent. */
async function trail(graph: Graph, parent: Int32Array, vertex: GlobalIndex): Promise<GlobalIndex[]> {
  const vertices = [vertex];
  for (let at = vertex; ; vertices.push(at)) {
    const [before] = await graph.read(parent, at);
    if (before === at) return vertices;
    at = before;
  }
}

/** A row for each vertex of the path, with its hops from the source. */
async function rowsOf(graph: Graph, path: GlobalIndex[], distance?: Float64Array): Promise<Omit<Answer, "result">> {
  const hops = new Map(path.map((vertex, hop) => [vertex, hop]));
  const hop = graph.column(Int32Array, (v) => hops.get(graph.index[v]) ?? -1);
  const { restrict } = await graph.subgraph({ vertex: (v) => hop[v] >= 0 });
  return {
    columns: { hop: await restrict(hop), ...(distance && { distance: await restrict(distance) }) },
    top: "lowest",
  };
}

async function byWeight(
  graph: Graph,
  [source, target]: GlobalIndex[],
  path: boolean,
  direction?: string,
): Promise<Answer> {
  refuseNegative(graph, "stconn");
  const { columns } = await graph.run("sssp", { source, direction, parents: path });
  const [length] = await graph.read(columns.distance, target);
  const result = { distance: length < Infinity ? length : null };
  if (!path) return { result };
  const back = length < Infinity ? await trail(graph, columns.parent as Int32Array, target) : [];
  return { ...(await rowsOf(graph, back.reverse(), columns.distance as Float64Array)), result };
}

export default defineAlgorithm({
  name: "stconn",
  description: "The hops, or the lightest path, from one vertex to another",
  options: {
    source: { type: "vertex", required: true, description: "where the path starts" },
    target: { type: "vertex", required: true, description: "where the path ends" },
    path: { type: "boolean", description: "give a row for each vertex of one shortest path" },
    weighted: { type: "boolean", description: "measure paths by weight, not by hops" },
    ...DIRECTION_OPTION,
  },
  usesWeights: ({ weighted }) => weighted,

  async run(graph, { source, target, path, weighted, direction }): Promise<Answer> {
    if (weighted) return byWeight(graph, [source, target], path, direction);
    const reachedFrom = graph.column(Uint8Array);
    const parents = path ? [graph.column(Int32Array), graph.column(Int32Array)] : undefined;
    // For the path, a vertex sends its own index. Otherwise a bit will do.
    const side = (over: Direction, end: number): Wave =>
      graph.wave({
        over,
        sum: parents ? min : or,
        once: true,
        apply(sender, v) {
          reachedFrom[v] |= end;
          if (!parents) return end;
          parents[end - 1][v] = sender;
          return graph.index[v];
        },
        goal: (v) => reachedFrom[v] === 3,
      });
    const sides = [side(OPPOSITE[leaving(direction)], 1), side(leaving(direction), 2)];
    const fronts = [
      await sides[0].start([source], path ? source : 1),
      await sides[1].start([target], path ? target : 2),
    ];

    // Each side has reached all within its depth, so when they first meet the depths add up to the distance.
    let distance = 0;
    for (; fronts.every(({ goals }) => goals === 0); distance++) {
      const smaller = fronts[0].size <= fronts[1].size ? 0 : 1;
      if (fronts[smaller].size === 0) return { ...(path && (await rowsOf(graph, []))), result: { distance: null } };
      fronts[smaller] = await sides[smaller].advance();
    }
    if (!parents) return { result: { distance } };
    const meeting = await graph.reduce(min, (v) => (reachedFrom[v] === 3 ? graph.index[v] : Infinity));
    const [back, onward] = [await trail(graph, parents[0], meeting), await trail(graph, parents[1], meeting)];
    return { ...(await rowsOf(graph, [...back.reverse(), ...onward.slice(1)])), result: { distance } };
  },

  async explore(graph, { source, target, path, weighted, direction }) {
    if (!canExplore(graph)) return undefined;
    const steps = await lightestPath(graph, [source, target], leaving(direction));
    const rows: Rows = {
      columns: { hop: Int32Array, ...(weighted && { distance: Float64Array }) },
      fill: (add) => steps.map(([vertex, distance], hop) => add(vertex, hop, ...(weighted ? [distance] : []))),
    };
    return { ...(path && { rows }), top: "lowest", result: { distance: steps.at(-1)?.[1] ?? null } };
  },
});
