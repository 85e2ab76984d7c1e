/** The JSON report. Its field names are promised for good; docs/reports.md describes them. */
import type { Transport } from "../cluster/types.js";
import type { EngineName } from "../engine/schedulers/names.js";
import type { ProtocolName } from "../exchange/protocols.js";
import type { GraphInfo, MachineLoad, PartitionQuality } from "../graph/facts.js";
import type { TrafficKind, Volume } from "../net/traffic.js";
import type { Json } from "../runtime/plain-data.js";

export type { MachineLoad };

export const REPORT_VERSION = 1;

/** Where figures came from. */
export interface Origin {
  /** Of Gasworks. */
  version: string;
  /** As a shell would take it. Only the command line gives one. */
  command?: string;
  /** The graph's name, without its directories. */
  input: string;
  seed: number;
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
  edgesExamined: number;
  /** Machines on which a search pulled, where the others pushed. */
  pulling: number;
  /** The machine with the most CPU time, which the others waited for, and that time. A resumed journal may lack them. */
  busiest?: number;
  busiestSeconds?: number;
}

/** One machine's share of each superstep. A run without supersteps has one entry, for the whole of it. */
export interface Timeline {
  seconds: number[];
  /** Its CPU time. For the rest it waited, for messages or for a core. */
  busySeconds: number[];
  bytes: number[];
  messages: number[];
  /** How many times it sent to the others and waited for them. */
  exchanges: number[];
}

/** `compute` is gather, sync, signal and control together. */
export type Traffic = Record<TrafficKind | "compute" | "total", Volume>;

export interface Network {
  /** What one host can send. */
  bitsPerSecond: number;
  /** Of a message, one way. */
  latencySeconds: number;
}

export interface Report extends Origin {
  formatVersion: number;
  algorithm: string;
  /** The algorithm's options, defaults included. */
  options: Record<string, Json>;
  engine: EngineName;
  protocol: ProtocolName;
  /** The mechanisms of the protocol that were switched off. */
  without: string[];
  /** What `auto` chose, never "auto", with the options that are not at their defaults. */
  partitioner: string;
  /** All the partitioner's options, defaults included. */
  partitionerOptions: Record<string, Json>;
  machines: number;
  /** The most that any machine could use. A report from before threads lacks it, and had 1. */
  threads?: number;
  /** Under `inproc` the machines took turns in one process, so the times are not those of a cluster. */
  transport: Transport;
  graph: GraphInfo;
  /** With `--within`: what it named, and the size of the subgraph that the algorithm ran on. */
  within?: { name: string; vertices: number; edges: number };
  /** With `--during`: its ends, null where open, and the edges that the algorithm was given. */
  during?: { first: number | null; last: number | null; edges: number };
  partition: PartitionQuality;
  seconds: Seconds;
  /** Each timed run's seconds, under `compare --repeat`. `seconds` then has their medians. */
  repeats?: { compute: number[]; write: number[]; busiest: number[] };
  /** Under `compare --network`: those links, and a model of `seconds.compute` on hosts that have them. */
  network?: Network;
  modelledSeconds?: number;
  /** Under `compare`, for an algorithm with a tolerance: the L1 distance from a much tighter run. */
  error?: number;
  /** Under `compare`: the name of its cut in the summary. */
  series?: string;
  byMachine: MachineLoad[];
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
