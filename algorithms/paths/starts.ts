/** Where a search begins, at `--source` or at all of `--sources` at once, and which way it follows the edges. */
import type { Direction, GlobalIndex, Graph, LocalIndex } from "../../src/program/index.js";

export const START_OPTIONS = {
  sources: { type: "vertices", description: "in place of --source: start from all of these at once" },
} as const;

/** It has no default, which would make the snapshots of earlier releases seem to be of other options. */
export const DIRECTION_OPTION = {
  direction: {
    type: "string",
    choices: ["out", "in", "both"],
    description: "follow edges forwards, backwards or either way (default out)",
  },
} as const;

/** The same edges, as the vertex that they lead to has them. */
export const OPPOSITE = { out: "in", in: "out", all: "all" } as const;

/** The edges along which a search leaves a vertex. */
export function leaving(direction: "out" | "in" | "both" = "out"): Direction {
  return direction === "both" ? "all" : direction;
}

interface Starts {
  source: GlobalIndex | undefined;
  sources: GlobalIndex[] | undefined;
}

export function refuseStarts({ source, sources }: Starts, ifNone: string): string | undefined {
  if (source === undefined) return sources ? undefined : ifNone;
  return sources && "give --source or --sources, not both";
}

export function startsOf({ source, sources }: Starts): GlobalIndex[] {
  return sources ?? [source as GlobalIndex];
}

/** One vertex is found without a call for every other. */
export function visitAll(graph: Graph, vertices: GlobalIndex[], visit: (v: LocalIndex) => void): void {
  const wanted = new Set(vertices);
  if (wanted.size === 1) graph.updateAt(vertices[0], visit);
  else graph.update((v) => wanted.has(graph.index[v]) && visit(v));
}
