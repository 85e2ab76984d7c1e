/** Girvan and Newman's division: delete the edge of highest score, score its component again, and go on to the end. */
import type { Merge } from "./dendrogram.js";
import { Heap, type Scored } from "./heap.js";
import type { Network } from "./network.js";

/** Adds to `scores`, which start at 0, the score of each edge that is left in one component. */
export type Scorer = (members: readonly number[], scores: Float64Array) => void;

/** What a scorer draws its sources with, and tells of each search that it has made in a component. */
export interface Searches {
  random(key: number, round: number): number;
  searched(members: readonly number[]): void;
}

/** Scores that differ by less than this share differ by rounding, and the first edge wins. */
const TIE = 1e-10;

/** Returns the splits as merges, the last first. */
export function divide(network: Network, scorer: Scorer): Merge[] {
  const { starts, ends, edgeOf } = network;
  const { sources, targets } = network.edges;
  const scores = new Float64Array(sources.length);
  /** Each component's highest edge. */
  const tops = new Heap<Scored & { edge: number }>();
  const score = (members: number[]): void => {
    if (members.length < 2) return;
    for (const v of members) for (let arc = starts[v]; arc < ends[v]; arc++) scores[edgeOf[arc]] = 0;
    scorer(members, scores);
    let edge = edgeOf[starts[members[0]]];
    for (const v of members) {
      for (let arc = starts[v]; arc < ends[v]; arc++) {
        const e = edgeOf[arc];
        if (e < edge ? scores[e] >= scores[edge] * (1 - TIE) : scores[e] > scores[edge] * (1 + TIE)) edge = e;
      }
    }
    // In single precision, components that differ by rounding tie too.
    tops.push({ score: Math.fround(scores[edge]), a: sources[edge], b: targets[edge], edge });
  };

  for (const members of network.components()) score(members);
  const splits: Merge[] = [];
  for (let top = tops.pop(); top; top = tops.pop()) {
    network.delete(top.edge);
    const members = network.componentOf(top.a);
    score(members);
    if (members.includes(top.b)) continue;
    splits.push([top.a, top.b]);
    score(network.componentOf(top.b));
  }
  return splits.reverse();
}
