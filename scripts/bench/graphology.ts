/** Times graphology on one graph, in a process of its own. Takes the request as JSON and prints the measurements. */
import { createReadStream } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import type { BenchGraph, Measured, Measurements, Task } from "./tasks.js";

interface Graphology {
  updateEdge(from: string, to: string, update: (old: { weight?: number }) => object): void;
}

const load = createRequire(join(resolve(process.argv[2]), "index.js"));
const { graph, source, tasks } = JSON.parse(process.argv[3]) as { graph: BenchGraph; source: number; tasks: Task[] };
const g: Graphology = new (load("graphology"))({ type: graph.directed ? "directed" : "undirected" });
for await (const line of createInterface(createReadStream(graph.weighted))) {
  const [from, to, weight] = line.split(" ");
  g.updateEdge(from, to, (old) => ({ weight: Math.min(old.weight ?? Infinity, Number(weight)) }));
}

function timed<T>(work: () => T, answer: (result: T) => Measured["answer"]): Measured {
  const began = performance.now();
  const result = work();
  return { value: (performance.now() - began) / 1000, answer: answer(result) };
}

const { unweighted, dijkstra } = load("graphology-shortest-path");
const { countConnectedComponents } = load("graphology-components");
const reach = (found: object): Measured["answer"] => ({ reached: Object.keys(found).length });
const found: Measurements = {};
if (tasks.includes("bfs")) found.bfs = timed(() => unweighted.singleSourceLength(g, source), reach);
if (tasks.includes("sssp")) found.sssp = timed(() => dijkstra.singleSource(g, source), reach);
if (tasks.includes("components"))
  found.components = timed<number>(
    () => countConnectedComponents(g),
    (count) => ({ count }),
  );
console.log(JSON.stringify(found));
