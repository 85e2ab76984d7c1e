/** Where a graph comes from and how it is to be cut, settled before any worker starts. */
import { resolve } from "node:path";
import type { ColumnRules } from "../../graph/attributes/cells.js";
import { typeNamed } from "../../graph/attributes/types.js";
import type { GraphFacts, GraphInfo } from "../../graph/facts.js";
import { type CutFile, checkParts } from "../../graph/placement/cut-file.js";
import type { InputPlan } from "../../io/input-plan.js";
import { checkShares, revisedPlan } from "../../io/plan-input.js";
import { expandGlobs } from "../../io/sources/find-files.js";
import { checkNumber, flagOf } from "../../program/options.js";
import { countOf } from "../../report/format.js";
import { checkPath, oneOf } from "../../runtime/choice.js";
import { InputError } from "../../runtime/errors.js";
import { findSavedPartition, partPath, type SavedPartition, type SavedPlace } from "../../store/saved-partition.js";
import type { ReadOutcome, ReadRequest } from "../../worker/loading.js";
import { locatePartitioner, needsOf, needsOrder, type PartitionerRef } from "../../worker/partitioner-specs.js";
import type { CutOutcome } from "../../worker/service.js";
import { READ_OPTIONS } from "../option-names.js";
import type { Monitor } from "../running/monitor.js";
import type { EdgeArrays, GraphSource, OpenOptions } from "../types.js";
import type { Workers } from "../workers.js";
import { type BeforeCut, beforeCut, filterOf } from "./before-cut.js";
import { namesCutFile, partCount } from "./cut-files.js";
import { edgeAttributeNames, planWithAttributes, schemaOf } from "./edge-attributes.js";
import { type Batches, type Inputs, isBatches } from "./inputs.js";
import { checkMemory } from "./memory-check.js";
import { checkEdgeArrays, edgesInArrays } from "./memory-edges.js";

export interface GraphLoader extends Pick<SavedPartition, "reading" | "seed" | "recutWith"> {
  /** A saved partition's own count, or a cut's, when the caller gave none. */
  machines: number | undefined;
  /** Absolute paths that workers may read through the coordinator. */
  files: string[];
  /** The saved partition that it reads, if it reads one. */
  place?: SavedPlace;
  /** Gets the graph onto the workers. It can be called again after a recovery. */
  load(workers: Workers, monitor: Monitor): Promise<{ info: GraphInfo; cut: CutOutcome }>;
}

/** What an experiment asks of a loader, beyond a user's options. */
export interface Sharing {
  inputs: Inputs;
  /** Whether the workers keep their edges, for trial cuts. */
  keepsEdges?: boolean;
  /** Whether they keep them in the input's order. */
  inOrder?: boolean;
}

interface Choices extends Pick<GraphLoader, "reading" | "seed">, Omit<Sharing, "inputs"> {
  partitioner: PartitionerRef | CutFile;
  resumeFrom: string | undefined;
}

export async function locateCut(
  options: OpenOptions,
  inputs: Inputs,
  usual = "auto",
): Promise<PartitionerRef | CutFile> {
  const { partitioner, cut, machines } = options;
  if (cut !== undefined && partitioner !== undefined) throw new InputError("give --partitioner or --cut, not both");
  const file = namesCutFile(partitioner) ? partitioner : cut;
  if (file === undefined) return locatePartitioner(partitioner ?? usual);
  checkPath("--cut", file);
  const text = await inputs.cutFile(file, options);
  if (machines !== undefined && machines >= 1) checkParts(text, machines);
  return text;
}

async function checkChoices(options: OpenOptions, sharing: Sharing, saved?: SavedPartition): Promise<Choices> {
  const partitioner = await locateCut(options, sharing.inputs, saved?.recutWith);
  const usesWeights =
    (options.weights ?? true) ||
    needsOf(partitioner).includes("weights") ||
    filterOf(options)?.names.has("weight") === true;
  return {
    partitioner,
    keepsEdges: sharing.keepsEdges,
    inOrder: sharing.inOrder || needsOrder(partitioner),
    resumeFrom: options.resume && options.checkpoint !== undefined ? resolve(options.checkpoint) : undefined,
    seed: checkNumber("seed", options.seed ?? saved?.seed ?? 1, { type: "integer", min: 0, max: 2 ** 32 - 1 }),
    reading: {
      loops: oneOf("--loops", options.loops ?? saved?.reading.loops ?? "drop", ["drop", "keep"]),
      duplicates: oneOf("--duplicates", options.duplicates ?? saved?.reading.duplicates ?? "merge", [
        "merge",
        "sum",
        "keep",
      ]),
      weights: usesWeights && (saved?.reading.weights ?? true),
      timed: saved ? saved.reading.timed : options.timeColumn !== undefined || undefined,
      schema:
        saved &&
        structuredClone(
          saved.reading.schema ?? {
            vertex: (saved.vertexAttributes ?? []).map((name) => typeNamed([], name)),
            edge: (saved.edgeAttributes ?? []).map((name) => typeNamed([], name)),
          },
        ),
    },
  };
}

function describe({ partitioner, reading, seed }: Choices, files: string[]): Omit<GraphLoader, "load"> {
  if ("marks" in partitioner)
    return {
      reading,
      seed,
      recutWith: "auto",
      files: [...files, partitioner.file.path],
      machines: partCount(partitioner),
    };
  const { module, suffix } = partitioner;
  const own = "path" in module;
  return {
    reading,
    seed,
    recutWith: own ? "auto" : module.name + suffix,
    files: own ? [...files, module.path] : files,
    machines: undefined,
  };
}

async function cutAll(
  workers: Workers,
  monitor: Monitor,
  { reading, inOrder, ...choices }: Choices,
  directed: boolean,
): Promise<CutOutcome> {
  monitor.enter("partition");
  const merge = reading.duplicates === "merge" ? "least" : reading.duplicates;
  const { prefixes, numericIds, composed } = reading.schema ?? {};
  const partitioner =
    "marks" in choices.partitioner
      ? { ...choices.partitioner, spelling: { prefixes, numericIds, composed } }
      : choices.partitioner;
  return (
    await workers.all("cut", {
      ...choices,
      partitioner,
      directed,
      loops: reading.loops === "keep",
      merge,
      timed: reading.timed,
    })
  )[0];
}

type Described = Pick<GraphInfo, "format" | "directed" | "weighted" | "weightSource">;

/** Says what became of the weights, if the job has any and they could have been merged in another way. */
function duplicatesNotice({ duplicatesMerged, unequalDuplicates = 0 }: GraphFacts, summed: boolean): string {
  const merged = `merged ${countOf(duplicatesMerged, "duplicate edge")}`;
  if (summed) return `${merged}, adding up their weights`;
  if (unequalDuplicates === 0) return `${merged} (--duplicates keep keeps them)`;
  return (
    `${merged}, and kept only the least weight of ${countOf(unequalDuplicates, "edge")} whose weights differed ` +
    "(--duplicates sum adds them up, --duplicates keep keeps them)"
  );
}

/** Has every machine read what `fromOf` gives it. */
type ReadAll = (
  weighted: boolean,
  fromOf: (machine: number) => Pick<ReadRequest, "from" | "edgeAttributes">,
) => Promise<ReadOutcome[]>;
type Reader = (readAll: ReadAll, workers: Workers, monitor: Monitor) => Promise<[Described, ReadOutcome[]]>;

/** Reads again for as long as the machines meet something that revises the plan. */
function fileReader(planned: InputPlan, edgeAttributes: ColumnRules[]): Reader {
  let plan = planned;
  return async (readAll, _workers, monitor) => {
    for (;;) {
      const read = await readAll(plan.weighted, () => ({ from: { plan }, edgeAttributes }));
      const summaries = read.map(({ summary }) => summary);
      const revised = revisedPlan(plan, summaries);
      if (!revised) {
        for (const text of [...plan.notices, ...checkShares(plan, summaries)]) monitor.noticeOnce(text);
        return [plan, read];
      }
      plan = revised;
    }
  };
}

function freshLoader(choices: Choices, files: string[], reader: Reader, prepare: BeforeCut): GraphLoader {
  const { reading, seed } = choices;
  const keepLoops = reading.loops === "keep";
  const summed = reading.duplicates === "sum";
  return {
    ...describe(choices, files),
    async load(workers: Workers, monitor: Monitor): Promise<{ info: GraphInfo; cut: CutOutcome }> {
      const readAll: ReadAll = (weighted, fromOf) =>
        workers.each("read", (machine) => ({
          ...fromOf(machine),
          seed,
          weights: (weighted || summed) && reading.weights,
          keepLoops,
          inOrder: choices.inOrder,
        }));
      const [input, read] = await reader(readAll, workers, monitor);
      monitor.readSeconds = Math.max(...read.map(({ seconds }) => seconds));
      const { format, directed } = input;
      const weighted = input.weighted || summed;
      const weightSource = input.weightSource ?? (summed ? "the count of each edge in the input" : null);
      const accents = read.map((outcome) => outcome.accents);
      if (reading.schema) reading.schema.composed ??= accents.includes("composed") && !accents.includes("other");
      await prepare(workers, monitor, input.weighted, read[0].settled);
      const cut = await cutAll(workers, monitor, choices, directed);
      const { vertices, edges, duplicatesMerged } = cut.facts;
      if (vertices === 0) monitor.noticeOnce("the input holds no vertices and no edges");
      const selfLoopsDropped = read.reduce((sum, { loopsDropped }) => sum + loopsDropped, 0);
      if (selfLoopsDropped > 0)
        monitor.noticeOnce(`dropped ${countOf(selfLoopsDropped, "self-loop")} (--loops keep keeps them)`);
      if (duplicatesMerged > 0) monitor.noticeOnce(duplicatesNotice(cut.facts, summed && reading.weights));
      return {
        cut,
        info: { format, vertices, edges, directed, weighted, weightSource, selfLoopsDropped, duplicatesMerged },
      };
    },
  };
}

/** These also have a meaning for edges that are not read from a file, or for the table of their vertices. */
const ALWAYS_MEANT = ["directed", "dateOrder", "timeZone"];

function refuseReadOptions(options: OpenOptions, what: string): void {
  const given = Object.entries(options).find(
    ([name, value]) => Object.hasOwn(READ_OPTIONS, name) && !ALWAYS_MEANT.includes(name) && value !== undefined,
  );
  if (given) throw new InputError(`${flagOf(given[0])} says how to read a file, and cannot be used with ${what}`);
}

export async function savedLoader(
  path: string,
  saved: SavedPartition,
  options: OpenOptions,
  sharing: Sharing,
): Promise<GraphLoader> {
  const choices = await checkChoices(options, sharing, saved);
  refuseReadOptions(options, "a saved partition");
  const { directed } = saved.graph;
  const fixed = [
    options.directed === !directed && (directed ? "as directed" : "as undirected"),
    ...(["loops", "duplicates"] as const).map(
      (name) => choices.reading[name] !== saved.reading[name] && `with --${name} ${saved.reading[name]}`,
    ),
  ].find(Boolean);
  if (fixed)
    throw new InputError(`${path} was saved ${fixed}, which cannot be changed: partition the original file again`);

  const lacking = edgeAttributeNames(options).find((name) => !saved.edgeAttributes?.includes(name));
  if (lacking !== undefined)
    throw new InputError(
      `${path} was saved without the edge attribute "${lacking}": partition the original file again`,
    );

  const place = { directory: resolve(path), saved };
  const { partitioner } = choices;
  const named = "module" in partitioner && "name" in partitioner.module && partitioner.module.name + partitioner.suffix;
  const unsaid = options.partitioner === undefined && options.cut === undefined;
  const sameCut = unsaid || named === saved.partitioner || named === saved.recutWith;
  const described = describe(
    choices,
    saved.checksums.map((_, part) => partPath(place, part)),
  );
  const prepare = await beforeCut(choices.reading, [], options, sharing.inputs);
  return {
    ...described,
    place,
    machines: described.machines ?? saved.checksums.length,
    async load(workers: Workers, monitor: Monitor): Promise<{ info: GraphInfo; cut: CutOutcome }> {
      const asSaved =
        workers.cluster.machines === saved.checksums.length &&
        sameCut &&
        !choices.keepsEdges &&
        options.where === undefined;
      const adopted = asSaved ? (await workers.all("adopt", place))[0] : undefined;
      if (!adopted) await workers.all("readSaved", { ...place, weights: choices.reading.weights });
      await prepare(workers, monitor, saved.graph.weighted, []);
      const cut = adopted ?? (await cutAll(workers, monitor, choices, directed));
      return { info: { ...saved.graph, edges: cut.facts.edges }, cut };
    },
  };
}

async function memoryLoader(
  source: EdgeArrays | Batches,
  options: OpenOptions,
  sharing: Sharing,
): Promise<GraphLoader> {
  if (!isBatches(source)) checkEdgeArrays(source);
  refuseReadOptions(options, "edges in memory");
  const choices = await checkChoices(options, sharing);
  const edges = isBatches(source)
    ? await (await import("./batches.js")).spoolBatches(source, options, sharing.inputs.scratch())
    : await edgesInArrays(source, options);
  const { weighted, timed, types } = edges;
  const lacking = edgeAttributeNames(options).find((wanted) => !types.some(({ name }) => name === wanted));
  if (lacking !== undefined) throw new InputError(`the edges have no attribute "${lacking}"`);
  const input = {
    format: "memory",
    directed: options.directed ?? true,
    weighted,
    weightSource: weighted ? "the weights array" : null,
  };
  choices.reading.timed = timed || undefined;
  choices.reading.schema = { vertex: [], edge: types };
  const edgeAttributes = types.map(({ name }) => ({ name, what: name }));
  const reader: Reader = async (readAll, workers) => {
    await edges.send?.(workers);
    const { machines } = workers.cluster;
    return [
      input,
      await readAll(weighted, (machine) => ({ from: { memory: edges.shareFor(machine, machines) }, edgeAttributes })),
    ];
  };
  return freshLoader(choices, [], reader, await beforeCut(choices.reading, [], options, sharing.inputs));
}

export async function loaderOf(
  source: GraphSource | Batches,
  options: OpenOptions,
  sharing: Sharing,
): Promise<GraphLoader> {
  if (typeof source !== "string" && !Array.isArray(source)) return memoryLoader(Object(source), options, sharing);
  const paths = await expandGlobs([source].flat());
  if (options.vertexAttributes === "-" && [...paths, options.vertices].includes("-"))
    throw new InputError("standard input can be read only once");
  for (const path of paths) {
    checkPath("a graph in the list", path);
    const saved = await findSavedPartition(path);
    if (saved && paths.length > 1)
      throw new InputError(`the saved partition ${path} cannot be combined with other graphs`);
    if (saved) return savedLoader(path, saved, options, sharing);
  }
  const choices = await checkChoices(options, sharing);
  const { inputs } = sharing;
  const [plan, attributes] = await inputs.once("plan", () => planWithAttributes(paths, options, inputs.scratch));
  if (options.listen === undefined && options.hosts === undefined) checkMemory(plan);
  choices.reading.schema = schemaOf(plan, options, attributes);
  const prepare = await beforeCut(choices.reading, plan.files, options, inputs);
  return freshLoader(
    choices,
    plan.files.map(({ path }) => path),
    fileReader(plan, attributes),
    prepare,
  );
}
