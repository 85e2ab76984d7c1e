/**
 * The graph as it is now, a few vertices at a time: what the machines hold, and over that the small changes that they
 * have not been given yet. A vertex keeps its global index until they are, and a new one is numbered after all others.
 */
import type { EdgeValues } from "../graph/edge-finder.js";
import { packIds } from "../graph/ids/id-list.js";
import { allIntegers } from "../graph/ids/id-order.js";
import { type Ids, idListOf, joined } from "../graph/ids/vertex-ids.js";
import type { GlobalIndex, VertexId } from "../program/indices.js";
import type { Direction } from "../program/steps.js";
import { firstAtLeast } from "../runtime/arrays.js";
import { type Answers, type EdgesQuestion, packLists, unpackEdges, unpackLists } from "../worker/changes/answers.js";
import type { CutOutcome } from "../worker/service.js";
import type { Workers } from "./workers.js";

export type Pair = [source: GlobalIndex, target: GlobalIndex];
type ByEnds = Map<GlobalIndex, Map<GlobalIndex, EdgeValues[]>>;
type Load = ReturnType<Answers["load"]>;
type Visit = (vertex: GlobalIndex, neighbour: GlobalIndex, weight: number) => void;

/** A machine counts its ids that are not integers no further, so removing that many may cost a rebuild. */
const MOST_REMOVED = 1 << 14;

const isOther = (id: VertexId): boolean => !allIntegers(idListOf([id]));

export class Nearby {
  /** What the weights lie between. */
  readonly weights: CutOutcome["facts"]["weights"];
  private readonly newIds: VertexId[] = [];
  /** Of the vertices that have come, and −1 for those that have gone. */
  private readonly indexOf = new Map<VertexId, GlobalIndex>();
  private readonly gone = new Set<GlobalIndex>();
  /** All the edges of each pair that has changed, from either end. They hide the machines' own. */
  private readonly changed: Record<"in" | "out", ByEnds>;
  private held: Load[] | undefined;
  private shift: number | undefined;
  private integerIds: boolean | undefined;
  /** Of the ids that are not integers: how many the machines have at least, and how many have gone. */
  private readonly otherIds: { held?: number; gone: number } = { gone: 0 };

  constructor(
    private readonly workers: Workers,
    private readonly cut: CutOutcome,
  ) {
    const out: ByEnds = new Map();
    this.changed = { out, in: cut.facts.directed ? new Map() : out };
    this.weights = { ...cut.facts.weights };
  }

  /** Indices are below this. */
  get range(): number {
    return this.cut.facts.vertices + this.newIds.length;
  }

  isNew(vertex: GlobalIndex): boolean {
    return vertex >= this.cut.facts.vertices;
  }

  hasLost(id: VertexId): boolean {
    return this.indexOf.get(id) === -1;
  }

  private ask<Q extends keyof Answers>(
    question: Q,
    argumentOf: (machine: number) => Parameters<Answers[Q]>[0],
  ): Promise<ReturnType<Answers[Q]>[]> {
    return this.workers.each("answer", (machine) => [question, argumentOf(machine)]) as Promise<
      ReturnType<Answers[Q]>[]
    >;
  }

  /** Where the ids are consecutive integers, each less its index, which spares asking for either. Otherwise NaN. */
  private async idShift(): Promise<number> {
    if (this.shift === undefined) {
      const shifts = new Set(this.cut.plainIds ? await this.ask("idShift", () => undefined) : []);
      shifts.delete(undefined);
      this.shift = shifts.size === 1 ? Number([...shifts][0]) : Number.NaN;
    }
    return this.shift;
  }

  /** −1 where the graph has no such vertex. Plain ids take the fewest bytes in rising order. */
  async indices(ids: VertexId[]): Promise<GlobalIndex[]> {
    const found = await this.heldIndices(ids);
    return ids.map((id, i) => this.indexOf.get(id) ?? found[i]);
  }

  private async heldIndices(ids: VertexId[]): Promise<GlobalIndex[]> {
    const { workspace } = this.workers;
    const [plain, shift] = [ids.every((id) => /^(0|[1-9]\d{0,8})$/.test(id)), await this.idShift()];
    if (plain && !Number.isNaN(shift))
      return ids.map((id) => Number(id) - shift).map((vertex) => (vertex < 0 || this.isNew(vertex) ? -1 : vertex));
    const packed = plain ? packLists(workspace, ids.map(Number)) : packIds(workspace, idListOf(ids));
    const found = ids.map(() => -1);
    for (const answer of await this.ask("indices", () => ({ ids: packed, plain }))) {
      const [places, indices] = unpackLists(workspace, answer);
      for (const [i, place] of places.entries()) found[place] = indices[i];
    }
    return found;
  }

  /** Of vertices in rising order. */
  async names(vertices: Int32Array): Promise<Ids> {
    const { plainIds, facts } = this.cut;
    const old = firstAtLeast(vertices, facts.vertices);
    const held = await this.heldNames(vertices.subarray(0, old));
    const added = Array.from(vertices.subarray(old), (vertex) => this.newIds[vertex - facts.vertices]);
    return joined([...held, plainIds ? Int32Array.from(added, Number) : idListOf(added)], plainIds);
  }

  private async heldNames(vertices: Int32Array): Promise<Ids[]> {
    const shift = await this.idShift();
    if (!Number.isNaN(shift)) return [vertices.map((vertex) => vertex + shift)];
    const parts = this.cut.idStarts.map((start) => firstAtLeast(vertices, start));
    const homes = [...parts.keys()].filter((machine) => parts[machine] < parts[machine + 1]);
    const askHome = (home: number): Promise<unknown> =>
      this.workers.one(home, "answer", ["names", [...vertices.subarray(parts[home], parts[home + 1])]]);
    return (await Promise.all(homes.map(askHome))) as Ids[];
  }

  /** What each machine holds. */
  async loads(): Promise<Load[]> {
    this.held ??= await this.ask("load", () => undefined);
    return this.held;
  }

  /** Whether id order is numeric. */
  async idsAreIntegers(): Promise<boolean> {
    this.integerIds ??= this.cut.plainIds || (await this.ask("idsAreIntegers", () => undefined)).every(Boolean);
    return this.integerIds;
  }

  /** Whether only integers may be left once `ids` have gone, which would make id order numeric. */
  async mayLeaveIntegers(ids: VertexId[]): Promise<boolean> {
    const going = ids.filter(isOther).length;
    if (going === 0) return false;
    this.otherIds.held ??= (await this.ask("otherIds", () => MOST_REMOVED)).reduce((sum, count) => sum + count);
    return this.otherIds.gone + going >= this.otherIds.held;
  }

  /** Returns a function that visits the edges and counts those that it has looked at, or nothing if a machine has more than `most`. */
  async edgesAt(
    question: Omit<EdgesQuestion, "over"> & { over: Direction },
  ): Promise<((visit: Visit) => number) | undefined> {
    const { over } = question;
    const sides = !this.cut.facts.directed ? (["out"] as const) : over === "all" ? (["in", "out"] as const) : [over];
    const answers = await Promise.all(sides.map((over) => this.ask("edgesAt", () => ({ ...question, over }))));
    if (answers.flat().includes(undefined)) return undefined;
    return (visit) =>
      sides.reduce(
        (count, over, i) => count + this.visitEdges({ ...question, over }, answers[i] as Uint8Array[], visit),
        0,
      );
  }

  private visitEdges({ vertices, over, weighted }: EdgesQuestion, answers: Uint8Array[], visit: Visit): number {
    const [gone, changed] = [this.gone, this.changed[over]];
    let visited = 0;
    for (const body of answers) {
      const { counts, neighbours, weights } = unpackEdges(this.workers.workspace, body);
      for (let i = 0, arc = 0; i < vertices.length; i++) {
        const hidden = changed.get(vertices[i]);
        for (const end = arc + counts[i]; arc < end; arc++)
          if (!hidden?.has(neighbours[arc]) && !gone.has(neighbours[arc]))
            visit(vertices[i], neighbours[arc], weights ? weights[arc] : 1);
      }
      visited += neighbours.length;
    }
    for (const vertex of vertices) {
      for (const [neighbour, edges] of changed.get(vertex) ?? []) {
        if (!gone.has(neighbour)) for (const [weight] of edges) visit(vertex, neighbour, weighted ? weight : 1);
        visited += edges.length;
      }
    }
    return visited;
  }

  /** For each pair, a list of its edges that the caller may keep. */
  async edgesBetween(pairs: Pair[]): Promise<EdgeValues[][]> {
    const packed = packLists(
      this.workers.workspace,
      pairs.map(([source]) => source),
      pairs.map(([, target]) => target),
    );
    const held = pairs.map((): EdgeValues[] => []);
    for (const [place, ...edge] of pairs.length > 0 ? (await this.ask("edgesBetween", () => packed)).flat() : [])
      held[place].push(edge);
    return pairs.map(([source, target], i) => this.changed.out.get(source)?.get(target)?.slice() ?? held[i]);
  }

  setEdges([source, target]: Pair, edges: EdgeValues[]): void {
    const { changed, weights } = this;
    changed.out.set(source, (changed.out.get(source) ?? new Map()).set(target, edges));
    changed.in.set(target, (changed.in.get(target) ?? new Map()).set(source, edges));
    for (const [weight] of edges)
      [weights.least, weights.greatest] = [Math.min(weights.least, weight), Math.max(weights.greatest, weight)];
  }

  /** Its index is what `range` was. */
  addVertex(id: VertexId): void {
    this.indexOf.set(id, this.range);
    this.newIds.push(id);
  }

  removeVertex(id: VertexId, vertex: GlobalIndex): void {
    this.indexOf.set(id, -1);
    this.gone.add(vertex);
    if (isOther(id)) this.otherIds.gone++;
  }
}

/** That of a session, which drops it at each rebuild. */
export function nearbyOf(holder: { workers: Workers; cut: CutOutcome; nearby: Nearby | undefined }): Nearby {
  holder.nearby ??= new Nearby(holder.workers, holder.cut);
  return holder.nearby;
}
