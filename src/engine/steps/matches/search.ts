/** What both kinds of matching need: the masters that seek matches, their neighbours, and a loop that can be stopped. */
import type { Lists } from "../../../exchange/lists.js";
import { emptyLists, joinAtMasters } from "../../../exchange/whole-rows.js";
import type { StepContext } from "../../step-context.js";
import type { Best } from "./best.js";

export interface Search {
  context: StepContext;
  /** The masters that get matches. Each has the row of `best` at its place here. */
  seekers: Int32Array;
  best: Best;
  unlinked: boolean;
}

/** Each master's neighbours in either direction, by rising global index, with their values in each of `fields`. */
export function neighboursOf({ shard, links }: StepContext, fields: ArrayLike<number>[] = []): Promise<Lists> {
  const { index, facts } = shard;
  const directions = facts.directed ? [shard.out, shard.in] : [shard.out];
  const sizes = new Int32Array(index.length + 1);
  for (const { offsets } of directions)
    for (let v = 0; v < index.length; v++) sizes[v + 1] += offsets[v + 1] - offsets[v];
  const own = emptyLists(sizes, fields.length);
  for (let v = 0, at = 0; v < index.length; v++) {
    for (const { offsets, neighbours } of directions) {
      for (let arc = offsets[v]; arc < offsets[v + 1]; arc++, at++) {
        own.keys[at] = index[neighbours[arc]];
        for (let field = 0; field < fields.length; field++) own.fields[field][at] = fields[field][neighbours[arc]];
      }
    }
  }
  return joinAtMasters(links, own);
}

/** About a few hundredths of a second's work. */
const WORK_BETWEEN_REPORTS = 1 << 22;

/** One superstep. `visit` is given each seeker's row, and returns how many pairs or paths it has looked at. */
export async function forEachSeeker(
  { context: { run }, seekers }: Search,
  [batch, batches]: [number, number],
  visit: (row: number) => number,
): Promise<void> {
  for (let row = 0; row < seekers.length;) {
    let work = 0;
    while (row < seekers.length && work < WORK_BETWEEN_REPORTS) work += visit(row++);
    run.meter.edgesExamined += work;
    run.fraction = (batch + row / seekers.length) / batches;
    run.settings.onProgress(run);
    if (run.peers.mustYield) await run.peers.yield();
  }
  run.endSuperstep(seekers.length);
}
