/** Louvain's and Leiden's methods on a graph that is all in one place. Labels are below its count of vertices. */
import { hash } from "../../../src/program/index.js";
import { contract, firstAlike, lossOf, renumber, visitingOrder, volumesOf } from "./groups.js";
import { moveVertices, refine, type Weighed } from "./moves.js";

interface Pass {
  leiden: boolean;
  seed: number;
  /** Leaves first does best on most graphs, and any order on some. So passes take turns. */
  byDegree: boolean;
}

const alone = (count: number): Int32Array => new Int32Array(count).map((_, v) => v);

function move(graph: Weighed, community: Int32Array, { seed, byDegree }: Pass): Int32Array {
  const order = visitingOrder(community.length, seed, byDegree);
  moveVertices(graph, community, volumesOf(graph, community, community.length), order);
  return order;
}

/** The communities of the graph that `group` contracts to, numbered from 0. No group may lie in two. */
function contracted(community: Int32Array, group: Int32Array, groups: number): Int32Array {
  const coarse = new Int32Array(groups);
  renumber(community);
  for (let v = 0; v < group.length; v++) coarse[group[v]] = community[v];
  return coarse;
}

function expand(coarse: Int32Array, group: Int32Array, into: Int32Array): void {
  for (let v = 0; v < group.length; v++) into[v] = coarse[group[v]];
}

/**
 * Moves vertices, contracts, and improves the smaller graph, where they then move again. Louvain contracts the
 * communities. Leiden contracts their parts, each of which starts in its community.
 */
function descend(graph: Weighed, community: Int32Array, pass: Pass): void {
  const order = move(graph, community, pass);
  let group = pass.leiden ? refine(graph, community, order) : community.slice();
  if (renumber(group) === group.length) group = community.slice();
  const groups = renumber(group);
  if (groups === group.length) return;
  const [smaller, coarse] = [contract(graph, group, groups), contracted(community, group, groups)];
  const next = { ...pass, seed: hash(groups, pass.seed) };
  descend(smaller, coarse, next);
  move(smaller, coarse, next);
  expand(coarse, group, community);
}

/**
 * Makes `best` no worse than either. Vertices that are together in both are contracted, and that leaves a graph so small
 * that it is cheap to solve thrice: from each of the two, and afresh.
 */
function combine(graph: Weighed, best: Int32Array, other: Int32Array, seed: number): void {
  const group = firstAlike(best, other);
  const groups = renumber(group);
  const smaller = contract(graph, group, groups);
  let least = Infinity;
  const starts = [contracted(best, group, groups), contracted(other, group, groups), alone(groups)];
  for (const [i, coarse] of starts.entries()) {
    const pass = { leiden: true, seed: hash(i, seed), byDegree: false };
    descend(smaller, coarse, pass);
    move(smaller, coarse, pass);
    const loss = lossOf(smaller, coarse);
    if (loss < least) expand(coarse, group, best);
    least = Math.min(least, loss);
  }
}

export interface Effort {
  passes: number;
  /** A first pass that reaches this modularity is also the last. */
  enough: number;
}

/** Improves `community` by one pass, and combines it with what each further pass finds from single vertices. */
export function solve(graph: Weighed, community: Int32Array, leiden: boolean, effort: Effort, seed: number): void {
  const passAt = (i: number): Pass => ({ leiden, seed: hash(i, seed), byDegree: i % 2 === 0 });
  descend(graph, community, passAt(0));
  const passes = 1 - lossOf(graph, community) >= effort.enough ? 1 : effort.passes;
  for (let i = 1; i < passes; i++) {
    const other = alone(community.length);
    descend(graph, other, passAt(i));
    combine(graph, community, other, passAt(i).seed);
  }
  // Leiden's method gains by a second turn, which can part what the first has joined.
  if (leiden) descend(graph, community, passAt(0));
  move(graph, community, passAt(0));
}
