/** How edges are gathered: each replica's sum over its edges on this machine, by a kernel or by the program's function. */
import type { IndexSet } from "../../../exchange/index-set.js";
import type { Adjacency } from "../../../graph/shard.js";
import { copyInto } from "../../../runtime/arrays.js";
import { overRows, type RowLoop } from "../../../runtime/hot-loops.js";
import { checkAccumulation } from "../../checks/accumulation.js";
import { asVector } from "../../checks/step-fields.js";
import { adjacencies, arcCount, arcsOf } from "../../directions.js";
import type { IterateContext } from "./apply-loops.js";
import { type Edge, functionRows, rowLoop, storeLoop, vectorRowLoop, weightedValue } from "./gather-loops.js";
import { type GatherSpec, kernelRows, type Rows, WINDOW } from "./kernel-rows.js";

function chooseRows(context: IterateContext, gather: GatherSpec, edges: Adjacency[]): Rows {
  const { shard, run, compile } = context;
  const { reads = [], sum, edge } = gather;
  const vector = asVector(gather);
  if (vector) checkAccumulation(context, vector);
  else if (!edge && reads.length !== 1)
    throw new Error("a gather without an edge function must read exactly one column");
  else if (!edge) run.columns.check(shard, reads[0]);
  const numbers = edges.map((arcs) => run.edgeColumns.arcNumbers(shard, arcs, gather.edges));
  const kernel = !vector && !edge && kernelRows(context, gather, edges);
  if (kernel) return kernel;

  const lanes = vector?.lanes ?? 1;
  const window = new Float64Array(2 * WINDOW * lanes);
  const vectorSums = vector && new Float64Array(lanes);
  const term = vector ? undefined : ((edge as Edge | undefined) ?? compile(weightedValue)(reads[0]));
  const rows = edges.map((arcs, i) =>
    vector
      ? compile(vectorRowLoop)(arcs, vector, vectorSums as Float64Array, numbers[i])
      : compile(rowLoop)(arcs, term as Edge, sum, numbers[i]),
  );
  return { window, sum: compile(functionRows)(rows, sum, window, vectorSums) };
}

/** Gathers for any schedule: at a range of replicas or at a list, and noting the sums that change or not. */
export class Gather {
  /** Each replica's sum, as last kept. */
  readonly partial: Float64Array;
  readonly window: Float64Array;
  private readonly edges: Adjacency[];
  private readonly rows: Rows;
  private readonly lanes: number;
  private readonly store: RowLoop;
  private few: Rows["sum"] | undefined;
  /** Whether values have changed that `rows` has not been told of. */
  private outdated = true;

  /** Replicas whose sum changes in `atListed` or `atRange` are added to `moved`. */
  constructor(
    private readonly context: IterateContext,
    private readonly spec: GatherSpec,
    private readonly moved: IndexSet | undefined,
  ) {
    this.edges = adjacencies(context.shard, spec.over);
    this.rows = chooseRows(context, spec, this.edges);
    this.window = this.rows.window;
    this.lanes = asVector(spec)?.lanes ?? 1;
    this.partial = this.rows.ahead?.partial ?? new Float64Array(context.shard.index.length * this.lanes);
    this.store = context.compile(storeLoop)(this.window, this.partial, this.lanes, moved);
    if (moved) this.partial.fill(spec.sum.identity);
  }

  /** To be called when the columns that the gather reads have changed anywhere. */
  invalidate(): void {
    this.outdated = true;
  }

  /** The same for a range of replicas, in the middle of a sweep. */
  changed(from: number, to: number): void {
    this.rows.changed?.(from, to);
  }

  /** Enters a range of replicas' edges as examined. */
  countRange(from: number, to: number): void {
    for (const { offsets } of this.edges) this.context.run.meter.edgesExamined += offsets[to] - offsets[from];
  }

  /** Leaves in `window` the sums of at most WINDOW replicas: every `stride`-th from `first`. */
  intoWindow(first: number, count: number, stride: number): void {
    this.catchUp();
    const [{ ahead }, to] = [this.rows, first + stride * (count - 1) + 1];
    if (ahead?.isHelped() && ahead.start({ from: first, to, stride }, this.window)) ahead.waitFor(to);
    else overRows(this.rows.sum, undefined, first, count, stride);
  }

  /** Says that so many gathers of all replicas are coming, for which helper threads may be worth starting. */
  expect(rounds: number): void {
    this.rows.ahead?.expect(rounds);
  }

  get meanDegree(): number {
    return arcCount(this.edges) / this.context.shard.index.length;
  }

  private catchUp(): void {
    if (this.outdated) this.changed(0, this.context.shard.index.length);
    this.outdated = false;
  }

  /** The same from the sums that were last kept. */
  recall(from: number, to: number): void {
    this.rows.ahead?.waitFor(to);
    copyInto(this.window, this.partial.subarray(from * this.lanes, to * this.lanes));
  }

  /** With `untilRecalled`, the helper threads may still be at work, and the caller must `recall` every sum. */
  atRange(from: number, to: number, noting: boolean, untilRecalled = false): void {
    const { ahead } = this.rows;
    const storing = noting && !!this.moved;
    this.countRange(from, to);
    if (from < to) this.catchUp();
    const shared = ahead?.start(
      { from, to, stride: 1 },
      (storing ? ahead.spare : ahead.partial).subarray(from),
      untilRecalled,
    )
      ? ahead
      : undefined;
    if (shared && !storing) {
      if (!untilRecalled) shared.waitFor(to);
      return;
    }
    for (let first = from; first < to; first += WINDOW) {
      const count = Math.min(WINDOW, to - first);
      shared?.waitFor(first + count);
      if (shared) this.window.set(shared.spare.subarray(first, first + count));
      else this.intoWindow(first, count, 1);
      if (storing) overRows(this.store, undefined, first, count);
      else copyInto(this.partial, this.window.subarray(0, count * this.lanes), first * this.lanes);
    }
  }

  atListed(replicas: Int32Array): void {
    const arcs = arcsOf(this.edges, replicas);
    this.context.run.meter.edgesExamined += arcs;
    const rows = this.rowsFor(arcs);
    for (let first = 0; first < replicas.length; first += WINDOW) {
      const count = Math.min(WINDOW, replicas.length - first);
      overRows(rows, replicas, first, count);
      overRows(this.store, replicas, first, count);
    }
  }

  /** A kernel that works on a copy of the column is not worth copying it for few edges. */
  private rowsFor(arcs: number): Rows["sum"] {
    const { rows, spec, partial } = this;
    const { compile } = this.context;
    if (!this.outdated || !rows.changed) return rows.sum;
    if (arcs >= partial.length) {
      rows.changed(0, partial.length);
      this.outdated = false;
      return rows.sum;
    }
    this.few ??= compile(functionRows)(
      this.edges.map((arcs) =>
        compile(rowLoop)(arcs, compile(weightedValue)((spec.reads ?? [])[0]), spec.sum, undefined),
      ),
      spec.sum,
      this.window,
      undefined,
    );
    return this.few;
  }

  release(): void {
    this.rows.release?.();
  }
}
