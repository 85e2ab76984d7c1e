import { withRoom } from "../arrays.js";
import { InputError } from "../errors.js";

/** Ids as UTF-8, end to end: id `i` is `bytes[offsets[i]]` up to `bytes[offsets[i + 1]]`. */
export interface IdList {
  count: number;
  offsets: Uint32Array;
  bytes: Uint8Array;
}

const MAX_BYTES = 2 ** 32 - 1;

/** Numbers distinct byte strings from 0 as they are first met. Open addressing, with no object for an id. */
export class IdTable implements IdList {
  count = 0;
  offsets: Uint32Array = new Uint32Array(1024);
  bytes: Uint8Array = new Uint8Array(4096);
  /** Pairs of (hash, number + 1). Keeping the hash beside the number spares most visits to the bytes. */
  private slots = new Int32Array(2 * 1024);

  intern(text: Uint8Array, start: number, end: number): number {
    let h = 0x811c9dc5 | 0;
    for (let i = start; i < end; i++) h = Math.imul(h ^ text[i], 0x01000193);
    h = Math.imul(h ^ (h >>> 15), 0x85ebca6b);
    h ^= h >>> 13;
    const { slots, offsets, bytes } = this;
    const mask = (slots.length >>> 1) - 1;
    let slot = h & mask;
    for (; slots[2 * slot + 1] !== 0; slot = (slot + 1) & mask) {
      if (slots[2 * slot] !== h) continue;
      const id = slots[2 * slot + 1] - 1;
      let at = offsets[id];
      if (offsets[id + 1] - at !== end - start) continue;
      let i = start;
      while (i < end && bytes[at++] === text[i]) i++;
      if (i === end) return id;
    }
    slots[2 * slot] = h;
    slots[2 * slot + 1] = this.count + 1;
    this.append(text, start, end);
    if (this.count * 4 > mask * 3) this.grow();
    return this.count - 1;
  }

  private append(text: Uint8Array, start: number, end: number): void {
    let at = this.offsets[this.count];
    const needed = at + end - start;
    if (needed > this.bytes.length) {
      if (needed > MAX_BYTES)
        throw new InputError("one machine met more than 4 GiB of distinct ids: use more machines");
      const larger = new Uint8Array(Math.min(MAX_BYTES, needed * 2));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    const bytes = this.bytes;
    for (let i = start; i < end; i++) bytes[at++] = text[i];
    this.offsets = withRoom(this.offsets, this.count + 2);
    this.offsets[++this.count] = at;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * 2);
    const mask = old.length - 1;
    for (let i = 0; i < old.length; i += 2) {
      if (old[i + 1] === 0) continue;
      let slot = old[i] & mask;
      while (slots[2 * slot + 1] !== 0) slot = (slot + 1) & mask;
      slots[2 * slot] = old[i];
      slots[2 * slot + 1] = old[i + 1];
    }
    this.slots = slots;
  }
}

export function idText({ offsets, bytes }: IdList, i: number): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset + offsets[i], offsets[i + 1] - offsets[i]).toString();
}
