/** Numbers as text, written straight into bytes. Each function returns where the next byte goes. */

/** The most that a number takes, as in -1.2345678901234567e-308 or -0.0000012345678901234567. */
export const MAX_NUMBER_BYTES = 25;

export function writeAscii(out: Uint8Array, at: number, text: string): number {
  for (let i = 0; i < text.length; i++) out[at + i] = text.charCodeAt(i);
  return at + text.length;
}

/** Exactly `count` digits of a `value` below 2^31. */
function writeDigits(out: Uint8Array, at: number, value: number, count: number): number {
  let rest = value | 0;
  for (let i = at + count - 1; i >= at; i--) {
    const tens = (rest / 10) | 0;
    out[i] = 48 + rest - tens * 10;
    rest = tens;
  }
  return at + count;
}

/** For 0 to 2^31 − 1. */
export function writeNatural(out: Uint8Array, at: number, value: number): number {
  let count = 1;
  for (let limit = 10; value >= limit; limit *= 10) count++;
  return writeDigits(out, at, value, count);
}

/** The same text as `String(value)`. */
export function writeNumber(out: Uint8Array, at: number, value: number): number {
  if (value >= 0 && (value | 0) === value) return writeNatural(out, at, value | 0);
  return writeAscii(out, at, String(value));
}
