/** The rows of any table, in text or Parquet, whatever they mean and however its quotes are written. */
import type { Dialect, TextRange } from "../input-plan.js";
import { Fields, firstByte, isCommentMark, isSlashComment, nextLine, SPACE } from "../text/fields.js";
import { type BlockParser, eachLine, lineBlocks, parseBlock } from "../text/lines.js";
import { needsSurvey, surveyQuotes, wrapsLines } from "./quotes.js";

export type RowTaker = (fields: Fields) => void;

function plainParser(range: TextRange, dialect: Dialect, takeRow: RowTaker): BlockParser {
  const fields = new Fields(dialect);
  const parseLine = (text: Buffer, at: number): number => {
    const first = firstByte(text, at);
    range.line++;
    const marked = isCommentMark(text[first]) && (dialect.delimiter === " " || text[first + 1] <= SPACE);
    if (marked || isSlashComment(text, first)) return nextLine(text, at);
    const next = fields.split(text, at);
    if (fields.count > 0) takeRow(fields);
    return next;
  };
  return (text) => eachLine(text, parseLine);
}

function addingKeys({ keys }: Dialect, takeRow: RowTaker): RowTaker {
  if (!keys) return takeRow;
  const widened = new Fields();
  return (fields) => {
    if (fields.count === 0) return;
    const cells = Array.from({ length: Math.max(keys.at, fields.count) }, (_, i) => fields.cell(i));
    takeRow(widened.assign(cells.toSpliced(keys.at, 0, ...keys.values)));
  };
}

/** What a reader that knows its columns can do to be faster. */
interface Shortcuts {
  /** The only ones that it looks at. */
  columns?: number[];
  /** No block that it gets leaves a quote open. */
  parserFor?(dialect: Dialect, takeRow: RowTaker): BlockParser;
}

/** Gives each row that is not empty to `take`. */
export async function readRows(
  range: TextRange,
  planned: Dialect,
  take: RowTaker,
  shortcuts: Shortcuts = {},
): Promise<void> {
  const takeRow = addingKeys(planned, take);
  if (planned.rows !== undefined)
    return (await import("../formats/parquet.js")).readParquetRows(range, takeRow, shortcuts.columns);
  const { delimiter } = planned;
  const dialect = { delimiter, quoting: planned.quoting };
  const parser = (): BlockParser => shortcuts.parserFor?.(dialect, takeRow) ?? plainParser(range, dialect, takeRow);
  let parse = parser();
  // The planner has searched a file that is cut into ranges. A compressed one is searched only if it proves to need it.
  const mayWrap = delimiter !== " " && !range.file.splittable;
  const blocks = lineBlocks(range);
  const drain = (): Promise<void> => parseBlock(range, { text: Buffer.alloc(0), offset: 0 }, () => parse.drain?.());
  try {
    for await (const block of blocks) {
      if (mayWrap && dialect.quoting === undefined && needsSurvey(block.text, delimiter)) {
        await drain();
        parse.release?.();
        dialect.quoting = (await surveyQuotes({ ...range, start: range.file.dataStart }, delimiter)).quoting;
        parse = parser();
      }
      range.onBlock?.(block.offset);
      if (mayWrap && dialect.quoting !== undefined && wrapsLines(block.text, delimiter, dialect.quoting)) {
        await drain();
        const { readWrappedRows } = await import("./wrapped-rows.js");
        await readWrappedRows(range, dialect, block, blocks, takeRow);
        break;
      }
      await parseBlock(range, block, parse);
      if (range.isDone?.()) break;
    }
    await drain();
  } finally {
    parse.release?.();
  }
  if (dialect.quoting === "none") range.tally.strayQuotes = true;
}
