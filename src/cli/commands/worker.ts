import { joinJob } from "../../index.js";
import { InputError } from "../../runtime/errors.js";
import { defineCommand } from "../command.js";
import { LINK_FLAGS, pick, THREADS_FLAG } from "../graph-flags.js";

export const workerCommand = defineCommand({
  name: "worker",
  takes: "",
  summary: "Join a job on another host as one of its machines",
  details: "A worker may start before its coordinator. It ends when the job does.",
  flags: {
    Options: {
      join: { value: "tcp://HOST:PORT", description: "The address that the job was given as --listen. Required" },
      threads: THREADS_FLAG,
      ...LINK_FLAGS,
    },
  },
  examples: [["--join tcp://head:7000 --key cluster.key", 'Work for "gasworks run … --listen tcp://head:7000"']],

  async run({ words, flags, terminal, signal }) {
    if (flags.join === undefined)
      throw new InputError("worker needs --join tcp://HOST:PORT, the job's --listen address");
    if (words.length > 0) throw new InputError(`worker takes only options, not "${words[0]}"`);
    await joinJob(flags.join, {
      ...pick(flags, LINK_FLAGS),
      threads: flags.threads,
      signal,
      onNotice: terminal.onNotice,
    });
  },
});
