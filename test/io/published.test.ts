import { expect, it } from "vitest";
import { dataPath, dataTable, describeWithData } from "../support/data.js";
import { load } from "./support.js";

describeWithData("graphs as they were published", () => {
  it.each(dataTable("FILES.tsv"))("$file has its known counts", async (row) => {
    const directed = row.kind === "bipartite" ? undefined : row.kind === "directed";
    const { plan, edges, vertices } = await load(dataPath(row.file), { directed, machines: 3 });
    const distinct = new Set(edges.map(([a, b]) => (plan.directed || a < b ? `${a}\n${b}` : `${b}\n${a}`)));
    expect({
      vertices: vertices.length,
      lines: edges.length * (plan.format === "metis" ? 2 : 1),
      distinct: distinct.size,
      loops: edges.filter(([a, b]) => a === b).length,
    }).toEqual({
      vertices: Number(row.vertices),
      lines: Number(row.edge_lines),
      distinct: Number(row.distinct_edges_with_loops),
      loops: Number(row.self_loop_lines),
    });
  });
});
