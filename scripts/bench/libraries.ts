/** The peers that are libraries. Each runs in a process of its own, within a time limit. */
import { fileURLToPath } from "node:url";
import { execute, sourceFile } from "../support/execute.js";
import { type Contender, ROUNDS } from "./tasks.js";

export const LIBRARIES = ["graph-tool", "igraph", "networkit"];

function library(name: string, command: string[], threads: number, limit: number): Contender {
  const gaveUp = new Set<string>();
  return {
    name,
    async measure(graph, source, tasks) {
      if (gaveUp.has(graph.name)) return {};
      try {
        const request = JSON.stringify({ graph, source, tasks, rounds: ROUNDS });
        return JSON.parse((await execute([...command, request], { OMP_NUM_THREADS: String(threads) }, limit)).stdout);
      } catch (error) {
        const { killed, stderr = "" } = error as { killed?: boolean; stderr?: string };
        console.error(
          `${name} gave no answer on ${graph.name}: ${killed ? `over ${limit} s` : (/.*(Error|ERROR).*/.exec(stderr)?.[0] ?? error)}`,
        );
        gaveUp.add(graph.name);
        return {};
      }
    },
  };
}

export async function libraries(
  settings: { python: string; networkit?: string; graphology?: string; machines: number; limit: number },
  wanted: readonly string[],
): Promise<Contender[]> {
  const { graphology, machines, limit } = settings;
  const found: Contender[] = [];
  for (const name of LIBRARIES.filter((peer) => wanted.includes(peer))) {
    const module = name.replace("-", "_");
    const python = name === "networkit" ? (settings.networkit ?? settings.python) : settings.python;
    const installed = await execute([python, "-c", `import ${module}, numpy`]).catch(() => undefined);
    if (installed) found.push(library(name, [python, sourceFile("bench/peers.py"), module], machines, limit));
    else console.error(`Leaving out ${name}: ${python} cannot import it.`);
  }
  const script = fileURLToPath(new URL("./graphology.js", import.meta.url));
  return graphology
    ? [...found, library("graphology", [process.execPath, script, graphology], machines, limit)]
    : found;
}
