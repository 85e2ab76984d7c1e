/** What a program declares. */
import type { Earlier } from "./earlier.js";
import type { Explorer } from "./explorer.js";
import type { Graph } from "./graph.js";
import type { OptionDeclarations, OptionValues } from "./options.js";
import type { Output } from "./output.js";

export type { Explorer, Output };

/** Spelt as a method, so that algorithms with different options can share a list. */
type Ask<Options> = { ask(options: Options): boolean }["ask"];

export interface Algorithm<Declarations extends OptionDeclarations = OptionDeclarations> {
  name: string;
  description?: string;
  options?: Declarations;
  /** False lets the command line load the graph without its weights. Default true. */
  usesWeights?: boolean | Ask<OptionValues<Declarations>>;
  /** Names what is wrong with a combination of options, before any work starts. Vertices are not yet known. */
  refuse?(options: OptionValues<Declarations>): string | undefined;
  /** For `compare`: the L1 distance from the exact answer that a run may have. */
  tolerance?(options: OptionValues<Declarations>): number;
  /** For `compare`: columns and result fields that may rightly differ between two runs. */
  mayDiffer?: readonly string[];
  /** For a search: whether a vertex with this value in the first column was reached. A run with `reached` gives only their rows. */
  reached?(value: number): boolean;
  /** Runs on every machine. */
  run(graph: Graph, options: OptionValues<Declarations>): Promise<Output>;
  /** For a run with `reached`: finds the same answer, as `rows`, from the few edges that it needs, or returns nothing to have `run` do it. */
  explore?(graph: Explorer, options: OptionValues<Declarations>): Promise<Output | undefined>;
  /** For a run with `repair`: mends the last result after `graph.change`, or returns nothing to have `run` start afresh. */
  repair?(graph: Graph, options: OptionValues<Declarations>, earlier: Earlier): Promise<Output | undefined>;
}

/** A program whose type keeps its name and what it returns. */
export interface Defined<Declarations extends OptionDeclarations, Name extends string, Returned extends Output>
  extends Algorithm<Declarations> {
  name: Name;
  run(graph: Graph, options: OptionValues<Declarations>): Promise<Returned>;
}

/** Declares a built-in program. The types of `graph.run` follow from what this returns. */
export function defineAlgorithm<
  const Declarations extends OptionDeclarations = Record<never, never>,
  Name extends string = string,
  Returned extends Output = Output,
>(algorithm: Defined<Declarations, Name, Returned>): Defined<Declarations, Name, Returned> {
  return algorithm;
}
