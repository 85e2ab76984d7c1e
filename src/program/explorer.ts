/** What a program's `explore` is given: the graph, seen a few vertices at a time. */
import type { Graph } from "./graph.js";
import type { GlobalIndex } from "./indices.js";
import type { Direction } from "./steps.js";

/**
 * `explore` is a serial method. It runs once, in the coordinator, and may keep its state in any form. After small
 * changes, a new vertex's index is not its place in id order, and `weights` may still cover edges that have gone.
 */
export interface Explorer extends Pick<Graph, "vertices" | "edges" | "directed" | "weights"> {
  /**
   * Fetches these edges of distinct `vertices` from all machines, and calls `visit` for each, in no promised order.
   * Once the calls have cost a share of a run on the whole graph, it rejects, and `run` takes over.
   */
  edgesAt(
    vertices: readonly GlobalIndex[],
    over: Direction,
    visit: (vertex: GlobalIndex, neighbour: GlobalIndex, weight: number) => void,
  ): Promise<void>;
}
