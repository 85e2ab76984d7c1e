/** The methods that take one step after another, and so run on one machine. */
import { type Graph, InputError } from "../../../src/program/index.js";
import { forecast } from "../../support/forecast.js";
import type { Level } from "../level.js";
import { agglomerate, rejoin } from "./agglomerate.js";
import { cutDendrogram, type Dendrogram, type Merge } from "./dendrogram.js";
import { divide, type Searches } from "./divide.js";
import { betweennessScorer } from "./edge-scores.js";
import { Network } from "./network.js";
import { pooled } from "./pooling.js";
import { temporalScorer, timedEdgesOf } from "./temporal-scores.js";

const MOST_EDGES = 2_000_000;

/** Runs a serial method, which gives the merges that lead from single vertices to whole components. */
async function serially(
  { graph, resolution }: Level,
  cut: "level" | "branches",
  merges: (network: Network) => Merge[],
): Promise<Dendrogram> {
  if (graph.edges > MOST_EDGES) {
    throw new InputError(
      `this --method runs on one machine, and takes ${MOST_EDGES} edges, not ${graph.edges}: use louvain or pla`,
    );
  }
  const arrays = await graph.onOneMachine((edges) => {
    const { community, joins, step } = cutDendrogram(edges, merges(new Network(edges)), resolution, cut);
    return [cut === "branches" ? rejoin(edges, community, resolution) : community, joins, step];
  });
  const [community, joins, step] = arrays.map((array) => graph.column(Int32Array, (v) => array[graph.index[v]]));
  return { community, joins, step };
}

export function pma(level: Level): Promise<Dendrogram> {
  return serially(level, "level", ({ edges }) => agglomerate(edges, level.resolution));
}

/** Searches that say early how long a division may take. At worst no component splits, and each is scored after every deletion. */
function watched({ graph }: Level, network: Network, samples: number, advice: string): Searches {
  let most = 0;
  for (const members of network.components())
    most += (Math.min(members.length, samples) * network.edgesAmong(members) ** 2) / 2;
  const tell = forecast((time) => graph.notice(`the division may take as much as ${time} more: ${advice}`));
  let [done, edges] = [0, 0];
  let last: readonly number[] | undefined;
  return {
    random: (key, round) => graph.random(key, round),
    searched(members) {
      if (members !== last) [last, edges] = [members, network.edgesAmong(members)];
      done += edges;
      tell(done / most);
    },
  };
}

export function girvanNewman(level: Level): Promise<Dendrogram> {
  return serially(level, "level", (network) => {
    const searches = watched(level, network, Infinity, "--method pbd is faster, and louvain far faster");
    return divide(network, betweennessScorer(network, Infinity, searches));
  });
}

/** With `timed`, edges are scored by the paths of that graph whose times rise. */
export async function pbd(level: Level, samples: number, timed: Graph | undefined): Promise<Dendrogram> {
  const times = timed && (await timedEdgesOf(timed));
  return serially(level, "branches", (network) => {
    const searches = watched(level, network, samples, "fewer --samples are faster, and --method louvain far faster");
    const scorer = times
      ? temporalScorer(network, times, samples, searches)
      : betweennessScorer(network, samples, searches);
    return divide(network, pooled(network, scorer, samples));
  });
}
