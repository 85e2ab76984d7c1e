/** The package's whole public surface. Every name here is promised for good. */
export { joinJob } from "./cluster/remote/join.js";
export { createKeyFile } from "./cluster/remote/keygen.js";
export type { JoinOptions } from "./cluster/types.js";
export { type CompareOptions, compare } from "./coordinator/experiments/compare.js";
export { type CutsOptions, cuts } from "./coordinator/experiments/cuts.js";
export { type Graph500Options, type Graph500Result, graph500 } from "./coordinator/experiments/graph500.js";
export { openGraph } from "./coordinator/open-graph.js";
export { describeAlgorithm } from "./coordinator/running/describe.js";
export type * from "./coordinator/types.js";
export type { GraphInfo, PartitionQuality } from "./graph/facts.js";
export { generateGraph } from "./io/generators/write-graph.js";
export { defineAlgorithm } from "./program/definitions.js";
export * from "./program/index.js";
export type { Comparison } from "./report/comparison.js";
export type { CutReport, CutsReport } from "./report/cuts.js";
export type { Progress, Report } from "./report/report.js";
export { JobError } from "./runtime/errors.js";
export { ALGORITHM_NAMES, PARTITIONER_NAMES } from "./worker/modules.js";
