import { expect, it } from "vitest";
import { PROTOCOLS } from "../../src/report/report.js";
import { encodeArchive, readArchive } from "../../src/store/archive.js";
import { CASES } from "../support/checks.js";
import { randomGraph } from "../support/graphs.js";
import { cutInProcess } from "../support/in-process.js";
import { seeded } from "../support/random.js";

function stored(value) {
  const { pieces, checksum } = encodeArchive(value);
  const bytes = Buffer.concat(pieces);
  const source = { size: bytes.length, read: async (into, at) => bytes.copy(into, 0, at), close: async () => {} };
  return () => readArchive(source, "snapshot", checksum);
}

// `lcc` makes no call after its first superstep, so it never takes a snapshot.
it.each(Object.keys(CASES).filter((name) => name !== "lcc"))(
  "%s continues from any snapshot to the same bits and the same traffic",
  async (name) => {
    let resumed = 0;
    // A run of `communities` takes hundreds of snapshots.
    const protocols = name === "communities" ? ["powergraph", "compact"] : [...PROTOCOLS, "compact"];
    for (const [seed, protocol] of protocols.entries()) {
      const random = seeded(seed);
      const graph = randomGraph(random, ["mesh", "skewed", "path"][seed % 3], 40);
      const [algorithm, options] = CASES[name](graph, random);
      const { run } = await cutInProcess(graph, { machines: 3, random });
      const snapshots = [[], [], []];
      const saving = (machine) => ({ every: 1, save: async (snapshot) => snapshots[machine].push(stored(snapshot)) });
      const { notices, ...whole } = await run(algorithm, options, { protocol, checkpointsOf: saving });

      for (let pick = 0; pick < Math.min(3, snapshots[0].length); pick++, resumed++) {
        const number = random.int(snapshots[0].length);
        const parts = await Promise.all(snapshots.map((ofMachine) => ofMachine[number]()));
        const resuming = (machine) => ({ every: 3, save: async () => {}, resume: parts[machine] });
        expect(
          await run(algorithm, options, { protocol, checkpointsOf: resuming }),
          `${protocol}, snapshot ${number}`,
        ).toMatchObject(whole);
      }
    }
    expect(resumed).toBeGreaterThan(0);
  },
);
