/** Ids that are not taken as written: those of `--two-mode`, of Neo4j's id spaces and of `--numeric-ids`. */
import { withRoom } from "../runtime/arrays.js";
import { idCodeOfText } from "./id-code.js";
import { IdTable, idText } from "./id-table.js";
import type { Reading } from "./input-plan.js";
import type { EdgeSink } from "./types.js";

const NUMBER = /^([+-]?)(\d+)(?:\.(\d*))?(?:e([+-]?\d{1,2}))?$/i;

/** The plainest spelling of a whole number, such as "1200" for "1.2e3". Any other text stays as it is. */
export function wholeNumber(text: string): string {
  const match = NUMBER.exec(text);
  if (!match) return text;
  const [, sign, whole, fraction = "", exponent = "0"] = match;
  const point = Math.max(0, whole.length + Number(exponent));
  const digits = (whole + fraction).padEnd(point, "0");
  if (/[1-9]/.test(digits.slice(point))) return text;
  const plain = digits.slice(0, point).replace(/^0+/, "");
  return plain === "" ? "0" : `${sign === "-" ? "-" : ""}${plain}`;
}

/** How a graph's ids were made from those in its files. */
export interface IdSpelling {
  /** For sources and for targets. */
  prefixes?: [string, string];
  numericIds?: boolean;
}

/** The id of a source (0) or a target (1) that is written as in the graph's files, or already as in its results. */
export function spelt({ prefixes, numericIds }: IdSpelling, id: string, end: 0 | 1): string {
  if (prefixes?.some((prefix) => prefix !== "" && id.startsWith(prefix))) return id;
  return (prefixes?.[end] ?? "") + (numericIds ? wholeNumber(id) : id);
}

/** The reader gets a table of its own for the ids as written, since every id in the sink's table is a vertex. */
export function withRenaming(reading: Reading): Reading {
  const { sink, file } = reading;
  const { prefixes = ["", ""], joinNumbers } = file;
  if (!file.prefixes && !joinNumbers) return reading;
  const written = new IdTable();
  /** For each end, by number in `written`: the sink's code, or 0 if it is yet to be worked out. */
  const known: Int32Array[] = [new Int32Array(1024), new Int32Array(1024)];
  const rename = (code: number, end: 0 | 1): number => {
    if (code >= 0) return prefixes[end] === "" ? code : idCodeOfText(sink.ids, prefixes[end] + code);
    known[end] = withRoom(known[end], ~code + 1);
    if (known[end][~code] === 0) {
      const id = idText(written, ~code);
      known[end][~code] = idCodeOfText(sink.ids, prefixes[end] + (joinNumbers ? wholeNumber(id) : id));
    }
    return known[end][~code];
  };
  const renaming: EdgeSink = {
    ids: written,
    memory: sink.memory,
    wantsWeights: sink.wantsWeights,
    attributes: sink.attributes,
    addEdges: (...edges) => sink.addEdges(...edges),
    addVertex: (code, end = 0) => sink.addVertex(rename(code, end)),
    noteRepeats: (repeats) => sink.noteRepeats?.(repeats),
    addVertexRange: (first, last) => sink.addVertexRange(first, last),
  };
  return { ...reading, sink: renaming, rename };
}
