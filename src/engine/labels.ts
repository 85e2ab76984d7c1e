/** The calls that reach vertices by their global indices, and not along edges: sums by label, and look-ups. */
import { sumByKey } from "../exchange/keyed-sums.js";
import type { Shard } from "../graph/shard.js";
import type { LocalIndex } from "../program/indices.js";
import type { Column } from "../program/steps.js";
import type { Sum } from "../program/sums.js";
import { concat } from "../runtime/arrays.js";
import type { Contracted } from "./derived/contract.js";
import type { StepContext } from "./step-context.js";

type Term = (v: LocalIndex) => number;

/** Each master's term. */
function termsOf({ masters }: Shard, term: Term): Float64Array {
  const amounts = new Float64Array(masters);
  for (let v = 0; v < masters; v++) amounts[v] = term(v);
  return amounts;
}

/** The masters' part of a column, which must hold global indices. */
function indicesIn({ run, shard }: StepContext, column: Int32Array): Int32Array {
  run.columns.check(shard, column);
  const indices = column.subarray(0, shard.masters);
  const stray = indices.find((value) => value < 0 || value >= shard.facts.vertices);
  if (stray !== undefined) throw new Error(`${stray} is not a global index`);
  return indices;
}

export async function sumByLabel(
  context: StepContext,
  label: Int32Array,
  term: Term,
  into: Column,
  sum: Sum,
): Promise<void> {
  const { run, shard, links } = context;
  run.columns.check(shard, into);
  into.set(await sumByKey(links, indicesIn(context, label), termsOf(shard, term), shard.facts.vertices, sum));
}

/** Each of `owner`'s masters gives its value under its own index, and those who ask for it add nothing to it. */
export async function fetchValues(
  { run, links }: StepContext,
  owner: Shard,
  column: Column,
  wanted: Int32Array,
  into: Column,
): Promise<void> {
  run.columns.check(owner, column);
  const keys = concat(Int32Array, [wanted, owner.index.subarray(0, owner.masters)]);
  const amounts = new Float64Array(keys.length);
  amounts.set(column.subarray(0, owner.masters), wanted.length);
  into.set((await sumByKey(links, keys, amounts, owner.facts.vertices)).subarray(0, wanted.length));
}

export function lookUp(context: StepContext, column: Column, at: Int32Array, into: Column): Promise<void> {
  context.run.columns.check(context.shard, into);
  return fetchValues(context, context.shard, column, indicesIn(context, at), into);
}

/** Gives each vertex of a contracted graph the total of `term` over those of its group. */
export async function sumByGroup(
  { shard, links }: StepContext,
  { shard: coarse, group }: Contracted,
  term: Term,
  into: Float64Array,
): Promise<void> {
  const keys = concat(Int32Array, [coarse.index.subarray(0, coarse.masters), group]);
  const amounts = concat(Float64Array, [new Float64Array(coarse.masters), termsOf(shard, term)]);
  into.set((await sumByKey(links, keys, amounts, coarse.facts.vertices)).subarray(0, coarse.masters));
}
