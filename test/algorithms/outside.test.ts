/** The toolkit, from scc to bp, on public graphs, against igraph, NetworkX and NumPy. */
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { PROTOCOLS } from "../../src/exchange/protocols.js";
import { expectClose, l1 } from "../support/checks.js";
import { dataPath, describeWithData } from "../support/data.js";
import { cutInProcess } from "../support/in-process.js";
import { draw } from "../support/toolkit-reference.js";

const PYTHON = "/usr/bin/python3";
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

/** Each machine count has one protocol, and in a longer hunt all four. */
const protocolsFor = (machines) => (process.env.GASWORKS_TEST_SCALE ? PROTOCOLS : [PROTOCOLS[4 - machines]]);

/** Lines of source, target and a third number, which becomes a rating of 1 to 5. */
function graphIn(path) {
  const bytes = readFileSync(dataPath(path));
  const lines = String(path.endsWith(".gz") ? gunzipSync(bytes) : bytes).match(/^\d.*/gm);
  const rows = lines.map((line) => line.split(/[, ]/).map(Number));
  const edges = [
    ...new Map(rows.map(([a, b, third]) => [`${a} ${b}`, [a - 1, b - 1, 1 + ((third - 1) % 5)]])).values(),
  ];
  return { n: 1 + Math.max(...edges.map(([a, b]) => Math.max(a, b))), directed: true, edges };
}

describeWithData("the toolkit's outside answers", () => {
  const lacking = spawnSync(PYTHON, ["-c", "import igraph, networkx, numpy"]).status !== 0;
  if (lacking)
    process.stderr.write("Skipping the toolkit's outside answers: install python3-igraph and python3-networkx.\n");

  it.skipIf(lacking).each(["formats/moreno_oz.edges", "real/CollegeMsg.txt.gz"])("%s", async (path) => {
    const graph = graphIn(path);
    const { n } = graph;
    const priors = times(n, (v) => times(3, (state) => draw(v, 10 + state)));
    const start = times(2 * n, (v) => times(4, (i) => draw(v, i)));
    const input = JSON.stringify({ ...graph, priors, start, draws: times(n, (v) => draw(v)) });
    const theirs = JSON.parse(execFileSync(PYTHON, [fileURLToPath(new URL("outside.py", import.meta.url))], { input }));
    const ratings = { n: 2 * n, directed: true, edges: graph.edges.map(([a, b, rating]) => [a, n + b, rating]) };
    const attributes = Object.fromEntries([..."abc"].map((name, state) => [name, priors.map((row) => row[state])]));

    for (const machines of [1, 2, 3, 4]) {
      const graphs = [graph, ratings, { n, directed: false, edges: theirs.forest }];
      const [whole, twoMode, forest] = await Promise.all(graphs.map((each) => cutInProcess(each, { machines })));
      for (const protocol of protocolsFor(machines)) {
        const run = (cut, name, options) =>
          cut.run(name, options, { protocol, checked: false, attributes: cut === forest ? attributes : {} });
        expect((await run(whole, "scc")).columns.component).toEqual(theirs.component);
        expect((await run(whole, "colour")).columns.colour).toEqual(theirs.colour);
        const hits = await run(whole, "hits");
        for (const name of ["hub", "authority"]) expectClose(hits.columns[name], theirs[name], 0, 1e-8);
        const { columns, result } = await run(whole, "diameter");
        expect([columns.eccentricity, result.diameter]).toEqual([theirs.eccentricity, theirs.diameter]);
        expectClose([result.meanDistance], [theirs.meanDistance]);
        for (const [name, options] of [["katz", { alpha: 0.01 }], ["eigenvector"]])
          expect(l1((await run(whole, name, options)).columns[name], theirs[name])).toBeLessThan(1e-6);
        expect((await run(whole, "truss")).edges.join(" ")).toBe(theirs.truss.join(" "));
        for (const measure of ["jaccard", "adamic-adar"]) {
          const options = { measure, sources: [0, 1, 2, 3, 4], count: 5, unlinked: true };
          expectClose((await run(whole, "similar", options)).columns.score, theirs[measure]);
        }
        const listed = await run(twoMode, "als", { rank: 4, sweeps: 2, recommend: 3 });
        expect(listed.columns.other.filter((_, row) => listed.ids[row] < 5)).toEqual(theirs.recommended);
        const als = await run(twoMode, "als", { rank: 4, sweeps: 2 });
        for (const [i, factor] of theirs.als.factors.entries())
          expectClose(als.columns[`factor.${i}`], factor, 0, 1e-8);
        expectClose([als.result.rmse], [theirs.als.rmse]);
        const bp = await run(forest, "bp", { priors: "a,b,c" });
        for (const state of [0, 1, 2])
          expectClose(
            bp.columns[`belief.${state}`].slice(0, 100),
            theirs.beliefs.map((row) => row[state]),
            0,
            1e-8,
          );
      }
    }
  });
});
