/** A run's edge columns as rows in the order of their ends. Each machine holds those whose source it is the home of. */
import { sameEdges } from "../engine/edge-columns.js";
import { byColumns } from "../graph/cut-with-attributes.js";
import { homeRange } from "../graph/ids/directory.js";
import { idsAt, nameIndices, type VertexIds } from "../graph/ids/vertex-ids.js";
import { forEachEdge, type Shard } from "../graph/shard.js";
import type { Column } from "../program/steps.js";
import { accumulate, addToAll, concat, picked, typeOf } from "../runtime/arrays.js";
import type { EdgeNaming } from "./programs/export.js";
import { byLane, idsOf, type Table } from "./results.js";
import { sendHome } from "./row-results.js";
import type { Finished } from "./running.js";

/** Each edge's ends as global indices. An undirected edge has its lesser end first. */
function endsOf(shard: Shard, count: number): [Int32Array, Int32Array] {
  const [sources, targets] = [new Int32Array(count), new Int32Array(count)];
  const { index, facts } = shard;
  let e = 0;
  forEachEdge(shard, (from, to) => {
    const turned = !facts.directed && index[to] < index[from];
    sources[e] = index[turned ? to : from];
    targets[e++] = index[turned ? from : to];
  });
  return [sources, targets];
}

/** Rows by `sources`, which are below `count`, and then by the `others` in turn. */
function sortedRows(sources: Int32Array, count: number, others: Column[]): Int32Array {
  const next = new Int32Array(count + 1);
  for (let row = 0; row < sources.length; row++) next[sources[row] + 1]++;
  const order = new Int32Array(accumulate(next));
  for (let row = 0; row < sources.length; row++) order[next[sources[row]]++] = row;
  const compare = byColumns(others);
  for (let source = 0, first = 0; source < count; first = next[source++])
    if (next[source] - first > 1) order.subarray(first, next[source]).sort(compare);
  return order;
}

/** Some of a result's edge columns, all of one graph's edges. */
interface Group {
  shard: Shard;
  lanes: [name: string, values: Column][];
}

function groupsOf({ run, output, shard: given }: Finished): Group[] {
  const groups: Group[] = [];
  for (const [name, column] of Object.entries(output.edgeColumns ?? {})) {
    if (name === "source" || name === "target") throw new Error(`a result's edge column cannot be called "${name}"`);
    const { shard, lanes } = run.edgeColumns.describe(column);
    const { origin, facts } = groups[0]?.shard ?? shard;
    if (shard.facts.vertices !== facts.vertices || shard.origin?.index !== origin?.index)
      throw new Error("the result's edge columns belong to graphs with different vertices: expand those of a subgraph");
    const last = groups.at(-1);
    const group = last && sameEdges(last.shard, shard) ? last : groups[groups.push({ shard, lanes: [] }) - 1];
    group.lanes.push(...byLane(name, column, run.edgeColumns.numbersOf(shard).count, lanes));
  }
  return groups.length > 0 ? groups : [{ shard: given, lanes: [] }];
}

/** Sorted rows of a source, as its place among this machine's ids, a target, and values. */
type EdgeRows = [sources: Int32Array, targets: Int32Array, ...values: Column[]];

async function homeRows({ run }: Finished, ids: VertexIds, { shard, lanes }: Group, twice: boolean): Promise<EdgeRows> {
  const { peers } = run.settings;
  const once = [...endsOf(shard, run.edgeColumns.numbersOf(shard).count), ...lanes.map(([, values]) => values)];
  const columns = twice ? once.map((column, i) => concat(typeOf(column), [column, once[i < 2 ? 1 - i : i]])) : once;
  const [sources, ...others] = await sendHome(peers, ids.starts, columns);
  const { first, length } = homeRange({ peers, kind: "output", starts: ids.starts });
  const places = addToAll(sources as Int32Array, -first);
  const order = sortedRows(places, length, others);
  return [places, ...others].map((column) => picked(column, order)) as EdgeRows;
}

/** Rows with the same ends become one. A row that only one side has gets NaN for the values of the other. */
function joinByEnds(left: EdgeRows, right: EdgeRows): EdgeRows {
  const [fromLeft, fromRight] = [0, 1].map(() => new Int32Array(left[0].length + right[0].length));
  let rows = 0;
  for (let l = 0, r = 0; l < left[0].length || r < right[0].length; rows++) {
    const order =
      l === left[0].length ? 1 : r === right[0].length ? -1 : left[0][l] - right[0][r] || left[1][l] - right[1][r];
    fromLeft[rows] = order <= 0 ? l++ : -1;
    fromRight[rows] = order >= 0 ? r++ : -1;
  }
  const ends = (end: 0 | 1): Int32Array =>
    fromLeft.subarray(0, rows).map((l, row) => (l < 0 ? right[end][fromRight[row]] : left[end][l]));
  const spread = ([, , ...columns]: EdgeRows, from: Int32Array): Column[] =>
    columns.map((values) => Float64Array.from(from.subarray(0, rows), (row) => (row < 0 ? Number.NaN : values[row])));
  return [ends(0), ends(1), ...spread(left, fromLeft), ...spread(right, fromRight)];
}

/** Without edge columns, the rows are the edges of the graph that the algorithm was given. */
export async function arrangeEdges(finished: Finished, input: VertexIds): Promise<Table> {
  const { peers } = finished.run.settings;
  const { edgeNaming = "ids" } = finished.output as { edgeNaming?: EdgeNaming };
  const groups = groupsOf(finished);
  const ids = await idsOf(peers, input, groups[0].shard);
  const parts: EdgeRows[] = [];
  for (const group of groups) parts.push(await homeRows(finished, ids, group, edgeNaming === "adjacency"));
  const [places, targets, ...values] = parts.reduce(joinByEnds);
  const byId = edgeNaming === "ids";
  return {
    keys: [
      ["source", byId ? idsAt(ids.own, places) : addToAll(places, ids.starts[peers.self])],
      ["target", byId ? await nameIndices(peers, ids, targets) : targets],
    ],
    fields: groups
      .flatMap(({ lanes }) => lanes)
      .map(([name, column], i) => ({
        name,
        values: values[i],
        ids: undefined,
        type: finished.run.typedColumns.get(column),
      })),
  };
}
