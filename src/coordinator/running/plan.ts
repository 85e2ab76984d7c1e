/** From a caller's options to the plan of a run, before any worker is asked. */
import { randomBytes } from "node:crypto";
import { resolve } from "node:path";
import { ENGINES, type EngineName } from "../../engine/schedulers/names.js";
import { checkWithout, PROTOCOL_NAMES, PROTOCOL_RULES } from "../../exchange/protocols.js";
import { checkWritable } from "../../io/results/atomic-file.js";
import type { Algorithm } from "../../program/algorithm.js";
import { checkNumber, flagOf, type GivenOptions } from "../../program/options.js";
import { protocolOf } from "../../report/format.js";
import { checkFields, checkPath, oneOf } from "../../runtime/choice.js";
import { InputError } from "../../runtime/errors.js";
import { filesOf, loadAlgorithm, locate, type ModuleRef } from "../../worker/modules.js";
import { partsOf } from "../../worker/programs/several.js";
import type { RunRequest } from "../../worker/running.js";
import { checkAttributes } from "../loading/memory-edges.js";
import { RUN_OPTIONS } from "../option-names.js";
import type { Session } from "../session.js";
import type { RunOptions } from "../types.js";
import { checkRun } from "./describe.js";
import { pregelRefusal } from "./pregel-limits.js";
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
  /** Whether the algorithm's `explore` is tried first. */
  explores: boolean;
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

/** A search without columns, of which nobody has asked for a table or a protocol, need not list every vertex. */
function checkReached(algorithm: Algorithm, given: RunOptions): boolean {
  const { name, reached: isReached, explore } = algorithm;
  const { reached, out, collect, protocol } = given;
  if (reached === undefined) return !!explore && !isReached && out === undefined && !collect && protocol === undefined;
  if (typeof reached !== "boolean") throw new InputError(`--reached must be true or false, not "${reached}"`);
  if (!reached || isReached || explore) return reached;
  const [first] = partsOf(algorithm);
  throw new InputError(
    first === algorithm
      ? `--reached is for searches, and ${name} is none`
      : `--reached takes its rows from the first algorithm, which here is ${first.name}: put a search such as bfs first`,
  );
}

export async function planRun(
  session: Session,
  name: string | string[],
  given: RunOptions,
  resume: boolean,
): Promise<RunPlan> {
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
  const { repair = false } = given;
  const reached = checkReached(algorithm, given);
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
    types: filesOf(ref).length > 0 ? types : withoutTexts(types),
    repair,
    reached,
    repairKey: repairable ? JSON.stringify([ref, options]) : undefined,
    attributes,
    maxSupersteps: checkSuperstepLimit(given.maxSupersteps),
  };
  const collectEdges = given.collect ?? outEdges === undefined;
  const isPlain = protocol === "compact" && without.length === 0 && engine === "sync" && !repair && !resume;
  const plan = {
    explores: reached && !!algorithm.explore && isPlain && repairable && outEdges === undefined,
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
    "program text":
      filesOf(ref)
        .map(({ digest }) => digest)
        .join() || "built in",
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
