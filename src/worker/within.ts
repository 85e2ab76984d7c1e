/** `--during`, `--within` and the filters take a subgraph, as any program could, and run the user's algorithm on that. */
import { namesIn, type Passes, passesOf, type RowTest } from "../graph/attributes/row-test.js";
import { type AttributeType, textWriter } from "../graph/attributes/types.js";
import { TIME } from "../graph/shard.js";
import type { Algorithm, Output } from "../program/algorithm.js";
import type { Graph } from "../program/graph.js";
import type { LocalIndex } from "../program/indices.js";
import { flagOf } from "../program/options.js";
import type { Direction } from "../program/steps.js";
import { max, min } from "../program/sums.js";
import { InputError } from "../runtime/errors.js";

/** The part of the graph that a run is on. Each step takes from what the one before has left. */
export interface Part {
  edges?: RowTest;
  /** Of the edges' times, if `edges` asks for an interval of them. */
  times?: AttributeType;
  /** `flag` is what asked for the step, as it was typed. */
  vertices: { flag: string; test: RowTest | "largest-component" | Around }[];
}

/** The vertices that are at most `depth` edges from those in the option `around`. */
interface Around {
  depth: number;
  /** The edges of a vertex by which it is reached. */
  over: Direction;
}

async function isAround(graph: Graph, centres: number[], { depth, over }: Around): Promise<(v: LocalIndex) => boolean> {
  const chosen = new Set(centres);
  const hops = graph.column(Float64Array, (v) => (chosen.has(graph.index[v]) ? 0 : Infinity));
  await graph.relax({
    over,
    sum: min,
    into: hops,
    priority: 1,
    edge: (value) => (value < depth ? value + 1 : Infinity),
  });
  return (v) => hops[v] <= depth;
}

async function passesBy(test: RowTest, read: (name: string) => Promise<{ values: Float64Array }>): Promise<Passes> {
  const columns = new Map<string, Float64Array>();
  for (const name of namesIn(test)) columns.set(name, (await read(name)).values);
  return passesOf(test, columns);
}

/** Of two components that are equally large, it takes the one with the least vertex. */
async function inLargestComponent(graph: Graph): Promise<(v: LocalIndex) => boolean> {
  const [component, size] = [await graph.unite(), graph.column(Int32Array)];
  await graph.sumByLabel(component, () => 1, size);
  const most = await graph.reduce(max, (v) => size[v]);
  const largest = await graph.reduce(min, (v) => (size[v] === most ? component[v] : Infinity));
  return (v) => component[v] === largest;
}

async function noticeTimes(whole: Graph, type: AttributeType): Promise<void> {
  const time = await whole.edgeAttribute(TIME);
  const range: number[] = [];
  for (const sum of [min, max]) range.push(await whole.reduceEdges({ sum, term: (_s, _w, _t, e) => time[e] }));
  const [first, last] = range.map(textWriter(type));
  whole.notice(`no edge is left in that interval: the graph's times run from ${first} to ${last}`);
}

async function withEdges(whole: Graph, test: RowTest, times: Part["times"]): Promise<Graph> {
  const passes = await passesBy(test, (name) => whole.typedEdgeAttribute(name));
  const { graph } = await whole.subgraph({ edge: (_source, weight, _target, e) => passes(e, weight) });
  if (times && graph.edges === 0 && whole.edges > 0) await noticeTimes(whole, times);
  return graph;
}

/** Also returns the graph that it ran on. `given` has the whole graph's global indices. */
export async function runOnPart(
  whole: Graph,
  { edges, times, vertices }: Part = { vertices: [] },
  algorithm: Algorithm,
  given: Record<string, unknown>,
): Promise<[Output, Graph]> {
  let graph = edges ? await withEdges(whole, edges, times) : whole;
  const options = { ...given };
  for (const { flag, test } of vertices) {
    const passes =
      test === "largest-component"
        ? await inLargestComponent(graph)
        : "depth" in test
          ? await isAround(graph, options.around as number[], test)
          : await passesBy(test, (name) => graph.typedAttribute(name));
    const part = await graph.subgraph({ vertex: (v) => passes(v, 0) });
    graph = part.graph;
    if (graph.vertices === 0) throw new InputError(`${flag} leaves no vertex`);
    for (const [name, value] of Object.entries(options)) {
      if (!algorithm.options?.[name]?.type.startsWith("vert") || value === undefined) continue;
      const indices: number[] = [];
      for (const vertex of [value].flat()) indices.push(await part.indexOf(vertex as number));
      if (indices.includes(-1)) throw new InputError(`${flagOf(name)} names a vertex that ${flag} leaves out`);
      options[name] = Array.isArray(value) ? indices : indices[0];
    }
  }
  return [await algorithm.run(graph, options as never), graph];
}
