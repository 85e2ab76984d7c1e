/** CSV in which a quoted field holds a line break. Such a file has one reader, and a slower one. */
import { pipeline } from "node:stream/promises";
import { CsvError, type Options, parse } from "csv-parse";
import type { Dialect, TextRange } from "../input-plan.js";
import { MAX_LINE_BYTES } from "../limits.js";
import { Fields } from "../text/fields.js";
import { BadLine, type Block, lineError } from "../text/lines.js";

/** Reads `first` and all the blocks after it. */
export async function readWrappedRows(
  reading: TextRange,
  { delimiter, quoting }: Dialect,
  first: Block,
  rest: AsyncIterable<Block>,
  takeRow: (fields: Fields) => void,
): Promise<void> {
  const fields = new Fields({ delimiter });
  // Counted here, because the library counts a quoted CRLF as two lines.
  let linesDone = 0;
  const linesAbove = reading.line;
  const options: Options = {
    delimiter,
    escape: quoting === "backslash" ? "\\" : '"',
    record_delimiter: ["\r\n", "\n"],
    relax_column_count: true,
    // Between tabs, a quote inside a field is written bare.
    relax_quotes: delimiter === "\t",
    trim: true,
    max_record_size: MAX_LINE_BYTES,
    on_record(values: string[]): null {
      fields.assign(values);
      reading.line = linesAbove + linesDone + 1;
      if (fields.count > 0 && !/^[#%](\s|$)/.test(values[0])) takeRow(fields);
      linesDone += values.join("").split("\n").length;
      return null;
    },
  };
  async function* texts(): AsyncGenerator<Buffer> {
    yield Buffer.from(first.text);
    for await (const { text } of rest) yield Buffer.from(text);
  }
  try {
    await pipeline(texts, parse(options).resume());
  } catch (error) {
    if (!(error instanceof BadLine || error instanceof CsvError)) throw error;
    const what = error instanceof BadLine ? error.message : "a quote is not closed, or is closed in mid-field";
    throw await lineError(reading, first.offset, linesDone, what);
  }
}
