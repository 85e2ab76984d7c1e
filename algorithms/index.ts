/** The built-in algorithms, in the order in which the help lists them. */
import type { Algorithm } from "../src/program/index.js";
import betweenness from "./centrality/betweenness.js";
import closeness from "./centrality/closeness.js";
import edgeBetweenness from "./centrality/edge-betweenness.js";
import eigenvector from "./centrality/eigenvector.js";
import hits from "./centrality/hits.js";
import katz from "./centrality/katz.js";
import pagerank from "./centrality/pagerank.js";
import stress from "./centrality/stress.js";
import temporalBetweenness from "./centrality/temporal-betweenness.js";
import cdlp from "./communities/cdlp.js";
import communities from "./communities/communities.js";
import modularity from "./communities/modularity.js";
import als from "./models/als.js";
import bp from "./models/bp.js";
import influence from "./models/influence.js";
import bfs from "./paths/bfs.js";
import diameter from "./paths/diameter.js";
import graph500 from "./paths/graph500.js";
import sssp from "./paths/sssp.js";
import stconn from "./paths/stconn.js";
import biconnected from "./structure/biconnected.js";
import colour from "./structure/colour.js";
import degree from "./structure/degree.js";
import kcore from "./structure/kcore.js";
import lcc from "./structure/lcc.js";
import msf from "./structure/msf.js";
import scc from "./structure/scc.js";
import similar from "./structure/similar.js";
import triangles from "./structure/triangles.js";
import truss from "./structure/truss.js";
import wcc from "./structure/wcc.js";

/** Each with its own type, from which the library derives those of its options and columns. */
export const BUILT_INS = [
  pagerank,
  sssp,
  bfs,
  wcc,
  triangles,
  stconn,
  lcc,
  cdlp,
  kcore,
  truss,
  similar,
  degree,
  betweenness,
  edgeBetweenness,
  stress,
  closeness,
  communities,
  modularity,
  influence,
  scc,
  biconnected,
  msf,
  hits,
  katz,
  eigenvector,
  diameter,
  colour,
  als,
  bp,
  temporalBetweenness,
  graph500,
] as const;

export const ALGORITHMS: readonly Algorithm[] = BUILT_INS;

/** Whether a built-in, with these options, has rows of its own choosing in place of one for each vertex. */
export const listsRows = (algorithm: object, { recommend, path }: Record<string, unknown>): boolean =>
  algorithm === similar || (algorithm === als && recommend !== undefined) || (algorithm === stconn && path === true);
