/** Shares a command's arguments out between the command's own flags and the options of the algorithm that it names. */
import { type AlgorithmInfo, describeAlgorithm } from "../index.js";
import { flagOf } from "../program/options.js";
import { algorithmFlags, algorithmOptions } from "./algorithm-flags.js";
import type { Command, FlagGroups, Flags, Invocation } from "./command.js";
import { parse, parseKnown } from "./parse.js";
import { reservedFlags } from "./reserved-flags.js";

const GENERAL_FLAGS: Flags = {
  quiet: { letter: "q", description: "No progress and no summary. Warnings still appear" },
  help: { letter: "h", description: "Show this help" },
};

/** The flags that one command line may use. */
export interface Syntax {
  /** The command's own, less those that gave way to the algorithm's. */
  groups: FlagGroups;
  algorithm?: AlgorithmInfo;
  algorithmFlags: Flags;
  /** One for each flag that gave way. */
  notices: string[];
  wantsHelp: boolean;
  /** What to type before `--help` to see these flags. */
  helpTopic: string;
}

const flatten = (groups: FlagGroups): Flags => Object.assign({}, ...Object.values(groups));

/** Drops the flags, and the letters, whose typed form (`--machines`, `-m`) is not to be kept. */
function keepOnly(flags: Flags, keeps: (typed: string) => boolean): Flags {
  const kept = Object.entries(flags).filter(([name]) => keeps(flagOf(name)));
  return Object.fromEntries(
    kept.map(([name, flag]) => [
      name,
      !flag.letter || keeps(`-${flag.letter}`) ? flag : { ...flag, letter: undefined },
    ]),
  );
}

/** Without their types, which would refuse a value that may turn out to be the algorithm's. `--algorithms` must be read whole. */
function untyped(flags: Flags): Flags {
  return Object.fromEntries(
    Object.entries(flags).map(([name, { description, value, letter, list }]) => [
      name,
      { description, value, letter, list: name === "algorithms" ? list : undefined },
    ]),
  );
}

/** Several algorithms take the flags of all. Where two declare one name, the first's description stands. */
async function describeAll(named: string | string[]): Promise<AlgorithmInfo> {
  const all = await Promise.all([named].flat().map(describeAlgorithm));
  if (all.length === 1) return all[0];
  const joined = (field: "name" | "description"): string => all.map((each) => each[field]).join(", ");
  const options = Object.assign({}, ...all.toReversed().map((each) => each.options));
  return { ...all[0], name: joined("name"), description: joined("description"), options };
}

export async function syntaxOf(command: Command, args: string[]): Promise<Syntax> {
  const groups: FlagGroups = { ...command.flags, General: GENERAL_FLAGS };
  const own = flatten(groups);
  const names = reservedFlags(command.name);
  const reserved = keepOnly(own, (typed) => names.has(typed));
  const look = (flags: Flags): { named?: string | string[]; helpTopic: string; wantsHelp: boolean } => {
    const { words, values } = parseKnown(args, flags);
    const named = command.algorithmOf?.(words, values);
    const helpTopic = typeof named === "string" && words.includes(named) ? `${command.name} ${named}` : command.name;
    return { named, helpTopic, wantsHelp: values.help === true };
  };

  async function syntaxFor({ named, ...help }: ReturnType<typeof look>): Promise<Syntax> {
    if (named === undefined) return { ...help, groups, algorithmFlags: {}, notices: [] };
    const algorithm = await describeAll(named);
    const extra = algorithmFlags(algorithm, reserved);
    // To the parser, `--x` and `-x` are one flag.
    const declared = new Set(Object.keys(extra).flatMap((name) => [flagOf(name), flagOf(name).slice(1)]));
    const displaced = Object.entries(own)
      .flatMap(([name, { letter }]) => (letter ? [flagOf(name), `-${letter}`] : [flagOf(name)]))
      .filter((typed) => declared.has(typed));
    const left = (flags: Flags): Flags => keepOnly(flags, (typed) => !displaced.includes(typed));
    return {
      ...help,
      groups: Object.fromEntries(Object.entries(groups).map(([heading, flags]) => [heading, left(flags)])),
      algorithm,
      algorithmFlags: extra,
      notices: displaced.map(
        (typed) =>
          `${typed} is taken as ${algorithm.name}'s own option. To use Gasworks's ${typed}, rename the program's`,
      ),
    };
  }

  // Which word names the algorithm depends on which flags take a value, and that can depend on the algorithm.
  const withAll = look({ ...untyped(own), ...reserved });
  const withReserved = look(reserved);
  if (withReserved.named !== undefined && withReserved.named !== withAll.named) {
    const syntax = await syntaxFor(withReserved).catch(() => undefined);
    if (syntax?.notices.length) return syntax;
  }
  return syntaxFor(withAll);
}

/** `--pagerank.damping` is how one of several algorithms is addressed, and it means the same for one alone. */
function withoutOwnName(args: string[], name: string, flags: Flags): string[] {
  const prefix = `${flagOf(name)}.`;
  return args.map((arg) => {
    const bare = `--${arg.slice(prefix.length)}`;
    return arg.startsWith(prefix) && Object.keys(flags).map(flagOf).includes(bare.split("=")[0]) ? bare : arg;
  });
}

/** The command never sees a value that was the algorithm's. */
export function readArguments(
  args: string[],
  { groups, algorithm, algorithmFlags: extra, helpTopic }: Syntax,
): Pick<Invocation<Record<string, unknown>>, "words" | "flags" | "algorithmOptions"> {
  const own = flatten(groups);
  const { words, values } = parse(withoutOwnName(args, algorithm?.name ?? "", extra), { ...own, ...extra }, helpTopic);
  return {
    words,
    flags: Object.fromEntries(Object.entries(values).filter(([name]) => Object.hasOwn(own, name))),
    algorithmOptions: algorithm ? algorithmOptions(algorithm, values) : {},
  };
}
