import { usableCores } from "../../cluster/local/host-limits.js";
import { type ExportOptions, type OpenOptions, openGraph } from "../../index.js";
import { EXPORT_FORMATS } from "../../io/export/formats.js";
import { countOf } from "../../report/format.js";
import { InputError } from "../../runtime/errors.js";
import { defineCommand, type Flags } from "../command.js";
import {
  CLUSTER_FLAGS,
  CUT_FLAGS,
  GRAPH_HELP,
  graphSource,
  inputFiles,
  openOptions,
  pick,
  READ_FLAGS,
} from "../graph-flags.js";
import { checkOutputs, isStdout } from "../outputs.js";
import { pickMachines, SPREADING_FLAGS } from "../pick-machines.js";

const PIECE_FLAGS = {
  around: { value: "ID,…", list: true, description: "Only the vertices near these, and the edges between them" },
  depth: { value: "N", number: "integer", description: "How many edges from --around. Default: 1" },
  direction: { value: "out|in|both", description: "Which edges lead away from --around. Default: both" },
  within: { value: "NAME", description: "Only largest-component, or where this vertex attribute is not 0" },
  during: { value: "A..B", description: "Only the edges of these times, ends included. Needs --time-column" },
  whereVertex: { value: "FILTER", description: "Only the vertices whose attributes pass, as in 'age >= 18'" },
} as const satisfies Flags;

export const exportCommand = defineCommand({
  name: "export",
  takes: "<graph…>",
  summary: "Write a graph, or a piece of it, in another format",
  details: GRAPH_HELP,
  flags: {
    Output: {
      out: {
        value: "FILE",
        letter: "o",
        description: '.txt, .csv, .tsv, .parquet, .graphml, .gexf, .metis, .bin, or "-" for standard output. Required',
      },
      outFormat: { value: "NAME", description: `${EXPORT_FORMATS.join(", ")}. Default: by the name of --out` },
      outVertices: { value: "FILE", description: "Also a table of the vertices and their attributes" },
      noFormulaGuard: { description: "In a .csv, put no ' before text that a spreadsheet would run as a formula" },
    },
    Piece: PIECE_FLAGS,
    Input: READ_FLAGS,
    Cut: CUT_FLAGS,
    Cluster: CLUSTER_FLAGS,
  },
  examples: [
    ["payments.csv --edge-attributes amount --around acct42 --depth 2 --out piece.gexf", "Open a piece in Gephi"],
    ["edges.txt --within largest-component --out giant.metis --out-vertices ids.csv", "Convert for a partitioner"],
  ],

  async run(invocation) {
    const { words, flags, terminal } = invocation;
    const source = graphSource(words, "export");
    const { out, outVertices, outFormat: format } = flags;
    if (out === undefined) throw new InputError('export needs --out FILE, or "--out -" for standard output');
    checkOutputs({ out, outVertices }, [...source, ...inputFiles(flags)]);
    const formulaGuard = !flags.noFormulaGuard;
    const options = { ...pick(flags, PIECE_FLAGS), format, outVertices, formulaGuard } as ExportOptions;
    (await import("../../coordinator/export/plan.js")).checkExport(out, options);
    const toStdout = [out, outVertices].some(isStdout);
    if (toStdout) terminal.stopProgress();
    const settings: OpenOptions = { ...openOptions(invocation), ...pick(flags, CUT_FLAGS) };
    // As with degree, nearly all the work is loading and writing.
    if (!SPREADING_FLAGS.some((name) => flags[name as keyof typeof flags] !== undefined))
      settings.machines ??= pickMachines("degree", source, usableCores(), flags.threads)?.machines;
    const graph = await openGraph(source, settings);
    const { vertices, edges } = await graph.export(out, options).finally(() => graph.close());
    const written = `${countOf(vertices, "vertex", "vertices")} and ${countOf(edges, "edge")}`;
    await terminal.summarize([`Wrote ${written} to ${isStdout(out) ? "standard output" : out}`], toStdout);
  },
});
