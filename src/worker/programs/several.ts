/** Several algorithms as one program, which runs them in turn on one graph and returns one table. */
import { ALGORITHMS, listsRows } from "../../../algorithms/index.js";
import type { Algorithm } from "../../program/algorithm.js";
import type { Graph } from "../../program/graph.js";
import type { OptionDeclarations, OptionValues } from "../../program/options.js";
import type { Output } from "../../program/output.js";
import { InputError } from "../../runtime/errors.js";

type Values = OptionValues<OptionDeclarations>;

const PARTS = Symbol("parts");

interface Several extends Algorithm {
  [PARTS]?: readonly Algorithm[];
}

/** The algorithms that a program stands for: its parts, or else itself. */
export function partsOf(algorithm: Algorithm): readonly Algorithm[] {
  return (algorithm as Several)[PARTS] ?? [algorithm];
}

/** An option, a column or a figure as one algorithm's: `pagerank.damping`. */
const qualified = (algorithm: string, name: string): string => `${algorithm}.${name}`;

function ownValues({ name, options = {} }: Algorithm, values: Values): Values {
  return Object.fromEntries(Object.keys(options).map((option) => [option, values[qualified(name, option)]]));
}

/** Gives what each part calls something its name in the table: its own, unless another part has that too. */
function naming(parts: readonly Algorithm[], named: object[]): (part: number, name: string) => string {
  return (part, name) =>
    named.filter((all) => Object.hasOwn(all, name)).length > 1 ? qualified(parts[part].name, name) : name;
}

function joined<T>(parts: readonly Algorithm[], named: Record<string, T>[]): Record<string, T> {
  const nameOf = naming(parts, named);
  return Object.fromEntries(
    named.flatMap((all, part) => Object.entries(all).map(([name, value]) => [nameOf(part, name), value])),
  );
}

const rowsRefusal = (name: string): string =>
  `${name} does not give one row for each vertex here, so it cannot share a table: run it by itself`;

export function several(parts: readonly Algorithm[]): Several {
  const twice = parts.find(({ name }, i) => parts.findIndex((part) => part.name === name) < i);
  if (twice) throw new InputError(`${twice.name} is named twice, and one table can hold it only once`);
  return {
    [PARTS]: parts,
    name: parts.map(({ name }) => name).join(","),
    description: "Each in turn on one graph, into one table",
    options: Object.fromEntries(
      parts.flatMap(({ name, options = {} }) =>
        Object.entries(options).map(([option, declared]) => [qualified(name, option), declared]),
      ),
    ),
    usesWeights: (values) =>
      parts.some((part) => {
        const { usesWeights = true } = part;
        return typeof usesWeights === "function" ? usesWeights(ownValues(part, values)) : usesWeights;
      }),
    refuse(values: Values): string | undefined {
      for (const part of parts) {
        const own = ownValues(part, values);
        // Of a user's program, this is known only once it has run.
        if (listsRows(part, own)) return rowsRefusal(part.name);
        const refusal = part.refuse?.(own);
        if (refusal) return refusal.startsWith(`${part.name} `) ? refusal : `${part.name}: ${refusal}`;
      }
      return undefined;
    },
    tolerance: (values) => Math.max(...parts.map((part) => part.tolerance?.(ownValues(part, values)) ?? 0)),
    mayDiffer: parts.flatMap(({ name, mayDiffer = [] }) => mayDiffer.flatMap((own) => [own, qualified(name, own)])),
    reached: parts[0].reached,

    async run(graph: Graph, values: Values): Promise<Output> {
      const outputs: Awaited<ReturnType<Graph["run"]>>[] = [];
      for (const part of parts) {
        // By name, so that a run which an earlier release began ends with that release's built-in.
        const output = await graph.run(ALGORITHMS.includes(part) ? part.name : part, ownValues(part, values));
        if (output.rows) throw new InputError(rowsRefusal(part.name));
        outputs.push(output);
        graph.progress(outputs.length / parts.length);
      }
      const all = <K extends "columns" | "edgeColumns" | "result">(key: K): (typeof outputs)[number][K][] =>
        outputs.map((output) => output[key]);
      const nameOf = naming(parts, all("columns"));
      return {
        columns: joined(parts, all("columns")),
        edgeColumns: joined(parts, all("edgeColumns")),
        result: joined(parts, all("result")),
        vertexColumns: outputs.flatMap(({ vertexColumns }, part) => vertexColumns.map((name) => nameOf(part, name))),
        top: outputs.find(({ columns }) => Object.keys(columns).length > 0)?.top,
      };
    },
  };
}

/**
 * A user's options under the names that the program declares. `{ pagerank: { damping } }` and `"pagerank.damping"`
 * address one algorithm. A bare `damping` is for each that has such an option, and is not given its own.
 */
export function addressed(algorithm: Algorithm, given: object): Record<string, unknown> {
  const parts = partsOf(algorithm);
  const declares = (part: Algorithm, option: string): boolean => Object.hasOwn(part.options ?? {}, option);
  const declaredAs = (part: Algorithm, option: string): string =>
    part === algorithm ? option : qualified(part.name, option);
  const [shared, own]: [string, unknown][][] = [[], []];
  for (const [key, value] of Object.entries(given)) {
    if (value === undefined) continue;
    const sharing = parts.filter((part) => declares(part, key));
    const part = parts.find(({ name }) => key === name || key.startsWith(`${name}.`));
    if (sharing.length > 0) shared.push(...sharing.map((each): [string, unknown] => [declaredAs(each, key), value]));
    else if (part && key !== part.name) own.push([declaredAs(part, key.slice(part.name.length + 1)), value]);
    else if (part && value !== null && typeof value === "object" && !Array.isArray(value))
      for (const [option, nested] of Object.entries(value)) own.push([declaredAs(part, option), nested]);
    else own.push([key, value]);
  }
  return Object.fromEntries([...shared, ...own.filter(([, value]) => value !== undefined)]);
}
