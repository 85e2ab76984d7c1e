/** A pass over a whole file by the planner, for the few questions that its first lines cannot answer. */
import { IdTable } from "../id-table.js";
import { emptyTally, type FileLayout, type Reading } from "../input-plan.js";
import type { Head } from "../text/head.js";
import type { EdgeSink } from "../types.js";

export function wholeReading(
  { file, source, signal }: Head,
  layout: FileLayout,
  onEdges?: EdgeSink["addEdges"],
): Reading {
  const sink: EdgeSink = {
    ids: new IdTable(),
    wantsWeights: false,
    addEdges(ends: Int32Array, weights: Float64Array | undefined, count: number): void {
      signal?.throwIfAborted();
      onEdges?.(ends, weights, count);
    },
    addVertex(): void {},
    addVertexRange(): void {},
  };
  return {
    file: { ...file, ...layout, mirror: false },
    source,
    start: layout.dataStart,
    end: Infinity,
    directed: true,
    sink,
    tally: emptyTally(),
  };
}
