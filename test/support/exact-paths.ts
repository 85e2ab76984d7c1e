/** Shortest paths by weight with no rounding at all: lengths are whole multiples of the least double, as BigInts. */
import { arcsOf } from "./reference.js";

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const total = (values) => values.reduce((a, b) => a + b, 0);

function toUnits(weight) {
  const [bits] = new BigUint64Array(Float64Array.of(weight).buffer);
  const [exponent, fraction] = [bits >> 52n, bits % 2n ** 52n];
  return exponent === 0n ? fraction : (2n ** 52n + fraction) << (exponent - 1n);
}

/** NaN, which no answer equals, if a double cannot hold it. */
function toNumber(units) {
  const dropped = Math.max(0, units.toString(2).length - 53);
  return held(Number(units >> BigInt(dropped)) * 2 ** (dropped - 1074));
}

const held = (value) => (value === Infinity ? Number.NaN : value);

/** Maps of each reached vertex's distance and count of shortest paths, by Dijkstra's algorithm. */
function search(arcs, source) {
  const [length, paths] = [new Map([[source, 0n]]), new Map([[source, 1]])];
  for (const left = new Set([source]); left.size > 0;) {
    const v = [...left].reduce((a, b) => (length.get(b) < length.get(a) ? b : a));
    left.delete(v);
    for (const [, to, weight] of arcs.filter(([from]) => from === v)) {
      const offer = length.get(v) + weight;
      if (offer === length.get(to)) paths.set(to, paths.get(to) + paths.get(v));
      if (offer >= length.get(to)) continue;
      length.set(to, offer);
      paths.set(to, paths.get(v));
      left.add(to);
    }
  }
  return { length, paths };
}

export function exactPaths(graph) {
  const arcs = arcsOf(graph).map(([from, to, weight]) => [from, to, toUnits(weight)]);
  const from = times(graph.n, (source) => search(arcs, source));
  const through = (worth) =>
    times(graph.n, (v) => {
      let sum = 0;
      for (const [s, { length, paths }] of from.entries()) {
        if (s === v || !length.has(v)) continue;
        for (const [t, rest] of from[v].length) {
          if (t !== v && length.get(v) + rest === length.get(t))
            sum += paths.get(v) * from[v].paths.get(t) * worth(paths.get(t));
        }
      }
      return graph.directed ? sum : sum / 2;
    });
  const reached = from.map(({ length }) => [...length.values()].filter((units) => units > 0n));
  return {
    fromFirst: times(graph.n, (v) => (from[0].length.has(v) ? toNumber(from[0].length.get(v)) : Infinity)),
    betweenness: through((paths) => 1 / paths),
    stress: through(() => 1),
    closeness: reached.map((all) => (all.length > 0 ? held(1 / toNumber(all.reduce((a, b) => a + b))) : 0)),
    harmonic: reached.map((all) => held(total(all.map((units) => 1 / toNumber(units))))),
  };
}
