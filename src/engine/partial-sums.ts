import type { IndexSet } from "../exchange/index-set.js";
import type { Adjacency } from "../graph/adjacency.js";
import { inChunks, type ListLoop, overList, privateCopy } from "../hot-loops.js";
import type { Iteration } from "../program/steps.js";
import { adjacencies, arcCount, arcsOf } from "./directions.js";
import { movedLoop, pullLoop, rowLoop, weightedValue } from "./iterate-loops.js";
import { rowSummer } from "./row-sums.js";
import type { Scene } from "./run.js";

/** Gathers over the edges that are on this machine, into `partial`. Sums that change are added to `moved`. */
export class PartialSums {
  private readonly edges: Adjacency[];
  private readonly pull: ListLoop;
  private readonly pullAll: (() => void) | undefined;

  constructor(
    private readonly scene: Scene,
    { over, reads = [], sum, edge }: NonNullable<Iteration["gather"]>,
    partial: Float64Array,
    moved: IndexSet | undefined,
  ) {
    if (!edge && reads.length !== 1) throw new Error("a gather without an edge function must read exactly one column");
    this.edges = adjacencies(scene.shard, over);
    const [[column], [first, second]] = [reads, this.edges];
    const term = edge ?? privateCopy(weightedValue)(column);
    this.pull = privateCopy(pullLoop)(
      this.edges.map((edges) => privateCopy(rowLoop)(edges, term, sum)),
      sum,
      partial,
      moved,
    );

    const plain = !edge && sum.kind === "additive" && column instanceof Float64Array && !second && !first.weights;
    const summer = plain ? rowSummer(first, column) : undefined;
    const note = moved && privateCopy(movedLoop)(partial, moved);
    this.pullAll =
      summer &&
      ((): void => {
        const sums = summer();
        if (note) inChunks(sums.length, (from, to) => note(sums, from, to));
        partial.set(sums);
      });
  }

  gatherAt(replicas: Int32Array): void {
    overList(replicas, this.pull);
    this.scene.run.meter.edgesExamined += arcsOf(this.edges, replicas);
  }

  gatherEverywhere(): void {
    if (this.pullAll) this.pullAll();
    else overList(this.scene.everyone, this.pull);
    this.scene.run.meter.edgesExamined += arcCount(this.edges);
  }
}
