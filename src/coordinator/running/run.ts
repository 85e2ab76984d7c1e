/** The coordinator's side of one run. */
import { packageVersion } from "../../cluster/installation.js";
import { PROTOCOL_RULES } from "../../exchange/protocols.js";
import { flagOf } from "../../program/options.js";
import { countOf } from "../../report/format.js";
import { REPORT_VERSION, type Report } from "../../report/report.js";
import { InputError } from "../../runtime/errors.js";
import { filesOf } from "../../worker/modules.js";
import type { RankedRow, TableShape } from "../../worker/results.js";
import type { RunOutcome } from "../../worker/running.js";
import { shareOfAttributes } from "../loading/memory-edges.js";
import type { Session } from "../session.js";
import type { RunResult } from "../types.js";
import { mergeMeasures, timelinesOf } from "./measures.js";
import type { RunPlan } from "./plan.js";
import { collectRows, type RowSource, RowWriter, rowsOnWorkers } from "./result-rows.js";

export { checkRecoverable, checkSuperstepLimit } from "./plan.js";

/** Thrown for a mistake that is found on the workers but does them no harm. */
export class RefusalError extends InputError {}

/** What an algorithm has found, before it is written or collected. */
export interface Computed {
  /** By machine. */
  outcomes: RunOutcome[];
  vertices: RowSource;
  edges?: RowSource;
  leading: RankedRow[];
}

/** A run's options with global indices in place of ids. `find` gives those, or −1. */
export async function withIndices(
  { algorithm, options }: RunPlan,
  find: (ids: string[]) => Promise<number[]>,
): Promise<Record<string, unknown>> {
  const named = Object.keys(options).filter((name) => algorithm.options?.[name].type.startsWith("vert"));
  const vertices = named.flatMap((name) => options[name] as string | string[]);
  const indices = await find(vertices);
  const indexOf = new Map(vertices.map((id, i) => [id, indices[i]]));
  const resolved = named.map((name) => {
    const ids = [options[name] as string | string[]].flat();
    const unknown = ids.find((id) => indexOf.get(id) === -1);
    if (unknown !== undefined)
      throw new RefusalError(`${flagOf(name)}: the graph has no vertex ${JSON.stringify(unknown)}`);
    return [name, Array.isArray(options[name]) ? ids.map((id) => indexOf.get(id)) : indexOf.get(ids[0])];
  });
  return { ...options, ...Object.fromEntries(resolved) };
}

function holdsNaN(value: unknown): boolean {
  return typeof value === "object" && value !== null ? Object.values(value).some(holdsNaN) : Number.isNaN(value);
}

const finite = (time: number): number | null => (Number.isFinite(time) ? time : null);

function notNumberNotices(computed: Computed): string[] {
  const [{ result }] = computed.outcomes;
  const columns = (["vertices", "edges"] as const).flatMap((table) => {
    const { fields = [], notNumbers = [] } = computed[table]?.shape ?? {};
    const where = (count: number): string => countOf(count, table === "edges" ? "edge" : "vertex", table);
    return fields.flatMap(({ name }, i) =>
      notNumbers[i] > 0 ? `the column ${name} is NaN (not a number) at ${where(notNumbers[i])}` : [],
    );
  });
  const figures = Object.keys(result).filter((name) => holdsNaN(result[name]));
  return [...columns, ...figures.map((name) => `result.${name} holds NaN (not a number)`)];
}

function noticesOf(plan: RunPlan, computed: Computed): string[] {
  const { algorithm, within, during } = plan;
  const [{ size, result }] = computed.outcomes;
  const { fields, listed } = computed.vertices.shape;
  const [vertices, edges] = [countOf(size.vertices, "vertex", "vertices"), countOf(size.edges, "edge")];
  const part =
    within !== undefined
      ? `ran within ${within}, on ${vertices} and ${edges}`
      : plan.filters.length > 0
        ? `ran on the ${vertices} and ${edges} that pass`
        : during && `ran on the ${edges} of that interval`;
  return [
    ...plan.notices,
    part,
    plan.outEdges !== undefined &&
      computed.edges?.shape.fields.length === 0 &&
      `${algorithm.name} has no value for each edge, so only their ends are written`,
    ...notNumberNotices(computed),
    plan.out !== undefined &&
      fields.length === 0 &&
      `${algorithm.name} has no value for each vertex, so ${listed ? "no rows" : "only ids"} are written. Its result: ${JSON.stringify(result)}`,
  ].filter((text) => typeof text === "string");
}

async function collectAll(
  plan: RunPlan,
  { vertices, edges }: Computed,
): Promise<Pick<RunResult, "ids" | "columns" | "texts" | "edges">> {
  const { types } = plan.request;
  const { keys, ...values } = plan.collect
    ? await collectRows(vertices, types?.vertex)
    : { keys: [[]], columns: {}, texts: {} };
  if (!edges || !plan.collectEdges) return { ids: keys[0], ...values };
  const { keys: ends, ...rows } = await collectRows(edges, types?.edge);
  return { ids: keys[0], ...values, edges: { sources: ends[0], targets: ends[1], ...rows } };
}

/** Runs the algorithm on the whole graph. */
export async function computeOnWorkers({ workers, monitor, cut }: Session, plan: RunPlan): Promise<Computed> {
  const { protocol, checkpoint, attributes = [] } = plan.request;
  monitor.enter("launch");
  await workers.all("watch", monitor.watched);
  const byMessages = PROTOCOL_RULES[protocol].messages !== undefined;
  const options = await withIndices(
    plan,
    async (vertices) => (await workers.all("prepare", { algorithm: plan.ref, vertices, byMessages }))[0],
  );
  monitor.enter("compute");
  const ended = await workers.each("run", (machine) => ({
    ...plan.request,
    options,
    attributes: shareOfAttributes(attributes, cut.idStarts, machine),
  }));
  if ("refusal" in ended[0]) {
    // Its traffic is no part of the next run's report, and its snapshots do not stand in that run's way.
    if (checkpoint) await workers.one(0, "finishCheckpoints", checkpoint.directory);
    await workers.account();
    throw new RefusalError(ended[0].refusal);
  }
  const outcomes = ended as RunOutcome[];

  monitor.enter("write");
  const arranged = await workers.all("arrange", {
    top: plan.top,
    edges: plan.outEdges !== undefined ? "always" : plan.collectEdges ? "columns" : "never",
  });
  const rowsOf = (table: "vertices" | "edges"): RowSource =>
    rowsOnWorkers(
      workers,
      table,
      arranged.map((machine) => machine[table] as TableShape),
    );
  const leading = arranged.flatMap((machine) => machine.leading);
  return { outcomes, vertices: rowsOf("vertices"), edges: arranged[0].edges && rowsOf("edges"), leading };
}

async function deliver(session: Session, plan: RunPlan, computed: Computed, writers: RowWriter[]): Promise<RunResult> {
  const { workers, monitor, cut, info } = session;
  const { algorithm, within, during } = plan;
  const { protocol, without = [], engine, seed, checkpoint, types } = plan.request;
  const { outcomes } = computed;
  const [{ size }, { fields }] = [outcomes[0], computed.vertices.shape];
  for (const text of noticesOf(plan, computed)) monitor.noticeOnce(text);
  for (const writer of writers) {
    const { table } = writer;
    await writer.write(workers.workspace, computed[table] as RowSource, types?.[table === "edges" ? "edge" : "vertex"]);
  }
  const rows = await collectAll(plan, computed);
  // A run that has not been on the workers has left no snapshot.
  if (checkpoint && !plan.explores) await workers.one(0, "finishCheckpoints", checkpoint.directory);
  const accounts = await workers.account();
  for (const writer of writers) await writer.commit();
  for (const text of writers.flatMap(({ notices }) => notices)) monitor.noticeOnce(text);
  monitor.enter(undefined);

  const leading = computed.leading.sort((a, b) => a.key - b.key || a.index - b.index);
  return {
    ...rows,
    timelines: timelinesOf(accounts, outcomes),
    vertexColumns: fields.filter(({ type }) => type === "id").map(({ name }) => name),
    top: leading.slice(0, plan.top).map(({ row }) => row),
    report: {
      formatVersion: REPORT_VERSION,
      version: packageVersion(),
      input: session.name,
      algorithm: algorithm.name,
      options: plan.options,
      engine,
      protocol,
      without,
      partitioner: cut.facts.partitioner,
      partitionerOptions: (cut.facts.partitionerOptions ?? {}) as Report["partitionerOptions"],
      machines: workers.cluster.machines,
      threads: workers.cluster.threads,
      transport: workers.cluster.transport,
      seed,
      graph: info,
      ...(within !== undefined && { within: { name: within, ...size } }),
      ...(during && { during: { first: finite(during[0]), last: finite(during[1]), edges: size.edges } }),
      partition: cut.facts.quality,
      seconds: { ...monitor.seconds },
      ...mergeMeasures(monitor.opening, accounts, outcomes),
      recoveries: session.recoveries,
      result: outcomes[0].result,
    },
  };
}

/** Returns nothing if `compute` does. That is called again after a recovery. */
export async function carryOut<Nothing extends undefined>(
  session: Session,
  plan: RunPlan,
  compute: () => Promise<Computed | Nothing>,
): Promise<RunResult | Nothing> {
  for (const { path } of filesOf(plan.ref)) session.served.add(path);
  const writers = (
    [
      ["vertices", plan.out],
      ["edges", plan.outEdges],
    ] as const
  ).flatMap(([table, path]) => (path === undefined ? [] : new RowWriter(table, path, plan.formulaGuard)));
  try {
    const result = await session.withGraph(async () => {
      const computed = await compute();
      return computed && deliver(session, plan, computed, writers);
    });
    if (result) session.recoveries = 0;
    return result;
  } finally {
    for (const writer of writers) await writer.discard();
  }
}
