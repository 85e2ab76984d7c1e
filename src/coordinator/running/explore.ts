/**
 * Runs an algorithm's `explore` here, and fetches the edges that it asks for. No machine makes a column or enters a
 * superstep, so the cost follows those edges. A search that turns out not to be small is given up.
 */
import { setImmediate as nextTurn } from "node:timers/promises";
import { Meter } from "../../engine/meter.js";
import { UNIT_WEIGHTS } from "../../graph/facts.js";
import { numericKeys, sortedPositions } from "../../graph/ids/id-order.js";
import { type Ids, idsAt } from "../../graph/ids/vertex-ids.js";
import type { Explorer } from "../../program/explorer.js";
import type { Output } from "../../program/output.js";
import { concat, countFrom, firstAtLeast, inverse, picked } from "../../runtime/arrays.js";
import { oneOf } from "../../runtime/choice.js";
import { JobError, messageOf } from "../../runtime/errors.js";
import { checkedIndices } from "../../worker/results.js";
import { type FoundRows, filled, listedTable, sortedPlaces, type VertexTable } from "../../worker/row-results.js";
import { type Nearby, nearbyOf } from "../nearby.js";
import type { Session } from "../session.js";
import type { RunPlan } from "./plan.js";
import { rowsHere } from "./result-rows.js";
import { type Computed, RefusalError, withIndices } from "./run.js";

/**
 * A search may fetch this share of the edges, which takes about as long as the quickest run on all of them, or more if
 * giving up would also cost a rebuild. Asking the machines counts as `aRound` edges. `most` bounds this process's memory.
 */
const BUDGET = { share: 1 / 64, shareIfWaiting: 1 / 8, least: 1 << 16, most: 1 << 20, aRound: 500 };

class GivenUp extends Error {}
class ProgramError extends JobError {}

export function leavesWorkersIdle(error: unknown, signal: AbortSignal | undefined): boolean {
  return (
    error instanceof RefusalError || error instanceof ProgramError || (!!signal?.aborted && error === signal.reason)
  );
}

class Exploration {
  edgesExamined = 0;
  /** Why a call of the program was refused, boxed since an abort's reason can be anything. */
  stopped: { reason: unknown } | undefined;
  readonly graph: Explorer;
  private rounds = 0;
  private left: number;

  constructor(
    private readonly session: Session,
    private readonly plan: RunPlan,
    private readonly signal: AbortSignal | undefined,
  ) {
    const { vertices, edges, directed } = session.info;
    const share = session.waiting ? BUDGET.shareIfWaiting : BUDGET.share;
    this.left = Math.min(BUDGET.most, Math.max(BUDGET.least, share * edges));
    const weights = plan.request.usesWeights ? { ...nearbyOf(session).weights } : UNIT_WEIGHTS;
    this.graph = { vertices, edges, directed, weights, edgesAt: (...given) => this.edgesAt(...given) };
  }

  private async edgesAt(...[vertices, over, visit]: Parameters<Explorer["edgesAt"]>): Promise<void> {
    oneOf("direction", over, ["in", "out", "all"]);
    const { usesWeights: weighted, maxSupersteps = Infinity } = this.plan.request;
    const question = { vertices: [...vertices], over, weighted, most: this.left - vertices.length };
    let visitAll: Awaited<ReturnType<Nearby["edgesAt"]>>;
    try {
      if (vertices.length === 0) await nextTurn();
      this.signal?.throwIfAborted();
      this.session.signal.throwIfAborted();
      if (vertices.length === 0) return;
      if (question.most > 0 && ++this.rounds <= maxSupersteps)
        visitAll = await nearbyOf(this.session).edgesAt(question);
      if (!visitAll) throw new GivenUp();
    } catch (reason) {
      this.stopped ??= { reason };
      throw reason;
    }
    const count = visitAll(visit);
    this.edgesExamined += count;
    this.left -= count + vertices.length + BUDGET.aRound;
  }
}

/** The positions of distinct ids in id order. */
async function inIdOrder(nearby: Nearby, ids: Ids): Promise<Int32Array> {
  if (ids instanceof Int32Array) return sortedPlaces(ids, Infinity);
  return sortedPositions((await nearby.idsAreIntegers()) ? numericKeys(ids) : ids);
}

async function tableOf(nearby: Nearby, found: FoundRows, top: number, end: Output["top"]): Promise<VertexTable> {
  const named = concat(Int32Array, [found.vertices, ...found.fields.flatMap((f) => (f.namesVertices ? f.values : []))]);
  const distinct = named.sort().filter((vertex, i) => vertex >= 0 && vertex !== named[i - 1]);
  const ids = await nearby.names(distinct);
  const placesOf = (vertices: Int32Array): Int32Array =>
    vertices.map((vertex) => (vertex < 0 ? -1 : firstAtLeast(distinct, vertex)));
  const rank = distinct.some((vertex) => nearby.isNew(vertex))
    ? inverse(await inIdOrder(nearby, ids))
    : countFrom(0, new Int32Array(distinct.length));
  const places = placesOf(found.vertices);
  const order = sortedPlaces(picked(rank, places), distinct.length);
  const fields = found.fields.map(({ name, values: given, namesVertices }) => {
    const values = picked(given, order);
    return { name, values, ids: namesVertices ? idsAt(ids, placesOf(new Int32Array(values))) : undefined };
  });
  return listedTable(idsAt(ids, picked(places, order)), fields, top, end, (row) => row);
}

function rowsOf({ rows, columns, vertexColumns = [] }: Output, range: number): FoundRows {
  if (columns) throw new Error("explore has no columns to return: give its answer as rows");
  const found = rows ? filled(rows, vertexColumns, range) : { vertices: new Int32Array(0), fields: [] };
  for (const { name, values, namesVertices } of found.fields) if (namesVertices) checkedIndices(name, values, range);
  return found;
}

/** Returns nothing if the algorithm must run on the whole graph after all. */
export async function explore(
  session: Session,
  plan: RunPlan,
  signal: AbortSignal | undefined,
): Promise<Computed | undefined> {
  const { monitor, info, workers } = session;
  const nearby = nearbyOf(session);
  monitor.enter("compute");
  const options = await withIndices(plan, (ids) => nearby.indices(ids));
  const exploration = new Exploration(session, plan, signal);
  let output: Output | undefined;
  let found: FoundRows | undefined;
  try {
    output = await plan.algorithm.explore?.(exploration.graph, options as never);
    found = output && rowsOf(output, nearby.range);
  } catch (error) {
    // By name, since a user's program may have imported another copy of the package.
    if (!exploration.stopped && error instanceof Error && error.name === "InputError")
      throw new RefusalError(error.message);
    if (!exploration.stopped) throw new ProgramError(`${plan.algorithm.name}: ${messageOf(error)}`, { cause: error });
  }
  const { stopped, edgesExamined } = exploration;
  if (stopped && !(stopped.reason instanceof GivenUp)) throw stopped.reason;
  if (stopped || !output || !found) return undefined;

  monitor.enter("write");
  const { table, leading } = await tableOf(nearby, found, plan.top, output.top);
  signal?.throwIfAborted();
  const { log } = new Meter(workers.cluster.ledger);
  const outcomes = (await nearby.loads()).map((load, machine) => ({
    log,
    load: { ...load, busySeconds: 0, waitingSeconds: 0 },
    edgesExamined: machine === 0 ? edgesExamined : 0,
    result: output.result ?? {},
    size: { vertices: info.vertices, edges: info.edges },
  }));
  return { outcomes, vertices: rowsHere(table), leading };
}
