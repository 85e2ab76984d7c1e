/**
 * The merges that one cluster is offered, best first. Each gain falls as the cluster grows, in proportion to the other's
 * volume, so a heap would have to be mended all over after each merge of a hub. This is a kinetic tournament: each match
 * knows the volume up to which its winner holds, and is played again only then.
 */
import type { Clusters } from "./clusters.js";

/** A pair of clusters, with the weight between them and the volume of the one that does not hold the offer. */
export interface Offer {
  a: number;
  b: number;
  weight: number;
  volume: number;
}

/** A match is played again this much early, in case its end was rounded. */
const EARLY = 1 - 1e-9;

export class Offers {
  /** A binary tree, in which the match at `i` is between `2 * i` and `2 * i + 1`. Its second half has the entrants. */
  private winners: (Offer | undefined)[] = [undefined, undefined];
  /** The least volume at which a match, or one below it, may end otherwise. */
  private until = [Infinity, Infinity];
  private free = [1];

  constructor(
    private readonly clusters: Clusters,
    private volume: number,
  ) {}

  get best(): Offer | undefined {
    return this.winners[1];
  }

  gainOf({ weight, volume }: Offer): number {
    return this.clusters.gainOf(weight, this.volume, volume);
  }

  add(offer: Offer): void {
    if (this.free.length === 0) this.widen();
    this.enter(this.free.pop() as number, offer);
  }

  dropBest(): void {
    const { winners } = this;
    let at = 1;
    while (2 * at < winners.length) at = winners[2 * at] === winners[at] ? 2 * at : 2 * at + 1;
    this.free.push(at);
    this.enter(at, undefined);
  }

  growTo(volume: number): void {
    if (volume === this.volume) return;
    this.volume = volume;
    this.replay(1);
  }

  private replay(at: number): void {
    if (this.until[at] > this.volume) return;
    this.replay(2 * at);
    this.replay(2 * at + 1);
    this.play(at);
  }

  private enter(place: number, offer: Offer | undefined): void {
    this.winners[place] = offer;
    for (let at = place >> 1; at > 0; at >>= 1) this.play(at);
  }

  private widen(): void {
    const entrants = this.winners.slice(this.winners.length / 2);
    const count = entrants.length;
    this.winners = Array.from({ length: 4 * count }, (_, at) =>
      at < 2 * count ? undefined : entrants[at - 2 * count],
    );
    this.until = this.winners.map(() => Infinity);
    this.free = entrants.map((_, i) => 3 * count + i);
    for (let at = 2 * count - 1; at > 0; at--) this.play(at);
  }

  /** Among equal gains the least pair wins. */
  private play(at: number): void {
    const { winners, until } = this;
    const [left, right] = [winners[2 * at], winners[2 * at + 1]];
    winners[at] = left ?? right;
    until[at] = Math.min(until[2 * at], until[2 * at + 1]);
    if (!left || !right) return;
    const isLeft = (this.gainOf(right) - this.gainOf(left) || left.a - right.a || left.b - right.b) <= 0;
    const [winner, loser] = isLeft ? [left, right] : [right, left];
    winners[at] = winner;
    const closing = -this.clusters.gainOf(0, 1, winner.volume - loser.volume);
    const lead = this.clusters.gainOf(winner.weight - loser.weight, 0, 0);
    if (closing > 0) until[at] = Math.min(until[at], (EARLY * lead) / closing);
  }
}
