/** What the benchmark measures, and what it asks of each engine. */

export const TASKS = {
  fileToRanks: "File to ranks, s",
  pagerank: "PageRank, s",
  fileToRounds: "File to 20 rounds, s",
  round: "A round of 20, s",
  bfs: "BFS, s",
  sssp: "SSSP, s",
  components: "Components, s",
  triangles: "Triangles, s",
  sampledBetweenness: "Betweenness, a source of 16, s",
  exactBetweenness: "Exact betweenness, s",
  communities: "Communities, s",
  kcore: "Cores, s",
  scc: "Strong components, s",
  biconnected: "Biconnected components, s",
  memory: "Peak memory for PageRank, MiB",
} as const;
export type Task = keyof typeof TASKS;

/** Of PageRank, where it does not run to its default tolerance. */
export const ROUNDS = 20;
export const SAMPLES = 16;

/** The same edges twice as text, which every engine can read. */
export interface BenchGraph {
  name: string;
  plain: string;
  weighted: string;
  directed: boolean;
  /** The ids that the text names, and the greatest. Some engines take every number up to it for a vertex. */
  vertices: number;
  greatestId: number;
  /** Vertices with an out-edge, from which to search. */
  sources: number[];
  /** The sources of sampled betweenness. Each has an out-edge, and every engine gets the same. */
  samples: number[];
}

export interface Measured {
  value: number;
  /**
   * What engines must agree on, where they give it: the top-ranked vertex, the vertices reached and their total
   * distance, the components that have an edge, the triangles, the highest core and the total of all.
   */
  answer?: Record<string, number>;
  /** Scores by vertex, as shares of the greatest. Those that a peer gives must be ours, to within rounding. */
  shares?: Record<number, number>;
  /** Of communities, which differ from engine to engine. Ours must not be much worse than a peer's. */
  modularity?: number;
}

export type Measurements = Partial<Record<Task, Measured>>;

export interface Contender {
  name: string;
  /** For an engine that cannot be told its sources for betweenness: those that it will draw. */
  drawSamples?(graph: BenchGraph): Promise<number[]>;
  /** Leaves out the tasks that it cannot do. */
  measure(graph: BenchGraph, source: number, tasks: readonly Task[]): Promise<Measurements>;
}
