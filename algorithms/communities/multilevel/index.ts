/**
 * Louvain's and Leiden's methods. Where nothing crosses machines, each solves its shard by the serial method. Otherwise
 * vertices move, are contracted into a smaller graph, and move again once that is solved. A graph that is small
 * enough is put on one machine, where nothing crosses.
 */
import { type Contraction, type Graph, min } from "../../../src/program/index.js";
import { type Level, levelOf, modularityOf } from "../level.js";
import { firstAlike, visitingOrder } from "./groups.js";
import { refine } from "./moves.js";
import { solve } from "./serial.js";
import { moveTogether, weigh } from "./shared-moves.js";

/** Passes differ most in a small graph, where they also cost least. So by default they get about this many edges in all. */
const PASS_EDGES = 250_000;
const [FEWEST_PASSES, MOST_PASSES] = [2, 12];
/** Modularity is at most 1. From here up, as on roads and meshes, a second pass gains only a few ten-thousandths. */
const ENOUGH = 0.96;
/** Over the shared vertices, before the contraction and after it. What they leave undone, the smaller graph can do. */
const [SWEEPS_DOWN, SWEEPS_UP] = [4, 3];
/** After a contraction that keeps more of the edges than this, parts would take too many levels, and whole communities are contracted. */
const MOST_KEPT = 0.6;

export interface Settings {
  leiden: boolean;
  passes: number | undefined;
}

const alone = (graph: Graph): Int32Array => graph.column(Int32Array, (v) => graph.index[v]);
const seedOf = ({ graph }: Level): number => Math.floor(graph.random(graph.vertices) * 2 ** 30);

/** Returns whether nothing crosses. Only then has it done anything. */
function solveApart(level: Level, community: Int32Array, { leiden, passes }: Settings): Promise<boolean> {
  const { graph } = level;
  const affordable = Math.min(MOST_PASSES, Math.max(FEWEST_PASSES, Math.ceil(PASS_EDGES / graph.edges)));
  const effort = { passes: passes ?? affordable, enough: passes === undefined ? ENOUGH : Infinity };
  return graph.onEachMachine((shard) => {
    if (shard.crosses) return false;
    const local = firstAlike(community);
    solve(weigh(shard, level), local, leiden, effort, seedOf(level));
    for (let v = 0; v < shard.masters; v++) community[v] = graph.index[local[v]];
    return true;
  });
}

/** Leiden's parts. A master chooses by its edges on its own machine, and all are then split into connected pieces. */
async function partsOf(level: Level, community: Int32Array): Promise<Int32Array> {
  const { graph, strength } = level;
  const label = graph.column(Int32Array);
  await graph.onEachMachine(
    (shard) => {
      const part = refine(weigh(shard, level), community, visitingOrder(shard.masters, seedOf(level), true));
      for (let v = 0; v < shard.masters; v++) label[v] = graph.index[part[v]];
    },
    [community, strength],
  );
  return graph.unite(label);
}

/** The communities as labels of the contracted graph. Each part lies in one, and is named by one of its vertices. */
async function carryDown(
  { graph }: Level,
  community: Int32Array,
  part: Int32Array,
  coarse: Contraction,
): Promise<Int32Array> {
  const group = await coarse.expand(alone(coarse.graph));
  await graph.sumByLabel(community, (v) => group[v], group, min);
  const label = await coarse.total((v) => (part[v] === graph.index[v] ? group[v] : 0));
  return coarse.graph.column(Int32Array, (v) => label[v]);
}

/** Improves `community` where edges cross machines. The communities that it returns may be in pieces. */
async function solveAcross(
  level: Level,
  community: Int32Array,
  settings: Settings,
  byParts = true,
): Promise<Int32Array> {
  const { graph, resolution } = level;
  await moveTogether(level, community, SWEEPS_DOWN, seedOf(level));
  // Moves made at once are rougher than serial ones. So both methods contract parts, which can still change sides.
  const part = byParts ? await partsOf(level, community) : await graph.unite(community);
  const coarse = await graph.contract(part, { gatherSmall: true });
  const start = byParts ? await carryDown(level, community, part, coarse) : alone(coarse.graph);
  const smaller = await levelOf(coarse.graph, resolution);
  const isLast = (await solveApart(smaller, start, settings)) || coarse.graph.vertices === graph.vertices;
  const shrinks = coarse.graph.edges <= MOST_KEPT * graph.edges;
  const solved = await coarse.expand(isLast ? start : await solveAcross(smaller, start, settings, shrinks));
  const moved = graph.column(Int32Array, (v) => solved[v]);
  await moveTogether(level, moved, SWEEPS_UP, seedOf(level) + 2 * SWEEPS_DOWN);
  // Moves that are made at once can lose more than they gain.
  return (await modularityOf(level, moved)) > (await modularityOf(level, solved)) ? moved : solved;
}

/** Each community is connected, and is named by its least vertex. */
export async function multilevel(level: Level, settings: Settings): Promise<Int32Array> {
  const { graph, total, resolution } = level;
  const community = alone(graph);
  if (total === 0 || (await solveApart(level, community, settings))) return graph.unite(community);
  if (graph.edges <= PASS_EDGES) {
    // So few edges cost less to send than the moves would.
    const whole = await graph.contract(community, { gatherSmall: true });
    const found = alone(whole.graph);
    if (await solveApart(await levelOf(whole.graph, resolution), found, settings))
      return graph.unite(await whole.expand(found));
  }
  return graph.unite(await solveAcross(level, community, settings));
}
