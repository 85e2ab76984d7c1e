/** The flags that say how a graph is read and where its workers run, and their way into `openGraph`. */
import { type OpenOptions, PARTITIONER_NAMES } from "../index.js";
import { FORMATS } from "../io/types.js";
import { InputError } from "../runtime/errors.js";
import type { Flags, Invocation, Values } from "./command.js";

export const GENERATORS =
  "kron:SCALE[:EDGEFACTOR], rmat:SCALE[:EDGEFACTOR], grid:WxH, torus:WxH, random:N:M, pref:N[:LINKS] or ssca2:SCALE[:CLIQUE]";

export const GRAPH_HELP = `A <graph> is one or more files, a directory, a zip or tar archive, a saved partition, "-" for standard input, or a generator: ${GENERATORS}.`;

export const SEED_FLAG = { value: "N", number: "integer", description: "For everything random. Default: 1" } as const;

export const READ_FLAGS = {
  format: {
    value: "NAME",
    description: `${FORMATS.join(", ")}. Default: detected`,
  },
  directed: { description: "Edges run one way. Default, unless the file declares otherwise" },
  undirected: { description: "Edges run both ways" },
  vertices: { value: "FILE", description: "More vertices: a list of ids, or a table with a column of them" },
  sourceColumn: { value: "COLUMN", description: "Where edges start, by name or position from 1" },
  targetColumn: { value: "COLUMN", description: "Where edges end" },
  weightColumn: { value: "COLUMN", description: 'What edges weigh, or "none"' },
  timeColumn: { value: "COLUMN", description: "When edges happen, as numbers or dates" },
  dateOrder: { value: "dmy|mdy", description: "How to read 01/02/2024. Default: what the other dates show" },
  timeZone: { value: "NAME", description: "Of dates that name no zone, such as Europe/Berlin. Default: UTC" },
  header: { description: "The first row is not an edge. Default: detected" },
  noHeader: { description: "The first row is an edge" },
  delimiter: { value: "CHARACTER", description: 'Between columns. Also "::", "tab", or "space" for any run of blanks' },
  decimal: { value: ".|,", description: "The decimal mark of weights. Default: detected" },
  encoding: { value: "NAME", description: "Of the text, such as shift_jis. Default: detected" },
  ids: { value: "ATTRIBUTE", description: "Name vertices by this attribute of their nodes, such as label" },
  twoMode: { description: 'Sources and targets are different things: their ids get "source:" and "target:" in front' },
  numericIds: { description: "Ids that are the same whole number, such as 2, 02 and 2.0, are one vertex" },
  vertexAttributes: {
    value: "FILE",
    description: "A table of values for programs to read, joined to the vertices by id",
  },
  edgeAttributes: { value: "COLUMN,…", list: true, description: "More columns of the edges, for programs to read" },
  where: { value: "FILTER", description: `Keep only the edges that pass, as in 'amount >= 100 and kind = "wire"'` },
  loops: { value: "drop|keep", description: "Self-loops. The vertex stays either way. Default: drop" },
  duplicates: {
    value: "merge|sum|keep",
    description: "Repeated edges. Default: merge, to the least weight. sum adds the weights up",
  },
  seed: SEED_FLAG,
} as const satisfies Flags;

export const MACHINES_FLAG = {
  value: "N",
  number: "integer",
  letter: "m",
  description: "Worker processes, 1 to 256. Default: one a core, but run picks what suits the job",
} as const;

const CUT_FORMS = '"source target part" for each edge, a part for each edge, or a part for each vertex';

export const CUT_FLAGS = {
  machines: MACHINES_FLAG,
  partitioner: {
    value: "NAME",
    description: `${PARTITIONER_NAMES.join(", ")}, or the path of a module. Default: auto`,
  },
  cut: { value: "FILE", description: `In place of a partitioner: ${CUT_FORMS}` },
} as const satisfies Flags;

export const CUT_LIST_FLAG = { value: "FILE,…", list: true, description: `Cuts from files: ${CUT_FORMS}` } as const;

/** What both ends of a cluster job take. */
export const LINK_FLAGS = {
  key: {
    value: "FILE",
    description: 'The key file from "gasworks keygen", the same on every host, or "-" for standard input',
  },
  insecure: { description: "Use the network with no key: anyone who can reach it can read and join the job" },
  advertise: { value: "HOST", description: "The address by which other hosts reach this one" },
  ports: { value: "LOW-HIGH", description: "The ports that workers may listen on. Default: any free one" },
  joinTimeout: {
    value: "SECONDS",
    number: "number",
    description: "How long to wait for the job to assemble. Default: 300",
  },
} as const satisfies Flags;

export const THREADS_FLAG = {
  value: "N",
  number: "integer",
  description: "Threads for each machine. Default: its host's cores, over the machines there",
} as const;

export const CLUSTER_FLAGS = {
  threads: THREADS_FLAG,
  transport: {
    value: "ipc|tcp|inproc",
    description: "For local jobs. tcp binds 127.0.0.1. With inproc, all machines share one process. Default: ipc",
  },
  listen: { value: "tcp://HOST:PORT", description: 'Wait there for workers started as "gasworks worker"' },
  hosts: { value: "FILE", description: "Start workers over ssh on the hosts in this file" },
  ...LINK_FLAGS,
  livenessTimeout: {
    value: "SECONDS",
    number: "number",
    description: "When a stopped or cut-off worker is lost. Default: 15",
  },
  ssh: { value: "COMMAND", description: "The ssh command and its options, for --hosts. Default: ssh" },
  remoteCommand: {
    value: "COMMAND",
    description: "What starts gasworks on those hosts. Default: the same paths as here",
  },
} as const satisfies Flags;

/** The values of the flags in `declared`, and of no others. */
export function pick<F extends Flags>(values: Values<F>, declared: F): Values<F> {
  return Object.fromEntries(Object.entries(values).filter(([name]) => Object.hasOwn(declared, name))) as Values<F>;
}

type GraphValues = Values<typeof READ_FLAGS> & Values<typeof CLUSTER_FLAGS>;

/** Everything but the cut. The names in it are not checked yet: `openGraph` does that. */
export function openOptions({
  flags,
  terminal,
  signal,
}: Invocation<GraphValues>): Omit<OpenOptions, "machines" | "partitioner"> {
  const { undirected, noHeader, ...read } = pick(flags, READ_FLAGS);
  if (undirected && read.directed) throw new InputError("give --directed or --undirected, not both");
  if (noHeader && read.header) throw new InputError("give --header or --no-header, not both");
  const options = {
    ...read,
    ...(undirected && { directed: false }),
    ...(noHeader && { header: false }),
    ...pick(flags, CLUSTER_FLAGS),
  };
  return { ...(options as OpenOptions), signal, onProgress: terminal.onProgress, onNotice: terminal.onNotice };
}

export function graphSource(words: string[], command: string): string[] {
  if (words.length === 0) throw new InputError(`${command} needs a graph. ${GRAPH_HELP}`);
  return words;
}

/** The files that a command's flags name as inputs, which no output may replace. */
export function inputFiles(flags: object): string[] {
  const names = ["algorithm", "vertices", "vertexAttributes", "partitioner", "partitioners", "cut", "hosts", "key"];
  return Object.entries(flags).flatMap(([name, value]) => (names.includes(name) ? value : []));
}
