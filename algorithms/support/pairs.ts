/** The guard of the algorithms whose work can grow with the square of the graph. */
import { type Graph, InputError } from "../../src/program/index.js";

/** One core does about this many steps of such work in ten seconds. */
const LONG = 2e9;
/** Long work that is also this many times the graph's edges comes from a few hubs, and is seldom meant. */
const OUT_OF_PROPORTION = 5000;

/** Says so if `work` is long. `what` follows its figure in a sentence. With `mayRefuse`, far too much is refused. */
export function warnOfWork(graph: Graph, work: number, what: string, remedy: string, mayRefuse = false): void {
  if (work < LONG) return;
  const text = `${(work / 1e9).toLocaleString("en", { maximumSignificantDigits: 2 })} billion ${what}: ${remedy}`;
  if (mayRefuse && work > OUT_OF_PROPORTION * graph.edges) throw new InputError(`it would take ${text}`);
  graph.notice(`this takes ${text}`);
}
