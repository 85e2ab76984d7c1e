/** A program's types are not checked when it is loaded, and a misspelt field such as `round` could run for ever. */

import type {
  ConvergingIteration,
  Iteration,
  Relaxation,
  Tally,
  VectorIteration,
  WaveSpec,
} from "../../program/steps.js";
import type { Sum } from "../../program/sums.js";
import { checkFields, type FieldsOf } from "../../runtime/choice.js";
import { edgeBits } from "../directions.js";

/** Inside the engine every kind of iteration has this one type. */
export type AnyIteration = Iteration & Partial<Pick<ConvergingIteration, "until" | "mostRounds">>;

const ITERATE: FieldsOf<AnyIteration> = {
  gather: true,
  total: true,
  apply: true,
  scatter: true,
  start: true,
  rounds: true,
  tolerance: true,
  anyOrder: true,
  rescale: true,
  until: true,
  mostRounds: true,
};
const GATHER: FieldsOf<NonNullable<Iteration["gather"]> & VectorIteration["gather"]> = {
  lanes: true,
  accumulate: true,
  edges: true,
  over: true,
  reads: true,
  bothEnds: true,
  sum: true,
  edge: true,
};
const SCATTER: FieldsOf<NonNullable<Iteration["scatter"]>> = { over: true, reads: true, edges: true, when: true };
const RELAX: FieldsOf<Relaxation> = {
  over: true,
  sum: true,
  into: true,
  edge: true,
  priority: true,
  bestOffer: true,
  via: true,
};
const WAVE: FieldsOf<WaveSpec> = {
  over: true,
  lanes: true,
  sum: true,
  once: true,
  edge: true,
  apply: true,
  best: true,
  back: true,
  edges: true,
  backEdge: true,
  goal: true,
};
const TALLY: FieldsOf<Tally> = {
  over: true,
  by: true,
  weighted: true,
  alongside: true,
  where: true,
  among: true,
  apply: true,
};

export function checkSum(sum: Sum): void {
  if (typeof sum?.combine === "function" && typeof sum.identity === "number") return;
  throw new Error('a sum is one that "gasworks" exports, such as add or min, or your own { identity, combine }');
}

/** The gather, if it has lanes. */
export function asVector(gather: Iteration["gather"]): VectorIteration["gather"] | undefined {
  const given = gather as Partial<VectorIteration["gather"]> | undefined;
  return given?.lanes === undefined && given?.accumulate === undefined
    ? undefined
    : (given as VectorIteration["gather"]);
}

function checkVector({ gather }: Iteration): void {
  const vector = asVector(gather);
  if (!vector) return;
  if (!(Number.isInteger(vector.lanes) && vector.lanes >= 1))
    throw new Error(`a gather cannot have ${vector.lanes} lanes`);
  if (typeof vector.accumulate !== "function" || gather?.edge)
    throw new Error("a gather with lanes needs an accumulate function, and has no edge");
}

/** For `updateEdges` and `reduceEdges`. */
export function checkEdgeStep(
  name: string,
  spec: object,
  callback: string,
  others: string[],
  optional: string[] = [],
): void {
  if (typeof Object(spec)[callback] !== "function")
    throw new Error(`${name} needs { ${["reads", ...others, callback].join(", ")} }, with a function as ${callback}`);
  checkFields(
    `field of ${name}`,
    spec,
    Object.fromEntries(["reads", callback, ...others, ...optional].map((field) => [field, true])),
  );
}

export function checkSubgraph(tests: object): void {
  if (typeof tests !== "object" || tests === null)
    throw new Error("subgraph needs { vertex, reads, edge }, with either test or both");
  checkFields("field of subgraph", tests, { vertex: true, reads: true, edge: true });
}

function checkEnding({
  until,
  mostRounds,
  rounds,
  scatter,
  rescale,
  tolerance = 0,
  anyOrder = tolerance > 0,
}: AnyIteration): void {
  if (mostRounds !== undefined && !(until && rounds === undefined && mostRounds >= 1))
    throw new Error("mostRounds is 1 or more, and is for a step with until and without rounds");
  if (until === undefined) return;
  if (typeof until !== "function") throw new Error("until is a function of how far a round has moved the vertices");
  if (scatter || rescale) throw new Error("a step with until has no scatter and no rescale");
  if (rounds === undefined && !anyOrder) throw new Error("a step with until needs rounds, a tolerance or anyOrder");
}

export function checkIteration(spec: AnyIteration): void {
  const { gather, scatter, rounds, total, start, until } = spec;
  checkFields("field of iterate", spec, ITERATE);
  checkFields("field of gather", gather ?? {}, GATHER);
  checkFields("field of scatter", scatter ?? {}, SCATTER);
  if (gather) checkSum(gather.sum);
  if (gather) edgeBits(gather.over);
  checkVector(spec);
  if (typeof spec.apply !== "function") throw new Error("iterate needs an apply function");
  if (rounds !== undefined && !(Number.isInteger(rounds) && rounds >= 0)) throw new Error(`rounds cannot be ${rounds}`);
  if (rounds !== undefined && scatter) throw new Error("a step with rounds has no scatter");
  if (total && rounds === undefined && !until) throw new Error("a step with a total needs rounds, or until");
  if ((spec.anyOrder || spec.rescale) && (rounds !== undefined || scatter))
    throw new Error("a step with anyOrder or rescale has no rounds and no scatter");
  if (start && !scatter) throw new Error("a step with a start needs a scatter");
  checkEnding(spec);
}

export function checkRelaxation(spec: Relaxation): void {
  checkFields("field of relax", spec, RELAX);
  checkSum(spec.sum);
}

export function checkWave(spec: WaveSpec): void {
  checkFields("field of wave", spec, WAVE);
  if (spec.backEdge && !(spec.back && spec.edges)) throw new Error("a wave with backEdge needs back and edges");
  checkSum(spec.sum);
}

export function checkTally(spec: Tally): void {
  checkFields("field of tally", spec, TALLY);
}
