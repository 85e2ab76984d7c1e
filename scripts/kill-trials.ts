/** Kills a worker in each of many checkpointed jobs, and fails unless every one recovers to the same bytes. */
import yargs from "yargs";
import { killTrials } from "./support/kill-trials.js";

const settings = yargs(process.argv.slice(2))
  .options({
    trials: { type: "number", default: 56 },
    seed: { type: "number", default: 1 },
    scale: { type: "number", default: 15, describe: "The graph has 2^scale vertices" },
  })
  .strict()
  .parseSync();

const trials = await killTrials({
  ...settings,
  onTrial({ algorithm, protocol, moment, recoveries, resumedAt, identical }): void {
    const outcome = `${recoveries} recovery from superstep ${resumedAt}, ${identical ? "identical" : "DIFFERENT"}`;
    console.log(`${algorithm} under ${protocol}, killed while ${moment}: ${outcome}`);
  },
});
const passed = trials.filter(({ identical, recoveries }) => identical && recoveries > 0).length;
console.log(`${passed} of ${trials.length} trials recovered to identical output`);
process.exitCode = passed === trials.length ? 0 : 1;
