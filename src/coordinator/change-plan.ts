/** Checks a caller's changes, and turns any number of them into the batches from which the machines rebuild. */
import type { Schema } from "../graph/attributes/types.js";
import { type ChangeBatch, type PackedBatch, packBatch } from "../graph/change/batch.js";
import { foldChanges } from "../graph/change/fold.js";
import { accentsOf, sliceIds } from "../graph/ids/id-list.js";
import { idCount, idListOf } from "../graph/ids/vertex-ids.js";
import { type Attributes, TIME } from "../graph/shard.js";
import { type IdList, IdTable, idText } from "../io/id-table.js";
import { countOf } from "../report/format.js";
import { concat, countFrom, firstAtLeast, picked } from "../runtime/arrays.js";
import { checkFields } from "../runtime/choice.js";
import { InputError } from "../runtime/errors.js";
import type { ChangeRequest } from "../worker/changes/apply.js";
import type { MemoryShare } from "../worker/loading.js";
import type { CutOutcome } from "../worker/service.js";
import type { GraphLoader } from "./loading/graph-loader.js";
import { checkEdgeArrays, edgeAttributesOf, shareOf } from "./loading/memory-edges.js";
import type { EdgeArrays, GraphChange } from "./types.js";
import type { Workers } from "./workers.js";

/** Every machine holds the batch in `Map`s and `Set`s, which take 2^24 entries. */
const MOST_ENDS = 2 ** 24 - 1;
const NO_EDGES = { sources: [], targets: [] };

/** What is needed of the session whose graph is changed. */
interface Target {
  cut: CutOutcome;
  loader: GraphLoader;
  workers: Workers;
}

/** Its ids are codes, as a machine has them while it reads. */
type Side = Omit<MemoryShare, "texts"> & { attributes: Attributes };
type Sides = Record<keyof GraphChange, Side>;

/** The changes of one call, in order. They share nothing with the caller's arrays. */
export interface CheckedChanges {
  changes: Sides[];
  /** The ids that are no plain integers. */
  texts: IdList;
}

const NOTHING: Side = { ends: new Int32Array(0), vertices: new Int32Array(0), weights: undefined, attributes: [] };

export const idOfCode = (texts: IdList, code: number): string => (code < 0 ? idText(texts, ~code) : String(code));

export const timesOf = ({ attributes }: Side): Float64Array | undefined => new Map(attributes).get(TIME);

function checkSide(name: string, given: Partial<EdgeArrays>, table: IdTable, schema: Schema | undefined): Side {
  try {
    const edges = (typeof given.vertices?.length === "number" ? { ...NO_EDGES, ...given } : given) as EdgeArrays;
    if (typeof edges.sources?.length !== "number" || typeof edges.targets?.length !== "number")
      throw new InputError("give an object with sources and targets, or with vertices");
    checkEdgeArrays(edges);
    return { ...shareOf(edges, 0, 1, table, schema), attributes: edgeAttributesOf(edges, schema?.edge) };
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
  }
}

/** The distinct ids, and each code's position among them. */
function namesOf(codes: Int32Array, texts: IdList): [ChangeBatch["ids"], Int32Array] {
  const distinct = codes.toSorted().filter((id, i, all) => id !== all[i - 1]);
  const positions = codes.map((id) => firstAtLeast(distinct, id));
  return [distinct[0] < 0 ? idListOf(Array.from(distinct, (code) => idOfCode(texts, code))) : distinct, positions];
}

function checkChange({ cut, loader }: Target, change: GraphChange, table: IdTable): Sides {
  if (typeof change !== "object" || change === null) throw new InputError("a change is an object with add or remove");
  checkFields("field of a change", change, { add: true, remove: true });
  const [remove, add] = (["remove", "add"] as const).map((name) =>
    checkSide(name, change[name] ?? NO_EDGES, table, loader.reading.schema),
  );
  if (cut.facts.timed && add.ends.length > 0 && !timesOf(add)?.every(Number.isFinite))
    throw new InputError("add: the graph's edges have times, so each new edge needs one");
  if (timesOf(remove)?.some(Number.isNaN)) throw new InputError("remove: give a time for each edge, or for none");
  const unknown = [...add.attributes.map(([name]) => name), ...(timesOf(remove) ? [TIME] : [])].find(
    (name) => !cut.edgeAttributes.includes(name),
  );
  if (unknown !== undefined) throw new InputError(`the graph was opened without the edge attribute "${unknown}"`);
  return { remove, add };
}

/** The same side of all the changes, end to end, with the number of the change that each edge is of. */
function joinSides(sides: Side[]): Side & { turns: Int32Array } {
  const column = (of: (side: Side) => Float64Array | undefined, missing: number): Float64Array =>
    concat(
      Float64Array,
      sides.map((side) => of(side) ?? new Float64Array(side.ends.length / 2).fill(missing)),
    );
  const integers = (of: (side: Side, turn: number) => Int32Array): Int32Array => concat(Int32Array, sides.map(of));
  const names = new Set(sides.flatMap(({ attributes }) => attributes.map(([name]) => name)));
  return {
    ends: integers(({ ends }) => ends),
    vertices: integers(({ vertices }) => vertices),
    turns: integers(({ ends }, turn) => new Int32Array(ends.length / 2).fill(turn)),
    weights: sides.some(({ weights }) => weights?.length) ? column(({ weights }) => weights, 1) : undefined,
    attributes: [...names].map((name) => [name, column((side) => new Map(side.attributes).get(name), Number.NaN)]),
  };
}

export function sizeOf({ remove, add }: Sides): number {
  return remove.ends.length + remove.vertices.length + add.ends.length + add.vertices.length;
}

/** Everything about changes that can be checked without the workers. */
export function checkChanges(session: Target, given: readonly GraphChange[]): CheckedChanges {
  const { schema } = session.loader.reading;
  const table = new IdTable();
  const changes = given.map((change) => checkChange(session, change, table));
  if (changes.reduce((size, change) => size + sizeOf(change), 0) > MOST_ENDS)
    throw new InputError(`a change may have ${countOf(MOST_ENDS >> 1, "edge")}: apply this one in parts`);
  if (schema && accentsOf(table) === "other") schema.composed = false;
  const texts = sliceIds(table, 0, table.count);
  return { changes, texts: { ...texts, bytes: texts.bytes.slice() } };
}

/** The changes of several calls, with their codes from one table. */
function joinCalls(calls: CheckedChanges[]): CheckedChanges {
  if (calls.length === 1) return calls[0];
  const table = new IdTable();
  const changes = calls.flatMap(({ changes, texts: { bytes, offsets } }) => {
    const recode = (code: number): number =>
      code < 0 ? ~table.intern(bytes, offsets[~code], offsets[~code + 1]) : code;
    const recoded = (side: Side): Side => ({
      ...side,
      ends: side.ends.map(recode),
      vertices: side.vertices.map(recode),
    });
    return changes.map(({ remove, add }) => ({ remove: recoded(remove), add: recoded(add) }));
  });
  return { changes, texts: table };
}

/** A stage changes edges, and then removes vertices. So another begins where a removed vertex is named again. */
function stagesOf(changes: Sides[]): { changes: Sides[]; gone: Set<number> }[] {
  const stages = [{ changes: [] as Sides[], gone: new Set<number>() }];
  const stageFor = ({ ends, vertices }: Side): (typeof stages)[number] => {
    const { gone } = stages[stages.length - 1];
    if (gone.size > 0 && [ends, vertices].some((codes) => codes.some((code) => gone.has(code))))
      stages.push({ changes: [], gone: new Set() });
    return stages[stages.length - 1];
  };
  for (const { remove, add } of changes) {
    const first = stageFor(remove);
    for (const code of remove.vertices) first.gone.add(code);
    const second = stageFor(add);
    if (second === first) first.changes.push({ remove, add });
    else {
      first.changes.push({ remove, add: NOTHING });
      second.changes.push({ remove: NOTHING, add });
    }
  }
  return stages;
}

/** All but the vertices that they remove. */
function batchOf(session: Target, { changes, texts }: CheckedChanges): PackedBatch {
  const { reading } = session.loader;
  const { directed, timed } = session.cut.facts;
  const [remove, add] = (["remove", "add"] as const).map((name) => joinSides(changes.map((sides) => sides[name])));
  const [ids, positions] = namesOf(concat(Int32Array, [remove.ends, add.ends, add.vertices]), texts);
  const addEnds = positions.subarray(remove.ends.length);
  const kept = countFrom(0, new Int32Array(add.turns.length)).filter(
    (i) => reading.loops === "keep" || addEnds[2 * i] !== addEnds[2 * i + 1],
  );
  const { staying, order, ...folded } = foldChanges(
    { ends: positions.subarray(0, remove.ends.length), turns: remove.turns, times: timesOf(remove) },
    { ends: addEnds, turns: add.turns, times: timesOf(add) },
    kept,
    {
      vertices: idCount(ids),
      directed,
      duplicates: reading.duplicates === "keep" ? "none" : timed ? "at one time" : "all",
    },
  );
  const added = new Int32Array(2 * staying.length).map((_, i) => addEnds[2 * staying[i >> 1] + (i & 1)]);
  return packBatch(session.workers.workspace, {
    ids,
    ends: concat(Int32Array, [folded.remove.ends, added]),
    removals: folded.remove.ends.length / 2,
    times: folded.remove.times,
    order,
    weights: add.weights && reading.weights ? picked(add.weights, staying) : undefined,
    attributes: add.attributes.map(([name, values]) => [name, picked(values, staying)]),
  });
}

export function requestOf(session: Target, calls: CheckedChanges[]): ChangeRequest {
  const { duplicates } = session.loader.reading;
  const { changes, texts } = joinCalls(calls);
  const stages = stagesOf(changes).map(({ changes, gone }) => ({
    batch: batchOf(session, { changes, texts }),
    gone: Array.from(gone, (code) => idOfCode(texts, code)),
  }));
  return { stages, merge: duplicates === "merge" ? "least" : duplicates };
}
