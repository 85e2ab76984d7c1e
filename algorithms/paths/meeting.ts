/** `stconn` as `explore` does it: two searches, from either end, until no shorter path can lie between them. */
import type { Direction, Explorer, GlobalIndex } from "../../src/program/index.js";
import { type Label, Search } from "./outwards.js";
import { OPPOSITE } from "./starts.js";

/** A round takes the part of a frontier that lies within this many typical edges of its nearest vertex. */
const BAND = 2;

/** The vertices of one lightest path with their distances from `source`, or none if there is no path. */
export async function lightestPath(
  graph: Explorer,
  [source, target]: GlobalIndex[],
  along: Direction,
): Promise<[vertex: GlobalIndex, distance: number][]> {
  const sides = [new Search(graph, [source], along), new Search(graph, [target], OPPOSITE[along])];
  let [shortest, meeting] = source === target ? [0, source] : [Infinity, -1];
  const meet = (vertex: GlobalIndex): void => {
    const length = sides[0].distanceOf(vertex) + sides[1].distanceOf(vertex);
    if (length < shortest) [shortest, meeting] = [length, vertex];
  };
  while (sides[0].radius + sides[1].radius < shortest) {
    const side = sides[sides[0].frontier.size <= sides[1].frontier.size ? 0 : 1];
    const bound = side.radius + BAND * graph.weights.typical;
    await side.advance(
      [...side.frontier].filter((vertex) => side.distanceOf(vertex) <= bound),
      shortest,
      meet,
    );
  }
  if (meeting < 0) return [];

  const labelOf = (side: number, vertex: GlobalIndex): Label => sides[side].labels.get(vertex) as Label;
  const path: [GlobalIndex, number][] = [];
  for (let at = meeting; at !== source; at = labelOf(0, at).parent) path.push([at, labelOf(0, at).distance]);
  path.push([source, 0]);
  path.reverse();
  // The rest is added up from the source too, so that it rounds as the distances of `sssp` do.
  for (let at = meeting; at !== target; at = labelOf(1, at).parent)
    path.push([labelOf(1, at).parent, path[path.length - 1][1] + labelOf(1, at).weight]);
  return path;
}
