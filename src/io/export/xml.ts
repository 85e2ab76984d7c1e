/** Writes GraphML and GEXF. Every id, name and value is escaped, so none can become markup. */
import { InputError } from "../../runtime/errors.js";
import { idText } from "../id-table.js";
import type { AtomicFile } from "../results/atomic-file.js";
import { quoted } from "../text/lines.js";
import { spelled } from "./tables.js";
import type { Field, GraphHead, GraphWriter, Ids, Rows } from "./types.js";

/** What XML 1.0 has no way to write. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is looked for
const FORBIDDEN = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/;
const SPECIAL = /[&<>"\t\n\r]/g;
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function escaped(text: string): string {
  if (FORBIDDEN.test(text))
    throw new InputError(`XML cannot hold the control character in ${quoted(text)}: write .csv or .parquet`);
  // A parser turns a tab or a line break in an attribute into a space, unless it is a reference.
  return text.replace(SPECIAL, (special) => ENTITIES[special] ?? `&#${special.charCodeAt(0)};`);
}

const idOf = (ids: Ids, row: number): string => ("count" in ids ? escaped(idText(ids, row)) : String(ids[row]));

/** Both formats have these names for the types. */
const typeName = (field: Field): string =>
  ({ double: "double", long: "long", boolean: "boolean", time: "string", text: "string" })[field.kind];

/** The escaped text of each field in a row, or undefined where it has none. */
type Cells = (string | undefined)[];

/** The text of one format. */
interface Markup {
  opening: string;
  node(id: string, cells: Cells): string;
  beforeEdges: string;
  edge(source: string, target: string, cells: Cells, number: number): string;
  closing: string;
}

const PROLOGUE = '<?xml version="1.0" encoding="UTF-8"?>\n';

function element(name: string, attributes: string, content: string): string {
  return content ? `    <${name} ${attributes}>${content}</${name}>\n` : `    <${name} ${attributes}/>\n`;
}

function graphml({ directed, vertexFields, edgeFields }: GraphHead): Markup {
  const keys = (owner: string, fields: Field[]): string[] =>
    fields.map(
      (field, i) =>
        `  <key id="${owner[0]}${i}" for="${owner}" attr.name="${escaped(field.name)}" attr.type="${typeName(field)}"/>\n`,
    );
  const data = (owner: string, cells: Cells): string =>
    cells.reduce<string>(
      (all, cell, i) => (cell === undefined ? all : `${all}<data key="${owner}${i}">${cell}</data>`),
      "",
    );
  return {
    opening: [
      PROLOGUE,
      '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n',
      ...keys("node", vertexFields),
      ...keys("edge", edgeFields),
      `  <graph edgedefault="${directed ? "directed" : "undirected"}">\n`,
    ].join(""),
    node: (id, cells) => element("node", `id="${id}"`, data("n", cells)),
    beforeEdges: "",
    edge: (source, target, cells) => element("edge", `source="${source}" target="${target}"`, data("e", cells)),
    closing: "  </graph>\n</graphml>\n",
  };
}

/** Version 1.2, which Gephi and NetworkX both read. A node's label and an edge's weight have places of their own. */
function gexf({ directed, weighted, vertexFields, edgeFields }: GraphHead): Markup {
  const label = vertexFields.findIndex((field) => field.name === "label" && typeName(field) === "string");
  const weight = weighted ? 0 : -1;
  const declared = (owner: string, fields: Field[], skipped: number): string => {
    const lines = fields.map((field, i) =>
      i === skipped ? "" : `    <attribute id="${i}" title="${escaped(field.name)}" type="${typeName(field)}"/>\n`,
    );
    return lines.some(Boolean) ? `  <attributes class="${owner}">\n${lines.join("")}  </attributes>\n` : "";
  };
  const values = (cells: Cells, skipped: number): string => {
    const all = cells.reduce<string>(
      (text, cell, i) => (cell === undefined || i === skipped ? text : `${text}<attvalue for="${i}" value="${cell}"/>`),
      "",
    );
    return all && `<attvalues>${all}</attvalues>`;
  };
  const own = (name: string, text: string | undefined): string => (text === undefined ? "" : ` ${name}="${text}"`);
  return {
    opening: [
      PROLOGUE,
      '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">\n',
      `<graph defaultedgetype="${directed ? "directed" : "undirected"}" mode="static">\n`,
      declared("node", vertexFields, label),
      declared("edge", edgeFields, weight),
      "  <nodes>\n",
    ].join(""),
    node: (id, cells) =>
      element("node", `id="${id}"${own("label", label < 0 ? id : cells[label])}`, values(cells, label)),
    beforeEdges: "  </nodes>\n  <edges>\n",
    edge: (source, target, cells, number) =>
      element(
        "edge",
        `id="${number}" source="${source}" target="${target}"${own("weight", weighted ? cells[0] : undefined)}`,
        values(cells, weight),
      ),
    closing: "  </edges>\n</graph>\n</gexf>\n",
  };
}

/** Text is written once it is this long, since a block of wide rows could be more than a string holds. */
const PIECE = 1 << 22;

export function xmlWriter(file: AtomicFile, format: "graphml" | "gexf", head: GraphHead): GraphWriter {
  const markup = (format === "graphml" ? graphml : gexf)(head);
  let [text, beforeEdges, edges] = [markup.opening, markup.beforeEdges, 0];
  const write = async (
    { keys, values }: Rows,
    fields: Field[],
    line: (row: number, cells: Cells) => string,
  ): Promise<void> => {
    const rows = "count" in keys[0] ? keys[0].count : keys[0].length;
    for (let row = 0; row < rows; row++) {
      const cells = fields.map((field, i) => {
        const cell = spelled(field, values[i][row]);
        return cell && field.textOf ? escaped(cell) : cell;
      });
      text += line(row, cells);
      if (text.length < PIECE) continue;
      await file.write(text);
      text = "";
    }
  };
  return {
    vertices: (rows) => write(rows, head.vertexFields, (row, cells) => markup.node(idOf(rows.keys[0], row), cells)),
    edges(rows: Rows): Promise<void> {
      [text, beforeEdges] = [text + beforeEdges, ""];
      const [sources, targets] = rows.keys;
      return write(rows, head.edgeFields, (row, cells) =>
        markup.edge(idOf(sources, row), idOf(targets, row), cells, edges++),
      );
    },
    async commit(): Promise<void> {
      await file.write(text + beforeEdges + markup.closing);
      await file.commit();
    },
    discard: file.discard,
  };
}
