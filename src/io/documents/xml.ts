/** Streams the elements of an XML file, for GraphML and GEXF. */
import sax from "sax";
import type { Reading } from "../input-plan.js";
import { BadLine, documentText, errorAt, quoted } from "../text/lines.js";

export type XmlAttributes = Record<string, string | undefined>;

export interface XmlVisitor {
  /** `name` has no namespace. */
  open(name: string, attributes: XmlAttributes): void;
  /** `text` is what came since the last tag. */
  close(name: string, text: string): void;
  /** Whether to stop before the end. */
  done?(): boolean;
}

export function required(attributes: XmlAttributes, name: string): string {
  const value = attributes[name];
  if (value === undefined) throw new BadLine(`the attribute "${name}" is missing`);
  return value;
}

export async function parseXml(reading: Reading, visitor: XmlVisitor): Promise<void> {
  const parser = sax.parser(true);
  let text = "";
  /** Depth inside a <data>, where drawing programs put elements of their own. */
  let inData = 0;
  const local = (name: string): string => name.slice(name.indexOf(":") + 1);
  parser.onerror = (error: Error): void => {
    const cause = error.message.split("\n")[0];
    throw new BadLine(`not well-formed XML: ${cause === "Unclosed root tag" ? "it may be truncated" : quoted(cause)}`);
  };
  parser.ontext = parser.oncdata = (more: string): void => {
    text += more;
  };
  parser.onopentag = ({ name, attributes }): void => {
    text = "";
    if (inData === 0) visitor.open(local(name), attributes as XmlAttributes);
    if (inData > 0 || local(name) === "data") inData++;
  };
  parser.onclosetag = (name: string): void => {
    if (inData > 0) inData--;
    if (inData === 0) visitor.close(local(name), text.trim());
    text = "";
  };
  try {
    for await (const piece of documentText(reading)) {
      parser.write(piece.replaceAll("\x1a", ""));
      if (visitor.done?.()) return;
    }
    parser.close();
  } catch (error) {
    // The library lets this through for a reference to a character that does not exist.
    const what = error instanceof RangeError ? `not well-formed XML: ${error.message}` : undefined;
    if (!(error instanceof BadLine) && what === undefined) throw error;
    throw errorAt(reading.file.name, parser.line + 1, what ?? (error as BadLine).message);
  }
}
