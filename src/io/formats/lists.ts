/** Adjacency lists and lists of vertices: lines that start with a vertex. */
import { EdgeBatch } from "../edge-batch.js";
import type { Detection, Reading } from "../input-plan.js";
import { Fields, firstByte, isCommentMark, nextLine, SPACE } from "../text/fields.js";
import { dataLines, type Head, wordsOf } from "../text/head.js";
import { quoted, readLines } from "../text/lines.js";

const ID_NAME = /^(?:"?(?:(?:vertex|node)?[ _.]?id|vertex|vertices|nodes?|name|\w*:id(?:\(.*\))?))"?$/i;

export function detectAdjlist({ lines }: Head): Detection {
  const first = dataLines(lines).at(0);
  const delimiter = first?.text.includes(",") && wordsOf(first).length === 1 ? "," : " ";
  const layout = { kind: "adjlist", delimiter } as const;
  return { format: "adjlist", layout, dataStart: 0, splittable: true, weightSource: null, notices: [] };
}

/** `edgeDelimiter` is that of the graph's own file: unless it is a space, an id may hold spaces. */
export function detectVertices({ file, lines }: Head, edgeDelimiter: string): Detection {
  const rows = dataLines(lines);
  const numbered = rows.every(({ text }) => /^\s*\d+(\s|$)/.test(text));
  const common = ["\t", ",", ";", "|"].find((mark) => rows.length > 0 && rows.every(({ text }) => text.includes(mark)));
  const delimiter = numbered ? " " : (common ?? edgeDelimiter);
  const name = rows[0]?.text.trim().split(delimiter)[0].trim() ?? "";
  const header = ID_NAME.test(name);
  return {
    format: "edgelist",
    layout: { kind: "vertices", delimiter },
    dataStart: header ? rows[0].end : 0,
    splittable: true,
    weightSource: null,
    notices: header ? [`${file.name}: ${quoted(name)} on line ${rows[0].number} is read as a header`] : [],
  };
}

export async function readAdjlist(reading: Reading, delimiter: string): Promise<void> {
  const { sink } = reading;
  const batch = new EdgeBatch(reading, false);
  const fields = new Fields(delimiter.charCodeAt(0));
  await readLines(reading, (text, at) => {
    if (isCommentMark(text[firstByte(text, at)])) return nextLine(text, at);
    const next = fields.split(text, at);
    fields.dropComment(0);
    if (fields.count === 0) return next;
    // As in "1: 2 3".
    if (text[fields.ends[0] - 1] === 58 && !fields.isQuoted(0)) fields.ends[0]--;
    const source = fields.id(sink.ids, 0);
    if (fields.count === 1) sink.addVertex(source);
    for (let field = 1; field < fields.count; field++) batch.add(source, fields.id(sink.ids, field), 1);
    return next;
  });
  batch.flush();
}

export async function readVertices(reading: Reading, delimiter: string): Promise<void> {
  const { sink } = reading;
  const fields = new Fields(delimiter.charCodeAt(0));
  await readLines(reading, (text, at) => {
    const first = firstByte(text, at);
    if (isCommentMark(text[first]) && (delimiter === " " || text[first + 1] <= SPACE)) return nextLine(text, at);
    const next = fields.split(text, at);
    if (fields.count > 0) sink.addVertex(fields.id(sink.ids, 0));
    return next;
  });
}
