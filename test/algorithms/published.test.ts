/** Answers from outside the project, through real processes and sockets on up to three machines. */
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { openGraph } from "../../dist/src/index.js";
import { expectClose } from "../support/checks.js";
import { dataPath, dataTable, describeWithData } from "../support/data.js";
import * as reference from "../support/reference.js";

const total = (values) => values.reduce((a, b) => a + b, 0);

async function withGraph(source, options, use) {
  // More machines share a process, which starts and compiles once. cluster/inproc.test.ts holds them to real ones.
  const graph = await openGraph(source, { ...options, ...(options.machines > 3 && { transport: "inproc" }) });
  return use(graph).finally(() => graph.close());
}

/** Each machine count with the protocols that it is tried under. */
const SETUPS = [
  [1, ["ligraph", "powergraph"]],
  [2, ["compact", "ligraph", "powergraph"]],
  [5, ["ligraph", "powergraph"]],
];

describeWithData("LDBC Graphalytics", () => {
  const cases = dataTable("graphalytics", "CASES.tsv");
  const inputs = [...new Set(cases.map(({ input }) => input))];
  const NAMES = { BFS: "bfs", CDLP: "cdlp", WCC: "wcc", PR: "pagerank", SSSP: "sssp", LCC: "lcc" };
  const grouping = (labels) => labels.map((label) => labels.indexOf(label));

  function check(entry, { ids, columns, vertexColumns }) {
    const lines = readFileSync(dataPath("graphalytics", entry.expected), "utf8").trim().split("\n");
    const rows = lines.map((line) => line.split(" ")).sort((a, b) => a[0] - b[0]);
    const expected = rows.map(([, value]) => (value === "9223372036854775807" ? Infinity : Number(value)));
    const [[name, values]] = Object.entries(columns);
    const actual = [...values].map((value) => (vertexColumns.includes(name) ? Number(ids[value]) : value));
    expect(ids).toEqual(rows.map(([id]) => id));
    if (entry.graphalytics_comparison === "exact") expect(actual).toEqual(expected);
    else if (entry.graphalytics_comparison === "equivalence") expect(grouping(actual)).toEqual(grouping(expected));
    else expectClose(actual, expected, 1e-4);
  }

  it("has 24 cases", () => expect(cases).toHaveLength(24));

  it.each(inputs)("%s", async (input) => {
    const entries = cases.filter((entry) => entry.input === input);
    const path = dataPath("graphalytics", input);
    const read = input.endsWith(".e") ? { vertices: path.replace(/e$/, "v") } : { format: "adjlist" };
    const basic = entries.some(({ algorithm }) => !["CDLP", "LCC"].includes(algorithm));
    for (const [machines, protocols] of basic ? SETUPS : [SETUPS[1]]) {
      await withGraph(path, { ...read, machines, directed: entries[0].read_as === "directed" }, async (graph) => {
        for (const entry of entries) {
          const given = ["source", "iterations", "damping"].filter((name) => entry[name] !== "-");
          const options = Object.fromEntries(given.map((name) => [name, entry[name]]));
          for (const protocol of protocols)
            check(entry, await graph.run(NAMES[entry.algorithm], { options, protocol }));
        }
      });
    }
  });
});

describeWithData("figures from igraph and NetworkX", () => {
  const figures = dataTable("EXPECTED.tsv");
  const names = [...new Set(figures.map(({ graph }) => graph))];
  const CORE_GRAPHS = /^(wiki-Vote|soc-Epinions1|email-Enron|WormNet)/;
  const LEAST_MODULARITY = {
    karate: 0.41,
    polbooks: 0.52,
    jazz: 0.44,
    celegans_metabolic: 0.43,
    email: 0.56,
    PGPgiantcompo: 0.875,
  };

  async function check(graph, run, name, figure, value) {
    const [, algorithm, id] = /^(\w+) (?:of|from) ([^: ]+)/.exec(figure) ?? [];
    if (figure === "vertices" || figure === "edges") return expect(graph.info[figure]).toBe(Number(value));
    if (figure === "components") return expect((await run("wcc")).report.result.components).toBe(Number(value));
    if (figure === "triangles") return expect((await run("triangles")).report.result.triangles).toBe(Number(value));
    if (figure === "highest core") return expect((await run("kcore")).top[0].core).toBe(Number(value));
    if (figure.startsWith("louvain")) {
      const least = Math.max(LEAST_MODULARITY[name.split(".")[0]], Number.parseFloat(value));
      for (const method of ["louvain", "leiden"])
        expect((await run("communities", { method })).report.result.modularity, method).toBeGreaterThanOrEqual(least);
      return;
    }
    if (algorithm === "pagerank") {
      const { ids, columns } = await run("pagerank");
      return expect(Math.abs(columns.rank[ids.indexOf(id)] - value)).toBeLessThan(1e-6);
    }
    if (algorithm === "betweenness") {
      const [{ vertex, betweenness }] = (await run("betweenness")).top;
      expect(vertex).toBe(id);
      return expectClose([betweenness], [Number(value)]);
    }
    const reached = [...Object.values((await run(algorithm, { source: id })).columns)[0]].filter(Number.isFinite);
    return expect([reached.length, Math.max(...reached), total(reached)].join(", ")).toBe(value);
  }

  it.each(names)("%s", async (name) => {
    const setups = CORE_GRAPHS.test(name)
      ? SETUPS
      : (name.endsWith(".graph") ? [1, 4] : [3]).map((machines) => [machines, ["compact"]]);
    // The slowest figures are checked on one setup. PGP's betweenness has a test of its own below.
    const wanted = (figure, machines, protocol) =>
      !(figure === "triangles" && protocol !== "compact" && machines !== 5) &&
      !(figure === "highest core" && protocol !== "compact") &&
      !(name.startsWith("PGP") && figure.startsWith("betweenness"));
    const rows = figures.filter(({ graph }) => graph === name);
    for (const [machines, protocols] of setups) {
      await withGraph(dataPath("real", name), { machines, directed: rows[0].read_as === "directed" }, async (graph) => {
        for (const protocol of protocols) {
          const runs = new Map();
          const run = (algorithm, options) =>
            runs.getOrInsertComputed(JSON.stringify([algorithm, options]), () =>
              graph.run(algorithm, { options, protocol }),
            );
          for (const { figure, value } of rows)
            if (wanted(figure, machines, protocol)) await check(graph, run, name, figure, value);
        }
      });
    }
  });
});

describeWithData("estimates and models on public graphs", () => {
  it("finds PGP's betweenness, and puts its top 1% within 20% on average from 5% of the sources", async () => {
    await withGraph(dataPath("real", "PGPgiantcompo.graph"), { machines: 2 }, async (graph) => {
      const { top } = await graph.run("betweenness", { top: 107 });
      const { figure, value } = dataTable("EXPECTED.tsv").findLast(({ graph }) => graph.startsWith("PGP"));
      expect(figure).toBe(`betweenness of ${top[0].vertex} (the highest)`);
      expectClose([top[0].betweenness], [Number(value)]);

      const { ids, columns } = await graph.run("betweenness", { options: { samples: 534 } });
      const errors = top.map(({ vertex, betweenness }) =>
        Math.abs(columns.betweenness[ids.indexOf(vertex)] / betweenness - 1),
      );
      expect(total(errors) / errors.length).toBeLessThan(0.2);

      const { result } = (await graph.run("betweenness", { options: { vertex: top[0].vertex } })).report;
      expect(result.samples).toBeLessThan(534);
      expect(Math.abs(result.betweenness / top[0].betweenness - 1)).toBeLessThan(0.5);
    });
  });

  it("matches equation 1 for all three models of influence on NetHEPT", async () => {
    const path = dataPath("real", "NetHEPT.txt.gz");
    const [[n], ...edges] = gunzipSync(readFileSync(path))
      .toString()
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(" ").map(Number));
    await withGraph(path, { machines: 3, directed: false }, async (graph) => {
      for (const model of [
        { model: "icm" },
        { model: "lfm", alpha: 0.5, beta: -6 },
        { model: "ccm", alpha: 0.002, beta: 6 },
      ]) {
        const options = { ...model, seeds: [0, 100, 639], steps: 10, p: 0.1 };
        const { columns, report } = await graph.run("influence", { options });
        const history = reference.influence({ n, edges, directed: false }, options);
        expectClose(columns.probability, history.at(-1));
        expectClose(report.result.spread, history.map(total));
      }
    });
  });
});
