/** Shortest paths as `explore` finds them: outwards from a few vertices, by Bellman and Ford's rounds over a frontier. */
import type { Direction, Explorer, GlobalIndex, Rows } from "../../src/program/index.js";
import { pathsMayOverflow } from "../support/weights.js";

export interface Label {
  distance: number;
  /** A source is its own. */
  parent: GlobalIndex;
  /** Of the edge from the parent. */
  weight: number;
}

export class Search {
  readonly labels = new Map<GlobalIndex, Label>();
  /** The vertices whose distance has fallen since they last passed it on. */
  readonly frontier: Set<GlobalIndex>;

  constructor(
    private readonly graph: Explorer,
    sources: GlobalIndex[],
    private readonly along: Direction,
  ) {
    this.frontier = new Set(sources);
    for (const source of sources) this.labels.set(source, { distance: 0, parent: source, weight: 0 });
  }

  distanceOf(vertex: GlobalIndex): number {
    return this.labels.get(vertex)?.distance ?? Infinity;
  }

  /** The least distance in the frontier. Every vertex that is nearer than this has its final one. */
  get radius(): number {
    let least = Infinity;
    for (const vertex of this.frontier) least = Math.min(least, this.distanceOf(vertex));
    return least;
  }

  /** Passes on the distances of `senders`, and calls `improved` for each vertex that they bring nearer, up to `limit`. */
  async advance(senders: GlobalIndex[], limit: number, improved?: (vertex: GlobalIndex) => void): Promise<void> {
    const { labels, frontier } = this;
    const sent = new Map(senders.map((vertex) => [vertex, this.distanceOf(vertex)]));
    for (const vertex of senders) frontier.delete(vertex);
    // The least parent wins among a round's equal offers, so that the order of the edges does not show.
    const best = new Map<GlobalIndex, Label>();
    await this.graph.edgesAt(senders, this.along, (parent, vertex, weight) => {
      const distance = (sent.get(parent) as number) + weight;
      if (distance > limit || distance >= this.distanceOf(vertex)) return;
      const rival = best.get(vertex);
      if (!rival || distance < rival.distance || (distance === rival.distance && parent < rival.parent))
        best.set(vertex, { distance, parent, weight });
    });
    for (const vertex of Int32Array.from(best.keys()).sort()) {
      labels.set(vertex, best.get(vertex) as Label);
      frontier.add(vertex);
      improved?.(vertex);
    }
  }
}

/** Weights that `run` may have to refuse are left to it. */
export function canExplore(graph: Explorer): boolean {
  return graph.weights.least >= 0 && !pathsMayOverflow(graph);
}

/** A row for each vertex within `limit` of the sources: its distance, under `name`, and with `parents` its parent. */
export async function rowsWithin(
  graph: Explorer,
  search: Search,
  limit: number,
  name: string,
  parents: boolean,
): Promise<Rows> {
  for (;;) {
    const senders = [...search.frontier].filter((vertex) => search.distanceOf(vertex) + graph.weights.least <= limit);
    if (senders.length === 0) break;
    search.frontier.clear();
    await search.advance(senders, limit);
  }
  return {
    columns: { [name]: Float64Array, ...(parents && { parent: Int32Array }) },
    fill(add): void {
      for (const [vertex, { distance, parent }] of search.labels) {
        if (parents) add(vertex, distance, parent);
        else add(vertex, distance);
      }
    },
  };
}
