/** Serial versions of the algorithms that use vectors, edge data and subgraphs, written from their definitions. */
import { hash } from "../../src/runtime/hash.js";
import { arcsOf, distances } from "./reference.js";

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const total = (values) => values.reduce((a, b) => a + b, 0);

/** `graph.random` under seed 1. */
export const draw = (key, round = 0) => hash(key, hash(round, 1)) / 2 ** 31;

export function greedyColours(graph) {
  const neighbours = times(graph.n, () => []);
  for (const [from, to] of arcsOf({ edges: graph.edges, directed: false })) if (from !== to) neighbours[from].push(to);
  const colour = times(graph.n, () => -1);
  const order = times(graph.n, (v) => v).sort(
    (a, b) => neighbours[b].length - neighbours[a].length || draw(b) - draw(a),
  );
  for (const v of order) {
    const taken = new Set(neighbours[v].map((u) => colour[u]));
    for (colour[v] = 0; taken.has(colour[v]);) colour[v]++;
  }
  return colour;
}

export function hits(graph, iterations, weighted) {
  const arcs = arcsOf(graph);
  const score = (scores, end) => {
    const sums = times(graph.n, () => 0);
    for (const arc of arcs) sums[arc[end]] += scores[arc[1 - end]] * (weighted ? arc[2] : 1);
    const greatest = Math.max(...sums);
    return sums.map((sum) => (greatest > 0 ? sum / greatest : 1));
  };
  let [hub, authority] = [times(graph.n, () => 1), []];
  for (let round = 0; round < iterations; round++) {
    authority = score(hub, 1);
    hub = score(authority, 0);
  }
  return { hub, authority };
}

const allHops = (graph) => times(graph.n, (v) => distances(graph, v, false));

export function diameter(graph) {
  const rows = allHops(graph).map((row) => row.filter(Number.isFinite));
  const pairs = total(rows.map((row) => row.length - 1));
  return {
    eccentricity: rows.map((row) => Math.max(...row)),
    meanDistance: pairs > 0 ? total(rows.flat()) / pairs : null,
  };
}

export function strongComponents(graph) {
  const hops = allHops(graph);
  return hops.map((row, v) => row.findIndex((there, u) => there < Infinity && hops[u][v] < Infinity));
}

/** Gauss-Jordan elimination, on rows that end in their right-hand side. */
function solve(rows) {
  for (const [i, pivot] of rows.entries()) {
    for (const row of rows) {
      const times = row === pivot ? 0 : row[i] / pivot[i];
      for (let k = 0; k < row.length; k++) row[k] -= times * pivot[k];
    }
  }
  return rows.map((row, i) => row.at(-1) / row[i]);
}

export function als(graph, { rank, sweeps, regularisation }) {
  const arcs = arcsOf(graph);
  const lists = [0, 1].map(() => times(graph.n, () => []));
  for (const arc of arcs) for (const end of [0, 1]) lists[end][arc[end]].push([arc[1 - end], arc[2]]);
  const x = times(graph.n, (v) => times(rank, (i) => (lists[1][v].length > 0 ? draw(v, i) : 0)));
  for (let half = 0; half < 2 * sweeps; half++) {
    for (const [v, rated] of lists[half % 2].entries()) {
      if (rated.length === 0) continue;
      const cell = (i, j) => total(rated.map(([u, rating]) => x[u][i] * (j < rank ? x[u][j] : rating)));
      x[v] = solve(
        times(rank, (i) => times(rank + 1, (j) => cell(i, j) + (i === j ? regularisation * rated.length : 0))),
      );
    }
  }
  const errors = arcs.map(([from, to, rating]) => rating - total(x[from].map((value, i) => value * x[to][i])));
  return { factors: x, rmse: Math.sqrt(total(errors.map((error) => error ** 2)) / Math.max(1, arcs.length)) };
}

/** The marginals of a Potts model, by adding up every assignment. `priors` has a row of chances for each vertex. */
export function marginals(edges, priors, coupling) {
  const states = priors[0].length;
  const sums = priors.map((row) => row.map(() => 0));
  for (let code = 0; code < states ** priors.length; code++) {
    const state = priors.map((_, v) => Math.floor(code / states ** v) % states);
    const energy = total(edges.map(([a, b, weight]) => (state[a] === state[b] ? coupling * weight : 0)));
    const chance = priors.reduce((product, row, v) => product * row[state[v]], Math.exp(energy));
    for (const [v, own] of state.entries()) sums[v][own] += chance;
  }
  return sums.map((row) => row.map((sum) => sum / total(row)));
}

/** The rows `[source, target, weight, tag]` that a graph with the edge attribute `tag` keeps, in order. */
export function taggedEdges({ edges, directed, keep, attributes }) {
  const rows = edges.map(([a, b, weight], i) => [...(directed || a < b ? [a, b] : [b, a]), weight, attributes.tag[i]]);
  rows.sort((x, y) => x[0] - y[0] || x[1] - y[1] || x[2] - y[2] || x[3] - y[3]);
  return rows.filter(([a, b], i) => keep || (a !== b && !(a === rows[i - 1]?.[0] && b === rows[i - 1][1])));
}

export const withTags = (graph, random) => ({ ...graph, attributes: { tag: graph.edges.map(() => random.int(1000)) } });
