/**
 * Gets a job's machines ready from a glance at its arguments: it starts workers, so that Node boots in them while this
 * process gets ready, or finds that this process can be the only machine.
 */
import { addressSpaceIsLimited, usableCores } from "../cluster/local/host-limits.js";
import { offerOwnProcess, startSpares } from "../cluster/spare-processes.js";
import { pickMachines, SPREADING_FLAGS } from "./pick-machines.js";

const LOCAL_JOBS = ["run", "partition", "info"];
const NEEDING_A_WORKER = ["transport", "checkpoint", "partitioner", "metrics-port"];
const OUTPUT_FLAG = /^(-o|--(out|out-edges|report|html|trace|metrics-file))$/;

/** A wrong guess costs only the time of starting a process. */
export function startWorkersEarly([command, ...args]: string[]): void {
  const line = ` ${args.join(" ")} `;
  if (!LOCAL_JOBS.includes(command) || args.length === 0 || / (-h|--help|--listen|--hosts)[ =]/.test(line)) return;
  const hasAny = (flags: readonly string[]): boolean => new RegExp(` --(${flags.join("|")})[ =]`).test(line);
  const [algorithm, ...inputs] = args.filter((_, i) => !OUTPUT_FLAG.test(args[i - 1] ?? ""));
  const cores = usableCores();
  const picked = command === "run" ? pickMachines(algorithm, inputs, cores) : undefined;
  const unsaid = picked && !hasAny(SPREADING_FLAGS) ? picked.machines : Infinity;
  const given = /[ =]inproc /.test(line) ? 1 : Number(/ (?:-m[ =]?|--machines[ =])(\d+) /.exec(line)?.[1] ?? unsaid);
  const machines = Math.min(given, cores);
  if (machines === 1 && picked?.inOwnProcess && !hasAny(NEEDING_A_WORKER) && !addressSpaceIsLimited())
    offerOwnProcess();
  else startSpares(machines);
}
