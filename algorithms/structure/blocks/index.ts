/**
 * The blocks of a simple undirected graph. Each machine finds those of its shard by one search. They are the graph's too,
 * unless a cycle joins them by way of other machines, and one machine finds that out from the shards' skeletons. If
 * those are too large for it, all go by a spanning tree instead.
 */
import type { Graph, ShardView } from "../../../src/program/index.js";
import { type Blocks, blocksByTree } from "./by-tree.js";
import { blockBetween, type Search, searchBlocks } from "./search.js";
import { SOURCE_NEARER, skeletonOf, solveSkeletons, TARGET_NEARER } from "./skeleton.js";

/** For each of a shard's blocks, its name and its count of members. That is 0 if it is only part of a block of the graph. */
interface Named {
  name: Int32Array;
  members: Int32Array;
}

/** `turned` gives the member that heads a block in the whole graph, where its head here does not, and otherwise −1. */
function nameBlocks({ parent, block }: Search, index: Int32Array, turned: (b: number) => number): Named {
  const [name, members] = [new Int32Array(block.length), new Int32Array(block.length)];
  for (let v = 0; v < block.length; v++) {
    const b = block[v];
    if (b < 0) continue;
    const vertex = index[v === turned(b) ? parent[b] : v];
    if (members[b]++ === 0 || vertex < name[b]) name[b] = vertex;
  }
  return { name, members };
}

/** Also returns the count of blocks that cross machines, on one of them. */
async function nameAcross(
  shard: ShardView,
  search: Search,
  index: Int32Array,
  roots: number[],
): Promise<[Named, number] | undefined> {
  const terminal = new Uint8Array(shard.replicas);
  for (const v of roots) terminal[v] = 1;
  const { table, edgeOf, exit } = skeletonOf(search, terminal, index);
  let crossing = 0;
  const answers = await shard.askOneMachine(table, (all) => {
    const solved = solveSkeletons(all);
    crossing = solved[1];
    return solved[0];
  });
  if (!answers) return undefined;
  const answer = edgeOf.map((e) => (e < 0 ? SOURCE_NEARER : answers[e]));
  const named = nameBlocks(search, index, (b) => (answer[b] === TARGET_NEARER ? exit[b] : -1));
  for (let b = 0; b < answer.length; b++) if (answer[b] >= 0) [named.name[b], named.members[b]] = [answer[b], 0];
  return [named, crossing];
}

function markEdges(shard: ShardView, search: Search, { name, members }: Named, blocks: Omit<Blocks, "count">): void {
  const [{ offsets, neighbours }, edgeOf] = [shard.out, shard.edgeIndices("out")];
  const { component, bridge } = blocks;
  const markRow = (v: number): void => {
    for (let arc = offsets[v]; arc < offsets[v + 1] && neighbours[arc] < v; arc++) {
      const b = blockBetween(search, v, neighbours[arc]);
      component[edgeOf[arc]] = name[b];
      bridge[edgeOf[arc]] = members[b] === 1 ? 1 : 0;
    }
  };
  for (let v = 0; v < shard.replicas; v++) markRow(v);
}

export async function findBlocks(graph: Graph): Promise<Blocks> {
  const { index } = graph;
  const least = await graph.unite();
  const columns = { component: graph.edgeColumn(Int32Array), bridge: graph.edgeColumn(Uint8Array) };
  const count = await graph.onEachMachine(async (shard) => {
    const [shared, leasts]: number[][] = [[], []];
    for (let v = 0; v < shard.replicas; v++) {
      if (shard.shared[v]) shared.push(v);
      else if (least[v] === index[v]) leasts.push(v);
    }
    // A component's least vertex is a terminal too, since the blocks' names depend on where it is.
    const terminals = shared.concat(leasts);
    const search = searchBlocks(shard.out, terminals);
    const found = shard.crosses ? await nameAcross(shard, search, index, terminals) : undefined;
    if (shard.crosses && !found) return undefined;
    const [named, crossing] = found ?? [nameBlocks(search, index, () => -1), 0];
    markEdges(shard, search, named, columns);
    return (await shard.total([named.members.reduce((blocks, size) => blocks + (size > 0 ? 1 : 0), crossing)]))[0];
  });
  return count === undefined ? blocksByTree(graph) : { ...columns, count };
}
