// What model files say, as data. A design is written from these, and both the parser and the running classes give them.
import { DIALECTS } from "../../design/dialect";
import { singular } from "../../design/inflection";

export const PACKAGE_ENTRY = "modelwright/model";

/** JSON, where `{ $name }` stands for an enum's constant and `{ $file }` for a `.sql` file beside the models. */
export type Options = Record<string, unknown>;

interface Declared {
  options: Options;
  /** That of its part in a design, where that is known. */
  id?: string;
  /** For errors: a file and a line, or a class and a property. */
  place?: string;
  /** What conventions give, so that it need not be written. */
  implied?: Options;
}

/** One call, such as `field.text(…)`, `hasMany("Pet", …)`, `this.index([…], …)` or `enumeration("state", […], …)`. */
export interface Declaration extends Declared {
  builder: string;
  /** Those before the options. */
  args: unknown[];
  /** The property or constant that it is assigned to. A rule has none. */
  name: string;
  typeArgument?: string | undefined;
}

export interface ClassDeclaration extends Declared {
  name: string;
  parent: string | undefined;
  /** Fields and associations. */
  members: Declaration[];
  /** Indexes and constraints. */
  rules: Declaration[];
}

export interface Declarations {
  classes: ClassDeclaration[];
  enums: Declaration[];
  /** All else that a design says. */
  settings: Options;
  /** What only the canvas uses. */
  layout: Options;
}

/** How many arguments come before the options, by builder. A builder of fields that is not here takes none. */
export const ARGUMENT_COUNTS: Record<string, number> = {
  "field.of": 1,
  "field.enum": 1,
  belongsTo: 1,
  polymorphic: 1,
  hasOne: 1,
  hasMany: 1,
  manyToMany: 1,
  index: 1,
  unique: 1,
  check: 1,
  exclude: 1,
  enumeration: 2,
};

/** One for each type that a dialect names. */
export const FIELD_BUILDERS = [
  ...new Set([...Object.values(DIALECTS).flatMap(({ types }) => types.map(({ name }) => name)), "of", "enum"]),
].map((name) => `field.${name}`);

export const RULE_BUILDERS = ["index", "unique", "check", "exclude"];

export function isField({ builder }: Declaration): boolean {
  return builder.startsWith("field.");
}

/** The static method by which running classes give their declarations. */
export const DECLARATIONS = Symbol.for("modelwright.declarations");

/** The associations that a through association follows, unless it names one. */
export function sourcesFor(property: string): string[] {
  return [property, singular(property)];
}

/** The type argument of these builders follows from the column, and is no part of the design. */
export function hasDerivedTypeArgument(builder: string, { mode, exact }: Options): boolean {
  return (
    /^field\.(of|timestamp(tz)?|datetime)$/.test(builder) ||
    mode !== undefined ||
    (builder === "field.integer" && exact === true)
  );
}
