import yargs, { type Argv } from "yargs";
import type { Command, FlagGroups } from "./command.js";
import { keyOf } from "./parse.js";

const WIDEST = 110;

function layout(usage: string): Argv {
  return yargs([])
    .scriptName("gasworks")
    .locale("en")
    .help(false)
    .version(false)
    .wrap(Math.min(WIDEST, process.stdout.columns || WIDEST))
    .usage(usage);
}

/** One under another: side by side, long commands would be broken over lines and could not be copied. */
function exampleLines(examples: [string, string][]): string {
  return `Examples:\n${examples.map(([args, purpose]) => `  # ${purpose}\n  gasworks ${args}\n`).join("\n")}`;
}

function examplesOf({ name, examples }: Command): [string, string][] {
  return examples.map(([args, purpose]) => [`${name} ${args}`, purpose]);
}

export async function generalHelp(commands: readonly Command[]): Promise<string> {
  const help = layout("$0 <command>\n\nA distributed graph engine that counts every byte it sends.");
  for (const { name, takes, summary } of commands) help.command(`${name} ${takes}`.trim(), summary);
  help.option("help", { alias: "h", description: "Show this, or after a command, its options" });
  help.option("version", { description: "Show the version" });
  return `${await help.getHelp()}\n\n${exampleLines(commands.slice(0, 4).map((command) => examplesOf(command)[0]))}`;
}

export async function commandHelp(command: Command, about: string, groups: FlagGroups): Promise<string> {
  const help = layout([`$0 ${command.name} ${command.takes}`, about, command.details].filter(Boolean).join("\n\n"));
  for (const [heading, flags] of Object.entries(groups)) {
    for (const [name, { value, letter, description }] of Object.entries(flags)) {
      help.option(value ? `${keyOf(name)} ${value}` : keyOf(name), {
        alias: letter,
        description,
        group: `${heading}:`,
      });
    }
  }
  return `${await help.getHelp()}\n\n${exampleLines(examplesOf(command))}`;
}
