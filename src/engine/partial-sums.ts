import type { IndexSet } from "../exchange/index-set.js";
import type { Adjacency } from "../graph/adjacency.js";
import { type ListLoop, overList, privateCopy } from "../hot-loops.js";
import type { Iteration } from "../program/steps.js";
import { adjacencies, arcCount, arcsOf } from "./directions.js";
import { pullLoop, rowLoop, storeLoop, weightedValue } from "./iterate-loops.js";
import { type RowSummer, rowSummer } from "./row-sums.js";
import type { Scene } from "./run.js";

/** Gathers over the edges that are on this machine, into `partial`. Sums that change are added to `moved`. */
export class PartialSums {
  private readonly edges: Adjacency[];
  private readonly pull: ListLoop;
  private readonly summer: RowSummer | undefined;
  private readonly store: ReturnType<typeof storeLoop>;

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
    this.summer = plain ? rowSummer(first, column) : undefined;
    this.store = privateCopy(storeLoop)(partial, moved);
  }

  gatherAt(replicas: Int32Array): void {
    overList(replicas, this.pull);
    this.scene.run.meter.edgesExamined += arcsOf(this.edges, replicas);
  }

  private gatherBetween(from: number, to: number): void {
    if (this.summer) this.summer.sum(from, to, this.store);
    else overList(this.scene.everyone.subarray(from, to), this.pull);
  }

  /** Returns what does the same at every master. No value may change before that is called. */
  gatherAtMirrors(): () => void {
    const { masters, index } = this.scene.shard;
    this.summer?.load();
    this.gatherBetween(masters, index.length);
    this.scene.run.meter.edgesExamined += arcCount(this.edges);
    return () => this.gatherBetween(0, masters);
  }
}
