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

it("reads back a TSV export that has both a line break and a quote inside its fields", async () => {
  const attributes = { note: ["two\nlines", 'a 5" disk'] };
  await using graph = await openGraph({ sources: [1, 2], targets: [2, 3], attributes }, inproc);
  await graph.export(path("notes.tsv"));
  await using back = await openGraph(path("notes.tsv"), { ...inproc, edgeAttributes: ["note"] });
  await back.export(path("again.tsv"));
  expect(readFileSync(path("again.tsv"), "utf8")).toBe('source\ttarget\tnote\n1\t2\t"two\nlines"\n2\t3\ta 5" disk\n');
});

it.each(["csv", "tsv"])("reads back from %s the ids that look like comments or end in a space", async (format) => {
  const sources = ["# a", "% b", "// c", "x "];
  await using graph = await openGraph({ sources, targets: ["x", "x", "x", "x"] }, inproc);
  await graph.export(path(`odd.${format}`));
  await using back = await openGraph(path(`odd.${format}`), inproc);
  expect((await back.run("degree")).ids).toEqual([...sources, "x"].sort());
});
