/** Text in blocks of whole lines, and errors that say which line. */
import { isUtf8 } from "node:buffer";
import { InputError } from "../../runtime/errors.js";
import type { Tally, TextRange } from "../input-plan.js";
import { MAX_LINE_BYTES } from "../limits.js";
import { LF, textChunks } from "./chunks.js";

/** What is wrong with a line, thrown by code that does not know the line's number. */
export class BadLine extends Error {
  /** An offset on that line, in the block being parsed. */
  at = 0;
  /** For a line of an earlier block: where that began, and how many of its lines came first. */
  place?: { offset: number; lines: number };
}

export interface Block {
  /** Valid UTF-8 that ends with a line feed, so that no scan needs to test for the end. Valid until the next. */
  text: Buffer;
  offset: number;
}

/** The lines that start in the reading's range. */
export async function* lineBlocks(reading: TextRange): AsyncGenerator<Block> {
  const { file, source, start, end, tally } = reading;
  // The byte before the range tells whether a line starts on its first.
  let inForeignLine = start > file.dataStart;
  let position = inForeignLine ? start - 1 : start;
  let offset = start;
  let pieces: Buffer[] = [];
  const block = async (text: Buffer): Promise<Block> => {
    offset += text.length;
    return { text: await repaired(text, tally), offset: offset - text.length };
  };
  for await (let chunk of textChunks(file, source, position, end)) {
    position += chunk.length;
    if (inForeignLine || pieces.length > 0) {
      const length = chunk.indexOf(LF) + 1;
      if (inForeignLine) offset = length === 0 ? position : position - chunk.length + length;
      else if (length > 0) {
        yield await block(Buffer.concat([...pieces, chunk.subarray(0, length)]));
        pieces = [];
      }
      if (offset >= end) return;
      if (inForeignLine && length === 0) continue;
      inForeignLine = false;
      chunk = chunk.subarray(length);
    }
    const lastOwned = end - offset <= chunk.length ? chunk.indexOf(LF, end - offset - 1) : -1;
    const length = (lastOwned >= 0 ? lastOwned : chunk.lastIndexOf(LF)) + 1;
    if (length > 0) yield await block(chunk.subarray(0, length));
    if (offset >= end) return;
    if (length < chunk.length) pieces.push(Buffer.from(chunk.subarray(length)));
    if (position - offset > MAX_LINE_BYTES)
      throw await lineError(reading, offset, 0, `the line is longer than the limit of ${MAX_LINE_BYTES / 2 ** 20} MiB`);
  }
  if (pieces.length > 0) yield await block(Buffer.concat([...pieces, Buffer.of(LF)]));
}

/** The text in pieces, for formats in which a line may be the whole file. */
export async function* documentText({ file, source, tally }: TextRange): AsyncGenerator<string> {
  let unfinished = Buffer.alloc(0);
  for await (const chunk of textChunks(file, source)) {
    const text = Buffer.concat([unfinished, chunk]);
    // The last character may go on in the next chunk.
    let cut = text.length - 1;
    while (cut > 0 && cut > text.length - 4 && (text[cut] & 0xc0) === 0x80) cut--;
    unfinished = text.subarray(cut);
    yield String(await repaired(text.subarray(0, cut), tally));
  }
  yield String(await repaired(unfinished, tally));
}

/** Takes what is not UTF-8 for Windows-1252. Line by line, so that an id reads the same wherever the file is cut. */
export async function repaired(text: Buffer, tally: Tally): Promise<Buffer> {
  if (isUtf8(text)) return text;
  const { default: iconv } = await import("iconv-lite");
  const parts: Buffer[] = [];
  let done = 0;
  for (let at = 0; at < text.length; at++) {
    if (text[at] < 128) continue;
    const line = text.subarray(at, text.indexOf(LF, at) + 1 || text.length);
    if (!isUtf8(line)) {
      parts.push(text.subarray(done, at), Buffer.from(iconv.decode(line, "windows-1252")));
      done = at + line.length;
      tally.legacyLines++;
    }
    at += line.length - 1;
  }
  return Buffer.concat([...parts, text.subarray(done)]);
}

export function countLines(text: Buffer): number {
  let count = 0;
  for (let at = text.indexOf(LF); at >= 0; at = text.indexOf(LF, at + 1)) count++;
  return count;
}

/** An error on the line that is `linesLater` after the one at `offset`. Only an error pays for counting lines. */
export async function lineError(reading: TextRange, offset: number, linesLater: number, what: string): Promise<Error> {
  let line = 1 + linesLater;
  let left = offset;
  for await (const chunk of textChunks(reading.file, reading.source, 0, offset)) {
    line += countLines(chunk.subarray(0, left));
    left -= chunk.length;
    if (left <= 0) break;
  }
  return errorAt(reading.file.name, line, what);
}

export function errorAt(name: string, line: number, what: string): InputError {
  return new InputError(`${name}, line ${line}: ${what}`);
}

/** Parses a block of whole lines. One that works ahead may leave some of them for a later call, or for `drain`. */
export type BlockParser = ((text: Buffer, offset: number) => void) & { drain?(): void; release?(): void };

export async function parseBlock(reading: TextRange, block: Block, parse: BlockParser): Promise<void> {
  try {
    parse(block.text, block.offset);
  } catch (error) {
    if (!(error instanceof BadLine)) throw error;
    const { offset, lines } = error.place ?? { ...block, lines: countLines(block.text.subarray(0, error.at)) };
    throw await lineError(reading, offset, lines, error.message);
  }
}

/** Parses the line that starts at `at`, and returns where the next one starts. */
export type LineParser = (text: Buffer, at: number) => number;

export function parseLineAt(text: Buffer, at: number, parseLine: LineParser): number {
  try {
    return parseLine(text, at);
  } catch (error) {
    if (error instanceof BadLine) error.at = at;
    throw error;
  }
}

export function eachLine(text: Buffer, parseLine: LineParser): void {
  for (let at = 0; at < text.length;) at = parseLineAt(text, at, parseLine);
}

export async function readLines(reading: TextRange, parseLine: LineParser): Promise<void> {
  for await (const block of lineBlocks(reading)) await parseBlock(reading, block, (text) => eachLine(text, parseLine));
}

/** A piece of the input, fit to show in a message on a terminal. */
export function quoted(text: string): string {
  const shown = JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
  return shown.replace(/\p{Cc}/gu, "\ufffd");
}
