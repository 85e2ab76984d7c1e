/**
 * `tally`: a gather whose sum is a count for each label. It promises each vertex the labels as they were before the
 * round. Replicas count their own edges, and masters merge the counts. It is one superstep under both engines.
 */
import { swapLists } from "../../../exchange/lists.js";
import type { Tally } from "../../../program/steps.js";
import { adjacencies, edgeBits, reverse } from "../../directions.js";
import { refresh } from "../../refresh.js";
import type { StepContext } from "../../step-context.js";
import { Counter } from "./counter.js";

export async function tally(context: StepContext, step: Tally): Promise<void> {
  const { run, shard, links } = context;
  const { masters, index, slotOffsets, slots } = shard;
  const { over, by, alongside, weighted, among, where = (): boolean => true } = step;
  const edges = edgeBits(over);
  await refresh(context, alongside ? [by, alongside] : [by], edgeBits(reverse(over)));
  if (among) await refresh(context, [among], edges);
  const takesPart = (v: number): boolean => among?.[v] !== 0 && where(index[v]);
  const before = { by: by.slice(), alongside: alongside?.slice(), weighted };
  const counter = new Counter(shard.facts.vertices, adjacencies(shard, over), before);

  const offsets = new Int32Array(links.mirrors + 1);
  for (let slot = 0; slot < links.mirrors; slot++) {
    counter.begin(offsets[slot]);
    if (takesPart(masters + slot)) counter.addEdges(masters + slot);
    offsets[slot + 1] = counter.size;
  }
  const mine = {
    offsets,
    keys: counter.labels,
    fields: alongside ? [counter.amounts, counter.alongside] : [counter.amounts],
  };
  const theirs = await swapLists(links, mine, { from: "mirrors", edges, rowOf: (slot) => slot, ascending: false });

  let active = 0;
  for (let v = 0; v < masters; v++) {
    if (!takesPart(v)) continue;
    counter.begin(0);
    counter.addEdges(v);
    for (let k = slotOffsets[v]; k < slotOffsets[v + 1]; k++) counter.addRow(theirs, slots[k]);
    step.apply(v, counter);
    active++;
  }
  run.meter.edgesExamined += counter.examined;
  run.endSuperstep(active);
}
