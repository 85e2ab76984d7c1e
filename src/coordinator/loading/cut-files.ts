/** The coordinator's side of cuts in files: finding and checking one that is given, and writing one out. */
import { existsSync, statSync } from "node:fs";
import { basename } from "node:path";
import { MOST_MACHINES } from "../../cluster/options.js";
import { type CutFile, surveyCutFile } from "../../graph/placement/cut-file.js";
import { CUT_FORMS, type CutForm, type GivenFile } from "../../graph/placement/named-cut.js";
import { openMaybeGzipped } from "../../io/results/gzip-file.js";
import type { PlanContext } from "../../io/sources/find-files.js";
import { MASTER_RULES } from "../../program/partitioner.js";
import { checkFields, oneOf } from "../../runtime/choice.js";
import { InputError } from "../../runtime/errors.js";
import type { Workers } from "../workers.js";

/** Whether a name in a partitioner's place is a cut's file: one that exists, with an ending that no module has. */
export function namesCutFile(given: unknown): given is string {
  return typeof given === "string" && /\.\w+$/.test(given) && !/\.[cm]?[jt]s$/.test(given) && existsSync(given);
}

/** How tools name their files. The first group is the number of parts. */
const TOOL_NAMES: [RegExp, CutForm][] = [
  [/\.part\.(\d+)(\.[a-z]\w*)?$/, "vertices"], // gpmetis
  [/^tmppartition(\d+)(\.[a-z]\w*)?$/, "vertices"], // KaHIP's kaffpa
  [/tmpedgepartition(\d+)(\.[a-z]\w*)?$/, "arcs"], // KaHIP's edge_partitioning
  [/\.edgepart\.(\d+)(\.[a-z]\w*)?$/, "renumbered"], // HEP and NE
  [/\.part(\d+)\.epsilon/, "edges"], // Mt-KaHyPar
];

function fromName(path: string): { likelyForm?: CutForm; parts?: number } {
  for (const [pattern, likelyForm] of TOOL_NAMES) {
    const [, parts] = pattern.exec(basename(path)) ?? [];
    if (parts !== undefined) return { likelyForm, parts: Number(parts) };
  }
  return {};
}

/** `spec` is a path, which may end in options, as in `:masters=any,as=vertices`. */
export async function findCutFile(spec: string, context: PlanContext): Promise<GivenFile> {
  const [, name, list] = /^(.*?)(?::((?:masters|as)=\w*(?:,\w+=\w*)*))?$/s.exec(spec) as string[];
  const given = Object.fromEntries((list?.split(",") ?? []).map((option) => option.split("=")));
  checkFields("option of a cut", given, { masters: true, as: true });
  const masters = given.masters === undefined ? undefined : oneOf("masters rule", given.masters, MASTER_RULES);
  if (!statSync(name, { throwIfNoEntry: false })?.isFile()) {
    const why = existsSync(name) ? "it must be a regular file, which is read twice" : "there is no such file";
    throw new InputError(`cannot read the cut ${name}: ${why}`);
  }
  const text = await surveyCutFile(name, context);
  const forms = text.columns === 1 ? CUT_FORMS.slice(2) : CUT_FORMS.slice(0, 2);
  const form = given.as === undefined ? undefined : oneOf(`form of ${name}:`, given.as, forms);
  return { ...text, masters, form, likelyForm: fromName(name).likelyForm };
}

/** The last parts may be empty, and then only the file's name says how many there are. */
export function partCount({ file, firstLines }: CutFile): number {
  const { parts = 1 } = fromName(file.name);
  return Math.max(1, firstLines.length, parts <= MOST_MACHINES ? parts : 1);
}

export async function writeCutFile(workers: Workers, path: string): Promise<void> {
  await workers.all("beginCutLines", undefined);
  const file = await openMaybeGzipped(path);
  try {
    for (let machine = 0; machine < workers.cluster.machines && !file.abandoned;) {
      const piece = await workers.one(machine, "nextCutLines", undefined);
      if (piece) await file.write(piece);
      else machine++;
    }
    await file.commit();
  } finally {
    await file.discard();
  }
}
