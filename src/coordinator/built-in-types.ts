/** The options and the columns of each built-in algorithm, as types, derived from its definition. */
import type { BUILT_INS } from "../../algorithms/index.js";
import type { OptionDeclaration } from "../program/options.js";
import type { Column } from "../program/steps.js";

/** One that is declared as a plain `Algorithm` would claim every name, a program's path too. */
type WithOwnName<Each> = Each extends { name: infer Name } ? (string extends Name ? never : Each) : never;
type BuiltIn = WithOwnName<(typeof BUILT_INS)[number]>;
type Named<Name> = Extract<BuiltIn, { name: Name }>;
export type BuiltInName = BuiltIn["name"];

/** For any other text, or a type parameter that stands for it, the compiler infers all the names at once. */
type IsKnown<Name> = [BuiltInName] extends [Name] ? false : true;

type Id = string | number | bigint;

/** What a caller may give for an option. */
type Accepted<Declared extends OptionDeclaration> = Declared extends { choices: readonly (infer Choice)[] }
  ? Choice
  : {
      number: number | `${number}`;
      integer: number | `${number}`;
      boolean: boolean;
      string: string | number;
      vertex: Id;
      vertices: Id | readonly Id[];
    }[Declared["type"]];

type DeclaredBy<Name> = NonNullable<Named<Name>["options"]>;
type KeysOf<Union> = Union extends unknown ? keyof Union : never;
type ValuesAt<Union, Key> = Union extends unknown ? (Key extends keyof Union ? NonNullable<Union[Key]> : never) : never;

/** Of several names, the options that any of them has. */
type OptionsOf<Name> = {
  [Key in KeysOf<DeclaredBy<Name>>]?: Accepted<Extract<ValuesAt<DeclaredBy<Name>, Key>, OptionDeclaration>>;
};

type Loose<Wanted> = Wanted extends readonly unknown[] ? readonly unknown[] : Wanted;
/** `Given`, if a value of that type can be right, as a `string` can be one of some choices. */
type Plausible<Given, Wanted> = [Given] extends [null | undefined]
  ? Given
  : [Extract<Given, Loose<Wanted>> | Extract<Wanted, Given>] extends [never]
    ? Wanted
    : Given;

/**
 * `Given`, but for the options that a run would surely refuse. So a misspelt name or `damping: true` does not compile,
 * while a `Record<string, unknown>` or a value from a URL does, and is checked when it runs.
 */
export type CheckedOptions<Name, Given> =
  IsKnown<Name> extends true
    ? {
        [Key in keyof Given]: Key extends keyof OptionsOf<Name>
          ? Plausible<Given[Key], NonNullable<OptionsOf<Name>[Key]>>
          : string extends Key
            ? Given[Key]
            : undefined;
      }
    : Given;

/** The columns that a definition's own type does not show: those with lanes, and those that a shared function makes. */
interface Stated {
  wcc: { component: Int32Array; size: Int32Array };
  scc: Stated["wcc"];
  colour: { colour: Int32Array };
  betweenness: { betweenness: Float64Array };
  similar: { other: Int32Array; score: Float64Array };
  als: { [lane: `factor.${number}`]: Float64Array; other: Int32Array; score: Float64Array };
  bp: { [lane: `belief.${number}`]: Float64Array };
}

/** Without the index signature of a plain `Output`. A column that only some options give is there too. */
type Merged<Union> = {
  [Key in KeysOf<Union> as string extends Key ? never : Key]: Extract<ValuesAt<Union, Key>, Column>;
};
type Returned<Name, Table> = Merged<ValuesAt<Awaited<ReturnType<Named<Name>["run"]>>, Table>>;

type VertexColumns<Name> = Name extends keyof Stated ? Stated[Name] : Returned<Name, "columns">;
type EdgeColumns<Name> = Name extends unknown ? Returned<Name, "edgeColumns"> : never;

/** Of several names, the columns of one of them. */
export type ColumnsOf<Name> = IsKnown<Name> extends true ? VertexColumns<Name> : unknown;
export type EdgeColumnsOf<Name> = IsKnown<Name> extends true ? EdgeColumns<Name> : unknown;
