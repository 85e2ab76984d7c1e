/** Keeps the last result of each program that can repair one, and the edges that this machine has changed since. */
import { GraphView } from "../../engine/graph-view.js";
import type { Run } from "../../engine/run.js";
import type { Changed } from "../../graph/change/index.js";
import { VertexSet } from "../../graph/ids/vertex-set.js";
import type { Shard } from "../../graph/shard.js";
import { allReduce, allToAll, batchOf } from "../../net/collectives.js";
import type { Algorithm, Output } from "../../program/algorithm.js";
import type { ChangedEdge, Earlier } from "../../program/earlier.js";
import type { Column } from "../../program/steps.js";
import { concat, viewAs } from "../../runtime/arrays.js";

/** A result is dropped after more changes than the graph has edges, and this many. */
const SPARE_CHANGES = 1000;

export interface KeptResult {
  /** The program and its options, with vertices by id. */
  key: string;
  /** At the masters, whose local indices no change alters. */
  columns: Record<string, Column>;
  vertexColumns: readonly string[];
  /** As `lost` and `gained` of `Changed`. */
  removed: number[];
  added: number[];
  /** On all machines. */
  changes: number;
}

export class KeptResults {
  private readonly byProgram = new Map<string, KeptResult>();

  find({ name }: Algorithm, repairKey: string | undefined): KeptResult | undefined {
    const kept = this.byProgram.get(name);
    return kept?.key === repairKey ? kept : undefined;
  }

  keep(
    { name, repair }: Algorithm,
    key: string | undefined,
    { run, output, shard }: { run: Run; output: Output; shard: Shard },
  ): void {
    if (!repair || key === undefined) return;
    const { vertexColumns = [] } = output;
    const columns = Object.fromEntries(
      Object.entries(output.columns ?? {})
        .filter(([, column]) => run.columns.describe(column).lanes === 1)
        .map(([column, values]) => [column, values.slice(0, shard.masters)]),
    );
    this.byProgram.set(name, { key, columns, vertexColumns, removed: [], added: [], changes: 0 });
  }

  follow({ shift, lost, gained, size, shard }: Changed): void {
    for (const [name, kept] of this.byProgram) {
      kept.changes += size;
      if (!shift || kept.changes > shard.facts.edges + SPARE_CHANGES) {
        this.byProgram.delete(name);
        continue;
      }
      const shifted = (edges: number[]): number[] => edges.map((x, i) => (i % 3 < 2 ? shift(x) : x));
      [kept.removed, kept.added] = [shifted(kept.removed).concat(lost), shifted(kept.added).concat(gained)];
      for (const column of kept.vertexColumns) kept.columns[column] &&= kept.columns[column].map(shift);
    }
  }
}

async function changedEdges(run: Run, graph: GraphView, own: number[], column: Column): Promise<ChangedEdge[]> {
  const { peers } = run;
  const { index, masters } = GraphView.shardOf(graph);
  const received = await allToAll(peers, "signal", () => batchOf(Float64Array.from(own), own.length / 3));
  const all = concat(
    Float64Array,
    received.map(({ body }) => viewAs(Float64Array, body)),
  );
  const ends = new VertexSet(peers.workspace, graph.vertices, [new Int32Array(all.filter((_, i) => i % 3 < 2))]);
  const mine = new Array<number>(ends.size).fill(0);
  for (let v = 0; v < masters; v++) if (ends.placeOf(index[v]) >= 0) mine[ends.placeOf(index[v])] = column[v];
  const values = await allReduce(peers, "signal", mine);
  const edges: ChangedEdge[] = [];
  for (let i = 0; i < all.length; i += 3) {
    const [source, target, weight] = all.subarray(i, i + 3);
    const [atSource, atTarget] = [values[ends.placeOf(source)], values[ends.placeOf(target)]];
    edges.push({ source, target, weight, atSource, atTarget });
    if (!graph.directed) edges.push({ source: target, target: source, weight, atSource: atTarget, atTarget: atSource });
  }
  return edges;
}

export function earlierOf(run: Run, graph: GraphView, kept: KeptResult): Earlier {
  return {
    column(Type, name, missing) {
      if (!Object.hasOwn(kept.columns, name)) throw new Error(`the last result has no column "${name}"`);
      const values = kept.columns[name];
      return graph.column(Type, (v) => values[v] ?? missing);
    },
    edges: (which, column) => run.journal.call(["read", which], () => changedEdges(run, graph, kept[which], column)),
  };
}
