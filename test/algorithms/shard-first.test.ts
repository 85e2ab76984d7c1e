/** The analyses that each machine begins alone: on every way that they can end, and at what cost on a path or a star. */
import { expect, it, vi } from "vitest";
import { CASES } from "../support/checks.js";
import { randomGraph } from "../support/graphs.js";
import { cutInProcess } from "../support/in-process.js";
import { seeded } from "../support/random.js";
import * as reference from "../support/reference.js";
import { strongComponents } from "../support/toolkit-reference.js";
import { onRandomGraphs, program, runAndResume } from "../support/trials.js";

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const path = (n) => ({ n, directed: true, edges: times(n - 1, (v) => [v, v + 1]) });

// `mostPieces` stands for what one machine can hold.
it.each(["scc", "communities"])("%s is right when what crosses is too much for one machine", async (name) => {
  await onRandomGraphs(12, async ({ graph, random, run }) => {
    const [algorithm, options, check] = CASES[name](graph, random);
    check(await run(algorithm, options, { mostPieces: random.pick([0, 20]) }));
  });
});

it("biconnected gives the same names by skeletons and by a spanning tree", async () => {
  await onRandomGraphs(8, async ({ run }) => {
    const [{ edges, columns, result }, byTree] = [
      await run("biconnected"),
      await run("biconnected", {}, { mostPieces: 0 }),
    ];
    expect(byTree).toMatchObject({ edges, columns, result });
  });
});

it.each([
  ["scc", {}],
  ["biconnected", {}],
  ["communities", { method: "leiden" }],
])("%s %j resumes when it stays spread out", async (name, options) => {
  const random = seeded(5);
  const { run } = await cutInProcess({ ...randomGraph(random, "skewed", 14), directed: true }, { machines: 2 });
  await runAndResume(
    run,
    random,
    program((graph) => graph.run(name, options)),
    { mostPieces: 0 },
  );
});

it("kcore goes on over several calls when a path crosses machines at every hop", async () => {
  const { run } = await cutInProcess(path(700), { machines: 4 });
  const { columns, supersteps } = await run("kcore");
  expect(columns.core).toEqual(times(700, () => 1));
  expect(supersteps).toBeGreaterThan(128);
});

it.for([
  ["kcore", {}, 20],
  ["scc", {}, 100],
  ["biconnected", {}, 20],
  ["communities", { method: "pla", passes: 1 }, 200],
])("%s %j takes no superstep for each hop of a path", async ([name, options, most]) => {
  const { run } = await cutInProcess(path(1500), { machines: 3, partitioner: "range" });
  expect((await run(name, options)).supersteps).toBeLessThan(most);
});

it.each(["louvain", "leiden"])("%s finds a ring of cliques, whether gathered or spread out", async (method) => {
  const clique = (first) => times(5, (a) => times(a, (b) => [first + a, first + b])).flat();
  const edges = times(8, (c) => [...clique(5 * c), [5 * c, (5 * c + 6) % 40]]).flat();
  const { run } = await cutInProcess({ n: 40, directed: false, edges }, { machines: 3 });
  for (const mostPieces of [undefined, 60, 0]) {
    const { columns } = await run("communities", { method }, { mostPieces });
    expect(columns.community).toEqual(times(40, (v) => v - (v % 5)));
  }
});

it("pma weighs a star's merges a few times each", async () => {
  const { Clusters } = await import("../../algorithms/communities/serial/clusters.js");
  const edges = times(1000, (v) => [0, v + 1, 1 + (v % 500) / 2 ** 30]);
  const { run } = await cutInProcess({ n: 1001, directed: false, edges }, { machines: 1 });
  const { gainOf } = Clusters.prototype;
  let calls = 0;
  Clusters.prototype.gainOf = function (...given) {
    calls++;
    return gainOf.apply(this, given);
  };
  const { result } = await run("communities", { method: "pma", weighted: true }).finally(() => {
    Clusters.prototype.gainOf = gainOf;
  });
  expect(result.communities).toBe(1);
  expect(calls).toBeLessThan(100 * edges.length);
});

it.for([
  ["communities", { method: "girvan-newman" }, /^the division may take as much as \d+ \w+ more: --method pbd/],
  ["communities", { method: "pbd" }, /^the division may take as much as \d+ \w+ more: fewer --samples/],
])("%s %j says once how long it may take", async ([name, options, notice]) => {
  const { run } = await cutInProcess({ ...randomGraph(seeded(1), "dense", 12), directed: false }, { machines: 1 });
  expect((await run(name, options)).notices).toEqual([]);
  let now = 0;
  using _clock = vi.spyOn(performance, "now").mockImplementation(() => 1000 * now++);
  expect((await run(name, options)).notices).toEqual([expect.stringMatching(notice)]);
});

it.each([
  ["wcc", reference.components],
  ["scc", strongComponents],
])("%s gives sizes, and leaves out hubs", async (name, componentsOf) => {
  const check = async ({ graph, random, run }) => {
    const maxDegree = random.pick([undefined, 0, 3, 8]);
    const { in: inward, out } = reference.degrees(graph);
    const isHub = (v) => out[v] + (graph.directed ? inward[v] : 0) > maxDegree;
    const rest = { ...graph, edges: graph.edges.filter(([a, b]) => !isHub(a) && !isHub(b)) };
    const component = componentsOf(rest).map((least, v) => (isHub(v) ? -1 : least));
    const size = component.map((least) => component.filter((other) => other >= 0 && other === least).length);
    const { columns, result } = await run(name, { sizes: true, maxDegree });
    expect(columns).toEqual({ component, size });
    expect(result.components).toBe(component.filter((least, v) => least === v).length);
    expect(result.leftOut).toBe(maxDegree === undefined ? undefined : component.filter((least) => least < 0).length);
  };
  await onRandomGraphs(8, check);
});
