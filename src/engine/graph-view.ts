/** Where a program's calls enter the engine. Each is checked, logged, and handed to its step. */
import { roundsValues } from "../exchange/links.js";
import { HAS_ANY, type Shard, withoutWeights } from "../graph/shard.js";
import { allNumbers, allReduce } from "../net/collectives.js";
import type { Algorithm } from "../program/algorithm.js";
import type { Contraction, Graph, Subgraph, WeightRange } from "../program/graph.js";
import type { GlobalIndex, LocalIndex } from "../program/indices.js";
import type { Matching, Triangles } from "../program/neighbourhoods.js";
import type { InnerOutput, Rows, TypedAttribute } from "../program/output.js";
import type { ShardView } from "../program/shard.js";
import type {
  Column,
  ConvergingIteration,
  Direction,
  Ending,
  Iteration,
  Relaxation,
  Tally,
  VectorIteration,
  Wave,
  WaveSpec,
} from "../program/steps.js";
import { add, max, type Sum } from "../program/sums.js";
import { oneOf } from "../runtime/choice.js";
import { hash } from "../runtime/hash.js";
import { type Compile, inChunks, sumInChunks } from "../runtime/hot-loops.js";
import { readEdgeAttribute, readTyped, readVertexAttribute } from "./attributes.js";
import { NumberChecks } from "./checks/number-checks.js";
import {
  type AnyIteration,
  checkEdgeStep,
  checkIteration,
  checkRelaxation,
  checkSubgraph,
  checkSum,
  checkTally,
  checkWave,
} from "./checks/step-fields.js";
import { markCopy, markIndices } from "./checks/vertex-columns.js";
import { collect, onOneMachine } from "./collect.js";
import { adoptOutput, findProgram, innerOptions } from "./composition.js";
import { contractShard } from "./derived/contract.js";
import { subgraphShard } from "./derived/subgraph.js";
import { waysBetween } from "./derived/subgraph-view.js";
import { undirectedShard } from "./derived/undirected.js";
import { driveIteration, driveRelaxation, driveUnion } from "./driving.js";
import { fetchValues, lookUp, sumByGroup, sumByLabel } from "./labels.js";
import { CONTRACTED_GRAPH, SUBGRAPH, UNDIRECTED_GRAPH } from "./recovery/derived-graphs.js";
import { refresh } from "./refresh.js";
import type { Run } from "./run.js";
import type { Colouring } from "./schedulers/turns.js";
import type { StepContext } from "./step-context.js";
import { contextOf } from "./step-context.js";
import { onEachMachine } from "./steps/each-machine/index.js";
import { passOverEdges, reduceEdges } from "./steps/edges/index.js";
import { bestMatches } from "./steps/matches/index.js";
import { sumAmongNeighbours } from "./steps/neighbour-sets/index.js";
import { tally } from "./steps/tally/index.js";
import { triangles } from "./steps/triangles/index.js";
import { LaneWave } from "./steps/wave/index.js";
import { reduceLoop, visitLoop } from "./vertex-loops.js";

/** The program's `Graph`, over this machine's shard. Every collective call goes through the run's journal. */
export class GraphView implements Graph {
  readonly vertices: number;
  readonly edges: number;
  readonly directed: boolean;
  readonly weights: WeightRange;
  readonly index: Int32Array;
  readonly roundsValues: boolean;
  readonly #run: Run;
  readonly #shard: Shard;
  readonly #context: StepContext;
  readonly #numbers: NumberChecks;
  #colouring: Colouring | undefined;

  constructor(run: Run, shard: Shard) {
    ({ vertices: this.vertices, edges: this.edges, directed: this.directed, weights: this.weights } = shard.facts);
    this.index = shard.index;
    this.#run = run;
    this.#shard = shard;
    this.#context = contextOf(run, shard);
    this.roundsValues = roundsValues(this.#context.links);
    this.#numbers = new NumberChecks(run.settings.checked);
  }

  static shardOf(view: GraphView): Shard {
    return view.#shard;
  }

  degree(v: LocalIndex, over: Direction): number {
    const { inDegree, outDegree } = this.#shard;
    if (v >= inDegree.length)
      throw new Error("degree cannot be used in edge or when: copy it to a column, and read that");
    if (over === "all" && this.directed) return inDegree[v] + outDegree[v];
    return over === "in" ? inDegree[v] : outDegree[v];
  }

  random(key: number, round = 0): number {
    return hash(key, hash(round, this.#run.settings.seed)) / 2 ** 31;
  }

  column<T extends Column>(
    Type: new (length: number) => T,
    initial: number | ((v: LocalIndex) => number) = 0,
    lanes = 1,
  ): T {
    const column = this.#run.columns.create(this.#shard, Type, typeof initial === "number" ? initial : 0, lanes);
    if (typeof initial === "function") {
      this.update((v) => {
        if (lanes === 1) column[v] = initial(v);
        else column.fill(initial(v), v * lanes, (v + 1) * lanes);
      });
    }
    return column;
  }

  async attribute(name: string, missing = Number.NaN): Promise<Float64Array> {
    const column = this.column(Float64Array);
    await this.#run.journal.call(["attribute", name], () => readVertexAttribute(this.#context, name, missing, column));
    return column;
  }

  /** A pass over the masters is worth compiling only when there are many. */
  #compile(callback: unknown): Compile {
    return this.#run.peers.workspace.loops.compilerFor(this.#shard.masters, callback);
  }

  update(visit: (v: LocalIndex) => void): void {
    if (this.#run.journal.replaying) return;
    inChunks(this.#shard.masters, this.#compile(visit)(visitLoop)(visit));
  }

  /** The vertex's local index if its master is here, else −1. */
  #masterOf(vertex: GlobalIndex): LocalIndex {
    return this.index.subarray(0, this.#shard.masters).indexOf(vertex);
  }

  updateAt(vertex: GlobalIndex, visit: (v: LocalIndex) => void): void {
    const v = this.#masterOf(vertex);
    if (v >= 0 && !this.#run.journal.replaying) visit(v);
  }

  reduce(by: Sum, term: (v: LocalIndex) => number): Promise<number> {
    checkSum(by);
    return this.#run.journal.call(["reduce"], async () => {
      const loop = this.#compile([by.combine, term])(reduceLoop)(by, this.#numbers.term("reduce", term, by));
      const sum = sumInChunks(this.#shard.masters, by.identity, loop);
      return (await allReduce(this.#run.peers, "control", [sum], by.combine))[0];
    });
  }

  read(column: Column, vertex: GlobalIndex): Promise<number[]> {
    return this.#run.journal.call(["read"], async () => {
      const { lanes } = this.#run.columns.describe(column);
      this.#run.columns.check(this.#shard, column, lanes);
      const v = this.#masterOf(vertex);
      const values = v < 0 ? new Array<number>(lanes).fill(0) : column.subarray(v * lanes, (v + 1) * lanes);
      const found = (await allNumbers(this.#run.peers, "control", [v, ...values])).find(([at]) => at >= 0);
      if (!found) throw new Error(`${vertex} is not a global index`);
      return found.slice(1);
    });
  }

  collect(columns: readonly Column[], where: (v: LocalIndex) => boolean): Promise<Float64Array[]> {
    return this.#run.journal.call(["collect"], () => collect(this.#context, columns, where));
  }

  onOneMachine(solve: Parameters<Graph["onOneMachine"]>[0], columns: readonly Column[] = []): Promise<Float64Array[]> {
    return this.#run.journal.call(["onOneMachine"], () => onOneMachine(this.#context, solve, columns));
  }

  onEachMachine<T>(solve: (shard: ShardView) => T | Promise<T>, reads: readonly Column[] = []): Promise<T> {
    return this.#run.journal.call(["onEachMachine"], () => onEachMachine(this.#context, solve, reads));
  }

  edgeColumn<T extends Column>(Type: new (length: number) => T, initial = 0, lanes = 1): T {
    if (typeof initial !== "number") throw new Error("an edge column starts as a number: fill it with updateEdges");
    return this.#run.edgeColumns.create(this.#shard, Type, initial, lanes);
  }

  typedAttribute(name: string): Promise<TypedAttribute> {
    return readTyped(this.#context, "vertex", name, this.column(Float64Array));
  }

  typedEdgeAttribute(name: string): Promise<TypedAttribute> {
    return readTyped(this.#context, "edge", name, this.edgeColumn(Float64Array));
  }

  async edgeAttribute(name: string, missing = Number.NaN): Promise<Float64Array> {
    const column = this.edgeColumn(Float64Array);
    await this.#run.journal.call(["attribute", name], async () =>
      readEdgeAttribute(this.#context, name, missing, column),
    );
    return column;
  }

  updateEdges(spec: Parameters<Graph["updateEdges"]>[0]): Promise<void> {
    checkEdgeStep("updateEdges", spec, "visit", [], ["tolerance"]);
    return this.#run.journal.call(["updateEdges"], async () => {
      await passOverEdges(this.#context, {
        step: "updateEdges",
        field: "visit",
        reads: spec.reads,
        callback: spec.visit,
        tolerance: spec.tolerance,
      });
      this.#run.endSuperstep(0);
    });
  }

  reduceEdges(spec: Parameters<Graph["reduceEdges"]>[0]): Promise<number> {
    checkEdgeStep("reduceEdges", spec, "term", ["sum"]);
    const { reads, sum, term } = spec;
    checkSum(sum);
    return this.#run.journal.call(["reduceEdges"], () => {
      const callback = this.#numbers.edgeTerm(term, sum);
      return reduceEdges(this.#context, { step: "reduceEdges", field: "term", reads, callback }, sum);
    });
  }

  /** It is made by the program's own kind of calls, so it is counted and replayed as they are. */
  async #colour(): Promise<Colouring> {
    this.#run.scheduling = true;
    const [colour] = Object.values((await this.run(this.#run.settings.colouring)).columns) as Int32Array[];
    this.#run.scheduling = false;
    const colours = 1 + Math.max(0, await this.reduce(max, (v) => colour[v]));
    await this.#run.journal.call(["iterate", "colours"], () => refresh(this.#context, [colour], HAS_ANY));
    return { colour, colours };
  }

  iterate(step: ConvergingIteration): Promise<Ending>;
  iterate(step: Iteration | VectorIteration): Promise<number[]>;
  iterate(given: Iteration | VectorIteration | ConvergingIteration): Promise<number[] | Ending> {
    const spec = given as AnyIteration;
    checkIteration(spec);
    const { rounds, until } = spec;
    if (this.#run.settings.engine === "serializable" && rounds === undefined && !this.#colouring) {
      return this.#colour().then((colouring) => {
        this.#colouring = colouring;
        return this.iterate(spec);
      });
    }
    const totals = this.#run.journal.call(["iterate", rounds === undefined ? "" : `rounds: ${rounds}`], () =>
      driveIteration(this.#context, this.#numbers.iteration(spec), this.#colouring),
    );
    return until ? totals.then(([total = 0, gaveUp]) => ({ converged: !gaveUp, total })) : totals;
  }

  relax(spec: Relaxation): Promise<void> {
    checkRelaxation(spec);
    return this.#run.journal.call(["relax"], () => driveRelaxation(this.#context, this.#numbers.relaxation(spec)));
  }

  wave(spec: WaveSpec): Wave {
    checkWave(spec);
    return new LaneWave(this.#context, this.#numbers.wave(spec));
  }

  tally(spec: Tally): Promise<void> {
    checkTally(spec);
    this.#run.needsRounds();
    return this.#run.journal.call(["tally"], () => tally(this.#context, spec));
  }

  sumByLabel(label: Int32Array, term: (v: LocalIndex) => number, into: Column, sum: Sum = add): Promise<void> {
    checkSum(sum);
    return this.#run.journal.call(["sumByLabel"], () =>
      sumByLabel(this.#context, label, this.#numbers.term("sumByLabel", term), into, sum),
    );
  }

  lookUp(column: Column, at: Int32Array, into: Column): Promise<void> {
    return this.#run.journal.call(["lookUp"], () => lookUp(this.#context, column, at, into));
  }

  async sumAmongNeighbours(term: (weight: number) => number): Promise<Float64Array> {
    this.#run.needsRounds();
    const sums = this.column(Float64Array);
    await this.#run.journal.call(["sumAmongNeighbours"], () =>
      sumAmongNeighbours(this.#context, this.#numbers.term("sumAmongNeighbours", term), sums),
    );
    return sums;
  }

  triangles(): Promise<Triangles> {
    return triangles(this.#context);
  }

  bestMatches(spec: Matching): Promise<Rows> {
    return bestMatches(this.#context, spec);
  }

  async unite(label?: Int32Array): Promise<Int32Array> {
    const least = this.column(Int32Array);
    markIndices(this.#run, least, this.vertices);
    await this.#run.journal.call(["unite"], () => driveUnion(this.#context, label, least));
    if (!this.#run.journal.replaying) this.#run.columns.handBack(this.#shard, least, HAS_ANY, 0);
    return least;
  }

  async undirected(weight: "one" | "directions" | "sum" | "least" = "one"): Promise<Graph> {
    oneOf("weight of an undirected graph", weight, ["one", "directions", "sum", "least"]);
    const weighted = weight === "sum" || weight === "least";
    const shard = await this.#run.journal.call(
      ["undirected", weight],
      () => undirectedShard(this.#context, weight),
      UNDIRECTED_GRAPH,
    );
    return new GraphView(this.#run, shard ?? (weighted ? { ...this.#shard } : withoutWeights(this.#shard)));
  }

  async contract(label: Int32Array, { gatherSmall = false }: { gatherSmall?: boolean } = {}): Promise<Contraction> {
    const { shard, group } = await this.#run.journal.call(
      ["contract"],
      () => contractShard(this.#context, label, gatherSmall),
      CONTRACTED_GRAPH,
    );
    const expand = async (column: Int32Array): Promise<Int32Array> => {
      const expanded = this.column(Int32Array);
      markCopy(this.#run, column, expanded);
      await this.#run.journal.call(["expand"], () => fetchValues(this.#context, shard, column, group, expanded));
      return expanded;
    };
    const graph = new GraphView(this.#run, shard);
    const total = async (term: (v: LocalIndex) => number): Promise<Float64Array> => {
      const totals = graph.column(Float64Array);
      await this.#run.journal.call(["sumByLabel", "of a contraction"], () =>
        sumByGroup(this.#context, { shard, group }, this.#numbers.term("total", term), totals),
      );
      return totals;
    };
    return { graph, expand, total };
  }

  async subgraph(tests: Parameters<Graph["subgraph"]>[0]): Promise<Subgraph> {
    checkSubgraph(tests);
    const { vertex } = tests;
    const chosen = vertex && this.column(Uint8Array, (v) => (vertex(v) ? 1 : 0));
    const selected = await this.#run.journal.call(
      ["subgraph"],
      () => subgraphShard(this.#context, chosen, tests),
      SUBGRAPH,
    );
    return { graph: new GraphView(this.#run, selected.shard), ...waysBetween(this.#run, this.#shard, selected) };
  }

  async run(given: string | Algorithm, options: Record<string, unknown> = {}): Promise<InnerOutput> {
    const program = findProgram(this.#run, given);
    const values = innerOptions(program, options, this.vertices);
    const { usesWeights = true } = program;
    const weighted = typeof usesWeights === "function" ? usesWeights(values) : usesWeights;
    const graph = weighted ? this : new GraphView(this.#run, withoutWeights(this.#shard));
    return adoptOutput(this.#run, this.#shard, await program.run(graph, values));
  }

  notice(text: string): void {
    this.#run.notice(text);
  }

  progress(fraction: number): void {
    this.#run.fraction = fraction;
  }
}
