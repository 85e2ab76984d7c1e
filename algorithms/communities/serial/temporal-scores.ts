/** pBD's scores by temporal paths, with direction ignored. An edge of the network stands for its pair at all times. */
import type { Graph } from "../../../src/program/index.js";
import { edgeTimes, TemporalPaths, type TimedEdges } from "../../centrality/temporal-paths.js";
import type { Scorer, Searches } from "./divide.js";
import type { Network } from "./network.js";

/** The network has lost the times in merging each pair's edges, so they are fetched from the input. */
export async function timedEdgesOf(input: Graph): Promise<TimedEdges> {
  const [sources, targets, times] = await input.onOneMachine(
    (edges) => [edges.sources, edges.targets, edges.columns[0]],
    [await edgeTimes(input, "--temporal")],
  );
  return { vertices: input.vertices, sources, targets, times };
}

/** Each call searches from `samples` fresh sources, or from all if there are no more. */
export function temporalScorer(
  { starts, ends, edgeOf, edges }: Network,
  timed: TimedEdges,
  samples: number,
  { random, searched }: Searches,
): Scorer {
  const keyOf = (a: number, b: number): string => `${Math.min(a, b)} ${Math.max(a, b)}`;
  const pairs = new Map(Array.from(edges.sources, (source, e) => [keyOf(source, edges.targets[e]), e]));
  const pairOf = Int32Array.from(timed.sources, (source, e) => pairs.get(keyOf(source, timed.targets[e])) ?? -1);
  const paths = new TemporalPaths(timed, false);
  /** The last call in whose component each pair was. */
  const seenIn = new Int32Array(edges.sources.length);
  let round = 0;
  const isOpen = (edge: number): boolean => seenIn[pairOf[edge]] === round;
  return (members, scores) => {
    round++;
    for (const v of members) for (let arc = starts[v]; arc < ends[v]; arc++) seenIn[edgeOf[arc]] = round;
    const count = Math.min(members.length, samples);
    const [stride, offset] = [members.length / count, random(0, round)];
    const credit = (edge: number, along: number): void => {
      scores[pairOf[edge]] += stride * along;
    };
    for (let i = 0; i < count; i++) {
      paths.search(members[Math.floor((i + offset) * stride)], credit, isOpen);
      searched(members);
    }
  };
}
