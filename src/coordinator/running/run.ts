/** The coordinator's side of one run. */
import { randomBytes } from "node:crypto";
import { resolve } from "node:path";
import { packageVersion } from "../../cluster/installation.js";
import { ENGINES, type EngineName } from "../../engine/schedulers/names.js";
import { checkWithout, PROTOCOL_NAMES, PROTOCOL_RULES } from "../../exchange/protocols.js";
import { checkWritable } from "../../io/results/atomic-file.js";
import type { Algorithm } from "../../program/algorithm.js";
import { checkNumber, flagOf, type GivenOptions } from "../../program/options.js";
import { countOf, protocolOf } from "../../report/format.js";
import { REPORT_VERSION, type Report } from "../../report/report.js";
import { checkFields, checkPath, oneOf } from "../../runtime/choice.js";
import { InputError } from "../../runtime/errors.js";
import { loadAlgorithm, locate, type ModuleRef } from "../../worker/modules.js";
import type { RunOutcome, RunRequest } from "../../worker/running.js";
import type { Arranged, TableShape } from "../../worker/service.js";
import { checkAttributes, shareOfAttributes } from "../loading/memory-edges.js";
import { RUN_OPTIONS } from "../option-names.js";
import type { Session } from "../session.js";
import type { RunOptions, RunResult } from "../types.js";
import { checkRun } from "./describe.js";
import { mergeMeasures, timelinesOf } from "./measures.js";
import { pregelRefusal } from "./pregel-limits.js";
import { collectRows, RowWriter } from "./result-rows.js";
import { type PlannedPart, planPart, typesOf, withoutTexts } from "./run-part.js";

/** Everything about a run that can be checked without the workers. */
export interface RunPlan extends Omit<PlannedPart, "part"> {
  request: Omit<RunRequest, "options">;
  within: string | undefined;
  /** The filters, as they were given. */
  filters: string[];
  ref: ModuleRef;
  algorithm: Algorithm;
  options: GivenOptions;
  top: number;
  out: string | undefined;
  outEdges: string | undefined;
  formulaGuard: boolean;
  collect: boolean;
  collectEdges: boolean;
}

const DEFAULT_CHECKPOINT_EVERY = 10;

export function checkRecoverable(engine: EngineName): void {
  if (engine !== "async") return;
  throw new InputError(
    "--checkpoint needs --engine sync or serializable: the async engine has no moment at which to take a snapshot",
  );
}

export function checkSuperstepLimit(given: number | undefined): number | undefined {
  return given === undefined ? undefined : checkNumber("maxSupersteps", given, { type: "integer", min: 1 });
}

export async function planRun(session: Session, name: string, given: RunOptions, resume: boolean): Promise<RunPlan> {
  const { loader, info, cut, options: opened } = session;
  const ref = await locate("algorithm", name);
  const algorithm = await loadAlgorithm(ref);
  const misplaced = Object.keys(given).find(
    (key) => !(key in RUN_OPTIONS) && Object.hasOwn(algorithm.options ?? {}, key),
  );
  if (misplaced) throw new InputError(`an algorithm's own options go in { options: { ${misplaced}: … } }`);
  checkFields("option of a run", given, RUN_OPTIONS);
  const { options, usesWeights } = checkRun(algorithm, given.options ?? {});
  const protocol = oneOf("protocol", given.protocol ?? "compact", PROTOCOL_NAMES);
  const without = checkWithout(protocol, given.without);
  const engine = oneOf("engine", given.engine ?? "sync", ENGINES);
  const refusal = pregelRefusal(given, opened, cut);
  if (refusal) throw new InputError(refusal);
  const top = checkNumber("top", given.top ?? 10, { type: "integer", min: 0 });
  if (usesWeights && info.weighted && !loader.reading.weights) {
    throw new InputError(`${algorithm.name} uses weights, and the graph was opened or saved without them`);
  }
  const { out, outEdges, within, collect = out === undefined, formulaGuard = true } = given;
  for (const [name, path] of Object.entries({ out, outEdges })) {
    if (path === undefined) continue;
    checkPath(flagOf(name), path);
    checkWritable(path, flagOf(name));
  }
  if (out !== undefined && outEdges !== undefined && resolve(out) === resolve(outEdges))
    throw new InputError(`--out and --out-edges both write to ${out}`);
  const attributes = checkAttributes(given.attributes, info.vertices);
  const types = typesOf(
    session,
    attributes.map(([name]) => name),
  );
  const { part, during, notices } = planPart(session, given, types);
  const filters = (["where", "whereVertex"] as const).flatMap((name) =>
    given[name] === undefined ? [] : `${flagOf(name)} ${given[name]}`,
  );
  const { repair = false, reached = false } = given;
  if (reached && !algorithm.reached) throw new InputError(`--reached is for searches, and ${algorithm.name} is none`);
  if (repair && !algorithm.repair) throw new InputError(`${algorithm.name} cannot repair its result`);
  const repairable =
    !part.edges && part.vertices.length === 0 && attributes.length === 0 && !PROTOCOL_RULES[protocol].messages;
  const { seed } = loader;
  const request = {
    usesWeights,
    protocol,
    without,
    engine,
    seed,
    part,
    types: "path" in ref ? types : withoutTexts(types),
    repair,
    reached,
    repairKey: repairable ? JSON.stringify([ref, options]) : undefined,
    attributes,
    maxSupersteps: checkSuperstepLimit(given.maxSupersteps),
  };
  const collectEdges = given.collect ?? outEdges === undefined;
  const plan = {
    request,
    within,
    during,
    filters,
    notices,
    ref,
    algorithm,
    options,
    top,
    out,
    outEdges,
    formulaGuard,
    collect,
    collectEdges,
  };
  if (opened.checkpoint === undefined) return plan;

  checkRecoverable(engine);
  const identity = {
    algorithm: algorithm.name,
    "program text": "digest" in ref ? ref.digest : "built in",
    "set of options":
      JSON.stringify(options) +
      (within === undefined ? "" : ` within ${within}`) +
      (during ? ` during ${during.join("..")}` : "") +
      filters.map((filter) => ` ${filter}`).join(""),
    // The engine is named here, since a key that only some runs had would be missed when the others resume.
    protocol: protocolOf(request) + (engine === "sync" ? "" : ` under the ${engine} engine`),
    "machine count": String(session.workers.cluster.machines),
    seed: String(seed),
    partitioner: cut.facts.partitioner,
  };
  const every = Number(opened.checkpointEvery ?? DEFAULT_CHECKPOINT_EVERY);
  const checkpoint = {
    directory: resolve(opened.checkpoint),
    every,
    resume,
    token: randomBytes(4).toString("hex"),
    identity,
  };
  return { ...plan, request: { ...request, checkpoint } };
}

/** Thrown for a mistake that is found on the workers but does them no harm. */
export class RefusalError extends InputError {}

/** Has the workers load the program, and returns its options with global indices in place of ids. */
async function prepare(
  { workers }: Session,
  { ref, algorithm, options, request }: RunPlan,
): Promise<Record<string, unknown>> {
  const named = Object.keys(options).filter((name) => algorithm.options?.[name].type.startsWith("vert"));
  const vertices = named.flatMap((name) => options[name] as string | string[]);
  const byMessages = PROTOCOL_RULES[request.protocol].messages !== undefined;
  const [indices] = await workers.all("prepare", { algorithm: ref, vertices, byMessages });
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

function shapesOf(arranged: Arranged[], table: "vertices" | "edges"): TableShape[] {
  return arranged.map((machine) => machine[table] as TableShape);
}

function notNumberNotices(arranged: Arranged[], result: Record<string, unknown>): string[] {
  const columns = (["vertices", "edges"] as const).flatMap((table) =>
    (arranged[0][table]?.fields ?? []).flatMap(({ name }, i) => {
      const count = shapesOf(arranged, table).reduce((sum, { notNumbers }) => sum + notNumbers[i], 0);
      return count > 0
        ? `the column ${name} is NaN (not a number) at ${countOf(count, table === "edges" ? "edge" : "vertex", table)}`
        : [];
    }),
  );
  const figures = Object.keys(result).filter((name) => holdsNaN(result[name]));
  return [...columns, ...figures.map((name) => `result.${name} holds NaN (not a number)`)];
}

async function collectAll(
  { workers }: Session,
  plan: RunPlan,
  arranged: Arranged[],
): Promise<Pick<RunResult, "ids" | "columns" | "texts" | "edges">> {
  const { types } = plan.request;
  const { keys, ...values } = plan.collect
    ? await collectRows(workers, "vertices", shapesOf(arranged, "vertices"), types?.vertex)
    : { keys: [[]], columns: {}, texts: {} };
  if (!arranged[0].edges || !plan.collectEdges) return { ids: keys[0], ...values };
  const { keys: ends, ...rows } = await collectRows(workers, "edges", shapesOf(arranged, "edges"), types?.edge);
  return { ids: keys[0], ...values, edges: { sources: ends[0], targets: ends[1], ...rows } };
}

async function attempt(session: Session, plan: RunPlan, writers: RowWriter[]): Promise<RunResult> {
  const { workers, monitor, cut, info } = session;
  const { algorithm, within, during } = plan;
  const { protocol, without = [], engine, seed, checkpoint, attributes = [] } = plan.request;
  monitor.enter("launch");
  await workers.all("watch", monitor.watched);
  const options = await prepare(session, plan);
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
  const { fields, listed } = arranged[0].vertices;
  const [{ size }] = outcomes;
  for (const text of plan.notices) monitor.noticeOnce(text);
  if (plan.filters.length > 0 && within === undefined)
    monitor.notice(
      `ran on the ${countOf(size.vertices, "vertex", "vertices")} and ${countOf(size.edges, "edge")} that pass`,
    );
  else if (during && within === undefined) monitor.notice(`ran on the ${countOf(size.edges, "edge")} of that interval`);
  if (within !== undefined)
    monitor.notice(
      `ran within ${within}, on ${countOf(size.vertices, "vertex", "vertices")} and ${countOf(size.edges, "edge")}`,
    );
  if (plan.outEdges !== undefined && arranged[0].edges?.fields.length === 0)
    monitor.notice(`${algorithm.name} has no value for each edge, so only their ends are written`);
  for (const text of notNumberNotices(arranged, outcomes[0].result)) monitor.noticeOnce(text);
  if (plan.out !== undefined && fields.length === 0 && !listed) {
    monitor.notice(
      `${algorithm.name} has no value for each vertex, so only ids are written. Its result: ${JSON.stringify(outcomes[0].result)}`,
    );
  }
  for (const writer of writers)
    await writer.write(
      workers,
      shapesOf(arranged, writer.table),
      plan.request.types?.[writer.table === "edges" ? "edge" : "vertex"],
    );
  const rows = await collectAll(session, plan, arranged);
  if (checkpoint) await workers.one(0, "finishCheckpoints", checkpoint.directory);
  const accounts = await workers.account();
  for (const writer of writers) await writer.commit();
  for (const text of writers.flatMap(({ notices }) => notices)) monitor.notice(text);
  monitor.enter(undefined);

  const leading = arranged.flatMap((range) => range.leading).sort((a, b) => a.key - b.key || a.index - b.index);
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

export async function carryOut(session: Session, plan: RunPlan): Promise<RunResult> {
  if ("path" in plan.ref) session.served.add(plan.ref.path);
  const writers = (
    [
      ["vertices", plan.out],
      ["edges", plan.outEdges],
    ] as const
  ).flatMap(([table, path]) => (path === undefined ? [] : new RowWriter(table, path, plan.formulaGuard)));
  try {
    const result = await session.withGraph(() => attempt(session, plan, writers));
    session.recoveries = 0;
    return result;
  } finally {
    for (const writer of writers) await writer.discard();
  }
}
