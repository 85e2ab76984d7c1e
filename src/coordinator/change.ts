/**
 * The coordinator's side of `graph.change`. A small change waits here, where searches see it, until enough have come
 * or something needs the whole graph. Then the machines rebuild their shards once for all of them.
 */
import { addVolumes } from "../net/traffic.js";
import { countOf } from "../report/format.js";
import { PARTITIONER_NAMES } from "../worker/modules.js";
import { type CheckedChanges, requestOf, sizeOf } from "./change-plan.js";
import { RefusalError } from "./running/run.js";
import type { Session } from "./session.js";
import { applyNearby, type Effect } from "./small-change.js";
import type { ChangeResult } from "./types.js";

export { checkChanges } from "./change-plan.js";

/** Changes may wait until they name a vertex for this share of the edges, or this many. A call counts as a few more. */
const WAITING = { share: 1 / 16, most: 1 << 17, aCall: 8 };

/** What all processes have sent since it was last asked. It is then no part of the next run's report. */
async function takeBytes({ workers }: Session): Promise<number> {
  return addVolumes((await workers.account()).sent.flatMap(({ kinds }) => Object.values(kinds))).bytes;
}

/** Has the machines apply the changes that are waiting, and then `calls`. The effect is that of `calls` alone. */
export async function rebuild(session: Session, calls: CheckedChanges[]): Promise<Effect & { bytes: number }> {
  const { info, waiting } = session;
  const request = requestOf(session, [...(waiting?.calls ?? []), ...calls]);
  const { cut, bytes } = await session.withGraph(async () => {
    const [cut] = await session.workers.all("change", request);
    return { cut, bytes: await takeBytes(session) };
  });
  if ("refusal" in cut) throw new RefusalError(cut.refusal);
  session.rebuilt(request, cut);
  const { vertices, edges, duplicatesMerged } = cut.facts;
  const duplicates = duplicatesMerged - (waiting?.duplicates ?? 0);
  return { vertices: vertices - info.vertices, edges: edges - info.edges, duplicates, bytes };
}

/** Returns nothing if the change is not one that can wait. */
async function letWait(session: Session, call: CheckedChanges): Promise<(Effect & { bytes: number }) | undefined> {
  const waiting = session.waiting ?? { calls: [], size: 0, duplicates: 0 };
  const size = sizeOf(call.changes[0]) + WAITING.aCall;
  const room = Math.min(WAITING.most, WAITING.share * session.cut.facts.edges) - waiting.size - size;
  if (room < 0) return undefined;
  const { outcome, bytes } = await session.withGraph(async () => {
    const outcome = await applyNearby(session, call, room);
    return { outcome, bytes: outcome ? await takeBytes(session) : 0 };
  });
  if (!outcome) return undefined;
  if ("refusal" in outcome) throw new RefusalError(outcome.refusal);
  outcome.commit();
  waiting.calls.push(call);
  waiting.size += size;
  waiting.duplicates += outcome.duplicates;
  session.waiting = waiting;
  return { ...outcome, bytes };
}

/** Only a call with one change `mayWait`. */
export async function carryOutChange(session: Session, call: CheckedChanges, mayWait: boolean): Promise<ChangeResult> {
  const began = performance.now();
  const { vertices, edges, duplicates, bytes } =
    (mayWait && (await letWait(session, call))) || (await rebuild(session, [call]));
  const { info, monitor, loader, cut } = session;
  let [edgesAdded, loops, verticesRemoved, weighted] = [0 - duplicates, 0, 0, false];
  for (const { add, remove } of call.changes) {
    for (let i = 0; i < add.ends.length; i += 2) {
      if (add.ends[i] === add.ends[i + 1] && loader.reading.loops !== "keep") loops++;
      else edgesAdded++;
    }
    verticesRemoved += new Set(remove.vertices).size;
    weighted ||= Boolean(add.weights?.length);
  }
  session.info = {
    ...info,
    vertices: info.vertices + vertices,
    edges: info.edges + edges,
    weighted: info.weighted || weighted,
    weightSource: info.weightSource ?? (weighted ? "the weights of a change" : null),
    selfLoopsDropped: info.selfLoopsDropped + loops,
    duplicatesMerged: info.duplicatesMerged + duplicates,
  };
  if (loops > 0) monitor.notice(`dropped ${countOf(loops, "self-loop")} of the change`);
  if (duplicates > 0) monitor.notice(`merged ${countOf(duplicates, "duplicate edge")} of the change`);
  const { partitioner } = cut.facts;
  if (edgesAdded > 0 && !PARTITIONER_NAMES.includes(partitioner.split(":")[0])) {
    monitor.noticeOnce(
      `${partitioner} does not place new edges: each goes to a machine that has its ends. ` +
        "Cut the graph again to have it place them all",
    );
  }
  return {
    edgesAdded,
    edgesRemoved: edgesAdded - edges,
    verticesAdded: vertices + verticesRemoved,
    verticesRemoved,
    bytes,
    seconds: (performance.now() - began) / 1000,
  };
}
