/** What an export's files say before their rows: the counts, and the names and types of the fields. */
import { type AttributeType, textWriter } from "../../graph/attributes/types.js";
import { TIME } from "../../graph/shard.js";
import { HOLDS } from "../../io/export/formats.js";
import type { Field, GraphHead } from "../../io/export/types.js";
import { NUMBER_COLUMN } from "../../io/export/writers.js";
import type { ExportFacts } from "../../worker/programs/export.js";
import type { Session } from "../session.js";
import type { ExportPlan } from "./plan.js";

/** The number of the first vertex, in a format that does not write the ids. */
export function firstNumberOf({ cut }: Session, { format }: ExportPlan): number | undefined {
  return format === "metis" ? 1 : format === "binary" && !cut.plainIds ? 0 : undefined;
}

const fitsLong = (text: string): boolean => /^-?\d+$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text);

function kindOf({ kind, texts }: AttributeType, whole: boolean): Field["kind"] {
  if (kind === "number") return whole ? "long" : "double";
  if (kind === "integer") return texts?.every(fitsLong) ? "long" : "text";
  return kind;
}

/** An attribute whose name the file already uses, in any letter case, gets underscores after it. */
function fieldsOf(types: AttributeType[], whole: boolean[], reserved: string[], notices: string[]): Field[] {
  const taken = new Set(reserved);
  return types.map((type, i) => {
    const own = type.name === TIME ? (type.column ?? TIME) : type.name;
    let name = own;
    while (taken.has(name.toLowerCase()) || taken.has(name)) name += "_";
    taken.add(name);
    if (name !== own)
      notices.push(`the attribute ${own} is written as ${name}, since the file has its own use for that name`);
    return { name, kind: kindOf(type, whole[i]), ...(type.kind !== "number" && { textOf: textWriter(type) }) };
  });
}

export function headOf(session: Session, plan: ExportPlan, facts: ExportFacts, notices: string[]): GraphHead {
  const { weighted, written, vertexTable, format } = plan;
  const weight: Field = { name: "weight", kind: "double" };
  const ends = HOLDS.vertexAttributes.includes(format) ? [] : ["source", "target"];
  const keys = !vertexTable ? [] : firstNumberOf(session, plan) === undefined ? ["id"] : ["id", NUMBER_COLUMN];
  const attributes = fieldsOf(written.edge, facts.whole.edge, weighted ? [...ends, "weight"] : ends, notices);
  return {
    directed: session.info.directed,
    vertices: facts.vertices,
    edges: facts.edges,
    integerIds: session.cut.plainIds,
    weighted,
    vertexFields: fieldsOf(written.vertex, facts.whole.vertex, keys, notices),
    edgeFields: weighted ? [weight, ...attributes] : attributes,
  };
}
