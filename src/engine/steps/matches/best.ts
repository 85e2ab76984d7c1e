/** The best few offers made to each of many rows. Of equal scores the lesser vertex wins, so their order does not matter. */
import { InputError } from "../../../runtime/errors.js";

const MOST_CELLS = 2 ** 31 - 1;

/** Row `r` has `sizes[r]` matches from cell `r * room` on, the best first. */
export interface Ranked {
  room: number;
  sizes: Int32Array;
  others: Int32Array;
  scores: Float64Array;
}

/** Each row is a heap with its worst on top. */
export class Best {
  private readonly sizes: Int32Array;
  private readonly others: Int32Array;
  private readonly scores: Float64Array;

  constructor(
    rows: number,
    private readonly room: number,
  ) {
    if (rows * room > MOST_CELLS)
      throw new InputError(`${room} matches for each of ${rows} vertices are too many for one machine: ask for fewer`);
    this.sizes = new Int32Array(rows);
    this.others = new Int32Array(rows * room);
    this.scores = new Float64Array(rows * room);
  }

  /** An offer below this would be turned down. */
  bar(row: number): number {
    return this.sizes[row] < this.room ? -Infinity : this.scores[row * this.room];
  }

  private isWorse(cell: number, other: number, score: number): boolean {
    return this.scores[cell] < score || (this.scores[cell] === score && this.others[cell] > other);
  }

  private put(cell: number, other: number, score: number): void {
    this.others[cell] = other;
    this.scores[cell] = score;
  }

  offer(row: number, other: number, score: number): void {
    const { others, scores } = this;
    const first = row * this.room;
    if (this.sizes[row] === this.room) {
      if (this.isWorse(first, other, score)) this.replaceTop(first, this.room, other, score);
      return;
    }
    let at = this.sizes[row]++;
    for (let up = (at - 1) >> 1; at > 0 && !this.isWorse(first + up, other, score); at = up, up = (at - 1) >> 1)
      this.put(first + at, others[first + up], scores[first + up]);
    this.put(first + at, other, score);
  }

  private replaceTop(first: number, size: number, other: number, score: number): void {
    const { others, scores } = this;
    let at = 0;
    for (let down = 1; down < size; at = down, down = 2 * at + 1) {
      if (down + 1 < size && this.isWorse(first + down + 1, others[first + down], scores[first + down])) down++;
      if (!this.isWorse(first + down, other, score)) break;
      this.put(first + at, others[first + down], scores[first + down]);
    }
    this.put(first + at, other, score);
  }

  /** Sorts the heaps in place, and so ends the offers. */
  ranked(): Ranked {
    const { room, sizes, others, scores } = this;
    for (let row = 0, first = 0; row < sizes.length; row++, first += room) {
      for (let size = sizes[row] - 1; size > 0; size--) {
        const [other, score] = [others[first + size], scores[first + size]];
        this.put(first + size, others[first], scores[first]);
        this.replaceTop(first, size, other, score);
      }
    }
    return { room, sizes, others, scores };
  }
}
