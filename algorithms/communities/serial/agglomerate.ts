/** pMA, which is Clauset, Newman and Moore's method: always merge the two adjacent clusters that gain most. */
import type { EdgeList } from "../../../src/program/index.js";
import { Clusters } from "./clusters.js";
import type { Merge } from "./dendrogram.js";
import { Heap, type Scored } from "./heap.js";
import { Offers } from "./offers.js";

/** Goes on for as long as a merge gains more than `least`. */
function mergeGreedily(clusters: Clusters, least: number): Merge[] {
  const { rows, volume } = clusters;
  const offers = new Array<Offers | undefined>(rows.length);
  /** Each cluster's best offer. One that is not its `latest` is passed over. */
  const bests = new Heap<Scored & { holder: number }>();
  const latest = new Array<Scored | undefined>(rows.length);

  /** The cluster with more neighbours holds the offer, and is returned. */
  function offer(a: number, b: number): number {
    const [holder, other] = rows[a].size >= rows[b].size ? [a, b] : [b, a];
    offers[holder] ??= new Offers(clusters, volume[holder]);
    offers[holder].add({ a, b, weight: rows[a].get(b) as number, volume: volume[other] });
    return holder;
  }
  function announce(holder: number): void {
    const [held, last] = [offers[holder], latest[holder]];
    if (!held?.best) return;
    const best = { score: held.gainOf(held.best), a: held.best.a, b: held.best.b, holder };
    if (last?.score === best.score && last.a === best.a && last.b === best.b) return;
    latest[holder] = best;
    bests.push(best);
  }
  for (const [a, row] of rows.entries()) for (const b of row.keys()) if (a < b) offer(a, b);
  for (const holder of rows.keys()) announce(holder);

  // A merge lowers the gain of every pair that it adds no weight to. So old offers are bounds, and are mended when met.
  const merges: Merge[] = [];
  for (let best = bests.pop(); best && best.score > least; best = bests.pop()) {
    const { score, a, b, holder } = best;
    if (best !== latest[holder]) continue;
    latest[holder] = undefined;
    offers[holder]?.dropBest();
    const gain = rows[a].has(b) ? clusters.gain(a, b) : Infinity;
    if (gain < score) announce(offer(a, b));
    else if (gain === score) {
      merges.push([a, b]);
      const [kept, brought] = clusters.merge(a, b);
      const gone = kept === a ? b : a;
      offers[gone] = latest[gone] = undefined;
      offers[kept]?.growTo(volume[kept]);
      for (const other of brought) announce(offer(kept, other));
      announce(kept);
    }
    announce(holder);
  }
  return merges;
}

export function agglomerate(edges: EdgeList, resolution: number): Merge[] {
  return mergeGreedily(new Clusters(edges, resolution), -Infinity);
}

/** Merges communities while that gains. It brings back the scraps that a division cut off too early. */
export function rejoin(edges: EdgeList, community: Int32Array, resolution: number): Int32Array {
  const clusters = new Clusters(edges, resolution);
  for (const [v, name] of community.entries()) if (name !== v) clusters.merge(clusters.find(name), v);
  mergeGreedily(clusters, 0);
  const least = new Int32Array(edges.vertices);
  for (let v = edges.vertices - 1; v >= 0; v--) least[clusters.find(v)] = v;
  return community.map((_, v) => least[clusters.find(v)]);
}
