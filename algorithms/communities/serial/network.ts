/** A whole graph on one machine, from which edges can be deleted. Direction and loops are ignored. */
import type { EdgeList } from "../../../src/program/index.js";

export class Network {
  /** The arcs that are left of `v` lie from `starts[v]` up to `ends[v]`. */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly neighbours: Int32Array;
  /** Each arc's place in `edges`. */
  readonly edgeOf: Int32Array;
  /** All 0 between searches. */
  private readonly seen: Uint8Array;

  constructor(readonly edges: EdgeList) {
    const { vertices, sources, targets } = edges;
    this.starts = new Int32Array(vertices + 1);
    for (const list of [sources, targets]) for (const v of list) this.starts[v + 1]++;
    for (let v = 0; v < vertices; v++) this.starts[v + 1] += this.starts[v];
    this.ends = this.starts.slice(0, vertices);
    this.neighbours = new Int32Array(2 * sources.length);
    this.edgeOf = new Int32Array(2 * sources.length);
    this.seen = new Uint8Array(vertices);
    const link = (from: number, to: number, e: number): void => {
      this.neighbours[this.ends[from]] = to;
      this.edgeOf[this.ends[from]++] = e;
    };
    for (let e = 0; e < sources.length; e++) {
      if (sources[e] === targets[e]) continue;
      link(sources[e], targets[e], e);
      link(targets[e], sources[e], e);
    }
  }

  delete(e: number): void {
    for (const v of [this.edges.sources[e], this.edges.targets[e]]) {
      const [arc, last] = [this.edgeOf.indexOf(e, this.starts[v]), --this.ends[v]];
      this.neighbours[arc] = this.neighbours[last];
      this.edgeOf[arc] = this.edgeOf[last];
    }
  }

  edgesAmong(members: readonly number[]): number {
    return members.reduce((arcs, v) => arcs + this.ends[v] - this.starts[v], 0) / 2;
  }

  *components(): Generator<number[]> {
    const met = new Uint8Array(this.edges.vertices);
    for (let vertex = 0; vertex < met.length; vertex++) {
      if (met[vertex]) continue;
      const members = this.componentOf(vertex);
      for (const v of members) met[v] = 1;
      yield members;
    }
  }

  /** The vertices that a path joins to `vertex`, in breadth-first order. */
  componentOf(vertex: number): number[] {
    const { starts, ends, neighbours, seen } = this;
    const members = [vertex];
    seen[vertex] = 1;
    for (const v of members) {
      for (let arc = starts[v]; arc < ends[v]; arc++) {
        if (!seen[neighbours[arc]]) members.push(neighbours[arc]);
        seen[neighbours[arc]] = 1;
      }
    }
    for (const v of members) seen[v] = 0;
    return members;
  }
}
