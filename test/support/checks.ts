/** For each algorithm: options to try on a test graph, and a check of its answer against the serial reference. */
import { expect } from "vitest";
import * as reference from "./reference.js";
import * as structure from "./structure-reference.js";
import * as toolkit from "./toolkit-reference.js";

const total = (values) => values.reduce((a, b) => a + b, 0);

export function l1(a, b) {
  expect(a.length).toBe(b.length);
  return total([...a].map((value, i) => Math.abs(value - b[i])));
}

/** Infinity and NaN are close only to themselves. */
export function expectClose(actual, expected, relative = 1e-9, absolute = 1e-13) {
  expect(actual.length).toBe(expected.length);
  for (const [i, value] of expected.entries()) {
    const near = Number.isFinite(value) && Math.abs(actual[i] - value) <= relative * Math.abs(value) + absolute;
    if (!(near && typeof actual[i] === "number")) expect(actual[i], `vertex ${i}`).toBe(value);
  }
}

function expectTree(graph, source, { depth, parent }) {
  const arcs = new Set(reference.arcsOf(graph).map(([from, to]) => `${from} ${to}`));
  const fits = (v) =>
    v === source
      ? parent[v] === v
      : depth[v] === Infinity
        ? parent[v] === -1
        : arcs.has(`${parent[v]} ${v}`) && depth[parent[v]] === depth[v] - 1;
  expect([...depth.keys()].filter((v) => !fits(v))).toEqual([]);
}

function pagerankOptions({ n }, random) {
  const personalize = random() < 0.3 ? [random.int(n), random.int(n)] : undefined;
  return { damping: random.pick([0.85, 0.85, 0.5, 0.9]), weighted: random() < 0.3, personalize };
}

function centrality(...names) {
  return (graph, random) => {
    const weighted = random() < 0.5;
    const check = ({ columns }) => {
      const expected = reference.centralities(graph, weighted);
      for (const name of names) expectClose(columns[name], expected[name]);
    };
    return [names[0], { weighted }, check];
  };
}

/** Each returns `[algorithm, options, check]`. */
export const CASES = {
  "pagerank in rounds"(graph, random) {
    const options = { ...pagerankOptions(graph, random), iterations: random.int(12) };
    return ["pagerank", options, ({ columns }) => expectClose(columns.rank, reference.pagerank(graph, options))];
  },
  pagerank(graph, random) {
    const options = { ...pagerankOptions(graph, random), tolerance: random.pick([1e-1, 1e-2, 1e-4, 1e-6, 1e-11]) };
    const check = ({ columns }) => {
      expect(l1(columns.rank, reference.pagerank(graph, options))).toBeLessThanOrEqual(options.tolerance);
      expect(total([...columns.rank])).toBeCloseTo(1, 12);
    };
    return ["pagerank", options, check];
  },
  sssp(graph, random) {
    const options = { source: random.int(graph.n), delta: random.pick([undefined, undefined, 1e-9, 0.5, 1e9]) };
    return [
      "sssp",
      options,
      ({ columns }) => expect([...columns.distance]).toEqual(reference.distances(graph, options.source, true)),
    ];
  },
  bfs(graph, random) {
    const source = random.int(graph.n);
    const check = ({ columns }) => {
      expect([...columns.depth]).toEqual(reference.distances(graph, source, false));
      expectTree(graph, source, columns);
    };
    return ["bfs", { source, topDown: random() < 0.2 }, check];
  },
  wcc(graph) {
    const check = ({ columns, result }) => {
      expect([...columns.component]).toEqual(reference.components(graph));
      expect(result.components).toBe(new Set(columns.component).size);
    };
    return ["wcc", {}, check];
  },
  triangles(graph) {
    const check = ({ columns, result }) => {
      expect([...columns.triangles]).toEqual(reference.triangles(graph));
      expect(3 * result.triangles).toBe(total([...columns.triangles]));
    };
    return ["triangles", {}, check];
  },
  stconn(graph, random) {
    const [source, target] = [random.int(graph.n), random.int(graph.n)];
    const hops = reference.distances(graph, source, false)[target];
    return [
      "stconn",
      { source, target },
      ({ result }) => expect(result.distance).toBe(hops === Infinity ? null : hops),
    ];
  },
  lcc: (graph) => ["lcc", {}, ({ columns }) => expectClose(columns.lcc, reference.lcc(graph))],
  cdlp(graph, random) {
    const iterations = random.int(5);
    return [
      "cdlp",
      { iterations },
      ({ columns }) => expect([...columns.label]).toEqual(reference.cdlp(graph, iterations)),
    ];
  },
  kcore: (graph) => ["kcore", {}, ({ columns }) => expect([...columns.core]).toEqual(reference.cores(graph))],
  degree(graph) {
    const check = ({ columns, result }) => {
      const expected = reference.degrees(graph);
      expect([[...columns.in], [...columns.out]]).toEqual([expected.in, expected.out]);
      expectClose([result.assortativity], [expected.assortativity], 1e-9, 1e-12);
    };
    return ["degree", {}, check];
  },
  betweenness: centrality("betweenness"),
  stress: centrality("stress"),
  closeness: centrality("closeness", "harmonic"),
  communities(graph, random) {
    const weighted = random() < 0.5;
    const check = ({ columns: { community }, result }) => {
      // Each is connected and named by its least vertex exactly when splitting them changes nothing.
      expect([...community]).toEqual(reference.components(graph, (a, b) => community[a] === community[b]));
      expect(result.modularity).toBeCloseTo(reference.modularity(graph, community, weighted), 10);
      expect(result.modularity).toBeGreaterThan(-1e-12);
      expect(result.communities).toBe(new Set(community).size);
    };
    return ["communities", { weighted, passes: 1 + random.int(2), method: random.pick(["louvain", "leiden"]) }, check];
  },
  scc(graph) {
    const check = ({ columns, result }) => {
      expect([...columns.component]).toEqual(toolkit.strongComponents(graph));
      expect(result.components).toBe(new Set(columns.component).size);
    };
    return ["scc", {}, check];
  },
  colour(graph) {
    const check = ({ columns, result }) => {
      expect([...columns.colour]).toEqual(toolkit.greedyColours(graph));
      expect(result.colours).toBe(new Set(columns.colour).size);
    };
    return ["colour", {}, check];
  },
  hits(graph, random) {
    const options = { iterations: 1 + random.int(3), tolerance: 0, weighted: random() < 0.5 };
    const check = ({ columns }) => {
      const expected = toolkit.hits(graph, options.iterations, options.weighted);
      for (const name of ["hub", "authority"]) expectClose(columns[name], expected[name]);
    };
    return ["hits", options, check];
  },
  diameter(graph) {
    const check = ({ columns, result }) => {
      const { eccentricity, meanDistance } = toolkit.diameter(graph);
      expect([...columns.eccentricity]).toEqual(eccentricity);
      expect(result).toEqual({ diameter: Math.max(...eccentricity), meanDistance });
    };
    return ["diameter", {}, check];
  },
  influence(graph, random) {
    const model = random.pick(["icm", "lfm", "ccm"]);
    const seeds = [random.int(graph.n), random.int(graph.n)];
    const options = {
      model,
      seeds,
      steps: random.int(6),
      p: random.pick([0.2, 1]),
      alpha: 0.3,
      beta: model === "lfm" ? -2 : 3,
    };
    const check = ({ columns, result }) => {
      const history = reference.influence(graph, options);
      expectClose(columns.probability, history.at(-1));
      expectClose(result.spread, history.map(total));
    };
    return ["influence", options, check];
  },
};

/** As `CASES`, for the algorithms whose rows of edges have tests of their own. */
export const RESULT_CASES = {
  "edge-betweenness"(graph) {
    const greatest = Math.max(...structure.edgeBetweenness(graph, false).map((row) => row[2]));
    return ["edge-betweenness", {}, ({ result }) => expectClose([result.greatest], [greatest])];
  },
  biconnected(graph) {
    const { articulation } = structure.blocks(graph);
    return ["biconnected", {}, ({ columns }) => expect([...columns.articulation]).toEqual(articulation)];
  },
  msf(graph) {
    const weight = structure.spanningForest(graph).reduce((sum, edge) => sum + edge[2], 0);
    return ["msf", {}, ({ result }) => expectClose([result.weight], [weight])];
  },
};
