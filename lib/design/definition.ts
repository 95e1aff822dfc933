import { z } from "zod";
import { definitionAccessSchema } from "./access";
import { definitionDetailsSchema } from "./details";
import { idSchema } from "./id";

/** In the order in which they can usually be created. */
export const DEFINITION_KINDS = [
  "schema",
  "extension",
  "collation",
  "textSearchDictionary",
  "textSearchConfiguration",
  "sequence",
  "domain",
  /** A composite or range type. */
  "type",
  "function",
  "procedure",
  "aggregate",
  "operator",
  "operatorClass",
  "cast",
  "partition",
  "view",
  "materializedView",
  /** An index on a partition or a materialized view. Those of a model's table belong to the model. */
  "index",
  /** A constraint on a partition, or a foreign key to a table that is no model's. */
  "constraint",
  "statistics",
  "trigger",
  "rule",
  "policy",
  /** Without the tables that it lists. */
  "publication",
  /** One table's place in a publication, whose name it has. */
  "publicationTable",
  /** SQLite's, such as a full-text index. The tables that it keeps for itself are part of it. */
  "virtualTable",
  /** MySQL's scheduled statement. */
  "event",
] as const;
export type DefinitionKind = (typeof DEFINITION_KINDS)[number];

/** What tells one database object from all others. */
export const definitionNameSchema = z.strictObject({
  kind: z.enum(DEFINITION_KINDS),
  /** `public` when left out. A trigger, rule, policy or constraint has that of its table; a schema, extension or cast has none. */
  schema: z.string().optional(),
  /** For a cast, `source AS target` as SQL. */
  name: z.string(),
  /** The table or view of a trigger, rule, policy, constraint or index. */
  on: z.string().optional(),
  /** As DROP wants them: the argument types of a routine or operator (without brackets), or the method of an operator class. */
  arguments: z.string().optional(),
});
export type DefinitionName = z.infer<typeof definitionNameSchema>;

export const definitionSchema = z.strictObject({
  id: idSchema,
  ...definitionNameSchema.shape,
  /** The one statement that creates it, with no closing semicolon. Names without a schema are looked up in `public`. */
  sql: z.string(),
  details: definitionDetailsSchema.optional(),
  comment: z.string().optional(),
  access: definitionAccessSchema.optional(),
  /** The design relies on it, and never makes, changes or drops it. Its `sql` makes a stand-in in the Sandbox. */
  external: z.boolean().optional(),
});
export type Definition = z.infer<typeof definitionSchema>;

/** Equal for two definitions exactly when they name the same database object. */
export function definitionKey(definition: DefinitionName): string {
  const on = definition.kind === "index" ? "" : (definition.on ?? "");
  return JSON.stringify([
    definition.kind,
    definition.schema ?? "public",
    definition.name,
    on,
    definition.arguments ?? "",
  ]);
}

/** The kind as SQL and people say it: "materialized view". */
export function definitionKindWords(kind: DefinitionKind): string {
  return kind.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}
