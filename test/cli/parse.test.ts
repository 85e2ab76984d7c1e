import { expect, it } from "vitest";
import { parse, parseKnown } from "../../src/cli/parse.js";

const FLAGS = {
  machines: { value: "N", number: "integer", letter: "m" },
  source: { value: "ID" },
  sourceColumn: { value: "COLUMN" },
  seeds: { value: "ID,…", list: true },
  out: { value: "FILE" },
  quiet: {},
};
const read = (line) => parse(line.split(" "), FLAGS, "run");

it.each(["007", "1e3", "-5", "-1e3", "0x10", "1.0", "9007199254740993", "true", "-", "a=b", '"q"'])(
  "keeps %s as text",
  (id) => {
    expect(read(`--source ${id}`).values).toEqual({ source: id });
    expect(read(`--source=${id}`).values).toEqual({ source: id });
    expect(read(`--seeds=${id},${id}`).values).toEqual({ seeds: [id, id] });
  },
);

it("keeps words as they were typed", () => {
  expect(read("007 - --quiet true 1e3 help -- --odd").words).toEqual(["007", "-", "true", "1e3", "help", "--odd"]);
});

it("takes the last of a repeated flag, and all of a repeated list", () => {
  expect(read("-m 2 --machines=3 -m4 --seeds a,b --seeds=-c --quiet --quiet").values).toEqual({
    machines: 4,
    seeds: ["a", "b", "-c"],
    quiet: true,
  });
});

it.each([
  ["--machnes 2", 'unknown option "--machnes". Did you mean "--machines"?'],
  ["--sourceColumn 2", 'Did you mean "--source-column"?'],
  ["--no-out", 'unknown option "--no-out"'],
  ["--out.x 1", 'unknown option "--out.x"'],
  ["--constructor", 'unknown option "--constructor"'],
  ["-z", 'unknown option "-z"'],
  ["--out --quiet", "--out needs a value"],
  ["--out=", "--out needs a value"],
  ["-m", "-m needs a value"],
  ["--quiet=no", "--quiet takes no value"],
  ["-m 2.5", '--machines must be a whole number, not "2.5"'],
  ["--seeds a,,b", "--seeds needs values with one comma between them"],
])("refuses %s", (line, message) => {
  expect(() => read(line)).toThrow(message);
});

it("leaves flags that are not known yet among the words", () => {
  expect(parseKnown("-m 2 --depth 3 bfs -".split(" "), FLAGS)).toEqual({
    words: ["--depth", "3", "bfs", "-"],
    values: { machines: 2 },
  });
});
