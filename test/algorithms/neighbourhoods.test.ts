/** katz, eigenvector, truss, similar and recommendations, against their serial references. */
import { describe, expect, it } from "vitest";
import { locate } from "../../src/worker/modules.js";
import { l1 } from "../support/checks.js";
import { randomGraph } from "../support/graphs.js";
import { cutInProcess } from "../support/in-process.js";
import * as reference from "../support/neighbourhood-reference.js";
import { seeded } from "../support/random.js";
import { arcsOf } from "../support/reference.js";
import { onRandomGraphs, program, runAndResume } from "../support/trials.js";

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const rowsOf = ({ ids, columns }) => ids.map((vertex, row) => [vertex, columns.other[row], columns.score[row]]);
const star = (n) => ({ n, directed: false, edges: times(n - 1, (i) => [0, i + 1]) });
const clique = (n) => ({ n, directed: false, edges: times(n, (a) => times(a, (b) => [a, b])).flat() });

describe("katz", () => {
  it("keeps its tolerance", () =>
    onRandomGraphs(21, async ({ graph, random, run }) => {
      const weighted = random() < 0.4;
      const most = Math.max(1, ...reference.product(arcsOf(graph), Array(graph.n).fill(1), weighted));
      const options = { weighted, alpha: random.pick([0.3, 0.9]) / most, tolerance: random.pick([1e-3, 1e-6, 1e-10]) };
      const { columns, notices } = await run("katz", options);
      expect(l1(columns.katz, reference.katz(graph, options))).toBeLessThanOrEqual(options.tolerance);
      expect(notices).toEqual([]);
    }));

  it("refuses an alpha that is too large, and lowers its default", async () => {
    // The largest eigenvalues are 20 and 19.
    for (const [graph, limit] of [
      [star(401), 0.05],
      [clique(20), 0.053],
    ]) {
      const { run } = await cutInProcess(graph, { machines: 2 });
      for (const alpha of [0.06, 1])
        await expect(run("katz", { alpha })).rejects.toThrow(
          `--alpha ${alpha} is too large to converge on this graph, where it must be below about ${limit}`,
        );
      const { columns, result, notices } = await run("katz");
      expect([result.alpha, notices]).toEqual([limit / 2, [expect.stringContaining(`using --alpha ${limit / 2}`)]]);
      expect(l1(columns.katz, reference.katz(graph, result))).toBeLessThanOrEqual(1e-6);
    }
  });

  it("takes any alpha where there is no cycle, and says when its rounds ran out", async () => {
    const graph = { n: 30, directed: true, edges: times(29, (i) => [i, i + 1]) };
    const { run } = await cutInProcess(graph, { machines: 3 });
    expect(l1((await run("katz", { alpha: 2 })).columns.katz, reference.katz(graph, { alpha: 2 }))).toBeLessThan(1e-6);
    expect((await run("katz", { iterations: 2 })).notices).toEqual([expect.stringContaining("raise --iterations")]);
    expect((await run("eigenvector")).notices).toEqual([expect.stringContaining("has no cycle")]);
  });
});

it("eigenvector keeps its tolerance, also on a bipartite graph", () =>
  onRandomGraphs(
    16,
    async ({ graph, random, run }) => {
      const options = { weighted: random() < 0.4, tolerance: random.pick([1e-3, 1e-6, 1e-9]) };
      const { columns, notices } = await run("eigenvector", options);
      expect(l1(columns.eigenvector, reference.eigenvector(graph, options))).toBeLessThanOrEqual(options.tolerance);
      expect(notices).toEqual([]);
    },
    (graph, random) =>
      graph.shape === "star"
        ? { ...graph, directed: false, edges: graph.edges.map(([a, b]) => [a, b, 2]) }
        : { ...randomGraph(random, "dense"), keep: graph.keep },
  ));

it("truss matches its reference, also from a snapshot", async () => {
  await onRandomGraphs(28, async ({ graph, run }) => {
    const [{ edges, result }, expected] = [await run("truss"), reference.truss(graph)];
    expect(edges).toEqual(expected);
    expect(result.highestTruss).toBe(Math.max(0, ...expected.map(([, , k]) => k)));
  });
  const graph = randomGraph(seeded(5), "skewed", 60);
  const { run } = await cutInProcess(graph, { machines: 3 });
  // The triangles are found again after a snapshot, which takes traffic of its own.
  const answer = async (...given) => (await run(...given)).edges;
  expect(await runAndResume(answer, seeded(1), "truss")).toEqual(reference.truss(graph));
});

describe("similar", () => {
  it("matches its reference to the last bit", () =>
    onRandomGraphs(42, async ({ graph, random, run }) => {
      const options = {
        measure: random.pick(["jaccard", "common", "adamic-adar"]),
        count: random.pick([1, 3, 10, 1000]),
        unlinked: random() < 0.5,
        sources: random() < 0.3 ? [random.int(graph.n), random.int(graph.n)] : undefined,
        maxDegree: random() < 0.3 ? 2 + random.int(10) : undefined,
      };
      expect(rowsOf(await run("similar", options))).toEqual(reference.similar(graph, options));
    }));

  it("gives the same rows in several batches, and from a snapshot", async () => {
    const graph = randomGraph(seeded(2), "dense", 12_000);
    const on = async (machines) => (await cutInProcess(graph, { machines })).run("similar", { count: 2 });
    const [one, three] = [await on(1), await on(3)];
    expect([one.supersteps, three.supersteps > 1]).toEqual([1, true]);
    expect(rowsOf(three).join()).toBe(rowsOf(one).join());
    const small = await cutInProcess(randomGraph(seeded(2), "dense", 30), { machines: 2 });
    const job = program(async (whole) => {
      const output = await whole.run("similar");
      await whole.run("degree");
      return output;
    });
    expect((await runAndResume(small.run, seeded(1), job)).ids.length).toBe(300);
  });

  it("refuses a hub's square at once, and names the ways out", async () => {
    const { run } = await cutInProcess(star(50_001), { machines: 1 });
    await expect(run("similar")).rejects.toThrow(/2.5 billion steps, as a vertex has 50000 neighbours: a lower --max/);
    expect((await run("similar", { maxDegree: 1000 })).ids).toEqual([]);
    expect(rowsOf(await run("similar", { sources: [2], count: 2 }))).toEqual([
      [2, 1, 1],
      [2, 3, 1],
    ]);
  });
});

it("als recommends each rater's best unrated items", () =>
  onRandomGraphs(
    16,
    async ({ graph, random, run }) => {
      const [options, recommend] = [{ rank: 1 + random.int(4), sweeps: 1 }, random.pick([1, 4, 100])];
      const [{ columns, result }, listed] = [await run("als", options), await run("als", { ...options, recommend })];
      expect(rowsOf(listed)).toEqual(reference.recommendations(graph, Object.values(columns), recommend));
      expect(listed.result).toEqual(result);
    },
    ({ n, edges, keep }) => ({ n: 2 * n, keep, directed: true, edges: edges.map(([a, b, w]) => [a, n + b, w]) }),
  ));

it("the steps name a program's mistakes", async () => {
  const { run } = await cutInProcess({ ...clique(4), directed: true }, { machines: 1 });
  const shared = () => 1;
  for (const [step, message] of [
    [(graph) => graph.triangles(), "triangles needs a graph from undirected()"],
    [(graph) => graph.bestMatches({ count: 1, shared }), "needs a graph from undirected()"],
    [(graph) => graph.bestMatches({ count: 0, shared }), "a whole number from 1"],
    [(graph) => graph.bestMatches({ count: 1 }), "needs shared or vectors"],
    [(graph) => graph.bestMatches({ count: 1, shared, unlinkd: true }), 'Did you mean "unlinked"?'],
    [async (graph) => (await graph.undirected()).bestMatches({ count: 1, shared() {} }), "it returned undefined"],
  ])
    await expect(run(program(step))).rejects.toThrow(message);
});

it.each([
  ["louvain", "communities"],
  ["dijkstra", "sssp --source ID"],
  ["connected_components", "wcc"],
  ["clustering", "lcc"],
  ["core-number", "kcore"],
  ["jaccard", "similar --measure jaccard"],
  ["PageRank", "pagerank"],
])("the name %s is refused with the command that does it", (name, command) =>
  expect(locate("algorithm", name)).rejects.toThrow(`Did you mean "run ${command}"?`),
);
