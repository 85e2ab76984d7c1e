/** Works out, on the coordinator, what the input is and how to read it. */
import { existsSync } from "node:fs";
import { oneOf } from "../choice.js";
import { InputError } from "../errors.js";
import { detectFile } from "./detect.js";
import { detectVertices } from "./formats/lists.js";
import { type Generator, parseGenerator } from "./generators.js";
import {
  type Detection,
  emptyTally,
  type InputFile,
  type InputPlan,
  type ShareSummary,
  type SourceFile,
  type Tally,
  type TextFile,
} from "./input-plan.js";
import { openNamed } from "./local-file.js";
import { filesOf } from "./sources.js";
import { isSeekable } from "./text/chunks.js";
import { readHead } from "./text/head.js";
import { type ByteSource, FORMATS, type ReadOptions } from "./types.js";

export type { InputPlan, ShareSummary };

interface Detected {
  file: TextFile;
  detection: Detection;
}

/** A directory of a thousand parts would otherwise say the same thing a thousand times. */
const MAX_NOTICES = 8;

export async function planInput(
  sources: readonly string[],
  options: ReadOptions,
  scratch: () => string,
  signal?: AbortSignal,
): Promise<InputPlan> {
  if (options.format !== undefined) oneOf("format", options.format, FORMATS);
  if (options.decimal !== undefined) oneOf("decimal mark", options.decimal, [".", ","]);
  if (sources.length === 0) throw new InputError("no graph given: name a file, a directory, - or a generator");
  if ([...sources, options.vertices].filter((name) => name === "-").length > 1)
    throw new InputError("standard input can be read only once");
  const generator = sources.map((name) => (existsSync(name) ? undefined : parseGenerator(name))).find(Boolean);
  if (generator && sources.length > 1) throw new InputError("a generator cannot be combined with other graphs");

  const inspect = async (
    name: string,
    detect: (file: SourceFile, source: ByteSource) => Promise<Detected>,
  ): Promise<Detected[]> => {
    const found: Detected[] = [];
    for (const file of await filesOf(name, scratch, signal)) {
      signal?.throwIfAborted();
      const source = await openNamed(file.path, file.name);
      found.push(await detect(file, source).finally(source.close));
    }
    return found;
  };
  const graphs: Detected[] = [];
  for (const name of generator ? [] : sources)
    graphs.push(...(await inspect(name, (file, source) => detectFile(file, source, options, signal))));
  const plan = generator ? generatedPlan(generator, options) : filePlan(graphs, options);

  if (options.vertices !== undefined) {
    const layout = graphs[0]?.detection.layout;
    const lists = await inspect(options.vertices, async (file, source) => {
      const head = await readHead(file, source, options);
      return { file: head.file, detection: detectVertices(head, layout?.kind === "table" ? layout.delimiter : " ") };
    });
    plan.files.push(...lists.map((list) => inputFile(list, false)));
    plan.notices.push(...lists.flatMap(({ detection }) => detection.notices));
  }
  return { ...plan, notices: few(plan.notices) };
}

function generatedPlan(generator: Generator, options: ReadOptions): InputPlan {
  const directed = options.directed ?? generator.directed;
  return {
    format: "generated",
    directed,
    weighted: true,
    weightSource: "the generator",
    files: [],
    generator,
    notices: [],
  };
}

function filePlan(graphs: Detected[], options: ReadOptions): InputPlan {
  const declaring = (directed: boolean): Detected | undefined =>
    graphs.find(({ detection }) => detection.directed === directed);
  const [arcs, edges] = [declaring(true), declaring(false)];
  if (options.directed === undefined && arcs && edges)
    throw new InputError(
      `${arcs.file.name} is directed and ${edges.file.name} is not: pass --directed or --undirected`,
    );
  const directed = options.directed ?? !edges;
  const notices = graphs.flatMap(({ detection }) => detection.notices);
  const filled = graphs.filter(({ detection }) => !detection.empty);
  const weightSource = filled.find(({ detection }) => detection.weightSource)?.detection.weightSource ?? null;
  const bare = filled.find(({ detection }) => !detection.weightSource);
  if (weightSource && bare) notices.push(`${bare.file.name} has no weights, unlike other files: its edges weigh 1`);
  return {
    format: (filled[0] ?? graphs[0]).detection.format,
    directed,
    weighted: weightSource !== null,
    weightSource,
    files: graphs.map((graph) => inputFile(graph, directed && graph.detection.directed === false)),
    notices,
  };
}

function inputFile({ file, detection }: Detected, mirror: boolean): InputFile {
  const { layout, dataStart, splittable, vertexRange, declared } = detection;
  return { ...file, layout, dataStart, splittable: splittable && isSeekable(file), vertexRange, declared, mirror };
}

function few(notices: string[]): string[] {
  if (notices.length <= MAX_NOTICES + 1) return notices;
  return [...notices.slice(0, MAX_NOTICES), `and ${notices.length - MAX_NOTICES} more notices about the input`];
}

/** Checks what only the totals can tell. Throws an `InputError`, or returns notices. */
export function checkShares(plan: InputPlan, summaries: ShareSummary[]): string[] {
  return few(
    plan.files.flatMap((file, index) => {
      const total = emptyTally();
      for (const { tallies } of summaries)
        for (const key of Object.keys(total) as (keyof Tally)[]) total[key] += tallies[index]?.[key] ?? 0;
      return checkFile(file, total);
    }),
  );
}

function checkFile({ name, declared, layout }: InputFile, total: Tally): string[] {
  const notices: string[] = [];
  if (declared && declared.edges !== total.edges) {
    const mismatch = `${name} declares ${declared.edges} edges and holds ${total.edges}`;
    if (declared.strict && total.edges < declared.edges) throw new InputError(`${mismatch}: it may be truncated`);
    notices.push(mismatch);
  }
  const lines = (count: number): string => (count === 1 ? "1 line" : `${count} lines`);
  if (total.weightless > 0) {
    const hint = layout.kind === "table" && layout.delimiter === " " && !layout.weightKey;
    notices.push(
      `${name}: no weight on ${total.weightless} of ${total.edges} edges, so they weigh 1${hint ? " (for an adjacency list pass --format adjlist)" : ""}`,
    );
  }
  if (total.legacyLines > 0)
    notices.push(
      `${name}: read ${lines(total.legacyLines)} as Windows-1252, not being UTF-8 (--encoding names another)`,
    );
  if (total.markedLines > 0) {
    const skipped = layout.kind === "table" && layout.delimiter === " ";
    const how = skipped ? "comments (put an id that starts so in double quotes)" : "edges (a comment has a space next)";
    notices.push(`${name}: read ${lines(total.markedLines)} starting with # or % as ${how}`);
  }
  return notices;
}
