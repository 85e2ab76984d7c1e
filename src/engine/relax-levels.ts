import { firstAtLeast, typeOf } from "../arrays.js";
import { IndexSet } from "../exchange/index-set.js";
import type { Batches } from "../exchange/links.js";
import type { Adjacency } from "../graph/adjacency.js";
import { inChunks, privateCopy } from "../hot-loops.js";
import type { Relaxation } from "../program/steps.js";
import { adjacencies, arcCount, edgeBits, reverse, worthPulling } from "./directions.js";
import { restoreArrays, type State } from "./journal.js";
import {
  listNews,
  listOffers,
  pullLoop,
  pushRange,
  type Search,
  settleRange,
  takeNews,
  takeOffers,
} from "./level-loops.js";
import type { Scene } from "./run.js";
import type { Stepper } from "./stepper.js";

/**
 * A monotone step under `compact` that starts from one value, in a graph without weights, in supersteps. All the
 * offers of a superstep are then the same, and the first to reach a vertex is its best. So no value travels and none
 * is compared: a sync is a bitmap alone.
 */
export class LevelRelax implements Stepper {
  readonly finished = false;
  readonly asks = false;
  readonly gatherKind = "gather";
  private readonly search: Search;
  private readonly pushed: Adjacency[];
  private readonly pulls: ReturnType<typeof pullLoop>[];
  /** Masters' slots whose mirror found the vertex by itself. */
  private readonly knows: Uint8Array;
  private readonly slots: Int32Array;
  private readonly masterSlots: IndexSet;
  /** The level in hand is the queue from `first`, of which `mirrors` are mirrors. It has `value`. */
  private level: { first: number; mirrors: number; value: number; unexplored: number };

  constructor(
    private readonly scene: Scene,
    private readonly spec: Relaxation,
    starts: Int32Array,
    value: number,
  ) {
    const { index, slotMaster } = scene.shard;
    const [state, queue] = [new Uint8Array(index.length), new Int32Array(index.length)];
    queue.set(starts);
    for (const v of starts) state[v] = 2;
    this.search = { state, queue, size: starts.length, index, via: spec.via, examined: 0 };
    this.pushed = adjacencies(scene.shard, reverse(spec.over));
    this.pulls = spec.bestOffer
      ? adjacencies(scene.shard, spec.over).map((edges) => privateCopy(pullLoop)(edges, this.search))
      : [];
    this.knows = new Uint8Array(slotMaster.length);
    this.slots = new Int32Array(Math.max(slotMaster.length, scene.links.mirrors));
    this.masterSlots = new IndexSet(slotMaster.length);
    this.level = { first: 0, mirrors: 0, value, unexplored: arcCount(this.pushed) };
  }

  sync(): Batches {
    const { links, shard } = this.scene;
    const { search } = this;
    const end = { side: "masters", edges: edgeBits(reverse(this.spec.over)) } as const;
    const fresh = search.queue.subarray(this.level.first, search.size);
    const few = 16 * fresh.length < shard.slotMaster.length;
    const slots = few
      ? links.slotsOfMasters(
          fresh.filter((v) => v < shard.masters),
          end.edges,
          this.masterSlots,
        )
      : links.slotsOf(end);
    return links.pack(end, this.slots.subarray(0, listNews(search, shard.slotMaster, slots, this.knows, this.slots)));
  }

  readSync(from: number, body: Uint8Array): void {
    const { links, shard } = this.scene;
    takeNews(
      this.search,
      shard.masters,
      links.unpack({ side: "mirrors", edges: edgeBits(reverse(this.spec.over)) }, from, body)[0],
    );
  }

  votes(): number[] {
    return [this.search.size > this.level.first ? 1 : 0];
  }

  begin(votes: readonly (readonly number[])[]): boolean {
    return votes.some(([any]) => any > 0);
  }

  gather(): Batches {
    const { search, level, spec } = this;
    const { run } = this.scene;
    const { first } = level;
    const count = search.size - first;
    let arcs = 0;
    for (const { offsets } of this.pushed) {
      inChunks(count, (from, to) => {
        arcs += settleRange(search, offsets, spec.into, level.value, first + from, first + to);
      });
    }
    level.first = search.size;
    level.mirrors = 0;
    level.unexplored -= arcs;
    [level.value] = new (typeOf(spec.into))(1).fill(spec.edge(level.value, 1));
    if (spec.sum.combine(spec.sum.identity, level.value) === spec.sum.identity) return [];

    const pulled = worthPulling(arcs, level.unexplored, search.state.length) ? this.pulls : [];
    search.examined = pulled.length > 0 ? 0 : arcs;
    for (const pull of pulled) inChunks(search.state.length, pull);
    if (pulled.length === 0) {
      for (const edges of this.pushed)
        inChunks(count, (from, to) => pushRange(edges, search, first + from, first + to));
    }
    run.meter.edgesExamined += search.examined;
    const fresh = search.queue.subarray(level.first, search.size);
    // One pull finds them in order.
    return this.packOffers(pulled.length === 1 ? fresh : fresh.sort());
  }

  private packOffers(fresh: Int32Array): Batches {
    const { links, shard } = this.scene;
    const mirrors = fresh.subarray(firstAtLeast(fresh, shard.masters));
    const [slots, vias] = [this.slots.subarray(0, mirrors.length), links.numbers(mirrors.length)];
    this.level.mirrors = mirrors.length;
    listOffers(this.search, mirrors, shard.masters, slots, vias);
    return links.pack({ side: "mirrors", edges: edgeBits(this.spec.over) }, slots, (out, from, to) => {
      if (this.spec.via) out.numbers(vias.subarray(from, to), Int32Array);
      return undefined;
    });
  }

  readGather(from: number, body: Uint8Array): void {
    const { links, shard } = this.scene;
    const [slots, fields] = links.unpack({ side: "masters", edges: edgeBits(this.spec.over) }, from, body);
    const vias = fields.numbers(links.numbers(this.spec.via ? slots.length : 0), Int32Array);
    takeOffers(this.search, shard.slotMaster, slots, vias, this.knows);
  }

  apply(): number {
    return this.search.size - this.level.first - this.level.mirrors;
  }

  save(): State {
    const { state, queue, size } = this.search;
    return { state, queue, size, knows: this.knows, level: this.level };
  }

  restore(saved: State): void {
    restoreArrays({ state: this.search.state, queue: this.search.queue, knows: this.knows }, saved);
    this.search.size = saved.size as number;
    this.level = saved.level as typeof this.level;
  }
}
