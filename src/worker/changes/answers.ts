/** What the coordinator asks about a few vertices. Each machine answers alone, from its own part of the graph. */
import { EdgeFinder, type EdgeValues, type FoundEdges } from "../../graph/edge-finder.js";
import type { MachineLoad } from "../../graph/facts.js";
import { unpackIds } from "../../graph/ids/id-list.js";
import { allIntegers } from "../../graph/ids/id-order.js";
import { type Ids, idAt, idCount, idsAt, ownIndices } from "../../graph/ids/vertex-ids.js";
import { edgeCount } from "../../graph/shard.js";
import { Decoder, Encoder } from "../../net/encoding.js";
import type { Peers } from "../../net/peers.js";
import type { GlobalIndex } from "../../program/indices.js";
import type { Workspace } from "../../runtime/workspace.js";
import type { LoadedGraph } from "../running.js";

export interface EdgesQuestion {
  vertices: GlobalIndex[];
  over: "in" | "out";
  weighted: boolean;
  /** A machine that has more such edges sends none. */
  most: number;
}

export function unpackEdges(workspace: Workspace, body: Uint8Array): FoundEdges {
  const fields = new Decoder(workspace, body);
  const [counts, neighbours] = [fields.integers(), fields.integers()];
  const weights = fields.done ? undefined : fields.numbers(new Float64Array(neighbours.length), Float64Array);
  return { counts, neighbours, weights };
}

/** Lists of integers, each in as few bits as it needs. */
export function packLists(workspace: Workspace, ...lists: ArrayLike<number>[]): Uint8Array {
  const out = new Encoder(workspace);
  for (const list of lists) out.integers(Int32Array.from(list));
  return out.take();
}

export function unpackLists(workspace: Workspace, body: Uint8Array): Int32Array[] {
  const [fields, lists] = [new Decoder(workspace, body), [] as Int32Array[]];
  while (!fields.done) lists.push(fields.integers());
  return lists;
}

/** It lasts as long as the shard. */
export class Answers {
  private readonly finder: EdgeFinder;

  constructor(
    private readonly peers: Pick<Peers, "self" | "workspace">,
    private readonly graph: LoadedGraph,
  ) {
    this.finder = new EdgeFinder(graph.shard);
  }

  /** The places in `ids` of those that are in this machine's range, and their indices. Plain ids come as a list. */
  indices({ ids, plain }: { ids: Uint8Array; plain: boolean }): Uint8Array {
    const { workspace, self } = this.peers;
    const given = plain ? unpackLists(workspace, ids)[0] : unpackIds(workspace, ids);
    const texts = Array.from({ length: idCount(given) }, (_, i) => idAt(given, i) ?? "");
    const found = ownIndices(this.graph.ids, self, texts);
    const places = [...found.keys()].filter((place) => found[place] >= 0);
    return packLists(
      workspace,
      places,
      places.map((place) => found[place]),
    );
  }

  /** Of vertices in this machine's range. */
  names(vertices: GlobalIndex[]): Ids {
    const { starts, own } = this.graph.ids;
    return idsAt(
      own,
      Int32Array.from(vertices, (vertex) => vertex - starts[this.peers.self]),
    );
  }

  load(): Pick<MachineLoad, "edges" | "replicas"> {
    return { edges: edgeCount(this.graph.shard), replicas: this.graph.shard.index.length };
  }

  /** Each id less its index, if that is one number for all in this machine's range, and else NaN. Nothing if it has none. */
  idShift(): number | undefined {
    const { starts, own } = this.graph.ids;
    if (!(own instanceof Int32Array)) return Number.NaN;
    if (own.length === 0) return undefined;
    return own[own.length - 1] - own[0] === own.length - 1 ? own[0] - starts[this.peers.self] : Number.NaN;
  }

  idsAreIntegers(): boolean {
    const { own } = this.graph.ids;
    return own instanceof Int32Array || allIntegers(own);
  }

  /** How many ids in this machine's range are not integers, or `most` if that is less. */
  otherIds(most: number): number {
    const { own } = this.graph.ids;
    if (own instanceof Int32Array) return 0;
    let found = 0;
    for (let id = 0; id < own.count && found < most; id++)
      if (!allIntegers({ ...own, count: 1, offsets: own.offsets.subarray(id) })) found++;
    return found;
  }

  edgesAt({ vertices, over, weighted, most }: EdgesQuestion): Uint8Array | undefined {
    const found = this.finder.at(Int32Array.from(vertices), over, weighted, most);
    if (!found) return undefined;
    const out = new Encoder(this.peers.workspace);
    out.integers(found.counts);
    out.integers(found.neighbours);
    if (found.weights) out.numbers(found.weights, Float64Array);
    return out.take();
  }

  /** Of a list of sources and one of targets: each edge here between a pair of them, after the pair's place. */
  edgesBetween(pairs: Uint8Array): [place: number, ...EdgeValues][] {
    const [sources, targets] = unpackLists(this.peers.workspace, pairs);
    return [...sources].flatMap((source, place) =>
      this.finder.between(source, targets[place]).map((edge): [number, ...EdgeValues] => [place, ...edge]),
    );
  }
}
