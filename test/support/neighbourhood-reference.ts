/** Slow, plain, serial versions of katz, eigenvector, truss, similar and the recommendations of als. */
import { arcsOf } from "./reference.js";

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

function ofLengthOne(values) {
  const length = Math.hypot(...values);
  return values.map((value) => value / length);
}

export function neighbourSets(graph) {
  const sets = times(graph.n, () => new Set());
  for (const [from, to] of arcsOf(graph).filter(([a, b]) => a !== b)) {
    sets[from].add(to);
    sets[to].add(from);
  }
  return sets;
}

/** For each vertex, the sum of `values` over its in-edges. */
export function product(arcs, values, weighted) {
  const sums = values.map(() => 0);
  for (const [from, to, weight] of arcs) sums[to] += values[from] * (weighted ? weight : 1);
  return sums;
}

export function katz(graph, { alpha, weighted }) {
  const arcs = arcsOf(graph);
  let scores = times(graph.n, () => 1);
  for (let round = 0; round < 400; round++) scores = product(arcs, scores, weighted).map((sum) => 1 + alpha * sum);
  return ofLengthOne(scores);
}

export function eigenvector(graph, { weighted }) {
  const arcs = arcsOf(graph);
  let scores = times(graph.n, () => 1);
  for (let round = 0, moved = true; moved && round < 5000; round++) {
    const before = scores;
    scores = ofLengthOne(product(arcs, scores, weighted).map((sum, v) => sum + before[v]));
    moved = scores.some((score, v) => Math.abs(score - before[v]) > 1e-15);
  }
  return scores;
}

/** Rows of the lesser end, the greater end and the truss number. */
export function truss(graph) {
  const sets = neighbourSets(graph);
  const rows = sets.flatMap((set, a) => [...set].filter((b) => a < b).map((b) => [a, b, 2]));
  for (let k = 3, left = rows; left.length > 0; k++) {
    for (let before = Infinity; left.length < before;) {
      before = left.length;
      left = left.filter(([a, b]) => {
        if ([...sets[a]].filter((c) => sets[b].has(c)).length >= k - 2) return true;
        sets[a].delete(b);
        return !sets[b].delete(a);
      });
    }
    for (const row of left) row[2] = k;
  }
  return rows.sort((x, y) => x[0] - y[0] || x[1] - y[1]);
}

/** Rows of vertex, other and score. `scoreOf` gives nothing for a pair that is no match. */
export function best(n, count, scoreOf) {
  return times(n, (v) =>
    times(n, (other) => [v, other, other === v ? undefined : scoreOf(v, other)])
      .filter(([, , score]) => score !== undefined)
      .sort((x, y) => y[2] - x[2] || x[1] - y[1])
      .slice(0, count),
  ).flat();
}

export function similar(graph, { measure, count, sources, unlinked, maxDegree = Infinity }) {
  const sets = neighbourSets(graph);
  return best(graph.n, count, (v, other) => {
    const shared = [...sets[v]].filter((w) => sets[other].has(w) && sets[w].size <= maxDegree).sort((a, b) => a - b);
    if (shared.length === 0 || (sources && !sources.includes(v)) || (unlinked && sets[v].has(other))) return undefined;
    if (measure === "adamic-adar") return shared.reduce((sum, w) => sum + 1 / Math.log(sets[w].size), 0);
    return shared.length / (measure === "common" ? 1 : sets[v].size + sets[other].size - shared.length);
  });
}

/** `factors` has an array for each lane. */
export function recommendations(graph, factors, count) {
  const sets = neighbourSets(graph);
  const [raters, items] = [0, 1].map((end) => new Set(graph.edges.map((edge) => edge[end])));
  return best(graph.n, count, (v, item) =>
    raters.has(v) && items.has(item) && !sets[v].has(item)
      ? factors.reduce((sum, lane) => sum + lane[v] * lane[item], 0)
      : undefined,
  );
}
