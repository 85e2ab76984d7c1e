/** What the random graphs of reference.test.ts cannot show of als, bp, colour, diameter and scc. */
import { expect, it } from "vitest";
import { expectClose } from "../support/checks.js";
import { randomGraph } from "../support/graphs.js";
import { cutInProcess } from "../support/in-process.js";
import { seeded } from "../support/random.js";
import * as toolkit from "../support/toolkit-reference.js";
import { onRandomGraphs } from "../support/trials.js";

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

it("als matches its serial reference, in one superstep a half-sweep", async () => {
  const twoMode = ({ n, edges, keep }) => ({
    n: 2 * n,
    keep,
    directed: true,
    edges: edges.map(([a, b, weight]) => [a, n + b, weight % 5]),
  });
  const check = async ({ graph, random, run }) => {
    const options = { rank: 2 + random.int(3), sweeps: 1 + random.int(3), regularisation: random.pick([0.01, 0.5]) };
    const [{ columns, result, supersteps }, { factors, rmse }] = [
      await run("als", options),
      toolkit.als(graph, options),
    ];
    for (let i = 0; i < options.rank; i++)
      expectClose(
        columns[`factor.${i}`],
        factors.map((x) => x[i]),
        1e-7,
        1e-9,
      );
    expectClose([result.rmse], [rmse], 1e-7);
    expect(supersteps).toBe(2 * options.sweeps);
  };
  await onRandomGraphs(16, check, twoMode);
});

it.each([
  [true, /1 of the vertices both rate and are rated: give --two-mode/],
  [false, /give --directed/],
])("als refuses a path, directed: %s", async (directed, message) => {
  const { run } = await cutInProcess({ n: 3, directed, edges: times(2, (v) => [v, v + 1]) }, { machines: 2 });
  await expect(run("als")).rejects.toThrow(message);
});

it("colour goes on past its first windows of colours", async () => {
  const random = seeded(1);
  const edges = times(70, (a) => times(a, (b) => [a, b]))
    .flat()
    .filter(() => random() < 0.995);
  const graph = { n: 70, directed: false, edges };
  const { columns, result } = await (await cutInProcess(graph, { machines: 3 })).run("colour");
  expect(columns.colour).toEqual(toolkit.greedyColours(graph));
  expect(result.colours).toBeGreaterThan(48);
});

it("diameter --approximate is near the truth, never above it, and the same on every cut", async () => {
  const graph = { ...randomGraph(seeded(2), "skewed", 600), directed: true };
  const runs = [];
  for (const [machines, protocol] of [
    [1, "compact"],
    [2, "powergraph"],
    [3, "ligraph"],
    [4, "compact"],
  ]) {
    const { run } = await cutInProcess(graph, { machines });
    if (machines === 1) runs.push(await run("diameter"));
    runs.push(await run("diameter", { approximate: true, registers: 128 }, { protocol }));
  }
  const [exact, estimate, ...others] = runs;
  for (const other of others) expect(other.columns).toEqual(estimate.columns);
  expect(estimate.columns.eccentricity.filter((hops, v) => hops > exact.columns.eccentricity[v])).toEqual([]);
  expect(exact.result.diameter - estimate.result.diameter).toBeLessThanOrEqual(2);
  expectClose([estimate.result.meanDistance], [exact.result.meanDistance], 0.05);
});

it("bp is exact on trees", async () => {
  const tree = (_, random) => {
    const n = 2 + random.int(6);
    const edges = times(n - 1, (i) => [i + 1, random.int(i + 1), 0.5 + random()]);
    return { n, directed: random() < 0.5, edges };
  };
  const check = async ({ graph, random, run }) => {
    const states = 2 + random.int(2);
    const priors = times(graph.n, (v) => times(states, (s) => (v === 1 ? +(s === 0) : v === 2 ? 1 : random())));
    const names = times(states, (s) => `p${s}`);
    const attributes = Object.fromEntries(
      names.map((name, s) => [name, priors.map((row, v) => (v === 2 ? Number.NaN : row[s]))]),
    );
    const options = { priors: String(names), coupling: random.pick([-20, -1, 0.7, 3]), weighted: true };
    const { columns, result } = await run("bp", options, { attributes });
    const exact = toolkit.marginals(graph.edges, priors, options.coupling);
    for (let s = 0; s < states; s++)
      expectClose(
        columns[`belief.${s}`],
        exact.map((row) => row[s]),
      );
    expect(result.converged).toBe(true);
  };
  await onRandomGraphs(16, check, tree);
});

it("bp takes one attribute as the chance of state 1, and says when it has not settled", async () => {
  const { run } = await cutInProcess({ n: 3, directed: false, edges: times(2, (v) => [v, v + 1]) }, { machines: 2 });
  const { columns, notices } = await run("bp", { iterations: 1 }, { attributes: { prior: [1, 0.5, 0.5] } });
  expectClose(columns["belief.1"], [1, Math.E / (1 + Math.E), 0.5]);
  expect(notices).toEqual([expect.stringContaining("raise --iterations")]);
  await expect(run("bp", {}, { attributes: { prior: [2, 0, 0] } })).rejects.toThrow("a chance is from 0 to 1");
});

it.each(["compact", "powergraph"])(
  "scc does not take quadratic work on a chain of triangles, under %s",
  async (protocol) => {
    const work = async (links) => {
      const edges = times(3 * links, (v) => [v, v % 3 < 2 ? v + 1 : v - 2]).concat(
        times(links - 1, (i) => [3 * i, 3 * i + 3]),
      );
      const { run } = await cutInProcess({ n: 3 * links, directed: true, edges }, { machines: 2 });
      const { columns, supersteps } = await run("scc", {}, { protocol });
      expect(columns.component).toEqual(times(3 * links, (v) => v - (v % 3)));
      // A superstep is at most a few passes over the edges.
      return supersteps * edges.length;
    };
    // Quadratic work would grow 256 times.
    expect((await work(1600)) / (await work(100))).toBeLessThan(64);
  },
);

it("als gives play counts the same factors on any cut, and says when it cannot", async () => {
  const random = seeded(3);
  const edges = times(40, (i) => [i % 8, 8 + random.int(9), random.pick([3, 40, 700, 9000, 300000])]);
  const run = async (machines, options, scale = 1) => {
    const graph = { n: 17, directed: true, edges: edges.map(([a, b, count]) => [a, b, scale * count]) };
    return (await cutInProcess(graph, { machines })).run("als", options);
  };
  expect((await run(3)).columns).toEqual((await run(1)).columns);
  const mild = { rank: 2, sweeps: 2, regularisation: 100 };
  const { factors } = toolkit.als({ n: 17, directed: true, edges }, mild);
  expectClose(
    (await run(3, mild)).columns["factor.1"],
    factors.map((x) => x[1]),
    1e-7,
  );
  expect((await run(2, { rank: 1 }, 1e40)).notices).toEqual([expect.stringContaining("leave the factors to rounding")]);
});

it("expectClose tells Infinity and NaN from all else", () => {
  expectClose([Infinity, NaN, 1], [Infinity, NaN, 1 + 1e-12]);
  for (const [actual, expected] of [
    [[5], [Infinity]],
    [[-Infinity], [Infinity]],
    [
      [NaN, 7],
      [NaN, 1],
    ],
    [[null], [0]],
  ])
    expect(() => expectClose(actual, expected)).toThrow();
});
