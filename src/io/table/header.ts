/** Tells titles and a header from the edges under them. */
import { quoted } from "../text/lines.js";
import { isNumber } from "../text/numbers.js";
import type { ReadOptions } from "../types.js";
import { isWeightName, namedEnds, plainName } from "./columns.js";
import { commonest, type Row } from "./sample.js";

export interface Opening {
  header: Row | undefined;
  /** The rows after titles and header. */
  body: Row[];
  notices: string[];
}

const MAX_TITLE_ROWS = 10;
const THING =
  /^(node|vertex|id|name|user|person|gene|protein|author|paper|page|item|actor|character|entity)(id)?[12ab]?$/;
const PAIRS =
  /^(u v|i j|v1 v2|n1 n2|head tail|tail head|parent child|child parent|follower follow\w+|citing cited|row col\w*)$/;

function isWordy({ values }: Row): boolean {
  return values.length >= 2 && !values.some(isNumber);
}

/** Whether a row holds the names that the options ask for, or the usual ones. */
export function namesColumns(row: Row, options: ReadOptions): boolean {
  const asked = [options.sourceColumn, options.targetColumn, options.weightColumn].filter(
    (column) => typeof column === "string" && column !== "none" && !/^\d+$/.test(column),
  );
  const lower = row.values.map((value) => value.toLowerCase());
  if (asked.length > 0 && asked.every((name) => lower.includes(String(name).toLowerCase()))) return true;
  return isWordy(row) && namedEnds(row.values).every((column) => column >= 0);
}

function mostlyNumbers(rows: Row[], column: number): boolean {
  const values = rows.map((row) => row.values[column]).filter(Boolean);
  return values.length > 0 && values.filter(isNumber).length >= 0.9 * values.length;
}

function recurs({ values }: Row, rest: Row[]): boolean {
  const ids = values.slice(0, 2);
  return rest.some(
    (row) => row.values.slice(0, 2).some((value) => ids.includes(value)) && String(row.values) !== String(values),
  );
}

function looksLikeHeader(row: Row, rest: Row[]): boolean {
  if (!isWordy(row) || recurs(row, rest)) return false;
  const [first, second] = row.values.map(plainName);
  if (row.values.some((_, column) => mostlyNumbers(rest, column))) return true;
  if (row.values.slice(2).some(isWeightName)) return true;
  const stem = first.replace(/[12ab]$/, "");
  // "user1,user2" is an edge where other rows name "user3".
  if (rest.some(({ values }) => values.slice(0, 2).some((value) => plainName(value).startsWith(stem)))) return false;
  return rest.length > 0 && ((THING.test(first) && THING.test(second)) || PAIRS.test(`${first} ${second}`));
}

export function findOpening(file: string, rows: Row[], delimiter: string, options: ReadOptions): Opening {
  if (options.header === false || rows.length === 0) return { header: undefined, body: rows, notices: [] };
  const width = commonest(rows.slice(-Math.ceil(rows.length / 2)).map(({ values }) => values.length));
  const isTitle = (row: Row, index: number): boolean => {
    const filled = row.values.filter(Boolean);
    if (width < 2 || isNumber(filled[0])) return false;
    if (delimiter !== " " && filled.length === 1) return true;
    // Among words, only the numbers below can show that a line is not an edge.
    const later = rows.slice(index + 1);
    const numbered = [0, 1].every((column) =>
      mostlyNumbers(
        later.filter((other) => !isWordy(other)),
        column,
      ),
    );
    if (!numbered || later.filter(isWordy).length > Math.max(2, later.length / 10)) return false;
    return row.values.length !== width && !(row.values.length <= 3 && isNumber(row.values[1] ?? ""));
  };
  const top = rows.slice(0, MAX_TITLE_ROWS);
  const fits = (row: Row): boolean => delimiter !== " " || row.values.length <= width + 1;
  let titles = top.findIndex((row) => fits(row) && namesColumns(row, options));
  const isEdgeLike = ({ values }: Row): boolean =>
    values.filter(Boolean).length === width && (isNumber(values[0]) || !mostlyNumbers(rows.slice(titles + 1), 0));
  // Under rows that may be edges, "from to" is one more edge or the header of a second file.
  const named = titles >= 0 && (options.header || !top.slice(0, titles).some(isEdgeLike));
  if (!named)
    titles = Math.max(
      0,
      top.findIndex((row, index) => !isTitle(row, index)),
    );
  const [first, ...rest] = rows.slice(titles);
  const notices = rows
    .slice(0, titles)
    .map(({ line }) => `${file}: line ${line.number}, ${quoted(line.text)}, is skipped as a title`);
  const about = `${file}: line ${first.line.number}, ${quoted(first.line.text)}, is read as`;
  if (options.header || (named && !recurs(first, rest))) return { header: first, body: rest, notices };
  if (named || looksLikeHeader(first, rest)) {
    notices.push(`${about} a header (--no-header makes it an edge)`);
    return { header: first, body: rest, notices };
  }
  const buried = top.slice(titles + 1).find((row) => namesColumns(row, options));
  if (buried)
    notices.push(
      `${file}: line ${buried.line.number}, ${quoted(buried.line.text)}, is read as an edge (--header skips to it)`,
    );
  else if (delimiter !== " " && isWordy(first) && rest.length > 0 && !recurs(first, rest))
    notices.push(`${about} an edge (pass --header if it names the columns)`);
  return { header: undefined, body: [first, ...rest], notices };
}
