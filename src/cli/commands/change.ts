import { graphName } from "../../coordinator/loading/inputs.js";
import { LiveGraph, openSession } from "../../coordinator/open-graph.js";
import { saveGraph } from "../../coordinator/save.js";
import type { ChangeResult, GraphChange, OpenGraph, OpenOptions } from "../../index.js";
import { countOf, printable } from "../../report/format.js";
import { InputError } from "../../runtime/errors.js";
import { checkSavePlace, PartitionWriter } from "../../store/partition-writer.js";
import { findSavedPartition } from "../../store/saved-partition.js";
import { defineCommand } from "../command.js";
import { CLUSTER_FLAGS, openOptions, READ_FLAGS } from "../graph-flags.js";
import { jsonText } from "../outputs.js";
import { partitionSummary } from "../summary.js";

function changeSummary({ edgesRemoved, edgesAdded, verticesAdded, verticesRemoved }: ChangeResult): string {
  const vertices = (count: number): string => ` and ${countOf(count, "vertex", "vertices")}`;
  const removed = countOf(edgesRemoved, "edge") + (verticesRemoved > 0 ? vertices(verticesRemoved) : "");
  return `Removed ${removed}, and added ${countOf(edgesAdded, "edge")}${vertices(verticesAdded)}`;
}

/** The lock is taken before the partition is read, so a change that has waited starts from the one before it. */
async function changeSaved(
  [directory, out]: string[],
  changes: GraphChange[],
  options: OpenOptions,
): Promise<[ChangeResult, OpenGraph]> {
  const writer = await PartitionWriter.open(out, options);
  try {
    const session = await openSession(directory, options);
    try {
      const graph = new LiveGraph(session);
      const result = await graph.changeInOrder(changes);
      await saveGraph(session, writer);
      return [result, graph];
    } finally {
      await session.close();
    }
  } finally {
    await writer.close();
  }
}

export const changeCommand = defineCommand({
  name: "change",
  takes: "<partition> <changes>",
  summary: "Remove and add edges in a saved partition, all or none",
  details:
    '<changes> is a file, or "-" for standard input, with a line for each edge: "+ SOURCE TARGET [WEIGHT]" or "- SOURCE TARGET", and then the time, if the graph has times. "remove-vertex ID" takes a vertex away with all its edges. The file may be any table that edges may be. A header such as "op source target time" names other columns.',
  flags: {
    Output: {
      out: { value: "DIR", letter: "o", description: "Save the changed partition there. Default: in its own place" },
      json: { description: "Print what changed, and the report's graph and partition objects" },
    },
    Input: { dateOrder: READ_FLAGS.dateOrder },
    Cluster: CLUSTER_FLAGS,
  },
  examples: [["edges.cut monday.txt", "Bring a saved partition up to date"]],

  async run(invocation) {
    const { words, flags, terminal } = invocation;
    if (words.length !== 2) throw new InputError("change needs a saved partition and a file of changes");
    const [directory, file] = words;
    const saved = await findSavedPartition(directory);
    if (!saved)
      throw new InputError(`${printable(directory)} is no saved partition: "gasworks partition --out DIR" makes one`);
    const { out = directory } = flags;
    if (out === "-") throw new InputError("a cut is saved as a directory, so --out cannot be standard output");
    checkSavePlace(out);
    const options = openOptions(invocation);
    const changes = await (await import("../change-file.js")).readChanges(file, saved, options);
    const [result, graph] = await changeSaved([directory, out], changes, options);
    if (flags.json) await terminal.answer(jsonText({ change: result, graph: graph.info, partition: graph.partition }));
    else await terminal.summarize([changeSummary(result), ...partitionSummary(graphName([directory]), graph, out)]);
  },
});
