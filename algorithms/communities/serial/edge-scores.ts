/**
 * Edge betweenness within one component, by hops, from all its vertices or a sample. A plain sample would overrate the
 * edges beside its sources. So, after Geisberger, Sanders and Schultes, a path credits each edge in proportion to how
 * far along it lies, from 0 at its first to 1 at its last. The two directions of a path add up to 1, so from all sources
 * the score is exact, but for the 1 that every edge has as a path of its own.
 */
import type { Scorer, Searches } from "./divide.js";
import type { Network } from "./network.js";

/** Each call searches from `samples` fresh sources, or from all if there are no more. */
export function betweennessScorer(
  { starts, ends, neighbours, edgeOf, edges }: Network,
  samples: number,
  { random, searched }: Searches,
): Scorer {
  const [depth, queue] = [new Int32Array(edges.vertices).fill(-1), new Int32Array(edges.vertices)];
  const [paths, beyond] = [new Float64Array(edges.vertices), new Float64Array(edges.vertices)];
  /** The arcs on shortest paths, and where those of each vertex in the queue end. */
  const [onward, onwardEnds] = [new Int32Array(edges.sources.length), new Int32Array(edges.vertices + 1)];

  function countPaths(source: number): number {
    let reached = 1;
    let arcs = 0;
    queue[0] = source;
    depth[source] = 0;
    paths[source] = 1;
    for (let i = 0; i < reached; i++) {
      const v = queue[i];
      const next = depth[v] + 1;
      for (let arc = starts[v], end = ends[v]; arc < end; arc++) {
        const w = neighbours[arc];
        if (depth[w] < 0) {
          depth[w] = next;
          paths[w] = 0;
          queue[reached++] = w;
        } else if (depth[w] !== next) continue;
        paths[w] += paths[v];
        onward[arcs++] = arc;
      }
      onwardEnds[i + 1] = arcs;
    }
    return reached;
  }

  function retrace(reached: number, scale: number, scores: Float64Array): void {
    for (let i = reached - 1; i >= 0; i--) {
      const v = queue[i];
      const credit = scale * paths[v] * depth[v];
      let sum = depth[v] > 1 ? 1 / (paths[v] * (depth[v] - 1)) : 0;
      for (let k = onwardEnds[i]; k < onwardEnds[i + 1]; k++) {
        const worth = beyond[neighbours[onward[k]]];
        scores[edgeOf[onward[k]]] += credit * worth;
        sum += worth;
      }
      beyond[v] = sum;
      depth[v] = -1;
    }
  }

  let round = 0;
  return (members, scores) => {
    const count = Math.min(members.length, samples);
    // Even strides through the breadth-first order spread the sample over the component.
    const [stride, offset] = [members.length / count, random(0, round++)];
    for (let i = 0; i < count; i++) {
      retrace(countPaths(members[Math.floor((i + offset) * stride)]), stride, scores);
      searched(members);
    }
  };
}
