/** The files that a command writes. `-` stands for standard output. */
import { checkWritable, writeFileAtomic } from "../io/results/atomic-file.js";
import { checkNotInput, identity } from "../io/results/overwrites.js";
import { flagOf } from "../program/options.js";
import type { TopRow } from "../report/html/page.js";
import type { Report } from "../report/report.js";
import { InputError } from "../runtime/errors.js";

export function isStdout(path: string | undefined): boolean {
  return path === "-" || path === "/dev/stdout";
}

/** Refuses outputs, given by their flags' names, that cannot be written or would replace an input or each other. */
export function checkOutputs(
  outputs: Record<string, string | undefined>,
  inputs: readonly (string | undefined)[],
): void {
  const written = new Map<string, string>();
  for (const [name, path] of Object.entries(outputs)) {
    if (path === undefined) continue;
    const flag = flagOf(name);
    const place = isStdout(path) ? "-" : identity(path);
    checkWritable(path, flag);
    if (place === undefined) continue;
    checkNotInput(path, flag, inputs);
    if (written.has(place)) {
      throw new InputError(
        `${written.get(place)} and ${flag} both write to ${place === "-" ? "standard output" : path}`,
      );
    }
    written.set(place, flag);
  }
}

/** Writes `content` if its flag was given, and only then makes it. */
export async function writeOutput(path: string | undefined, content: () => string | Promise<string>): Promise<void> {
  if (path !== undefined) await writeFileAtomic(path, await content());
}

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export async function htmlText(runs: Report[], top?: TopRow[]): Promise<string> {
  const { reportPage } = await import("../report/html/page.js");
  return reportPage(runs, top);
}
