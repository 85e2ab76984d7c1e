/** `collect` and `onOneMachine`: the calls that bring rows together, in an order that does not depend on the cut. */
import { byColumns } from "../graph/cut-with-attributes.js";
import { forEachEdge } from "../graph/shard.js";
import { throughRoot } from "../net/collectives.js";
import type { EdgeList } from "../program/graph.js";
import type { LocalIndex } from "../program/indices.js";
import type { Column } from "../program/steps.js";
import { bytesOf, concat, picked, viewAs } from "../runtime/arrays.js";
import type { StepContext } from "./step-context.js";

/** Any machine can hold this many edges, whatever its share. */
const FEW_EDGES = 1 << 20;

/** The most edges of a summary that are brought to one machine. Beyond a few, that is no more than it holds already. */
export function mostOnOneMachine({ run, shard }: StepContext): number {
  return run.settings.mostPieces ?? Math.max(FEW_EDGES, shard.facts.edges / run.peers.machines);
}

/** Columns of one length, end to end. */
function joined(columns: Float64Array[]): Uint8Array {
  if (columns.some(({ length }) => length !== columns[0].length)) throw new Error("the arrays must have one length");
  return bytesOf(concat(Float64Array, [Float64Array.of(columns.length), ...columns]));
}

function split(bytes: Uint8Array): Float64Array[] {
  const all = viewAs(Float64Array, bytes);
  const rows = (all.length - 1) / all[0];
  return Array.from({ length: all[0] }, (_, i) => all.slice(1 + i * rows, 1 + (i + 1) * rows));
}

/** Machine 0 sorts all machines' rows, and every machine gets what `use` makes of them. */
async function throughOne(
  { run }: StepContext,
  mine: Float64Array[],
  use: (columns: Float64Array[]) => Float64Array[],
): Promise<Float64Array[]> {
  const answer = await throughRoot(run.peers, "signal", joined(mine), (all) => {
    const parts = all.map(split);
    const columns = mine.map((_, i) =>
      concat(
        Float64Array,
        parts.map((part) => part[i]),
      ),
    );
    const order = Int32Array.from(columns[0].keys()).sort(byColumns(columns));
    return joined(use(columns.map((column) => picked(column, order))));
  });
  return split(answer);
}

export function collect(
  context: StepContext,
  columns: readonly Column[],
  where: (v: LocalIndex) => boolean,
): Promise<Float64Array[]> {
  const { run, shard } = context;
  for (const column of columns) run.columns.check(shard, column);
  const chosen = Int32Array.from({ length: shard.masters }, (_, v) => v).filter((v) => where(v));
  const rows = [shard.index, ...columns].map((column) => Float64Array.from(chosen, (v) => column[v]));
  return throughOne(context, rows, (sorted) => sorted);
}

export function onOneMachine(
  context: StepContext,
  solve: (edges: EdgeList) => ArrayLike<number>[],
  edgeColumns: readonly Column[],
): Promise<Float64Array[]> {
  const { run, shard } = context;
  for (const column of edgeColumns)
    if (run.edgeColumns.check(shard, column).lanes > 1) throw new Error("onOneMachine takes no column with lanes");
  const { index, facts } = shard;
  const { count } = run.edgeColumns.numbersOf(shard);
  const own = Array.from({ length: 3 }, () => new Float64Array(count));
  let e = 0;
  forEachEdge(shard, (from, to, weight) => {
    const turned = !facts.directed && index[to] < index[from];
    own[0][e] = index[turned ? to : from];
    own[1][e] = index[turned ? from : to];
    own[2][e++] = weight;
  });
  const rows = [...own, ...edgeColumns.map((column) => Float64Array.from(column))];
  return throughOne(context, rows, ([sources, targets, weights, ...columns]) => {
    const ends = { sources: Int32Array.from(sources), targets: Int32Array.from(targets) };
    return solve({ vertices: facts.vertices, ...ends, weights, columns }).map((array) => Float64Array.from(array));
  });
}
