/** Clusters that merge, with the weight between each two. Each is known by one of its vertices. */
import type { EdgeList } from "../../../src/program/index.js";
import { unitOf } from "../level.js";

export class Clusters {
  /** For each cluster, the weight to each neighbour. */
  readonly rows: Map<number, number>[];
  readonly volume: Float64Array;
  private readonly parent: Int32Array;
  private total = 0;

  constructor(
    { vertices, sources, targets, weights }: EdgeList,
    private readonly resolution: number,
  ) {
    this.rows = Array.from({ length: vertices }, () => new Map());
    this.volume = new Float64Array(vertices);
    this.parent = Int32Array.from(this.rows.keys());
    const unit = unitOf(weights.reduce((sum, weight) => sum + weight, 0)) || 1;
    for (const [e, a] of sources.entries()) {
      if (a === targets[e]) continue;
      const weight = weights[e] / unit;
      this.link(a, targets[e], weight);
      this.volume[a] += weight;
      this.volume[targets[e]] += weight;
      this.total += 2 * weight;
    }
  }

  private link(a: number, b: number, weight: number): void {
    const sum = (this.rows[a].get(b) ?? 0) + weight;
    this.rows[a].set(b, sum);
    this.rows[b].set(a, sum);
  }

  find(vertex: number): number {
    let at = vertex;
    for (; this.parent[at] !== at; at = this.parent[at]) this.parent[at] = this.parent[this.parent[at]];
    return at;
  }

  /** In proportion to the rise in modularity if two clusters merged. It has no division, so that ties are exact. */
  gain(a: number, b: number): number {
    return this.gainOf(this.rows[a].get(b) ?? 0, this.volume[a], this.volume[b]);
  }

  gainOf(weight: number, volume: number, otherVolume: number): number {
    return weight * this.total - this.resolution * (volume * otherVolume);
  }

  /** The cluster with more neighbours takes in the other. Returns it, and the neighbours that the other brought. */
  merge(a: number, b: number): [kept: number, brought: number[]] {
    const [kept, gone] = this.rows[a].size >= this.rows[b].size ? [a, b] : [b, a];
    const brought: number[] = [];
    for (const [other, weight] of this.rows[gone]) {
      this.rows[other].delete(gone);
      if (other === kept) continue;
      this.link(kept, other, weight);
      brought.push(other);
    }
    this.rows[gone].clear();
    this.volume[kept] += this.volume[gone];
    this.parent[gone] = kept;
    return [kept, brought];
  }
}
