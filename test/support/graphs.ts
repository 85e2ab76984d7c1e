/** Test graphs: `{ n, directed, edges: [[from, to, weight]] }` on the vertices 0 to n − 1. */

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

export function shuffled(n, random) {
  const order = times(n, (v) => v);
  for (let i = n - 1; i > 0; i--) {
    const j = random.int(i + 1);
    [order[i], order[j]] = [order[j], order[i]];
  }
  return order;
}

export const SHAPES = {
  /** With isolated vertices, sinks, loops and duplicates. */
  sparse: (n, random) => times(random.int(2 * n), () => [random.int(n), random.int(n)]),
  dense: (n, random) => times(6 * n, () => [random.int(n), random.int(n)]),
  skewed: (n, random) => times(4 * n, () => [Math.floor(n * random() ** 3), Math.floor(n * random() ** 2)]),
  star: (n, random) => times(n - 1, (i) => (random() < 0.7 ? [0, i + 1] : [i + 1, 0])),
  path(n, random) {
    const order = shuffled(n, random);
    return times(n - 1, (i) => [order[i], order[i + 1]]);
  },
  mesh: (n) => times(n, (v) => v).flatMap((v) => [v + 1, v + 6].filter((u) => u < n).map((u) => [v, u])),
  /** Fewer edges than there are machines. */
  bare: (n, random) => times(random.int(3), () => [random.int(n), random.int(n)]),
};

const WEIGHTS = [(random) => 1 + random.int(4), (random) => (1 + random.int(4000)) / 8, (random) => 0.01 + random()];

export function randomGraph(random, shape = random.pick(Object.keys(SHAPES)), n = 1 + random.int(60)) {
  const weigh = random.pick(WEIGHTS);
  const edges = SHAPES[shape](n, random).map((ends) => [...ends, weigh(random)]);
  return { n, shape, directed: random() < 0.6, edges };
}
