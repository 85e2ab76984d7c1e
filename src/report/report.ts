/** The JSON report. Its field names are promised for good; docs/reports.md describes them. */
import type { TrafficKind, Volume } from "../net/traffic.js";

export const REPORT_VERSION = 1;

export const PROTOCOLS = ["compact", "ligraph", "lightgraph", "powergraph"] as const;
export type ProtocolName = (typeof PROTOCOLS)[number];

export const ENGINES = ["sync", "async"] as const;
export type EngineName = (typeof ENGINES)[number];

export type Json = number | string | boolean | null | Json[] | { [key: string]: Json };

export interface GraphInfo {
  format: string;
  vertices: number;
  /** An undirected edge counts once. */
  edges: number;
  directed: boolean;
  weighted: boolean;
  /** Where the weights came from, in words, such as `column 3`. Null without weights. */
  weightSource: string | null;
  selfLoopsDropped: number;
  duplicatesMerged: number;
}

export interface PartitionQuality {
  /** Replicas over vertices. */
  replicationFactor: number;
  /** The fullest machine's edges over the mean. */
  edgeBalance: number;
  mirrors: number;
  mirrorsWithOutEdges: number;
  mirrorsWithInEdges: number;
}

export interface Seconds {
  launch: number;
  load: number;
  partition: number;
  compute: number;
  write: number;
  total: number;
}

export interface Superstep {
  /** Vertices that ran. */
  active: number;
  seconds: number;
  records: number;
  bytes: number;
}

/** `compute` is gather, sync, signal and control together. */
export type Traffic = Record<TrafficKind | "compute" | "total", Volume>;

export interface Report {
  formatVersion: number;
  algorithm: string;
  /** The algorithm's options, defaults included. */
  options: Record<string, Json>;
  engine: EngineName;
  protocol: ProtocolName;
  /** What `auto` chose, never "auto". */
  partitioner: string;
  machines: number;
  seed: number;
  graph: GraphInfo;
  partition: PartitionQuality;
  seconds: Seconds;
  traffic: Traffic;
  /** What each process sent, the coordinator first. These add up to `traffic`. */
  trafficByProcess: Record<TrafficKind, Volume>[];
  /** Compute bytes, sender by receiver. */
  trafficMatrix: number[][];
  supersteps: Superstep[];
  /** Edges that the steps' loops looked at, on all machines. */
  edgesExamined: number;
  /** Every process, the coordinator first. */
  peakRssBytes: number[];
  recoveries: number;
  result: Record<string, Json>;
}

/** Where a job has got to. Counts are totals so far and never fall, except after a recovery. */
export interface Progress {
  phase: Exclude<keyof Seconds, "total">;
  /** How much of the phase is done, from 0 to 1, where that is known. */
  fraction?: number;
  supersteps: number;
  /** Vertices that ran in the last superstep. */
  active: number;
  seconds: Seconds;
  /** As in the report, from each process's latest word. */
  trafficByProcess: Record<TrafficKind, Volume>[];
  /** Once the graph is cut. */
  partition?: PartitionQuality;
}
