/** The built-in algorithms as earlier releases had them, for the runs that those releases left unfinished. */
import type { Algorithm } from "../../src/program/index.js";
import { ALGORITHMS } from "../index.js";
import biconnected, { describeBlocks } from "../structure/biconnected.js";
import { colourByEdges } from "../structure/colour.js";

/** A snapshot depends on a program's calls, so a run that began under this checkpoint version ends as it began. */
export function algorithmsOf(checkpointVersion: number): readonly Algorithm[] {
  if (checkpointVersion > 2) return ALGORITHMS;
  const earlier: Algorithm[] = [colourByEdges, { ...biconnected, run: (graph) => describeBlocks(graph, false) }];
  return ALGORITHMS.map((algorithm) => earlier.find(({ name }) => name === algorithm.name) ?? algorithm);
}
