/** Finds the command that the arguments name, and runs it or shows its help. */
import { ALGORITHM_NAMES } from "../index.js";
import { printable } from "../report/format.js";
import { oneOf } from "../runtime/choice.js";
import { InputError } from "../runtime/errors.js";
import { refuseOtherName } from "../worker/modules.js";
import { readArguments, syntaxOf } from "./arguments.js";
import type { Command } from "./command.js";
import { changeCommand } from "./commands/change.js";
import { compareCommand } from "./commands/compare.js";
import { cutsCommand } from "./commands/cuts.js";
import { exportCommand } from "./commands/export.js";
import { generateCommand } from "./commands/generate.js";
import { graph500Command } from "./commands/graph500.js";
import { infoCommand } from "./commands/info.js";
import { keygenCommand } from "./commands/keygen.js";
import { partitionCommand } from "./commands/partition.js";
import { runCommand } from "./commands/run.js";
import { workerCommand } from "./commands/worker.js";
import { print, Terminal } from "./terminal.js";

const COMMANDS: readonly Command[] = [
  runCommand,
  infoCommand,
  partitionCommand,
  changeCommand,
  exportCommand,
  cutsCommand,
  compareCommand,
  generateCommand,
  graph500Command,
  workerCommand,
  keygenCommand,
];

async function overview(): Promise<string> {
  return (await import("./help.js")).generalHelp(COMMANDS);
}

async function findCommand(name: string): Promise<Command> {
  const names = COMMANDS.map((command) => command.name);
  if (name.split(",").every((part) => ALGORITHM_NAMES.includes(part)) && !names.includes(name))
    throw new InputError(`${name} is an algorithm. Did you mean "run ${name}"?`);
  if (name.startsWith("-")) {
    throw new InputError(
      `only --help and --version may come first, not "${name}". Start with one of: ${names.join(", ")}`,
    );
  }
  if (!names.includes(name)) await refuseOtherName(name, "command");
  return COMMANDS[names.indexOf(oneOf("command", name, names))];
}

function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

async function invoke(command: Command, args: string[], signal: AbortSignal): Promise<void> {
  const syntax = await syntaxOf(command, args);
  if (syntax.wantsHelp) {
    const { algorithm, algorithmFlags, groups } = syntax;
    const { commandHelp } = await import("./help.js");
    if (!algorithm) return print(await commandHelp(command, command.summary, groups));
    const about = `${command.summary}\n\n${printable(`${algorithm.name}: ${algorithm.description}`)}`;
    const heading = printable(`Options of ${algorithm.name}`);
    return print(await commandHelp(command, about, { [heading]: algorithmFlags, ...groups }));
  }

  const given = readArguments(args, syntax);
  const terminal = new Terminal(given.flags.quiet === true);
  for (const notice of syntax.notices) terminal.onNotice(notice);
  try {
    await command.run({
      ...given,
      command: ["gasworks", command.name, ...args].map(shellWord).join(" "),
      terminal,
      signal,
    });
  } finally {
    terminal.stopProgress();
  }
}

export async function dispatch([first, ...rest]: string[], signal: AbortSignal): Promise<void> {
  if (first === undefined) throw new InputError(`which command?\n\n${(await overview()).trimEnd()}`);
  if (!["help", "--help", "-h"].includes(first)) return invoke(await findCommand(first), rest, signal);
  if (rest.length === 0) return print(await overview());
  return invoke(await findCommand(rest[0]), ["--help", ...rest.slice(1)], signal);
}
