/**
 * The frontier of a monotone step that starts from one value, in a graph without weights, in supersteps. All the offers
 * of a superstep are then the same, and the first to reach a vertex is its best. So no value travels and none is
 * compared: a sync is a bitmap alone, and the loops need no program's code. It drives the kernel in levels.as.ts.
 */
import { IndexSet } from "../../../exchange/index-set.js";
import type { Relaxation } from "../../../program/steps.js";
import { copyInto, evenStarts, typeOf } from "../../../runtime/arrays.js";
import type { Kernel } from "../../../runtime/wasm.js";
import { adjacencies, arcCount, reverse, worthPulling } from "../../directions.js";
import type { StepContext } from "../../step-context.js";
import { LEVELS_WASM } from "./generated/levels-wasm.js";
import type { Frontier, Progress } from "./loop.js";
import { edgeOf } from "./offer-loops.js";

type Name =
  "settle" | "push" | "pull" | "queuePulled" | "freshMirrors" | "listVias" | "takeOffers" | "listSyncs" | "takeSyncs";
type LevelsKernel = Kernel<Name> & Record<"size" | "examined", { value: number }>;

/** As in levels.as.ts. */
const [SEEN, FRESH] = [1, 2];
/** A level with fewer vertices than this for each slot finds its slots through them, and not by a scan of all. */
const SPARSE_SHARE = 1 / 256;
/** Nanoseconds for a replica in a pull. */
const PULL_WORK = 4;

export function levelFrontier(
  context: StepContext,
  spec: Relaxation,
  starts: Int32Array,
  startValue: number,
): Frontier {
  const { shard, links, run } = context;
  const { into, sum } = spec;
  const [replicas, slotCount] = [shard.index.length, shard.slotMaster.length];
  const [listed, withVia] = [Math.max(slotCount, links.mirrors) + 1, Number(!!spec.via)];
  const { arrays, region, release } = run.lease(shard, {
    state: [Uint8Array, replicas],
    queue: [Int32Array, replicas],
    knows: [Uint8Array, slotCount],
    slotMaster: [Int32Array, slotCount],
    slots: [Int32Array, listed],
    vias: [Int32Array, listed],
    index: [Int32Array, withVia * replicas],
    via: [Int32Array, withVia * replicas],
    values: [Float64Array, replicas],
  });
  const { state, queue, knows, slots } = arrays;
  for (const array of [state, knows]) region.zero(array);
  arrays.slotMaster.set(shard.slotMaster);
  const [values, via] = [region.reach(into, arrays.values), spec.via && region.reach(spec.via, arrays.via)];
  if (via) copyInto(arrays.index, shard.index);
  const shared = run.peers.workspace.memory.sharedKernel<Name>(region, LEVELS_WASM, {
    ...arrays,
    values,
    via: via ?? 0,
    masters: shard.masters,
  });
  const kernel = shared.own as LevelsKernel;
  const [pushed, edge] = [adjacencies(shard, reverse(spec.over)), edgeOf(spec)];
  const masterSlots = new IndexSet(slotCount);

  /** The level in hand is the queue from `first`, of which `mirrors` are mirrors. It has `value`. */
  let [first, mirrors, value, unexplored] = [0, 0, startValue, arcCount(pushed)];
  let inOrder = false;
  const fresh = (): Int32Array => queue.subarray(first, kernel.size.value);
  const startFrom = (replicas: Int32Array): void => {
    queue.set(replicas);
    for (const v of replicas) state[v] = FRESH;
    kernel.size.value = replicas.length;
  };
  startFrom(starts);
  const pull = (): void => {
    const starts = evenStarts(replicas, shared.shortPartsFor(PULL_WORK * replicas));
    for (const { offsets, neighbours } of adjacencies(shard, spec.over))
      run.meter.edgesExamined += shared.inParts("pull", starts.length - 1, (part) => [
        offsets.byteOffset,
        neighbours.byteOffset,
        starts[part],
        starts[part + 1],
      ]);
    kernel.queuePulled(replicas);
  };

  return {
    records: { slots, vias: arrays.vias },
    takeSyncs: kernel.takeSyncs,
    takeOffers: kernel.takeOffers,
    release(): void {
      shared.release();
      release();
    },
    noWork: 1,
    least: () => Number(kernel.size.value === first),
    run(): void {
      const level = [first, kernel.size.value];
      const arcs = pushed.reduce((count, { offsets }) => count + kernel.settle(offsets.byteOffset, ...level, value), 0);
      [first, unexplored] = [kernel.size.value, unexplored - arcs];
      [value] = new (typeOf(into))(1).fill(edge(value, 1));
      if (sum.combine(sum.identity, value) === sum.identity) return;
      const pulling = !!spec.bestOffer && worthPulling(arcs, unexplored, replicas);
      if (pulling) pull();
      else
        for (const { offsets, neighbours } of pushed) kernel.push(offsets.byteOffset, neighbours.byteOffset, ...level);
      run.meter.edgesExamined += kernel.examined.value;
      [run.meter.pulled, kernel.examined.value] = [pulling, 0];
      inOrder = pulling;
    },
    listSyncs(edges): number {
      let count = 0;
      if (fresh().length < SPARSE_SHARE * slotCount) {
        const reached = links.slotsOfMasters(
          fresh().filter((v) => v < shard.masters),
          edges,
          masterSlots,
        );
        for (const slot of reached) if (!knows[slot]) slots[count++] = slot;
        return count;
      }
      for (let machine = 0; slotCount > 0 && machine < links.peers.machines; machine++)
        count = kernel.listSyncs(count, ...links.range({ side: "masters", edges }, machine));
      return count;
    },
    listOffers(): number {
      mirrors = links.mirrors > 0 ? kernel.freshMirrors(first) : 0;
      if (!inOrder) slots.subarray(0, mirrors).sort();
      if (via && mirrors > 0) kernel.listVias(mirrors);
      return mirrors;
    },
    apply: () => kernel.size.value - first - mirrors,
    writeBack(): void {
      if (values !== into) into.set(values);
      if (via && via !== spec.via) spec.via?.set(via);
    },
    save(): Progress {
      const pending = fresh();
      for (const v of pending) values[v] = value;
      const held = Float64Array.from(knows, (known) => (known ? value : Number.NaN));
      return {
        pending,
        unsent: pending.subarray(0, 0),
        unsynced: pending,
        held,
        bucket: Infinity,
        unexplored,
        level: value,
      };
    },
    restore(progress): void {
      for (let v = 0; v < replicas; v++) if (values[v] !== sum.identity) state[v] = SEEN;
      startFrom(progress.pending);
      knows.set(Uint8Array.from(progress.held ?? [], (held) => Number(held === value)));
      unexplored = progress.unexplored;
    },
  };
}
