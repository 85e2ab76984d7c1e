/** What the coordinator asks about a few vertices. Each machine answers alone, from its own part of the graph. */
import { EdgeFinder, type EdgeValues, type FoundEdges } from "../graph/edge-finder.js";
import type { MachineLoad } from "../graph/facts.js";
import { allIntegers } from "../graph/ids/id-order.js";
import { type Ids, idsAt, ownIndices } from "../graph/ids/vertex-ids.js";
import { edgeCount } from "../graph/shard.js";
import { Decoder, Encoder } from "../net/encoding.js";
import type { Peers } from "../net/peers.js";
import type { GlobalIndex, VertexId } from "../program/indices.js";
import type { Workspace } from "../runtime/workspace.js";
import type { LoadedGraph } from "./running.js";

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

/** It lasts as long as the shard. */
export class Answers {
  private readonly finder: EdgeFinder;

  constructor(
    private readonly peers: Pick<Peers, "self" | "workspace">,
    private readonly graph: LoadedGraph,
  ) {
    this.finder = new EdgeFinder(graph.shard);
  }

  /** −1 for an id that is not in this machine's range. */
  indices(ids: VertexId[]): GlobalIndex[] {
    return ownIndices(this.graph.ids, this.peers.self, ids);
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

  idsAreIntegers(): boolean {
    const { own } = this.graph.ids;
    return own instanceof Int32Array || allIntegers(own);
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

  edgesBetween(pairs: [source: GlobalIndex, target: GlobalIndex][]): EdgeValues[][] {
    return pairs.map(([source, target]) => this.finder.between(source, target));
  }
}
