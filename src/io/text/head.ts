/** The start of a file, from which the planner tells what it is. */
import { InputError } from "../../runtime/errors.js";
import { emptyTally, type SourceFile, type TextFile } from "../input-plan.js";
import { compressionOf, withoutCompressionEnding } from "../sources/compression.js";
import type { ByteSource, ReadOptions } from "../types.js";
import { LF, textChunks } from "./chunks.js";
import { repaired } from "./lines.js";

export interface Line {
  /** Without its line end. */
  text: string;
  /** From 1. */
  number: number;
  start: number;
  end: number;
}

export interface Head {
  file: TextFile;
  source: ByteSource;
  lines: Line[];
  /** Whether `lines` are all that the file has. */
  complete: boolean;
  signal?: AbortSignal;
}

const HEAD_BYTES = 2 ** 16;
/** How far to look for the end of the opening comments. */
const MAX_HEAD_BYTES = 2 ** 24;
const ENOUGH_LINES = 32;

const BLANK_OR_COMMENT = /^\s*([#%]|\/\/\s|$)/;

function isBlank(line: Line): boolean {
  return line.text.trim() === "";
}

export function isComment(line: Line): boolean {
  return /^\s*([#%]|\/\/\s)/.test(line.text);
}

export function dataLines(lines: Line[]): Line[] {
  return lines.filter(({ text }) => !BLANK_OR_COMMENT.test(text));
}

export function firstDataLine(lines: Line[], wanted = (_: Line): boolean => true): Line | undefined {
  return lines.find((line) => !BLANK_OR_COMMENT.test(line.text) && wanted(line));
}

export function wordsOf(line: Line): string[] {
  return line.text.trim().split(/\s+/);
}

/** The numbers on a line that has nothing but whole numbers, and otherwise none. */
export function countsOn(line: Line | undefined): number[] {
  return line && /^[\d\s]+$/.test(line.text) && !isBlank(line) ? wordsOf(line).map(Number) : [];
}

/** The name's ending in lower case, apart from one such as `.gz`. */
export function extensionOf({ name }: { name: string }): string {
  return /\.(\w+)$/.exec(withoutCompressionEnding(name.toLowerCase()))?.[1] ?? "";
}

/** A file's first bytes, after any compression is undone. */
export interface Start {
  file: TextFile;
  source: ByteSource;
  bytes: Buffer;
}

export async function readStart(found: SourceFile, source: ByteSource, options: ReadOptions): Promise<Start> {
  const magic = Buffer.alloc(16);
  await source.read(magic, 0);
  // Binary ids may start with any bytes, so there only the name can tell.
  const raw = options.format === "binary" && withoutCompressionEnding(found.name) === found.name;
  const file: TextFile = { ...found, compression: raw ? null : compressionOf(magic), encoding: null, bareCr: false };
  return { file, source, bytes: await firstBytes(file, source, HEAD_BYTES) };
}

export async function readHead(start: Start, options: ReadOptions): Promise<Head> {
  const { source } = start;
  const file = { ...start.file };
  let { bytes } = start;
  file.encoding = await encodingOf(bytes, file.name, options.encoding);
  if (file.encoding !== null) bytes = await firstBytes(file, source, HEAD_BYTES);
  if (bytes.subarray(0, 1024).includes(0)) {
    const hint = file.size % 8 === 0 ? " (if it holds pairs of 32-bit ids, pass --format binary)" : "";
    throw new InputError(`${file.name} is a binary file, not a graph in text${hint}`);
  }
  file.bareCr = /\r[^\r\n]/.test(bytes.toString("latin1"));
  for (let length = HEAD_BYTES; ; length *= 16) {
    if (file.bareCr || length > HEAD_BYTES) bytes = await firstBytes(file, source, length);
    const complete = bytes.length < length;
    const lines = await linesOf(bytes, complete);
    if (complete || length >= MAX_HEAD_BYTES || hasEnough(lines)) return { file, source, lines, complete };
  }
}

function hasEnough(lines: Line[]): boolean {
  let data = 0;
  return lines.some(
    ({ text }) =>
      !BLANK_OR_COMMENT.test(text) && !text.startsWith("c ") && (++data >= ENOUGH_LINES || text.length >= HEAD_BYTES),
  );
}

async function firstBytes(file: TextFile, source: ByteSource, length: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let total = 0;
  for await (const chunk of textChunks(file, source, 0, length)) {
    chunks.push(Buffer.from(chunk));
    total += chunk.length;
    if (total >= length) break;
  }
  return Buffer.concat(chunks, Math.min(total, length));
}

/** A last line that is cut short is left out, unless it is most of the text, as in a document on one line. */
async function linesOf(bytes: Buffer, complete: boolean): Promise<Line[]> {
  const texts = (await repaired(bytes, emptyTally())).toString().split("\n");
  // A character for each byte, which is quicker to search than the bytes are.
  const raw = bytes.toString("latin1");
  const lines: Line[] = [];
  for (let start = 0; start < bytes.length;) {
    const end = raw.indexOf("\n", start) + 1 || bytes.length;
    if (!complete && bytes[end - 1] !== LF && start > bytes.length / 2) break;
    const text = texts[lines.length].replace(/^\ufeff|\r\r?$/g, "").replace("\x1a", "");
    lines.push({ text, number: lines.length + 1, start, end });
    start = end;
  }
  return lines;
}

async function encodingOf(bytes: Buffer, name: string, given: string | undefined): Promise<string | null> {
  const hex = bytes.toString("hex", 0, 16);
  if (hex.startsWith("efbbbf")) return null;
  if (/^(fffe0000|(..000000){4})/.test(hex)) return "utf-32le";
  if (hex.startsWith("0000feff")) return "utf-32be";
  if (/^(fffe|((?!00)..00){3})/.test(hex)) return "utf-16le";
  if (/^(feff|(00(?!00)..){3})/.test(hex)) return "utf-16be";
  const encoding = given ?? /^<\?xml[^>]*encoding=["']([\w.-]+)/.exec(bytes.toString("latin1", 0, 200))?.[1];
  // A declaration that can be read byte by byte is not in UTF-16, whatever it says.
  if (encoding === undefined || /^utf-?8$/i.test(encoding) || (!given && /^utf|ascii/i.test(encoding))) return null;
  const { default: iconv } = await import("iconv-lite");
  if (iconv.encodingExists(encoding)) return encoding;
  throw new InputError(`${name}: unknown encoding "${encoding}": --encoding takes names such as windows-1251`);
}
