/** Preferential attachment, SSCA#2 and the torus, each as a function from an edge's number to its ends. */
import { hash } from "../../runtime/hash.js";

/** The two ends of edge `i`. */
export type EdgeAt = (edge: number) => [number, number];

/** A number in [0, 1) with 53 bits, for one of an edge's draws. */
function draw(edge: number, which: number, stream: number): number {
  const key = hash(Math.floor(edge / 2 ** 32), hash(which, stream));
  return (hash(edge | 0, key) + (hash(edge | 0, key + 1) >>> 9) / 2 ** 22) / 2 ** 31;
}

/**
 * Preferential attachment, after Sanders and Schulz. A random end of an older vertex's edge is a vertex in proportion
 * to its degree. If that end is a target, it is found in the same way.
 */
export function attachment(links: number, stream: number): EdgeAt {
  const sourceOf = (edge: number): number => 1 + Math.floor(edge / links);
  return (edge) => {
    for (let at = edge; at >= links;) {
      const end = Math.floor(draw(at, 0, stream) * 2 * (at - (at % links)));
      at = Math.floor(end / 2);
      if (end % 2 === 0) return [sourceOf(edge), sourceOf(at)];
    }
    return [sourceOf(edge), 0];
  };
}

/** A run of vertices holds one clique of each size. These are the edges among its first `vertices`. */
function cliqueRun(largest: number, vertices = Infinity): [number, number][] {
  const pairs: [number, number][] = [];
  for (let size = 1, first = 0; size <= largest; first += size++) {
    for (let v = first; v < Math.min(first + size, vertices); v++) for (let u = first; u < v; u++) pairs.push([u, v]);
  }
  return pairs;
}

const runLength = (largest: number): number => (largest * (largest + 1)) / 2;

export function edgesInCliques(vertices: number, largest: number): number {
  const run = runLength(largest);
  return Math.floor(vertices / run) * cliqueRun(largest).length + cliqueRun(largest, vertices % run).length;
}

/** SSCA#2: the cliques' edges, and then links that are half as likely to reach twice as far. */
export function cliques(vertices: number, largest: number, stream: number): EdgeAt {
  const [pairs, inside] = [cliqueRun(largest), edgesInCliques(vertices, largest)];
  return (edge) => {
    if (edge < inside) {
      const [first, [u, v]] = [Math.floor(edge / pairs.length) * runLength(largest), pairs[edge % pairs.length]];
      return [first + u, first + v];
    }
    const source = Math.floor(draw(edge, 0, stream) * vertices);
    return [source, (source + Math.floor(largest / (1 - draw(edge, 1, stream)))) % vertices];
  };
}

/** Each vertex's edge to the right and its edge down, both of which wrap round. */
export function torus(vertices: number, width: number): EdgeAt {
  return (edge) => {
    const v = Math.floor(edge / 2);
    return [v, edge % 2 === 0 ? v - (v % width) + ((v + 1) % width) : (v + width) % vertices];
  };
}
