/** What other graph libraries call the things that a built-in algorithm does, so that a refusal can name the command. */

const COMMANDS: Record<string, string> = {
  pagerank: "page-rank pr",
  "pagerank --personalize ID": "ppr personalized-pagerank personalised-pagerank",
  "sssp --source ID": "dijkstra shortest-path shortest-paths bellman-ford delta-stepping distances",
  "bfs --source ID": "breadth-first-search breadth-first hops",
  "stconn --source ID --target ID": "has-path reachability bidirectional-search",
  wcc: "cc components connected-components weakly-connected-components weak-components union-find",
  scc: "strongly-connected-components strong-components tarjan kosaraju",
  biconnected: "biconnected-components articulation-points bridges cut-vertices",
  triangles: "tc triangle triangle-count triangle-counting",
  lcc: "clustering clustering-coefficient local-clustering local-clustering-coefficient transitivity",
  cdlp: "lpa plp label-propagation",
  kcore: "core cores core-number core-numbers coreness core-decomposition degeneracy",
  truss: "k-truss trussness truss-decomposition",
  degree: "degrees degree-centrality in-degree out-degree assortativity",
  "degree --distribution": "degree-distribution degree-histogram",
  betweenness: "bc brandes betweenness-centrality",
  "edge-betweenness": "edge-betweenness-centrality",
  stress: "stress-centrality",
  closeness: "closeness-centrality harmonic harmonic-centrality",
  katz: "katz-centrality",
  eigenvector: "eigenvector-centrality eigencentrality",
  hits: "hubs authorities hub-score authority-score",
  communities: "louvain louvain-communities plm multilevel community community-detection",
  "communities --method leiden": "leiden",
  "communities --method girvan-newman": "girvan-newman",
  "communities --method pma": "pma fast-greedy greedy-modularity cnm",
  "communities --method pla": "pla",
  "communities --method pbd": "pbd",
  "similar --measure jaccard": "jaccard jaccard-coefficient jaccard-similarity similarity node-similarity",
  "similar --measure common": "common-neighbours common-neighbors",
  "similar --measure adamic-adar": "adamic-adar adamic-adar-index",
  "similar --unlinked": "link-prediction",
  msf: "mst spanning-tree spanning-forest minimum-spanning-tree minimum-spanning-forest kruskal prim boruvka",
  diameter: "eccentricity radius average-path-length hyperanf",
  colour: "color coloring colouring greedy-color graph-coloring",
  als: "matrix-factorization matrix-factorisation collaborative-filtering",
  "als --recommend 10": "recommend recommendations",
  bp: "belief-propagation",
};

/** `core_number`, `CoreNumber` and `core-number` are one name. */
const letters = (name: string): string => name.toLowerCase().replace(/[^a-z0-9]/g, "");

/** The words that follow `run`, if the name is a known one or another spelling of one of `builtIns`. */
export function commandFor(name: string, builtIns: readonly string[]): string | undefined {
  const isMeant = (known: string): boolean => letters(known) === letters(name);
  return builtIns.find(isMeant) ?? Object.keys(COMMANDS).find((command) => COMMANDS[command].split(" ").some(isMeant));
}
