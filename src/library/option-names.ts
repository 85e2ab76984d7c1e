import type { FieldsOf } from "../choice.js";
import type { NetworkOptions } from "../cluster/types.js";
import type { Observers, OpenOptions, RunOptions } from "./types.js";

const OBSERVERS: FieldsOf<Observers> = { signal: true, onProgress: true, onNotice: true };

const NETWORK: FieldsOf<NetworkOptions> = {
  key: true,
  insecure: true,
  advertise: true,
  ports: true,
  joinTimeout: true,
};

export const OPEN_OPTIONS: FieldsOf<OpenOptions> = {
  machines: true,
  partitioner: true,
  seed: true,
  format: true,
  directed: true,
  loops: true,
  duplicates: true,
  weights: true,
  vertices: true,
  sourceColumn: true,
  targetColumn: true,
  weightColumn: true,
  header: true,
  delimiter: true,
  decimal: true,
  encoding: true,
  checkpoint: true,
  checkpointEvery: true,
  resume: true,
  transport: true,
  listen: true,
  hosts: true,
  livenessTimeout: true,
  ssh: true,
  remoteCommand: true,
  ...NETWORK,
  ...OBSERVERS,
};

export const RUN_OPTIONS: FieldsOf<RunOptions> = {
  options: true,
  protocol: true,
  engine: true,
  out: true,
  collect: true,
  top: true,
  ...OBSERVERS,
};
