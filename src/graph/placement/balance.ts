/** Makes a bound on balance hold. Streams that place edges at once, each knowing only the last round, can all overshoot it. */
import { askRoot } from "../../net/integer-lists.js";
import type { GraphFacts } from "../facts.js";
import type { CutSettings } from "./degrees.js";

/**
 * From what each stream has given each machine, the change that each must make to that. The streams give up a machine's
 * excess in proportion, and are then dealt the room that there is, the emptiest machines' first.
 */
function corrections(given: Int32Array[], balance: number): Int32Array[] {
  const loads = Array.from(given, (_, machine) => given.reduce((sum, counts) => sum + counts[machine], 0));
  const mean = loads.reduce((a, b) => a + b) / loads.length;
  const capacity = Math.max(Math.ceil(mean), Math.floor(balance * mean));
  const changes = given.map(() => new Int32Array(loads.length));
  for (const [machine, load] of loads.entries()) {
    for (let stream = 0, left = load, excess = load - capacity; excess > 0; left -= given[stream++][machine]) {
      changes[stream][machine] = -Math.ceil((excess * given[stream][machine]) / left);
      excess += changes[stream][machine];
    }
  }
  const open = [...loads.keys()].sort((a, b) => loads[a] - loads[b]);
  for (const change of changes) {
    for (let homeless = -change.reduce((a, b) => a + b); homeless > 0;) {
      const taken = Math.min(homeless, capacity - loads[open[0]]);
      change[open[0]] += taken;
      loads[open[0]] += taken;
      homeless -= taken;
      if (loads[open[0]] === capacity) open.shift();
    }
  }
  return changes;
}

/**
 * Moves edges in `placed` until no machine has more than `balance` times the mean, or than the mean rounded up. Those
 * that were placed last are moved.
 */
export async function holdBalance(
  { peers, kind }: CutSettings,
  balance: number,
  placed: Uint8Array | Int32Array,
  order?: Int32Array,
): Promise<void> {
  const given = new Int32Array(peers.machines);
  for (const machine of placed) given[machine]++;
  const change = await askRoot(peers, kind, [given], (all) => corrections(all.flat(), balance));
  for (let turn = placed.length - 1, to = 0; turn >= 0; turn--) {
    const edge = order ? order[turn] : turn;
    if (change[placed[edge]] >= 0) continue;
    change[placed[edge]]++;
    while (change[to] <= 0) to++;
    change[to]--;
    placed[edge] = to;
  }
}

/** Streams that aim at a few percent over the mean have clearly missed it when the fullest machine has this much. */
const WORTH_A_NOTICE = 1.15;

export function noticeImbalance({ input, peers }: CutSettings, name: string, { edges, quality }: GraphFacts): void {
  const mean = edges / peers.machines;
  if (Math.round(quality.edgeBalance * mean) <= Math.ceil(WORTH_A_NOTICE * mean)) return;
  const times = quality.edgeBalance.toFixed(2);
  input?.notice(
    `${name} gave one of ${peers.machines} machines ${times} times the mean of the edges (its option balance=1.05 sets a bound)`,
  );
}
