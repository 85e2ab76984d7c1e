/** One program run inside another: its options, and its columns once it has returned. */
import type { Shard } from "../graph/shard.js";
import type { Algorithm, Output } from "../program/algorithm.js";
import { checkOptions, flagOf, type OptionDeclarations, type OptionValues } from "../program/options.js";
import type { InnerOutput } from "../program/output.js";
import type { Column } from "../program/steps.js";
import { typeOf } from "../runtime/arrays.js";
import { oneOf } from "../runtime/choice.js";
import { InputError } from "../runtime/errors.js";
import { checkVertexColumns, markCopy } from "./checks/vertex-columns.js";
import type { Run } from "./run.js";

export function findProgram({ settings: { builtIns } }: Run, given: string | Algorithm): Algorithm {
  if (typeof given !== "string") {
    if (typeof given?.run === "function") return given;
    throw new Error("graph.run needs the name of a built-in algorithm, or a program that has been imported");
  }
  const names = builtIns.map(({ name }) => name);
  return builtIns[names.indexOf(oneOf("algorithm", given, names))];
}

/** Checked as a user's would be, but that vertices are global indices already. */
export function innerOptions(
  program: Algorithm,
  given: Record<string, unknown>,
  vertices: number,
): OptionValues<OptionDeclarations> {
  const declared = program.options ?? {};
  const checked = Object.entries(checkOptions(program.name, declared, given)).map(([name, value]) => {
    if (!declared[name].type.startsWith("vert")) return [name, value];
    const indices = [value].flat().map(Number);
    if (!indices.every((index) => Number.isInteger(index) && index >= 0 && index < vertices))
      throw new Error(`${flagOf(name)} of ${program.name} is given ${value}, which is not a global index`);
    return [name, Array.isArray(value) ? indices : indices[0]];
  });
  const options = Object.fromEntries(checked);
  const refusal = program.refuse?.(options);
  if (refusal) throw new InputError(refusal);
  return options;
}

/** A column of a graph with the same vertices, such as an undirected one, is copied. Any other stays as it is. */
function adopt(run: Run, shard: Shard, column: Column): Column {
  const { shard: owner, lanes } = run.columns.describe(column);
  if (owner === shard || owner.facts.vertices !== shard.facts.vertices) return column;
  const own = run.columns.create(shard, typeOf(column), 0, lanes);
  markCopy(run, column, own);
  const type = run.typedColumns.get(column);
  if (type) run.typedColumns.set(own, type);
  if (run.journal.replaying) return own;
  const masters = owner.index.subarray(0, owner.masters);
  if (owner.masters !== shard.masters || masters.some((vertex, v) => vertex !== shard.index[v]))
    throw new Error("a program that another runs must expand a contracted graph's columns before it returns them");
  own.set(column.subarray(0, owner.masters * lanes));
  return own;
}

export function adoptOutput(run: Run, shard: Shard, output: Output = {}): InnerOutput {
  const { columns = {}, edgeColumns = {}, vertexColumns = [], top = "highest", result = {} } = output;
  checkVertexColumns(run, output);
  const adopted = Object.entries(columns).map(([name, column]) => [name, adopt(run, shard, column)]);
  const { rows } = output;
  return { columns: Object.fromEntries(adopted), ...(rows && { rows }), edgeColumns, vertexColumns, top, result };
}
