/** The coordinator's side of an export: the workers put the graph's rows in order, and they stream to a file in blocks. */
import { HOLDS } from "../../io/export/formats.js";
import type { GraphWriter } from "../../io/export/types.js";
import { graphWriter, vertexWriter } from "../../io/export/writers.js";
import type { FormulaGuard } from "../../io/results/rows.js";
import { quoted } from "../../io/text/lines.js";
import { countOf } from "../../report/format.js";
import type { Seconds } from "../../report/report.js";
import { EXPORT_REF } from "../../worker/modules.js";
import type { ExportFacts, ExportRequest } from "../../worker/programs/export.js";
import type { TableShape } from "../../worker/results.js";
import type { RunOutcome } from "../../worker/running.js";
import { shareOfAttributes } from "../loading/memory-edges.js";
import { rowsOnWorkers } from "../running/result-rows.js";
import { RefusalError } from "../running/run.js";
import { withoutTexts } from "../running/run-part.js";
import type { Session } from "../session.js";
import type { ExportOptions, ExportResult } from "../types.js";
import { firstNumberOf, headOf } from "./head.js";
import { type ExportPlan, planExport } from "./plan.js";

/** Runs the export's program, whose result is the graph. */
async function select(session: Session, plan: ExportPlan): Promise<RunOutcome> {
  const { workers, cut, loader } = session;
  const [indices] = await workers.all("prepare", { algorithm: EXPORT_REF, vertices: plan.around, byMessages: false });
  if (indices.includes(-1))
    throw new RefusalError(`--around: the graph has no vertex ${JSON.stringify(plan.around[indices.indexOf(-1)])}`);
  const numbered = firstNumberOf(session, plan) !== undefined;
  const options = {
    around: indices,
    vertexAttributes: plan.written.vertex.map(({ name }) => name),
    edgeAttributes: plan.written.edge.map(({ name }) => name),
    weighted: plan.weighted,
    edgeNaming: plan.format === "metis" ? "adjacency" : numbered ? "indices" : "ids",
  } satisfies ExportRequest;
  const [ended] = await workers.each("run", (machine) => ({
    options,
    usesWeights: true,
    protocol: "compact" as const,
    engine: "sync" as const,
    seed: loader.seed,
    part: plan.part,
    types: withoutTexts(plan.types),
    attributes: shareOfAttributes(plan.attributes, cut.idStarts, machine),
  }));
  if (!("refusal" in ended)) return ended;
  await workers.account();
  throw new RefusalError(ended.refusal);
}

/** What the format has lost of the graph. `given` counts the edges before METIS had them made simple. */
function losses({ info }: Session, plan: ExportPlan, facts: ExportFacts, given: number, renumbered: boolean): string[] {
  const { name, format, vertexTable } = plan;
  const isMetis = format === "metis";
  return [
    format === "binary" && `${name} has no header (read it with --format binary)`,
    !info.directed &&
      !HOLDS.loneVertices.includes(format) &&
      `${name} does not say that it is undirected (read it with --undirected)`,
    facts.isolated > 0 &&
      !HOLDS.loneVertices.includes(format) &&
      !vertexTable &&
      `${name} leaves out ${countOf(facts.isolated, "vertex", "vertices")} with no edge (--out-vertices lists all)`,
    renumbered && !vertexTable && `${name} has numbers in place of the ids, in their order (--out-vertices lists both)`,
    isMetis && info.directed && `${name} ignores the edges' direction, as METIS has none`,
    isMetis &&
      facts.edges < given &&
      `METIS has no loops and one edge for a pair, the lightest, which leaves ${facts.edges} of ${given}`,
    isMetis &&
      plan.weighted &&
      !facts.whole.weight &&
      "METIS's own programs need whole weights (--weight-column none drops them)",
  ].filter((notice) => notice !== false);
}

async function carryOut(session: Session, plan: ExportPlan): Promise<ExportResult> {
  const { monitor } = session;
  const guard: FormulaGuard = { on: plan.formulaGuard };
  const firstNumber = firstNumberOf(session, plan);
  const notices = [...plan.notices];
  // These outlive a recovery, after which the writing goes on where it was.
  const writers: GraphWriter[] = [];
  const blocksDone = { vertices: 0, edges: 0 };
  let [renumbered, verticesDone] = [false, 0];

  async function attempt(): Promise<ExportResult> {
    const { workers } = session;
    monitor.enter("compute");
    const { result, size } = await select(session, plan);
    const facts = result as ExportFacts;
    monitor.enter("write");
    const arranged = await workers.all("arrange", { top: 0, edges: "always" });
    if (writers.length === 0) {
      const [head, table] = [headOf(session, plan, facts, notices), plan.vertexTable];
      writers.push(await graphWriter(plan.path, plan.format, head, guard));
      if (table) writers.push(await vertexWriter(table.path, table.format, head, guard, firstNumber));
    }
    for (const table of ["vertices", "edges"] as const) {
      if (!writers.some((writer) => writer[table]) && (table === "edges" || firstNumber === undefined)) continue;
      const shapes = arranged.map((machine) => machine[table] as TableShape);
      for await (const { keys, fields } of rowsOnWorkers(workers, table, shapes).blocks(true, blocksDone[table])) {
        const values = fields.slice(table === "edges" && !plan.weighted ? 1 : 0).map((field) => field.values);
        for (const writer of writers) await writer[table]?.({ keys, values });
        const [ids] = keys;
        if (table === "vertices" && firstNumber !== undefined)
          renumbered ||= "count" in ids || ids.some((id) => id !== firstNumber + verticesDone++);
        blocksDone[table]++;
      }
    }
    await workers.account();
    for (const writer of writers) await writer.commit();
    notices.push(...losses(session, plan, facts, size.edges, renumbered));
    return { format: plan.format, vertices: facts.vertices, edges: facts.edges };
  }

  try {
    const result = await session.withGraph(attempt);
    if (guard.changed !== undefined)
      notices.push(
        `text such as ${quoted(guard.changed)} has a ' in front, so that a spreadsheet does not run it as a formula (--no-formula-guard writes it as it is)`,
      );
    for (const text of notices) monitor.notice(text);
    return result;
  } finally {
    for (const writer of writers) await writer.discard();
  }
}

/** `opening` is what the graph took to open. A failure or a cancellation leaves the graph as it was, and no file. */
export async function exportGraph(
  session: Session,
  path: string,
  options: ExportOptions,
  opening: Seconds,
): Promise<ExportResult> {
  const plan = planExport(session, path, options);
  const { monitor } = session;
  options.signal?.throwIfAborted();
  monitor.observers = [session.options, options];
  monitor.reset(opening);
  try {
    return await session.attempt(() => carryOut(session, plan), {
      signal: options.signal,
      openSeconds: opening.total,
      isHarmless: (error) => error instanceof RefusalError,
    });
  } finally {
    monitor.observers = [session.options];
    monitor.enter(undefined);
  }
}
