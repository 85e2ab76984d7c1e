import type { CutContext } from "../../src/program/partitioner.js";

/** Each vertex's edges in both directions, by global index. */
export function totalDegrees({ outDegree, inDegree }: CutContext): Int32Array {
  const degree = new Int32Array(outDegree.length);
  for (let v = 0; v < degree.length; v++) degree[v] = outDegree[v] + inDegree[v];
  return degree;
}
