/** The built-in algorithms as earlier releases had them, for the runs that those releases left unfinished. */
import type { Algorithm } from "../../src/program/index.js";
import { communitiesBy } from "../communities/communities.js";
import { ALGORITHMS } from "../index.js";
import { colourByEdges } from "../structure/colour.js";
import { describeByTree } from "./biconnected.js";
import { METHODS_OF_VERSION_3 } from "./communities.js";
import { peelByWaves } from "./kcore.js";
import { drawTickets } from "./scc.js";

/** By name, how those that have changed since ran under each checkpoint version. */
const VERSION_3: Record<string, Algorithm["run"]> = {
  kcore: peelByWaves,
  scc: drawTickets,
  communities: communitiesBy(METHODS_OF_VERSION_3).run,
  biconnected: (graph) => describeByTree(graph, true),
};
const VERSION_2: typeof VERSION_3 = {
  ...VERSION_3,
  colour: colourByEdges.run,
  biconnected: (graph) => describeByTree(graph, false),
};

/** A snapshot depends on a program's calls, so a run that began under this checkpoint version ends as it began. */
export function algorithmsOf(checkpointVersion: number): readonly Algorithm[] {
  if (checkpointVersion > 3) return ALGORITHMS;
  const runs = checkpointVersion === 3 ? VERSION_3 : VERSION_2;
  return ALGORITHMS.map((algorithm) => ({ ...algorithm, run: runs[algorithm.name] ?? algorithm.run }));
}
