/** The names of the library's options, so that a misspelt one is refused. */
import type { ReadOptions } from "../io/types.js";
import type { FieldsOf } from "../runtime/choice.js";
import type { Observers, OpenOptions, RunOptions } from "./types.js";

export const OBSERVERS: FieldsOf<Observers> = { signal: true, onProgress: true, onNotice: true };

export const READ_OPTIONS: FieldsOf<ReadOptions> = {
  format: true,
  directed: true,
  vertices: true,
  sourceColumn: true,
  targetColumn: true,
  weightColumn: true,
  timeColumn: true,
  dateOrder: true,
  timeZone: true,
  header: true,
  delimiter: true,
  decimal: true,
  encoding: true,
  ids: true,
  twoMode: true,
  numericIds: true,
};

export const OPEN_OPTIONS: FieldsOf<OpenOptions> = {
  machines: true,
  threads: true,
  partitioner: true,
  cut: true,
  seed: true,
  loops: true,
  duplicates: true,
  weights: true,
  ...READ_OPTIONS,
  where: true,
  vertexAttributes: true,
  edgeAttributes: true,
  checkpoint: true,
  checkpointEvery: true,
  resume: true,
  transport: true,
  listen: true,
  hosts: true,
  livenessTimeout: true,
  ssh: true,
  remoteCommand: true,
  key: true,
  insecure: true,
  advertise: true,
  ports: true,
  joinTimeout: true,
  ...OBSERVERS,
};

export const RUN_OPTIONS: FieldsOf<RunOptions> = {
  options: true,
  protocol: true,
  without: true,
  engine: true,
  maxSupersteps: true,
  within: true,
  during: true,
  where: true,
  whereVertex: true,
  repair: true,
  reached: true,
  attributes: true,
  out: true,
  outEdges: true,
  formulaGuard: true,
  collect: true,
  top: true,
  ...OBSERVERS,
};
