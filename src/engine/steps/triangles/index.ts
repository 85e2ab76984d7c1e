/**
 * `triangles`: each edge's count of triangles, kept right while edges are peeled away. Every replica is sent its
 * vertex's higher neighbours once. A machine then peels all that it can alone. A superstep carries only the edges that
 * have gone, to the machines that copy them, and the triangles that those copies have lost, back.
 */
import type { Lists } from "../../../exchange/lists.js";
import { emptyLists, joinAtReplicas } from "../../../exchange/whole-rows.js";
import { VertexSet } from "../../../graph/ids/vertex-set.js";
import { allReduce, allToAll } from "../../../net/collectives.js";
import { packLists, swapIntegers, unpackLists } from "../../../net/integer-lists.js";
import type { Triangles } from "../../../program/neighbourhoods.js";
import { accumulate, concat, countFrom, picked } from "../../../runtime/arrays.js";
import { route } from "../../../runtime/routing.js";
import type { StepContext } from "../../step-context.js";
import { LocalTriangles } from "./local-triangles.js";

type Leaves = Parameters<Triangles["peel"]>[0];

const GONE = -1;

/** Each replica's edges that are left, to higher vertices by rank. The field is `edge * machines + machine`. */
function higherEdges({ shard, run }: StepContext, count: Int32Array): Lists {
  const { rank, out } = shard;
  const { machines, self } = run.peers;
  const numbers = run.edgeColumns.numbersOf(shard).out;
  const each = (visit: (v: number, arc: number) => void): void => {
    for (let v = 0; v < rank.length; v++)
      for (let arc = out.offsets[v]; arc < out.offsets[v + 1]; arc++)
        if (rank[out.neighbours[arc]] < rank[v] && count[numbers[arc]] !== GONE) visit(v, arc);
  };
  const sizes = new Int32Array(rank.length + 1);
  each((v) => sizes[v + 1]++);
  const lists = emptyLists(sizes, 1);
  let at = 0;
  each((_, arc) => {
    lists.keys[at] = rank[out.neighbours[arc]];
    lists.fields[0][at++] = numbers[arc] * machines + self;
  });
  return lists;
}

/** One kind of link between edges and their copies. Both ends of a pair of machines list theirs in the same order. */
class Ties {
  private readonly starts: Int32Array;
  /** What each tie stands for on this machine. */
  readonly items: Int32Array;
  private readonly due: number[] = [];

  constructor(byMachine: Int32Array[]) {
    this.starts = Int32Array.of(0, ...byMachine.map(({ length }) => length));
    accumulate(this.starts);
    this.items = concat(Int32Array, byMachine);
  }

  add(tie: number): void {
    this.due.push(tie);
  }

  /** The ties that were added, ascending, for each machine. */
  take(): Int32Array[] {
    const due = Int32Array.from(this.due.splice(0)).sort();
    let end = 0;
    return Array.from(this.starts.subarray(1), (limit) => {
      const first = end;
      while (end < due.length && due[end] < limit) end++;
      return due.subarray(first, end);
    });
  }

  toPositions(machine: number, ties: Int32Array): Int32Array {
    return ties.map((tie) => tie - this.starts[machine]);
  }

  itemAt(machine: number, position: number): number {
    return this.items[this.starts[machine] + position];
  }
}

/** All of it can be made again from `count`, so a snapshot holds nothing else. */
class Peeling {
  private readonly entryOf: Int32Array;
  /** Each entry's tie to its edge, if it is a copy. */
  private readonly tieOf: Int32Array;
  /** For each of those ties, the triangles lost since the last exchange. */
  private readonly lost: Int32Array;
  /** Each edge's ties to its copies, as linked lists. */
  private readonly firstTie: Int32Array;
  private readonly nextTie: Int32Array;
  private left: Int32Array;

  constructor(
    private readonly context: StepContext,
    private readonly count: Int32Array,
    private readonly local: LocalTriangles,
    private readonly own: Int32Array,
    private readonly copies: Ties,
    private readonly copied: Ties,
  ) {
    this.entryOf = new Int32Array(count.length);
    for (let x = 0; x < own.length; x++) if (own[x] >= 0) this.entryOf[own[x]] = x;
    this.tieOf = new Int32Array(copies.items.length > 0 ? own.length : 0);
    for (let tie = 0; tie < copies.items.length; tie++) this.tieOf[copies.items[tie]] = tie;
    this.lost = new Int32Array(copies.items.length);
    this.firstTie = new Int32Array(count.length).fill(-1);
    this.nextTie = copied.items.map((e, tie) => {
      const next = this.firstTie[e];
      this.firstTie[e] = tie;
      return next;
    });
    this.left = countFrom(0, new Int32Array(count.length)).filter((e) => count[e] !== GONE);
  }

  /** Returns whether any machine had anything to say. */
  private async exchange(lower: (e: number, by: number) => void, remove: (entry: number) => void): Promise<boolean> {
    const { copies, copied, lost } = this;
    const { peers } = this.context.run;
    const [gone, losing] = [copied.take(), copies.take()];
    const amounts = losing.map((ties) => picked(lost, ties));
    for (const ties of losing) for (const tie of ties) lost[tie] = 0;
    const says = [...gone, ...losing].some(({ length }) => length > 0);
    const received = await allToAll(
      peers,
      "signal",
      (to) => ({
        ...packLists(peers, [copied.toPositions(to, gone[to]), copies.toPositions(to, losing[to]), amounts[to]]),
        records: gone[to].length + losing[to].length,
      }),
      [Number(says)],
    );
    for (const { from, body } of received) {
      const [theirGone, theirLosing, by] = unpackLists(peers, body, 3);
      for (let i = 0; i < theirLosing.length; i++) lower(copied.itemAt(from, theirLosing[i]), by[i]);
      for (const position of theirGone) remove(copies.itemAt(from, position));
    }
    return received.some(({ votes }) => votes[0] > 0);
  }

  async peel(leaves: Leaves): Promise<number> {
    const { count, local, own, copies, copied, lost, tieOf, firstTie, nextTie, entryOf } = this;
    const { run } = this.context;
    const going: number[] = [];
    const lower = (e: number, by: number): void => {
      if (count[e] === GONE) return;
      count[e] -= by;
      if (!leaves(count[e], e)) return;
      count[e] = GONE;
      going.push(e);
    };
    const lose = (x: number): void => {
      if (own[x] >= 0) lower(own[x], 1);
      else if (lost[tieOf[x]]++ === 0) copies.add(tieOf[x]);
    };
    for (let i = 0; i < this.left.length; i++) lower(this.left[i], 0);
    do {
      let taken = 0;
      for (let e = going.pop(); e !== undefined; e = going.pop(), taken++) {
        local.remove(entryOf[e], lose);
        for (let tie = firstTie[e]; tie >= 0; tie = nextTie[tie]) copied.add(tie);
      }
      run.meter.edgesExamined += local.examined;
      local.examined = 0;
      run.endSuperstep(taken);
    } while (await this.exchange(lower, (x) => local.remove(x, lose)));
    return (await allReduce(run.peers, "control", [this.leastLeft()], Math.min))[0];
  }

  /** Also drops from `left` what has gone. */
  private leastLeft(): number {
    const { left, count } = this;
    let [least, kept] = [Infinity, 0];
    for (let i = 0; i < left.length; i++) {
      if (count[left[i]] === GONE) continue;
      least = Math.min(least, count[left[i]]);
      left[kept++] = left[i];
    }
    this.left = left.subarray(0, kept);
    return least;
  }
}

/** Counts the triangles among the edges that have not gone, and ties each edge to its copies that are in any. */
async function startPeeling(context: StepContext, count: Int32Array): Promise<Peeling> {
  const { shard, links, run } = context;
  const { machines, self, workspace } = run.peers;
  const { offsets, keys, fields } = await joinAtReplicas(links, higherEdges(context, count));
  const [address] = fields;
  // Places among the ranks that are known here are in the same order, and stand for them.
  const known = new VertexSet(workspace, shard.facts.vertices, [shard.rank, keys]);
  known.toPlaces([keys]);
  const edgeAt = (x: number): number => Math.floor(address[x] / machines);
  const own = keys.map((_, x) => (address[x] % machines === self ? edgeAt(x) : -1));
  const local = new LocalTriangles({ vertices: known.size, offsets, keys, rowVertex: known.placesOf(shard.rank), own });
  for (let x = 0; x < own.length; x++) if (own[x] >= 0) count[own[x]] = local.count[x];

  const routes = route(own.length, machines, (x) => (own[x] < 0 && local.count[x] > 0 ? address[x] % machines : -1));
  const copies = Array.from({ length: machines }, (_, to) => routes.to(to).sort((x, y) => address[x] - address[y]));
  const copied: Int32Array[] = [];
  await swapIntegers(
    run.peers,
    "signal",
    (to) => [copies[to].map(edgeAt), picked(local.count, copies[to])],
    (from, [edges, theirs]) => {
      copied[from] = edges;
      for (let i = 0; i < edges.length; i++) count[edges[i]] += theirs[i];
    },
  );
  run.meter.edgesExamined += keys.length;
  run.endSuperstep(shard.masters);
  return new Peeling(context, count, local, own, new Ties(copies), new Ties(copied));
}

export async function triangles(context: StepContext): Promise<Triangles> {
  const { run, shard } = context;
  const { directed, loops, parallelEdges } = shard.facts;
  if (directed || loops || parallelEdges) throw new Error("triangles needs a graph from undirected()");
  run.needsRounds();
  const count = run.edgeColumns.create(shard, Int32Array, 0, 1);
  let peeling: Peeling | undefined;
  await run.journal.call(["triangles"], async () => {
    peeling = await startPeeling(context, count);
  });
  return {
    count,
    peel(leaves: Leaves): Promise<number> {
      if (typeof leaves !== "function") throw new Error("peel needs a function that says which edges leave");
      return run.journal.call(["triangles", "peel"], async () => {
        // It is missing when the run has continued from a snapshot.
        peeling ??= await startPeeling(context, count);
        return peeling.peel(leaves);
      });
    },
  };
}
