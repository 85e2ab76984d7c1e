/**
 * AssemblyScript: rows of numbers as text, each exactly as JavaScript's `String` writes it. After a change, run
 * scripts/build-wasm.ts. A writer returns the address after what it wrote, and may scribble on 16 bytes more.
 */

/** What a writer returns for a number that it leaves to JavaScript. */
const LEFT = 0;
const ZERO = 48;
const POINT = 46;
const ZEROS: u64 = ((0x30303030 as u64) << 32) | 0x30303030;
/** Multiplying by 2^27 + 1 splits a double into halves whose products are exact (Dekker). */
const SPLITTER: f64 = 134217729;
/** Well above the error of the scaled value, which is about 1e-8. */
const DOUBT = 1e-6;

/** Pairs of doubles: the k-th adds up to 10^k, to about 106 bits. */
let powers = 0;

/** The eight digits of a value below 10^8, one in each byte and the first in the lowest. */
function eightDigits(value: u32): u64 {
  const fours = ((value / 10000) as u64) | (((value % 10000) as u64) << 32);
  const hundreds = ((fours * 10486) >> 20) & (((0x7f as u64) << 32) | 0x7f);
  const twos = ((fours - 100 * hundreds) << 16) + hundreds;
  const tens = ((twos * 103) >> 10) & (((0xf000f as u64) << 32) | 0xf000f);
  return ((twos - 10 * tens) << 8) + tens;
}

function writeEight(at: i32, value: u32): i32 {
  store<u64>(at, eightDigits(value) | ZEROS);
  return at + 8;
}

function writeNatural(at: i32, value: u32): i32 {
  if (value >= 100000000) return writeEight(writeNatural(at, value / 100000000), value % 100000000);
  const digits = eightDigits(value);
  const blanks = min<u64>(7, ctz(digits) >> 3);
  store<u64>(at, (digits | ZEROS) >> (8 * blanks));
  return at + 8 - (blanks as i32);
}

/** Nine digits and eight more, with the decimal point `point` digits from their start. */
function writeDecimal(at: i32, high: u32, low: u32, point: i32): i32 {
  const fraction = point <= 0 && point > -6;
  const first = fraction ? at + 2 - point : at + 1;
  store<u64>(at, ZEROS);
  store<u8>(first, ZERO + high / 100000000);
  let end = writeEight(writeEight(first + 1, high % 100000000), low);
  const whole = fraction ? 0 : max(point, 1);
  while (end > first + whole && load<u8>(end - 1) === ZERO) end--;
  if (fraction) {
    store<u8>(at + 1, POINT);
    return end;
  }
  for (let i = at; i < at + whole; i++) store<u8>(i, load<u8>(i + 1));
  if (end === first + whole) end--;
  else store<u8>(at + whole, POINT);
  if (point > 0) return end;
  // "e-"
  store<u16>(end, 0x2d65);
  return writeNatural(end + 2, 1 - point);
}

function highHalf(value: f64): f64 {
  return SPLITTER * value - (SPLITTER * value - value);
}

/**
 * Scales the value to 17 digits in double-double arithmetic, and rounds it to 15, 16 or 17: the first that lies
 * within half a unit in the value's last place. It leaves a value where that is too close to call.
 */
function writeShortest(at: i32, value: f64): i32 {
  const exponent = reinterpret<u64>(value) >> 52;
  const powerOfTwo = reinterpret<f64>(exponent << 52);
  // Its neighbour below is nearer than its neighbour above.
  if (powerOfTwo === value) return LEFT;
  // 78913 / 2^18 is log10(2).
  let scale = 16 - ((((exponent as i32) - 1023) * 78913) >> 18);
  if (value * load<f64>(powers + 16 * scale) >= 1e17) scale--;
  const ten = load<f64>(powers + 16 * scale);
  const product = value * ten;
  const valueHigh = highHalf(value);
  const tenHigh = highHalf(ten);
  const valueLow = value - valueHigh;
  const tenLow = ten - tenHigh;
  const error = valueHigh * tenHigh - product + valueHigh * tenLow + valueLow * tenHigh + valueLow * tenLow;
  const high = floor(product / 1e8);
  const low = product - high * 1e8 + (error + value * load<f64>(powers + 16 * scale, 8));
  const reach = reinterpret<f64>((exponent - 53) << 52) * ten;
  let rounded = 0.0;
  for (let unit = 100.0; unit >= 1; unit /= 10) {
    rounded = floor(low / unit + 0.5) * unit;
    const distance = abs(low - rounded);
    if (abs(distance - reach) < DOUBT || unit / 2 - distance < DOUBT) return LEFT;
    if (distance < reach) break;
  }
  const carry = floor(rounded / 1e8);
  // Such as 1e-6, whose double is a little less.
  if (high + carry === 1e9 && rounded === carry * 1e8) return writeDecimal(at, 100000000, 0, 18 - scale);
  if (high + carry < 1e8 || high + carry >= 1e9) return LEFT;
  return writeDecimal(at, (high + carry) as u32, (rounded - carry * 1e8) as u32, 17 - scale);
}

function writeNumber(at: i32, value: f64): i32 {
  if (value >= 0 && value < 4e9 && trunc(value) === value) return writeNatural(at, value as u32);
  return value >= 1e-40 && value < 1e15 ? writeShortest(at, value) : LEFT;
}

/** `bounds` holds the address of a text, and then that of its end. */
function writeText(start: i32, bounds: i32): i32 {
  let at = start;
  for (let i = load<i32>(bounds); i < load<i32>(bounds, 4); i++) store<u8>(at++, load<u8>(i));
  return at;
}

/**
 * Writes rows until one holds a number that it leaves. Each column is `stride` bytes of doubles, from `cells` on, and
 * has in `absent` a value that stands for none. `texts` bounds, for each column, what goes before it and what is
 * written for none, and last what ends a row. It returns the end of the text, and stores the count of rows at `done`.
 */
export function writeRows(
  cells: i32,
  rows: i32,
  columns: i32,
  stride: i32,
  absent: i32,
  texts: i32,
  out: i32,
  tens: i32,
  done: i32,
): i32 {
  powers = tens;
  let end = out;
  for (let row = 0; row < rows; row++) {
    store<i32>(done, row);
    let at = end;
    for (let column = 0; column < columns; column++) {
      const value = load<f64>(cells + column * stride + 8 * row);
      at = writeText(at, texts + 8 * column);
      at = value === load<f64>(absent + 8 * column) ? writeText(at, texts + 8 * column + 4) : writeNumber(at, value);
      if (at === LEFT) return end;
    }
    end = writeText(at, texts + 8 * columns);
  }
  store<i32>(done, rows);
  return end;
}
