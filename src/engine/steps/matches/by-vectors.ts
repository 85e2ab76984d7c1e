/** Matches by dot product. Every machine is sent the candidates' vectors once, a batch at a time, and tries every pair. */
import { allReduce, allToAll } from "../../../net/collectives.js";
import { Decoder, Encoder } from "../../../net/encoding.js";
import type { VectorMatching } from "../../../program/neighbourhoods.js";
import { concat, firstAtLeast, picked, typeOf } from "../../../runtime/arrays.js";
import { forEachSeeker, neighboursOf, type Search } from "./search.js";

/** The numbers in one batch of vectors. They then stay in the cache while the seekers pass over them. */
const BATCH_NUMBERS = 1 << 17;

export async function matchByVectors(search: Search, { vectors, among }: VectorMatching): Promise<void> {
  const { context, seekers, best, unlinked } = search;
  const { shard, run, links } = context;
  const { peers } = run;
  const { lanes } = run.columns.describe(vectors);
  run.columns.check(shard, vectors, lanes);
  const linked = unlinked ? await neighboursOf(context) : undefined;
  const candidates = context.everyone.subarray(0, shard.masters).filter((v) => !among || among(v));
  const [all] = await allReduce(peers, "control", [candidates.length]);
  const batches = Math.ceil((all * lanes) / BATCH_NUMBERS);
  const isLinked = (v: number, other: number): boolean => {
    if (!linked) return false;
    const at = firstAtLeast(linked.keys, other, linked.offsets[v], linked.offsets[v + 1]);
    return at < linked.offsets[v + 1] && linked.keys[at] === other;
  };

  for (let batch = 0; batch < batches; batch++) {
    const [from, to] = [batch, batch + 1].map((end) => Math.floor((end * candidates.length) / batches));
    const mine = candidates.subarray(from, to);
    const cells = new Int32Array(mine.length * lanes).map((_, i) => mine[Math.floor(i / lanes)] * lanes + (i % lanes));
    const out = new Encoder(peers.workspace, links.protocol);
    out.integers(picked(shard.index, mine));
    out.numbers(picked(vectors, cells), typeOf(vectors));
    const sent = { body: out.take(), records: mine.length };
    const parts = (await allToAll(peers, "signal", () => sent)).map(({ body }) => {
      const read = new Decoder(peers.workspace, body, links.protocol);
      const vertices = read.integers();
      return [vertices, read.numbers(new Float64Array(vertices.length * lanes), typeOf(vectors))];
    });
    const others = concat(
      Int32Array,
      parts.map(([vertices]) => vertices),
    );
    const theirs = concat(
      Float64Array,
      parts.map(([, values]) => values),
    );
    const own = new Float64Array(lanes);
    await forEachSeeker(search, [batch, batches], (row) => {
      const v = seekers[row];
      own.set(vectors.subarray(v * lanes, (v + 1) * lanes));
      for (let i = 0, at = 0, bar = best.bar(row); i < others.length; i++) {
        let product = 0;
        for (let lane = 0; lane < lanes; lane++) product += own[lane] * theirs[at++];
        if (!(product >= bar) || others[i] === shard.index[v] || isLinked(v, others[i])) continue;
        best.offer(row, others[i], product);
        bar = best.bar(row);
      }
      return others.length;
    });
  }
}
