import { expect, it } from "vitest";
import { openGraph } from "../../dist/src/index.js";
import { l1 } from "../support/checks.js";
import { dataPath, describeWithData } from "../support/data.js";

describeWithData("savings against PowerGraph on 16 machines", () => {
  it("are at least the Ligraph paper's best on wiki-Vote, within the tolerance", async () => {
    const [bytes, ranks] = [{}, []];
    const path = dataPath("real", "wiki-Vote.txt.gz");
    for (const [partitioner, protocols] of [
      ["random", ["powergraph"]],
      ["edap-random", ["ligraph", "compact"]],
    ]) {
      const graph = await openGraph(path, { machines: 16, partitioner });
      try {
        for (const protocol of protocols) {
          const pagerank = await graph.run("pagerank", { options: { tolerance: 1e-2 }, protocol });
          const sssp = await graph.run("sssp", { options: { source: 30 }, protocol });
          bytes[protocol] = {
            pagerank: pagerank.report.traffic.compute.bytes,
            sssp: sssp.report.traffic.compute.bytes,
          };
          ranks.push(pagerank.columns.rank);
        }
      } finally {
        await graph.close();
      }
    }
    expect(bytes.ligraph.pagerank / bytes.powergraph.pagerank).toBeLessThan(1 - 0.352);
    expect(bytes.ligraph.sssp / bytes.powergraph.sssp).toBeLessThan(1 - 0.302);
    expect(bytes.compact.pagerank / bytes.powergraph.pagerank).toBeLessThan(0.1);

    const graph = await openGraph(path, { machines: 1 });
    const exact = await graph.run("pagerank", { options: { iterations: 200 } }).finally(() => graph.close());
    for (const rank of ranks) expect(l1(rank, exact.columns.rank)).toBeLessThan(1e-2);
  });
});
