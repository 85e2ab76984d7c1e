/** Slow, plain, serial versions of every algorithm, written from their definitions. */

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const total = (values) => values.reduce((a, b) => a + b, 0);

/** The arcs that the engine sees: without loops and duplicates unless they are kept, and both ways if undirected. */
export function arcsOf({ edges, directed, keep }) {
  const kept = new Map();
  for (const [i, [from, to, weight = 1]] of edges.entries()) {
    const key = keep ? i : directed || from < to ? `${from} ${to}` : `${to} ${from}`;
    if ((keep || from !== to) && !(kept.get(key)?.[2] <= weight)) kept.set(key, [from, to, weight]);
  }
  return [...kept.values()].flatMap(([a, b, w]) =>
    directed || a === b
      ? [[a, b, w]]
      : [
          [a, b, w],
          [b, a, w],
        ],
  );
}

function listsOf(graph, end, weighted = false) {
  const lists = times(graph.n, () => []);
  for (const arc of arcsOf(graph)) lists[arc[end]].push([arc[1 - end], weighted ? arc[2] : 1]);
  return lists;
}

function neighbourSets(graph) {
  const sets = times(graph.n, () => new Set());
  for (const [from, to] of arcsOf(graph)) {
    if (from === to) continue;
    sets[from].add(to);
    sets[to].add(from);
  }
  return sets;
}

export function pagerank(graph, { damping = 0.85, iterations = 400, weighted = false, personalize } = {}) {
  const out = listsOf(graph, 0, weighted);
  const targets = new Set(personalize ?? times(graph.n, (v) => v));
  let rank = times(graph.n, () => 1 / graph.n);
  for (let round = 0; round < iterations; round++) {
    const sinks = total(rank.filter((_, v) => out[v].length === 0));
    const next = times(graph.n, (v) => (targets.has(v) ? (1 - damping + damping * sinks) / targets.size : 0));
    for (const [v, edges] of out.entries()) {
      const all = total(edges.map(([, weight]) => weight));
      for (const [to, weight] of edges) next[to] += (damping * rank[v] * weight) / all;
    }
    rank = next;
  }
  return rank;
}

/** Dijkstra's algorithm without a heap, with the count of shortest paths to each vertex. */
function shortestPaths(out, source) {
  const distance = out.map((_, v) => (v === source ? 0 : Infinity));
  const paths = out.map((_, v) => (v === source ? 1 : 0));
  for (const left = new Set(out.keys()); left.size > 0;) {
    const v = [...left].reduce((a, b) => (distance[b] < distance[a] ? b : a));
    left.delete(v);
    for (const [to, weight] of out[v]) {
      if (distance[v] + weight < distance[to]) [distance[to], paths[to]] = [distance[v] + weight, 0];
      if (distance[v] + weight === distance[to]) paths[to] += paths[v];
    }
  }
  return { distance, paths };
}

export const distances = (graph, source, weighted) => shortestPaths(listsOf(graph, 0, weighted), source).distance;

export function components(graph, together = () => true) {
  const sets = neighbourSets(graph);
  const least = times(graph.n, () => -1);
  for (let first = 0; first < graph.n; first++) {
    for (const stack = [first]; stack.length > 0;) {
      const v = stack.pop();
      if (least[v] >= 0) continue;
      least[v] = first;
      stack.push(...[...sets[v]].filter((u) => together(v, u)));
    }
  }
  return least;
}

export function triangles(graph) {
  const sets = neighbourSets(graph);
  return sets.map((set) => total([...set].map((u) => [...sets[u]].filter((w) => set.has(w)).length)) / 2);
}

export function lcc(graph) {
  const pairs = [...new Set(arcsOf(graph).map(([a, b]) => `${a} ${b}`))].map((pair) => pair.split(" ").map(Number));
  return neighbourSets(graph).map((set) => {
    const arcs = pairs.filter(([a, b]) => a !== b && set.has(a) && set.has(b)).length;
    return set.size < 2 ? 0 : arcs / (set.size * (set.size - 1));
  });
}

export function cdlp(graph, iterations) {
  const [out, inward] = [listsOf(graph, 0), listsOf(graph, 1)];
  let label = times(graph.n, (v) => v);
  for (let round = 0; round < iterations; round++) {
    label = label.map((own, v) => {
      const seen = [...out[v], ...inward[v]].filter(([u]) => u !== v).map(([u]) => label[u]);
      const count = (value) => seen.filter((other) => other === value).length;
      return seen.toSorted((a, b) => count(b) - count(a) || a - b)[0] ?? own;
    });
  }
  return label;
}

export function cores(graph) {
  const sets = neighbourSets(graph);
  const core = [];
  for (let k = 0, left = new Set(sets.keys()); left.size > 0;) {
    const v = [...left].reduce((a, b) => (sets[b].size < sets[a].size ? b : a));
    k = Math.max(k, sets[v].size);
    core[v] = k;
    left.delete(v);
    for (const u of sets[v]) sets[u].delete(v);
  }
  return core;
}

export function degrees(graph) {
  const [out, inward] = [0, 1].map((end) => listsOf(graph, end).map((list) => list.length));
  const centred = (values) => values.map((value) => value - total(values) / values.length);
  const [x, y] = [
    centred(arcsOf(graph).map(([from]) => out[from])),
    centred(arcsOf(graph).map(([, to]) => inward[to])),
  ];
  const dot = (a, b) => total(a.map((value, i) => value * b[i]));
  const spread = Math.sqrt(dot(x, x) * dot(y, y));
  return { in: inward, out, assortativity: spread > 0 ? dot(x, y) / spread : null };
}

/** From all pairs' distances and path counts, with no accumulation. Weights must add up exactly. */
export function centralities(graph, weighted) {
  const out = listsOf(graph, 0, weighted);
  const from = out.map((_, source) => shortestPaths(out, source));
  const through = (worth) =>
    times(graph.n, (v) => {
      let sum = 0;
      for (let s = 0; s < graph.n; s++) {
        for (let t = 0; t < graph.n; t++) {
          const length = from[s].distance[v] + from[v].distance[t];
          if (s === v || t === v || length === Infinity || Math.abs(length - from[s].distance[t]) > 1e-11) continue;
          sum += from[s].paths[v] * from[v].paths[t] * worth(from[s].paths[t]);
        }
      }
      return graph.directed ? sum : sum / 2;
    });
  const reached = from.map(({ distance }) => distance.filter((d) => d > 0 && d < Infinity));
  return {
    betweenness: through((paths) => 1 / paths),
    stress: through(() => 1),
    closeness: reached.map((ds) => (ds.length > 0 ? 1 / total(ds) : 0)),
    harmonic: reached.map((ds) => total(ds.map((d) => 1 / d))),
  };
}

export function modularity(graph, community, weighted) {
  const arcs = arcsOf(graph).filter(([from, to]) => from !== to);
  const both = graph.directed
    ? arcs.flatMap(([a, b, w]) => [
        [a, b, w],
        [b, a, w],
      ])
    : arcs;
  const edges = weighted ? both : neighbourSets(graph).flatMap((set, v) => [...set].map((u) => [v, u, 1]));
  const all = total(edges.map(([, , weight]) => weight));
  const volume = new Map();
  for (const [from, , weight] of edges) volume.set(community[from], (volume.get(community[from]) ?? 0) + weight);
  const inside = total(edges.filter(([from, to]) => community[from] === community[to]).map(([, , weight]) => weight));
  return all === 0 ? 0 : inside / all - total([...volume.values()].map((weight) => (weight / all) ** 2));
}

/** Equation 1 of the unified model as it is printed, over the whole history. Returns B at every step. */
export function influence(graph, { model, seeds, steps, p, alpha, beta }) {
  const inward = listsOf(graph, 1).map((list) => list.map(([v]) => v));
  const product = (values) => values.reduce((a, b) => a * b, 1);
  const B = [times(graph.n, (v) => (seeds.includes(v) ? 1 : 0))];
  const r = times(graph.n, () => []);
  const pairwise = model === "ccm" ? p : 0;
  for (let t = 1; t <= steps; t++) {
    const [last, before] = [B[t - 1], B[t - 2]];
    const everyone = total(last);
    B[t] = inward.map((from, u) => {
      const z = alpha * total(from.map((v) => last[v])) + beta;
      const now = {
        icm: 1 - product(from.map((v) => 1 - p * (last[v] - (before?.[v] ?? 0)))),
        lfm: Math.exp(z) / (1 + Math.exp(z)),
        ccm: Math.min(1, Math.exp(alpha * everyone - beta)),
      }[model];
      const kept =
        (1 - last[u]) * product(from.map((v) => 1 - pairwise * last[v])) +
        product(from.map((v) => pairwise * (1 - last[v]))) * (product(r[u].map((x) => 1 - x)) - 1 + last[u]);
      r[u].push(now);
      return last[u] === 1 ? 1 : Math.min(1, Math.max(0, 1 - kept * (1 - now)));
    });
  }
  return B;
}
