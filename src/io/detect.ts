/** Tells a file's format from its content and, where that leaves doubt, its name. */
import { detectAdjlist } from "./formats/lists.js";
import type { Detection, SourceFile, TextFile } from "./input-plan.js";
import { detectTable } from "./table/detect-table.js";
import { extensionOf, readHead } from "./text/head.js";
import type { ByteSource, ReadOptions } from "./types.js";

export async function detectFile(
  found: SourceFile,
  source: ByteSource,
  options: ReadOptions,
  signal?: AbortSignal,
): Promise<{ file: TextFile; detection: Detection }> {
  const head = { ...(await readHead(found, source, options)), signal };
  const adjlist = options.format === "adjlist" || extensionOf(found) === "adjlist";
  return { file: head.file, detection: adjlist ? detectAdjlist(head) : await detectTable(head, options) };
}
