/** The file of `--hosts`: `[USER@]HOST [slots=N] [threads=N]` a line, with `#` for comments. */
import { readFileSync } from "node:fs";
import { InputError, messageOf } from "../../runtime/errors.js";
import { MOST_THREADS } from "../local/threads.js";

/** No destination starts with a dash, so none can be taken for an option of ssh. */
const LINE = /^((?:\w[\w.-]*@)?[\w:][\w.:%-]*)((?:\s+(?:slots|threads)=[1-9]\d{0,2})*)$/;

export interface HostSlot {
  /** For ssh. */
  destination: string;
  threads?: number;
}

/** Every host's first slot comes before any second one, so that few machines spread. */
export function readHostsFile(path: string): HostSlot[] {
  let text: string;
  try {
    text = readFileSync(path, "utf8");
  } catch (error) {
    throw new InputError(`cannot read the --hosts file: ${messageOf(error)}`);
  }
  const slots = text.split("\n").flatMap((raw, index) => {
    const line = raw.replace(/#.*/s, "").trim();
    if (line === "") return [];
    const match = LINE.exec(line);
    const settings = (match?.[2].match(/\S+/g) ?? []).map((setting) => setting.split("="));
    const given = new Map(settings.map(([name, value]) => [name, Number(value)]));
    if (!match || given.size < settings.length)
      throw new InputError(`${path}:${index + 1}: expected [USER@]HOST [slots=N] [threads=N]`);
    const slot = { destination: match[1], threads: given.get("threads") };
    if ((slot.threads ?? 1) > MOST_THREADS)
      throw new InputError(`${path}:${index + 1}: threads must be from 1 to ${MOST_THREADS}`);
    return Array.from({ length: given.get("slots") ?? 1 }, (_, turn) => ({ slot, turn }));
  });
  if (slots.length === 0) throw new InputError(`the --hosts file ${path} names no host`);
  return slots.sort((a, b) => a.turn - b.turn).map(({ slot }) => slot);
}
