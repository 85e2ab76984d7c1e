/**
 * Lowers upper bounds on core numbers until they are exact. A bound of k holds while k neighbours have at least k: that
 * is its support. One that has lost its support falls to the highest that has it (Montresor, De Pellegrini and Miorandi).
 *
 * A vertex with all its edges here falls at once. For a shared one, each mirror answers a new bound with its count of
 * neighbours at a few rungs from there down, and after that only with the support that it loses. All that travels is a
 * difference, since those are small: a fall, a change of support, and what each rung adds to the one above.
 */
import { add, type ShardView } from "../../../src/program/index.js";

/** The rungs, as shares of the bound. Close ones serve the many small falls, and the last lets a hub halve in a round. */
const SHARES = [1, 0.95, 0.8, 0.5];
const RUNGS = SHARES.length;
const rungOf = (bound: number, rung: number): number => Math.min(bound - rung, Math.floor(bound * SHARES[rung]));

/** What a replica is listed for. A master that has fallen cannot fall again until its mirrors have answered. */
const [DOUBTED, FALLEN, LOST_SUPPORT, NEW_BOUND] = [1, 2, 3, 4];

/** Returns whether the bounds are exact. If not, they are still bounds. */
export async function lowerBounds(shard: ShardView, bound: Int32Array, mostRounds: number): Promise<boolean> {
  const { masters, replicas, shared } = shard;
  const { offsets, neighbours } = shard.out;
  /** Each replica's support on this machine. A mirror's is as its master last heard. */
  const support = new Int32Array(replicas);
  const [state, drop] = [new Uint8Array(replicas), new Int32Array(replicas)];
  /** At a master, what its mirrors have counted at each rung. At a mirror, what it has yet to add to that. */
  const counts = new Int32Array(replicas * RUNGS);
  await shard.toMirrors(bound);
  const atBound = new Int32Array(1 + bound.reduce((a, b) => Math.max(a, b), 0));
  const [doubted, doubtedShared, fallen, reporting]: number[][] = [[], [], [], []];

  /** Leaves in `atBound` how many neighbours have each bound up to that of `v`. Any higher counts as that. */
  function countNeighbours(v: number): void {
    const own = bound[v];
    atBound.fill(0, 0, own + 1);
    for (let arc = offsets[v]; arc < offsets[v + 1]; arc++) atBound[Math.min(own, bound[neighbours[arc]])]++;
  }

  function list(v: number, as: number): void {
    if (state[v] === 0) (v >= masters ? reporting : shared[v] ? doubtedShared : doubted).push(v);
    state[v] = Math.max(state[v], as);
  }

  function fall(v: number, to: number): void {
    const from = bound[v];
    bound[v] = to;
    for (let arc = offsets[v]; arc < offsets[v + 1]; arc++) {
      const u = neighbours[arc];
      if (bound[u] > from || bound[u] <= to) continue;
      if (u >= masters) {
        counts[u * RUNGS]--;
        list(u, LOST_SUPPORT);
      } else if (--support[u] + counts[u * RUNGS] < bound[u]) list(u, DOUBTED);
    }
  }

  /** No fewer than the neighbours of `v` on other machines that have at least `k`. */
  function elsewhere(v: number, k: number): number {
    if (!shared[v]) return 0;
    if (k <= 1) return Infinity;
    for (let rung = 0; rung < RUNGS; rung++) if (k >= rungOf(bound[v], rung)) return counts[v * RUNGS + rung];
    return Infinity;
  }

  function review(v: number): void {
    state[v] = 0;
    if (support[v] + counts[v * RUNGS] >= bound[v]) return;
    countNeighbours(v);
    let k = bound[v];
    for (support[v] = atBound[k]; support[v] + elsewhere(v, k) < k; support[v] += atBound[k]) k--;
    if (k === bound[v]) return;
    drop[v] = bound[v] - k;
    fall(v, k);
    if (shared[v]) awaitMirrors(v);
  }

  function awaitMirrors(v: number): void {
    state[v] = FALLEN;
    fallen.push(v);
  }

  function reviewAll(sharedToo: boolean): void {
    while (doubted.length > 0 || (sharedToo && doubtedShared.length > 0))
      for (const v of (doubted.length > 0 ? doubted : doubtedShared).splice(0)) review(v);
  }

  function countRungs(v: number): void {
    countNeighbours(v);
    for (let rung = 0, k = bound[v]; rung < RUNGS; rung++) {
      let count = rung === 0 ? -support[v] : 0;
      // Any vertex with an edge is in the 1-core, so nothing need be counted for that.
      for (const least = Math.max(2, rungOf(bound[v], rung)); k >= least; k--) count += atBound[k];
      counts[v * RUNGS + rung] = count;
    }
  }

  function hasNews(v: number): boolean {
    if (bound[v] <= 1) return false;
    for (let cell = v * RUNGS; cell < (v + 1) * RUNGS; cell++) if (counts[cell] !== 0) return true;
    return false;
  }

  /** Returns how many mirrors had something to say, on all machines. */
  async function report(): Promise<number> {
    for (const v of reporting) if (state[v] === NEW_BOUND) countRungs(v);
    const { reached, sent } = await shard.toMasters(counts, add, reporting.filter(hasNews));
    for (const v of reporting.splice(0)) {
      support[v] += counts[v * RUNGS];
      counts.fill(0, v * RUNGS, (v + 1) * RUNGS);
      state[v] = 0;
    }
    for (const v of fallen.splice(0)) {
      for (let cell = v * RUNGS + 1; cell < (v + 1) * RUNGS; cell++) counts[cell] += counts[cell - 1];
      state[v] = 0;
      list(v, DOUBTED);
    }
    for (const v of reached) list(v, DOUBTED);
    return sent;
  }

  for (let v = masters; v < replicas; v++) list(v, NEW_BOUND);
  for (let v = 0; v < masters; v++) {
    for (let arc = offsets[v]; arc < offsets[v + 1]; arc++) if (bound[neighbours[arc]] >= bound[v]) support[v]++;
    if (shared[v]) awaitMirrors(v);
    else list(v, DOUBTED);
  }
  for (let round = 0, fell = 1; round < mostRounds; round++) {
    reviewAll(false);
    if ((await report()) === 0 && fell === 0) return true;
    reviewAll(true);
    for (const v of fallen) counts.fill(0, v * RUNGS + 1, (v + 1) * RUNGS);
    const { reached, sent } = await shard.toMirrors(drop, fallen);
    fell = sent;
    for (const v of reached) {
      fall(v, bound[v] - drop[v]);
      list(v, NEW_BOUND);
    }
  }
  return false;
}
