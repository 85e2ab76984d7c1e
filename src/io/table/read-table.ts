/** Reads one edge a line: edge lists, CSV, and the bodies of Matrix Market and DIMACS files. */
import { EdgeBatch } from "../edge-batch.js";
import { type IdList, idText } from "../id-table.js";
import type { Reading, TableLayout } from "../input-plan.js";
import { Fields, firstByte, isCommentMark, nextLine, SPACE } from "../text/fields.js";
import { BadLine, eachLine, type LineParser, lineBlocks, parseBlock, quoted } from "../text/lines.js";
import { numberedVertex, weightOf } from "../text/numbers.js";
import { dictionaryWeight } from "./dictionary.js";
import { fastLines } from "./fast-lines.js";
import { hasOpenQuote } from "./quotes.js";

export async function readTable(reading: Reading, layout: TableLayout): Promise<void> {
  const batch = new EdgeBatch(reading, layout.weight >= 0);
  const fields = new Fields(layout.delimiter.charCodeAt(0));
  const takeRow = rowTaker(reading, layout, batch);
  const parseLine = lineParser(reading, layout, fields, takeRow);
  const parse = fastLines(reading, layout, parseLine) ?? ((text: Buffer): void => eachLine(text, parseLine));
  const mayWrap = layout.delimiter !== " " && !reading.file.splittable;
  const idsBefore = reading.sink.ids.count;
  const blocks = lineBlocks(reading);
  for await (const block of blocks) {
    if (mayWrap && hasOpenQuote(block.text, layout.delimiter)) {
      const { readWrappedRows } = await import("./wrapped-rows.js");
      await readWrappedRows(reading, layout.delimiter, block, blocks, takeRow);
      break;
    }
    await parseBlock(reading, block, parse);
  }
  batch.flush();
  if (layout.numericIds) reading.tally.oddId = firstNonInteger(reading.sink.ids, idsBefore);
}

function firstNonInteger(ids: IdList, from: number): string | undefined {
  const { offsets, bytes } = ids;
  for (let id = from; id < ids.count; id++) {
    let at = offsets[id] + (bytes[offsets[id]] === 45 ? 1 : 0);
    while (at < offsets[id + 1] && bytes[at] >= 48 && bytes[at] <= 57) at++;
    if (at < offsets[id + 1]) return idText(ids, id);
  }
  return undefined;
}

/** The general path, which takes any line. */
function lineParser(
  { tally }: Reading,
  layout: TableLayout,
  fields: Fields,
  takeRow: (fields: Fields) => void,
): LineParser {
  const blank = layout.delimiter === " ";
  const words = new Fields(SPACE);
  const commentLetter = layout.commentLetter?.charCodeAt(0) ?? -1;
  const idFields = Math.max(layout.source, layout.target) + 1;
  return (text, at) => {
    const first = firstByte(text, at);
    const byte = text[first];
    if (byte === commentLetter) return nextLine(text, at);
    if (byte === 47 && text[first + 1] === 47 && text[first + 2] <= SPACE) return nextLine(text, at);
    const marked = isCommentMark(byte);
    if (marked && (!layout.textIds || text[first + 1] <= SPACE)) return nextLine(text, at);
    const next = fields.split(text, at);
    if (marked) {
      if (fields.count < layout.minFields || fields.count > layout.maxFields) return next;
      tally.markedLines++;
      if (blank) return next;
    }
    if (blank) {
      if (fields.count > idFields) fields.dropComment(idFields);
      if (fields.count > 0 && fields.isMarked(0)) return next;
    } else if (fields.openQuote) throw new BadLine("a quote is opened and not closed");
    else if (fields.count === 1 && layout.delimiter === "\t") {
      // Where a line typed with spaces has joined a file of tabs, numbers leave no doubt.
      words.split(text, at);
      if (words.natural(0) >= 0 && words.natural(1) >= 0) {
        takeRow(words);
        return next;
      }
    }
    takeRow(fields);
    return next;
  };
}

function rowTaker({ sink }: Reading, layout: TableLayout, batch: EdgeBatch): (fields: Fields) => void {
  const { source, target, weight, weightKey, decimal, minFields, maxFields, bounds, tag } = layout;
  const { ids } = sink;
  const names = layout.names?.map((name) => Buffer.from(name));
  return (fields) => {
    if (fields.count === 0) return;
    if (
      tag !== undefined &&
      (fields.ends[0] - fields.starts[0] !== 1 || fields.text[fields.starts[0]] !== tag.charCodeAt(0))
    ) {
      // The colouring and flow problems also describe single vertices.
      if (fields.string(0) === "n") return;
      throw new BadLine(`expected a line that starts with "${tag}", not ${quoted(fields.string(0))}`);
    }
    if (fields.count < minFields || fields.count > maxFields) throw wrongShape(fields, layout);
    if (names && holds(fields, source, names[0]) && holds(fields, target, names[1])) return;
    let value = Number.NaN;
    if (weight >= 0)
      value = weightKey === undefined ? weightOf(fields, weight, decimal) : dictionaryWeight(fields, weightKey);
    if (bounds) {
      const from = numberedVertex(fields, source, bounds.sources);
      batch.add(from, numberedVertex(fields, target, bounds.targets) + bounds.targetOffset, value);
    } else batch.add(fields.id(ids, source), fields.id(ids, target), value);
  };
}

function holds({ text, starts, ends }: Fields, field: number, name: Buffer): boolean {
  if (ends[field] - starts[field] !== name.length) return false;
  for (let i = 0; i < name.length; i++) if (text[starts[field] + i] !== name[i]) return false;
  return true;
}

function wrongShape(fields: Fields, { delimiter, minFields, maxFields, bounds }: TableLayout): BadLine {
  const { count } = fields;
  const line = quoted(fields.text.toString("utf8", fields.starts[0], fields.ends[count - 1]));
  const found = `expected ${count < minFields ? minFields : maxFields} fields and found ${count} in ${line}`;
  if (bounds) return new BadLine(found);
  const hints = delimiter === " " ? ["for an adjacency list pass --format adjlist"] : [];
  if (count < minFields && delimiter !== " ") hints.push("the rest are empty or missing");
  if (count > maxFields) hints.push("to ignore extra fields pass --weight-column with a column or none");
  return new BadLine(hints.length > 0 ? `${found} (${hints.join("; ")})` : found);
}
