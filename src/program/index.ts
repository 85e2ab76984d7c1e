/** All that an algorithm or a partitioner may use. The package root exports the same names. */
export { InputError } from "../runtime/errors.js";
export { hash } from "../runtime/hash.js";
export { type Algorithm, defineAlgorithm, type Output } from "./algorithm.js";
export type { ChangedEdge, Earlier } from "./earlier.js";
export type { Explorer } from "./explorer.js";
export type { Contraction, EdgeList, Graph, Subgraph } from "./graph.js";
export type { EdgeIndex, GlobalIndex, LocalIndex, VertexId } from "./indices.js";
export type { Matching, Triangles } from "./neighbourhoods.js";
export type { OptionDeclaration } from "./options.js";
export type { Rows, TypedAttribute } from "./output.js";
export {
  type CutContext,
  definePartitioner,
  type EdgeStream,
  type Home,
  type Partitioner,
  type PlaceEdge,
  type SettledHome,
  type Team,
  type TouchedVertices,
  type WholeCut,
} from "./partitioner.js";
export type { Adjacency, Delivery, ShardView } from "./shard.js";
export type {
  Column,
  ConvergingIteration,
  Direction,
  Ending,
  Iteration,
  LabelCounts,
  Relaxation,
  Tally,
  VectorIteration,
  Wave,
  WaveSpec,
} from "./steps.js";
export { add, max, min, multiply, or, type Sum } from "./sums.js";
