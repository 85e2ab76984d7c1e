/**
 * While a machine reads, it stands for each id by a 32-bit code. A plain integer from 0 to 2^31 − 1, written
 * without a sign or leading zeros, is its own code and costs nothing. Any other id is `~n`, where n is its number
 * in the machine's `IdTable`.
 */
import type { IdTable } from "./id-table.js";

export const MAX_PLAIN_ID = 2 ** 31 - 1;

export function idCode(table: IdTable, text: Uint8Array, start: number, end: number): number {
  const length = end - start;
  if (length > 0 && length <= 10 && (length === 1 || text[start] !== 48)) {
    let value = 0;
    let i = start;
    for (; i < end && text[i] >= 48 && text[i] <= 57; i++) value = value * 10 + text[i] - 48;
    if (i === end && value <= MAX_PLAIN_ID) return value | 0;
  }
  return ~table.intern(text, start, end);
}

export function idCodeOfText(table: IdTable, id: string): number {
  const text = Buffer.from(id);
  return idCode(table, text, 0, text.length);
}
