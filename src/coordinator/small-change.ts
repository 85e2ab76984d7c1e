/** Works out a small change from the few vertices and edges that it names. Its effect is the one that a rebuild will have. */
import { noSuchEdge, noSuchVertex } from "../graph/change/batch.js";
import type { EdgeValues } from "../graph/edge-finder.js";
import { allIntegers } from "../graph/ids/id-order.js";
import { idListOf } from "../graph/ids/vertex-ids.js";
import { TIME } from "../graph/shard.js";
import type { GlobalIndex } from "../program/indices.js";
import type { Refused } from "../worker/running.js";
import { type CheckedChanges, idOfCode, timesOf } from "./change-plan.js";
import { type Nearby, nearbyOf, type Pair } from "./nearby.js";
import type { Session } from "./session.js";

/** How many more the graph has afterwards, and how many of the new edges were merged with another. */
export interface Effect {
  vertices: number;
  edges: number;
  duplicates: number;
}

/** A sum of weights beyond this may overflow when the machines add it up in another order. */
const SAFE_WEIGHT = 1e300;

/** Numbers the distinct pairs of vertices that a change names. */
class Pairs {
  private readonly places = new Map<string, number>();
  readonly pairs: Pair[] = [];

  constructor(private readonly directed: boolean) {}

  /** The place of each pair in `ends`. */
  placesOf(ends: Int32Array): number[] {
    return Array.from({ length: ends.length / 2 }, (_, i) => {
      const [source, target] = ends.subarray(2 * i);
      const pair: Pair = this.directed || source < target ? [source, target] : [target, source];
      if (!this.places.has(String(pair))) this.places.set(String(pair), this.pairs.push(pair) - 1);
      return this.places.get(String(pair)) as number;
    });
  }

  has(source: GlobalIndex, target: GlobalIndex): boolean {
    return this.places.has(String(this.directed || source < target ? [source, target] : [target, source]));
  }
}

/** The edges of the vertices `gone`, but for those of `pairs`. Nothing if there are too many to fetch. */
async function countEdgesAt(
  nearby: Nearby,
  gone: Set<GlobalIndex>,
  pairs: Pairs,
  directed: boolean,
  most: number,
): Promise<number | undefined> {
  let count = 0;
  for (const over of gone.size === 0 ? [] : directed ? (["out", "in"] as const) : (["out"] as const)) {
    const visitAll = await nearby.edgesAt({ vertices: [...gone], over, weighted: false, most });
    if (!visitAll) return undefined;
    visitAll((vertex, neighbour) => {
      // An edge between two of them is met from both ends.
      if (gone.has(neighbour) && (directed ? over === "in" : neighbour > vertex)) return;
      if (!(over === "in" ? pairs.has(neighbour, vertex) : pairs.has(vertex, neighbour))) count++;
    });
  }
  return count;
}

/**
 * Changes nothing until `commit`. It returns nothing for what only a rebuild can do: a removed vertex that comes back,
 * the first or the last id of a kind, which changes the order of all, or a vertex with more than `most` edges on a machine.
 */
export async function applyNearby(
  session: Session,
  { changes: [{ remove, add }], texts }: CheckedChanges,
  most: number,
): Promise<(Effect & { commit(): void }) | Refused | undefined> {
  const { cut, loader } = session;
  const { directed, timed } = cut.facts;
  // Which of two merged edges gives its attributes is the machines' to say.
  if (!timed && cut.edgeAttributes.includes(TIME)) return undefined;
  const nearby = nearbyOf(session);
  const idOf = (code: number): string => idOfCode(texts, code);
  const codes = [...new Set([...remove.ends, ...remove.vertices, ...add.ends, ...add.vertices])].sort((a, b) => a - b);
  const found = await nearby.indices(codes.map(idOf));
  const unknown = codes.filter((_, i) => found[i] < 0);
  const indexOf = new Map(codes.map((code, i) => [code, found[i]]));
  for (const [i, code] of unknown.entries()) indexOf.set(code, nearby.range + i);
  const indices = (list: Int32Array): Int32Array => list.map((code) => indexOf.get(code) as number);

  const pairs = new Pairs(directed);
  const [removals, additions] = [remove, add].map(({ ends }) => pairs.placesOf(indices(ends)));
  const before = await nearby.edgesBetween(pairs.pairs);
  const edges = before.map((list) => list.slice());
  for (const [i, place] of removals.entries()) {
    const time = timesOf(remove)?.[i] ?? Number.NaN;
    const goes = ([, own]: EdgeValues): boolean => Number.isNaN(time) || own === time;
    if (!before[place].some(goes))
      return { refusal: noSuchEdge(idOf(remove.ends[2 * i]), idOf(remove.ends[2 * i + 1]), time) };
    edges[place] = edges[place].filter((edge) => !goes(edge));
  }
  const absent = remove.vertices.find((code) => (indexOf.get(code) as number) >= nearby.range);
  if (absent !== undefined) return { refusal: noSuchVertex(idOf(absent)) };

  const gone = new Set(indices(remove.vertices));
  const newIds = unknown.map(idOf);
  if ([add.ends, add.vertices].some((list) => indices(list).some((vertex) => gone.has(vertex)))) return undefined;
  if (newIds.some((id) => nearby.hasLost(id)) || (cut.plainIds && unknown.some((code) => code < 0))) return undefined;
  if (!allIntegers(idListOf(newIds)) && (await nearby.idsAreIntegers())) return undefined;
  if (await nearby.mayLeaveIntegers(Array.from(remove.vertices, idOf))) return undefined;
  const lost = await countEdgesAt(nearby, gone, pairs, directed, most);
  if (lost === undefined) return undefined;
  for (const [place, pair] of pairs.pairs.entries()) if (pair.some((vertex) => gone.has(vertex))) edges[place] = [];

  const { duplicates: rule, loops, weights } = loader.reading;
  let duplicates = 0;
  for (const [i, place] of additions.entries()) {
    if (add.ends[2 * i] === add.ends[2 * i + 1] && loops !== "keep") continue;
    let weight = weights ? (add.weights?.[i] ?? 1) : 1;
    const time = timesOf(add)?.[i] ?? Number.NaN;
    const twin = rule === "keep" ? -1 : edges[place].findIndex(([, own]) => !timed || own === time);
    if (twin >= 0) {
      const [[other]] = edges[place].splice(twin, 1);
      weight = rule === "sum" ? weight + other : Math.min(weight, other);
      duplicates++;
    }
    if (Math.abs(weight) > SAFE_WEIGHT) return undefined;
    edges[place].push([weight, time]);
  }
  return {
    vertices: newIds.length - gone.size,
    edges: edges.reduce((sum, list, place) => sum + list.length - before[place].length, 0 - lost),
    duplicates,
    commit(): void {
      for (const id of newIds) nearby.addVertex(id);
      for (const code of remove.vertices) nearby.removeVertex(idOf(code), indexOf.get(code) as number);
      for (const [place, pair] of pairs.pairs.entries()) nearby.setEdges(pair, edges[place]);
    },
  };
}
