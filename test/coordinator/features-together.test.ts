/** Where the features of an open graph meet: waiting changes, id order, exports and several algorithms. */
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { openGraph } from "../../dist/src/index.js";
import { scratchFolder } from "../support/scratch.js";

const { path, write } = scratchFolder();
const inproc = { transport: "inproc", machines: 3 };

it("orders rows by number once the last id that is no integer has gone", async () => {
  const sources = Array.from({ length: 2000 }, (_, i) => i);
  await using graph = await openGraph({ sources, targets: sources.map((i) => i + 1), vertices: ["y", "z"] }, inproc);
  const near = async () => (await graph.run("bfs", { options: { source: 9, maxDepth: 1 }, reached: true })).ids;
  const { partition } = graph;
  await graph.change({ remove: { vertices: ["y"] }, add: { vertices: ["x"] } });
  // The cut follows at a rebuild, so this change is still waiting.
  expect(graph.partition).toBe(partition);
  expect(await near()).toEqual(["10", "9"]);
  await graph.change({ remove: { vertices: ["z"] } });
  expect(await near()).toEqual(["10", "9"]);
  await graph.change({ remove: { vertices: ["x"] } });
  expect(await near()).toEqual(["9", "10"]);
});

it("exports over none of the graph's inputs", async () => {
  const text = "source,target,note\na,b,not loaded\n";
  const [edges, vertexAttributes] = [write("edges.csv", text), write("people.csv", "id,age\na,1\nb,2\n")];
  await using graph = await openGraph(path("edg*.csv"), { ...inproc, vertexAttributes });
  await expect(graph.export(edges)).rejects.toThrow("would overwrite an input");
  await expect(graph.export(path("copy.csv"), { outVertices: vertexAttributes })).rejects.toThrow("would overwrite");
  expect(readFileSync(edges, "utf8")).toBe(text);
  expect(await graph.export(path("copy.csv"))).toMatchObject({ edges: 1 });
});

it("says which of several algorithms is at fault", async () => {
  await using graph = await openGraph({ sources: [1], targets: [2] }, inproc);
  await expect(graph.run("wcc,bfs")).rejects.toThrow(/^bfs needs --source/);
  await expect(graph.run("wcc,bfs", { options: { source: 1 }, reached: true })).rejects.toThrow("which here is wcc");
});
