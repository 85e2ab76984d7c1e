/**
 * Personal PageRank outwards from its vertices, by the pushes of Andersen, Chung and Lang. A vertex keeps 1 − d of the
 * **residual** that has reached it, and passes the rest on. The ranks are what was kept plus what is left, and they are
 * out by at most twice the total that is left.
 */
import type { Explorer, GlobalIndex, Rows } from "../../src/program/index.js";

/** The pushes give up after this many edges, or this many for each of the graph's: about what `run` would take. */
const MOST_WORK = { least: 1 << 24, anEdge: 8 };
/** Weights beyond these are left to `run`, which knows when a double cannot carry them. */
const SAFE_WEIGHTS = { least: 1e-100, greatest: 1e100 };
/** Between two looks for a cancellation. */
const WORK_A_TURN = 1 << 18;

interface Visited {
  vertex: GlobalIndex;
  kept: number;
  residual: number;
  /** Its out-edges, once they have been fetched. */
  out?: { neighbours: Visited[]; weights: number[]; total: number };
}

const residualOf = (all: Visited[]): number => all.reduce((sum, { residual }) => sum + residual, 0);

/** Pushes from each vertex that has at least `least`, and returns the work. A sink's share goes back to the `jumps`. */
function sweep(inside: Visited[], jumps: Visited[], damping: number, least: number): number {
  let [work, returning] = [inside.length + jumps.length, 0];
  for (const visited of inside) {
    const { residual, out } = visited;
    if (residual < least || !out) continue;
    visited.kept += (1 - damping) * residual;
    visited.residual = 0;
    const { neighbours, weights, total } = out;
    if (total === 0) returning += damping * residual;
    else for (let i = 0; i < weights.length; i++) neighbours[i].residual += ((damping * residual) / total) * weights[i];
    work += weights.length;
  }
  for (const visited of jumps) visited.residual += returning / jumps.length;
  return work;
}

export async function localRanks(
  graph: Explorer,
  personalize: GlobalIndex[],
  damping: number,
  tolerance: number,
): Promise<Rows | undefined> {
  if (graph.weights.least < 0 || graph.weights.greatest > SAFE_WEIGHTS.greatest) return undefined;
  const all = new Map<GlobalIndex, Visited>();
  const inside: Visited[] = [];
  let outside: Visited[] = [];
  const visit = (vertex: GlobalIndex): Visited => {
    if (!all.has(vertex)) all.set(vertex, outside[outside.push({ vertex, kept: 0, residual: 0, out: undefined }) - 1]);
    return all.get(vertex) as Visited;
  };
  const jumps = [...new Set(personalize)].map(visit);
  for (const visited of jumps) visited.residual = 1 / jumps.length;

  // A fifth of the tolerance is left for rounding.
  const allowed = 0.4 * tolerance;
  let workLeft = Math.max(MOST_WORK.least, MOST_WORK.anEdge * graph.edges);
  for (let nextTurn = workLeft; workLeft > 0;) {
    const [within, beyond] = [residualOf(inside), residualOf(outside)];
    if (within + beyond <= allowed) {
      const rows = [...all.values()].filter(({ kept, residual }) => kept + residual > 0);
      return {
        columns: { rank: Float64Array },
        fill: (add) => rows.map((at) => add(at.vertex, at.kept + at.residual)),
      };
    }
    // A sweep is cheap beside a question to the machines, so edges are fetched only once most of what is left needs them.
    const due = within > beyond ? [] : outside.filter(({ residual }) => residual >= allowed / (4 * outside.length));
    if (due.length > 0 || workLeft < nextTurn) {
      for (const visited of due) visited.out = { neighbours: [], weights: [], total: 0 };
      outside = outside.filter(({ out }) => !out);
      const vertices = due.map(({ vertex }) => vertex);
      await graph.edgesAt(vertices, "out", (vertex, neighbour, weight) => {
        const out = all.get(vertex)?.out as NonNullable<Visited["out"]>;
        out.neighbours.push(visit(neighbour));
        out.weights.push(weight);
        out.total += weight;
      });
      if (due.some(({ out }) => out && out.total > 0 && out.total < SAFE_WEIGHTS.least)) return undefined;
      for (const visited of due) inside.push(visited);
      nextTurn = workLeft - WORK_A_TURN;
    }
    workLeft -= outside.length + sweep(inside, jumps, damping, within / (4 * inside.length));
  }
  return undefined;
}
