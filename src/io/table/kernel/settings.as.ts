/** AssemblyScript: the slot in which the kernel works, and the layout of the table that it reads. */

export const TEXT_BYTES: i32 = 1 << 18;
/** The shortest edge is "1 2\n". */
export const MAX_EDGES: i32 = TEXT_BYTES / 4;

// Where things are in a slot. Loads may run up to 64 bytes past the text.
export const TEXT: i32 = 1024;
export const STOPS: i32 = TEXT + TEXT_BYTES + 1024;
export const ENDS: i32 = STOPS + 4 * TEXT_BYTES + 1024;
export const WEIGHTS: i32 = ENDS + 8 * MAX_EDGES + 1024;
/** For each id that is not a plain integer: its start, its end and its index in ENDS. */
export const SPANS: i32 = WEIGHTS + 8 * MAX_EDGES + 1024;
/** The starts of the lines that were not taken. */
export const LEFT: i32 = SPANS + 24 * MAX_EDGES + 1024;
/** The edges whose ends are the same. */
export const LOOPS: i32 = LEFT + 4 * TEXT_BYTES;
export const SLOT_BYTES: i32 = LOOPS + 4 * MAX_EDGES;
/** The counts of edges, spans, lines left and loops, and the bitwise or of all ends. */
export const COUNTS: i32 = 0;
/** For each edge, the start and the end of its first `keptFields` fields. Text is then scanned a quarter at a time, which leaves this room in STOPS. */
export const CELLS: i32 = STOPS + TEXT_BYTES + 1024;

export const TAB = 9;
export const LF = 10;
export const CR = 13;
export const SPACE = 32;
export const QUOTE = 34;
export const ZERO = 48;

/** The caller gives these, by name. */
export declare const delimiter: i32;
export declare const sourceField: i32;
export declare const targetField: i32;
export declare const weightField: i32;
export declare const decimalMark: i32;
export declare const wantsWeights: i32;
export declare const minFields: i32;
export declare const maxFields: i32;
export declare const maxIdBytes: i32;
/** With bounds, ids are integers from 1. Both are −1 where there are none. */
export declare const maxSource: i32;
export declare const maxTarget: i32;
export declare const targetOffset: i32;
export declare const tag: i32;
/** A source with this length and first byte may be a repeated header. */
export declare const nameLength: i32;
export declare const nameStart: i32;
/** Whether a field in quotes may be taken without them. */
export declare const takesQuotes: i32;
/** A line is left to the general path unless this field is empty, or has this length and first letter, in any case. */
export declare const watchedField: i32;
export declare const watchedLength: i32;
export declare const watchedStart: i32;
/** How many fields of each line are listed in CELLS, for attributes to be read from. At most 1,000. */
export declare const keptFields: i32;

export function byteAt(slot: i32, at: i32): i32 {
  return load<u8>(slot + at, TEXT);
}
