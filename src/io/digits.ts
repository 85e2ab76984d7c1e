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

/** The same text as `String(value)`, which is the shortest that reads back as the same number. */
export function writeNumber(out: Uint8Array, at: number, value: number): number {
  if (value >= 0 && (value | 0) === value) return writeNatural(out, at, value | 0);
  const end = value >= LEAST_FAST && value < 1e15 ? writeShortest(out, at, value) : -1;
  return end >= 0 ? end : writeAscii(out, at, String(value));
}

const LEAST_FAST = 1e-40;
/** 10^k is TENS[k] + TENS_REST[k], to about 106 bits. */
const TENS = Float64Array.from({ length: 60 }, (_, k) => Number(10n ** BigInt(k)));
const TENS_REST = TENS.map((rounded, k) => Number(10n ** BigInt(k) - BigInt(rounded)));
/** Multiplying by this splits a double into halves whose products are exact (Dekker). */
const SPLITTER = 2 ** 27 + 1;
/** Well above the error of the scaled value, which is about 1e-8. */
const DOUBT = 1e-6;
const bits = new DataView(new ArrayBuffer(8));

/**
 * Scales the value to 17 digits in double-double arithmetic, and rounds it to 15, 16 or 17: the first that lies
 * within half a unit in the value's last place. Returns −1 where that is too close to call.
 */
function writeShortest(out: Uint8Array, at: number, value: number): number {
  bits.setFloat64(0, value, true);
  const exponent = bits.getInt32(4, true) >> 20;
  bits.setInt32(0, 0, true);
  bits.setInt32(4, exponent << 20, true);
  const powerOfTwo = bits.getFloat64(0, true);
  // Its neighbour below is nearer than its neighbour above.
  if (powerOfTwo === value) return -1;
  // 78913 / 2^18 is log10(2).
  let scale = 16 - (((exponent - 1023) * 78913) >> 18);
  if (value * TENS[scale] >= 1e17) scale--;
  const ten = TENS[scale];
  const product = value * ten;
  const valueHigh = SPLITTER * value - (SPLITTER * value - value);
  const tenHigh = SPLITTER * ten - (SPLITTER * ten - ten);
  const valueLow = value - valueHigh;
  const tenLow = ten - tenHigh;
  const error = valueHigh * tenHigh - product + valueHigh * tenLow + valueLow * tenHigh + valueLow * tenLow;
  let high = Math.floor(product / 1e8);
  const low = product - high * 1e8 + (error + value * TENS_REST[scale]);
  const reach = powerOfTwo * 2 ** -53 * ten;
  let rounded = 0;
  for (let unit = 100; unit >= 1; unit /= 10) {
    rounded = Math.floor(low / unit + 0.5) * unit;
    const distance = Math.abs(low - rounded);
    if (Math.abs(distance - reach) < DOUBT || unit / 2 - distance < DOUBT) return -1;
    if (distance < reach) break;
  }
  const carry = Math.floor(rounded / 1e8);
  high += carry;
  if (high < 1e8 || high >= 1e9) return -1;
  return writeDecimal(out, at, high | 0, (rounded - carry * 1e8) | 0, 17 - scale);
}

/** Nine digits and eight more, with the decimal point `point` digits from their start. */
function writeDecimal(out: Uint8Array, at: number, high: number, low: number, point: number): number {
  const fraction = point <= 0 && point > -6;
  const first = fraction ? at + 2 - point : at + 1;
  let end = writeDigits(out, writeDigits(out, first, high, 9), low, 8);
  const whole = fraction ? 0 : Math.max(point, 1);
  while (end > first + whole && out[end - 1] === 48) end--;
  if (fraction) {
    for (let i = at; i < first; i++) out[i] = 48;
    out[at + 1] = 46;
    return end;
  }
  for (let i = at; i < at + whole; i++) out[i] = out[i + 1];
  if (end === first + whole) end--;
  else out[at + whole] = 46;
  return point > 0 ? end : writeNatural(out, writeAscii(out, end, "e-"), 1 - point);
}
