/** All of an export that can be checked and chosen without the workers. */
import { resolve } from "node:path";
import type { AttributeType, AttributeTypes } from "../../graph/attributes/types.js";
import { type ExportFormat, exportFormatOf, HOLDS } from "../../io/export/formats.js";
import type { TableFormat } from "../../io/export/writers.js";
import { checkWritable } from "../../io/results/atomic-file.js";
import { checkNotInput } from "../../io/results/overwrites.js";
import { resultFormatOf } from "../../io/results/result-file.js";
import { checkNumber, checkOptions } from "../../program/options.js";
import { checkFields, checkPath, type FieldsOf, oneOf } from "../../runtime/choice.js";
import { InputError } from "../../runtime/errors.js";
import type { Part } from "../../worker/within.js";
import { checkAttributes } from "../loading/memory-edges.js";
import { OBSERVERS } from "../option-names.js";
import { planPart, typesOf } from "../running/run-part.js";
import type { Session } from "../session.js";
import type { ExportOptions } from "../types.js";

const EXPORT_OPTIONS: FieldsOf<ExportOptions> = {
  format: true,
  around: true,
  depth: true,
  direction: true,
  outVertices: true,
  within: true,
  during: true,
  where: true,
  whereVertex: true,
  attributes: true,
  formulaGuard: true,
  ...OBSERVERS,
};

/** A search that follows out-edges reaches a vertex over its in-edges. */
const REACHED_OVER = { out: "in", in: "out", both: "all" } as const;

export interface ExportChecks {
  path: string;
  format: ExportFormat;
  vertexTable: { path: string; format: TableFormat } | undefined;
  around: string[];
  /** The steps of the run's part that `around` adds. */
  steps: Part["vertices"];
}

/** What the command line can refuse before it loads the graph. */
export function checkExport(path: string, given: ExportOptions): ExportChecks {
  checkPath("the file to export to", path);
  checkFields("option of an export", given, EXPORT_OPTIONS);
  const format = exportFormatOf(path, given.format);
  checkWritable(path, "--out");
  if (format === "binary" || format === "parquet")
    if (path === "-" && process.stdout.isTTY)
      throw new InputError(`${format} is not text: send it to a file or a pipe`);
  const { outVertices, around, depth, direction } = given;
  let vertexTable: ExportChecks["vertexTable"];
  if (outVertices !== undefined) {
    checkPath("--out-vertices", outVertices);
    checkWritable(outVertices, "--out-vertices");
    if (resolve(outVertices) === resolve(path)) throw new InputError(`--out and --out-vertices both write to ${path}`);
    const ending = resultFormatOf(outVertices);
    if (ending === "jsonl") throw new InputError("--out-vertices writes .csv, .tsv or .parquet");
    vertexTable = { path: outVertices, format: ending };
  }
  if (around === undefined) {
    if (depth !== undefined || direction !== undefined)
      throw new InputError(`${depth === undefined ? "--direction" : "--depth"} needs --around`);
    return { path, format, vertexTable, around: [], steps: [] };
  }
  const test = {
    depth: checkNumber("depth", depth ?? 1, { type: "integer", min: 0 }),
    over: REACHED_OVER[oneOf("--direction", direction ?? "both", ["out", "in", "both"] as const)],
  };
  const ids = checkOptions("export", { around: { type: "vertices", description: "" } }, { around: [around].flat() });
  return { path, format, vertexTable, around: ids.around as string[], steps: [{ flag: "--around", test }] };
}

export interface ExportPlan extends ExportChecks {
  /** What a notice calls the file. */
  name: string;
  part: Part;
  types: AttributeTypes;
  attributes: ReturnType<typeof checkAttributes>;
  /** The attributes that the files have a place for. */
  written: AttributeTypes;
  weighted: boolean;
  formulaGuard: boolean;
  notices: string[];
}

export function planExport(session: Session, path: string, given: ExportOptions): ExportPlan {
  const checks = checkExport(path, given);
  const { format, vertexTable, steps } = checks;
  const { info, cut, loader } = session;
  const inputs = [...session.sources, ...loader.files];
  checkNotInput(path, "--out", inputs);
  if (vertexTable) checkNotInput(vertexTable.path, "--out-vertices", inputs);
  const name = path === "-" ? "the output" : path;
  const attributes = checkAttributes(given.attributes, info.vertices);
  const types = typesOf(
    session,
    attributes.map(([name]) => name),
  );
  const { part, notices } = planPart(session, given, types);
  part.vertices.push(...steps);

  const { least, greatest } = cut.facts.weights;
  const hasWeights =
    (info.weighted && loader.reading.weights) || (cut.facts.edges > 0 && (least !== 1 || greatest !== 1));
  const weighted = hasWeights && HOLDS.weights.includes(format);
  if (hasWeights && !weighted) notices.push(`${name} has no place for the weights`);
  const kept = (all: AttributeType[], holds: boolean, what: string, remedy: string): AttributeType[] => {
    if (!holds && all.length > 0)
      notices.push(
        `${name} has no place for the ${what} attributes ${all.map(({ name }) => name).join(", ")} (${remedy})`,
      );
    const doubtful = holds ? all.filter(({ refusal }) => refusal) : [];
    notices.push(...doubtful.map(({ name, refusal }) => `the attribute ${name} is left out: ${refusal}`));
    return holds ? all.filter(({ refusal }) => !refusal) : [];
  };
  const holdsVertices = HOLDS.vertexAttributes.includes(format) || vertexTable !== undefined;
  const written = {
    vertex: kept(types.vertex, holdsVertices, "vertex", "--out-vertices writes them"),
    edge: kept(types.edge, HOLDS.edgeAttributes.includes(format), "edge", ".csv, .parquet, .graphml and .gexf have"),
  };
  return {
    ...checks,
    name,
    part,
    types,
    attributes,
    written,
    weighted,
    formulaGuard: given.formulaGuard ?? true,
    notices,
  };
}
