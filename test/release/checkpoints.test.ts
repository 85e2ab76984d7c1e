/**
 * Each pinned checkpoint is of a job that was killed part-way. checkpoints.json gives its settings, the `superstep`
 * of the snapshot, the count `of` a whole run, and the seconds that the killed job had spent up to the snapshot.
 * A job is checked against the serial reference or else against answers.json, which undisturbed runs gave.
 */
import { cpSync, readFileSync, rmSync } from "node:fs";
import { afterAll, describe, expect, it } from "vitest";
import { LiveGraph, openSession } from "../../dist/src/coordinator/open-graph.js";
import { describeAlgorithm } from "../../dist/src/index.js";
import { expectClose, l1 } from "../support/checks.js";
import * as reference from "../support/reference.js";
import { scratchFolder } from "../support/scratch.js";
import { CHECKPOINT_VERSIONS, pinned, pinnedJson } from "./pinned.js";

const scratch = scratchFolder();
const total = (values) => values.reduce((a, b) => a + b, 0);

function graphOf(files, directed) {
  const lines = files.flatMap((file) => readFileSync(file, "utf8").trim().split("\n"));
  return { n: 36, directed, edges: lines.map((line) => line.split(" ").map(Number)) };
}

const CHECKS = {
  pagerank(graph, options, { rank }) {
    const exact = reference.pagerank(graph, options);
    if (options.iterations) expectClose(rank, exact);
    else expect(l1(rank, exact)).toBeLessThanOrEqual(options.tolerance ?? 1e-6);
  },
  sssp: (graph, { source }, { distance }) => expect([...distance]).toEqual(reference.distances(graph, source, true)),
  bfs(graph, { source }, { depth, parent }) {
    expect([...depth]).toEqual(reference.distances(graph, source, false));
    const treeEdges = graph.edges.filter(([from, to]) => parent[to] === from && depth[to] === depth[from] + 1);
    expect(treeEdges).toHaveLength(graph.n - 1);
  },
  stconn: (graph, { source, target }, _, { distance }) =>
    expect(distance).toBe(reference.distances(graph, source, false)[target]),
  kcore: (graph, _, { core }) => expect([...core]).toEqual(reference.cores(graph)),
  betweenness: (graph, { weighted = false }, { betweenness }) =>
    expectClose(betweenness, reference.centralities(graph, weighted).betweenness),
  cdlp: (graph, { iterations }, { label }) => expect([...label]).toEqual(reference.cdlp(graph, iterations)),
  communities(graph, _, { community }, { modularity }) {
    expect(modularity).toBeCloseTo(reference.modularity(graph, community, false), 10);
    expect(modularity).toBeGreaterThan(0.5);
  },
  "tour.mjs"(graph, { source }, { mixed, hops, doubled }, { highest }) {
    let expected = Array.from({ length: graph.n }, (_, v) => v);
    for (let round = 0; round < 6; round++) {
      const sums = new Array(graph.n).fill(total(expected));
      for (const [from, to] of graph.edges) sums[to] += expected[from];
      expected = sums.map((sum) => sum % 101);
    }
    expect([[...mixed], highest]).toEqual([expected, Math.max(...expected)]);
    expect([...hops]).toEqual(reference.distances(graph, source, false));
    expect([...doubled]).toEqual(reference.distances(graph, source, true).map((distance) => 2 * distance));
  },
};

const ANSWERS = pinnedJson(2, "answers.json");

async function expectAnswer({ name, options, answer = ANSWERS[name] }, algorithm, { columns, edges }) {
  const { mayDiffer, tolerance } = (await describeAlgorithm(algorithm)).check(options);
  const found = { ...columns, ...edges?.columns };
  const compared = Object.entries(answer.columns).filter(([column]) => !mayDiffer.includes(column));
  expect(compared).not.toEqual([]);
  for (const [column, values] of compared) expectClose(found[column], values.split(" ").map(Number), 1e-8, tolerance);
}

/** Opening costs more than resuming, so the jobs on one graph share its workers. */
const jobsByGraph = new Map();
for (const version of CHECKPOINT_VERSIONS) {
  const lists = version === 2 ? ["checkpoints.json", "inner-runs.json"] : ["checkpoints.json"];
  for (const job of lists.flatMap((list) => pinnedJson(version, list))) {
    const graph = `version ${version}, ${job.files} as ${JSON.stringify(job.open)}`;
    jobsByGraph.set(graph, [...(jobsByGraph.get(graph) ?? []), { ...job, version }]);
  }
}

describe.for([...jobsByGraph])("%s", ([, jobs]) => {
  const { version, files, open } = jobs[0];
  const generated = files[0].includes(":");
  const paths = generated ? files : files.map((file) => pinned(version, file));
  const vertexAttributes = open.vertexAttributes && pinned(version, open.vertexAttributes);
  let session = null;
  afterAll(() => session?.close());

  it.for(jobs)("resumes $name from its snapshot", async (job) => {
    const { name, options, protocol, engine, without, within, superstep } = job;
    const [checkpoint, notices] = [scratch.path("checkpoint"), []];
    rmSync(checkpoint, { recursive: true, force: true });
    cpSync(pinned(version, `checkpoints/${name}`), checkpoint, { recursive: true });
    session ??= await openSession(paths, { ...open, vertexAttributes, checkpoint, checkpointEvery: 50, resume: true });
    const algorithm = job.algorithm.endsWith(".mjs") ? pinned(version, job.algorithm) : job.algorithm;
    const onNotice = (text) => notices.push(text);
    // Only a handle's first run resumes.
    const run = await new LiveGraph(session)
      .run(algorithm, { options, protocol, engine, without, within, onNotice })
      .catch(async (error) => {
        await session.close();
        session = null;
        throw error;
      });

    const check = generated ? undefined : CHECKS[job.algorithm];
    if (check) check(graphOf(paths, open.directed), options, run.columns, run.report.result);
    else await expectAnswer(job, algorithm, run);
    expect(notices).toContain(`continuing from the snapshot of superstep ${superstep}`);
    // Only the snapshot knows how long the killed job's supersteps took.
    const seconds = run.report.supersteps.map((step) => step.seconds);
    expect(total(seconds.slice(0, superstep))).toBeCloseTo(job.secondsBefore, 9);
    // Work was left, and none was done twice.
    expect(seconds.length).toBeGreaterThan(superstep);
    // An old `relax` may take one superstep to sync again. Version 1 had wider buckets where a weight is an outlier.
    if (version > 1 || name !== "sssp-outlier") expect(seconds.length).toBeLessThanOrEqual(job.of + 1);
  });
});
