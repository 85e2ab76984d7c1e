/** Communities of high modularity, by Louvain's or Leiden's method or by one of those in Madduri's thesis. */
import { defineAlgorithm, type Graph } from "../../src/program/index.js";
import { findBlocks } from "../structure/blocks/index.js";
import { countGroups } from "../support/labels.js";
import { firstLevel, type Level, MODULARITY_OPTIONS, modularityOf } from "./level.js";
import { localAggregation } from "./local-aggregation.js";
import { multilevel } from "./multilevel/index.js";
import type { Dendrogram } from "./serial/dendrogram.js";
import { girvanNewman, pbd, pma } from "./serial/index.js";

/** Whole passes differ in the order of their moves, which matters in a small graph and averages out in a large one. */
const SMALL_EDGES = 100_000;
const SMALL_PASSES = 4;
const DEFAULT_SAMPLES = 32;

type Found = Pick<Dendrogram, "community"> & Partial<Dendrogram> & { modularity?: number };

interface Request {
  input: Graph;
  level: Level;
  options: { passes?: number; samples?: number; temporal: boolean };
  bestOfPasses(find: (pass: number) => Promise<Found>): Promise<Found>;
}

const METHODS = {
  louvain: async ({ level, options: { passes } }) => ({
    community: await multilevel(level, { leiden: false, passes }),
  }),
  leiden: async ({ level, options: { passes } }) => ({ community: await multilevel(level, { leiden: true, passes }) }),
  "girvan-newman": ({ level }) => girvanNewman(level),
  pbd: ({ input, level, options }) =>
    pbd(level, options.samples ?? DEFAULT_SAMPLES, options.temporal ? input : undefined),
  pma: ({ level }) => pma(level),
  async pla({ level, bestOfPasses }) {
    const { bridge } = await findBlocks(level.graph);
    return bestOfPasses((pass) => localAggregation(level, pass, async () => bridge));
  },
} satisfies Methods;

export type Methods = Record<string, (request: Request) => Promise<Found>>;

async function bestOf(level: Level, passes: number, find: (pass: number) => Promise<Found>): Promise<Found> {
  let best: Found | undefined;
  for (let pass = 0; pass < passes; pass++) {
    if (pass > 0) level.graph.progress(pass / passes);
    const found = await find(pass);
    const modularity = await modularityOf(level, found.community);
    if (!best || modularity > (best.modularity as number)) best = { ...found, modularity };
  }
  return best as Found;
}

/** The algorithm, with `others` in place of its methods of those names. The library derives types from the inferred one. */
export function communitiesBy(others: Methods) {
  const methods: Methods = { ...METHODS, ...others };
  return defineAlgorithm({
    name: "communities",
    description: "Communities of high modularity, direction ignored",
    options: {
      method: { type: "string", choices: Object.keys(METHODS), description: "how to find them (default louvain)" },
      ...MODULARITY_OPTIONS,
      passes: {
        type: "integer",
        min: 1,
        description: "louvain, leiden and pla: the tries to make the best of (default: more on a small graph)",
      },
      samples: { type: "integer", min: 1, description: "pbd: the searches after each deletion (default 32)" },
      temporal: { type: "boolean", description: "pbd: score edges by the paths whose times rise" },
      dendrogram: {
        type: "boolean",
        description: "all but louvain and leiden: also give the cluster that each joins, and when",
      },
    },
    usesWeights: ({ weighted }) => weighted,
    refuse({ method = "louvain", passes, samples, temporal, dendrogram }) {
      const flat = method === "louvain" || method === "leiden";
      if (temporal && method !== "pbd") return "--temporal is for --method pbd";
      if (passes !== undefined && !flat && method !== "pla") return "--passes is for louvain and pla, and for leiden";
      if (samples !== undefined && method !== "pbd") return "--samples is for --method pbd";
      return dendrogram && flat ? `${method} has no --dendrogram: choose another --method` : undefined;
    },
    mayDiffer: ["community", "communities", "modularity", "joins", "step"],

    async run(input, { method = "louvain", weighted, resolution, dendrogram, ...options }) {
      const level = await firstLevel(input, "communities", weighted, resolution);
      const passes = options.passes ?? (input.edges <= SMALL_EDGES ? SMALL_PASSES : 1);
      const request: Request = { input, level, options, bestOfPasses: (find) => bestOf(level, passes, find) };
      const { modularity, ...columns } = await methods[method](request);
      const { community } = columns;
      return {
        columns: dendrogram ? { ...(columns as Dendrogram) } : { community },
        vertexColumns: ["community", "joins"],
        top: "lowest",
        result: {
          modularity: modularity ?? (await modularityOf(level, community)),
          communities: await countGroups(level.graph, community),
        },
      };
    },
  });
}

export default communitiesBy({});
