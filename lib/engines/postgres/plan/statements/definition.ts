import { readHead } from "../../../../design/definition-sql";
import type { SchemaDefinition } from "../../../../schema/schema";
import { qualifiedName } from "../../../../schema/schema";
import { bracketed } from "../../../../sql/fragment";
import { quoteName, quoteQualified, quoteText } from "../../../../sql/quote";
import { codeTokens } from "../../../../sql/tokens";
import { defaultClause, parameterClauses, words } from "../../clauses";
import { readPartitionParts } from "../parts/partition";
import { sequenceChanges } from "../parts/sequence";
import type { Alteration } from "../steps/change";
import { accessStatements, columnAccess } from "./access";
import { commentsOn } from "./comment";
import { definitionTarget, grantTarget } from "./definition-target";
import { definitionDetailStatements } from "./details";

export function createDefinition(
  definition: SchemaDefinition,
  inPlace: boolean,
  shares: SchemaDefinition[] = [],
): string[] {
  const { kind } = definition;
  // A comment at the end would swallow the semicolon of a script.
  const sql = definition.sql.slice(0, codeTokens(definition.sql).at(-1)?.end);
  if (inPlace) return [`CREATE OR REPLACE ${sql.slice(readHead(kind, sql)?.start)}`];
  // An extension brings its own comment.
  const comments = kind === "extension" ? [] : commentsOn({ kind: "definition", definition });
  return [
    ...(shares.length > 0 ? createApart(definition, shares) : [sql]),
    ...comments,
    ...accessStatements(definition.access, definitionTarget(definition), grantTarget(definition)),
    ...(definition.columns ?? []).flatMap((column) => columnAccess(qualifiedName(definition), column)),
    ...definitionDetailStatements(definition, {}, definition.details),
    ...detailStatements(definition),
  ];
}

/** What an inspected definition has beyond its one statement, its comment and its access. */
export function detailStatements(definition: SchemaDefinition): string[] {
  const { columns = [], restore = [] } = definition;
  const relation = quoteQualified(definition);
  return [
    ...restore,
    ...columns.flatMap(({ name, default: given, comment }) => [
      ...(given ? [`ALTER VIEW ${relation} ALTER COLUMN ${quoteName(name)} SET DEFAULT ${given}`] : []),
      ...(comment ? [`COMMENT ON COLUMN ${relation}.${quoteName(name)} IS ${quoteText(comment)}`] : []),
    ]),
  ];
}

/** PARTITION OF would give it the server's own shares of its parent's indexes, and those cannot be dropped. */
function createApart(partition: SchemaDefinition, shares: SchemaDefinition[]): string[] {
  const parts = readPartitionParts(partition);
  if (!parts) return [partition.sql];
  const { parent, values, partitionBy, parameters, unlogged, own } = parts;
  const likeness = ["DEFAULTS", "CONSTRAINTS", "GENERATED", "STORAGE", "COMPRESSION"].map(
    (part) => `INCLUDING ${part}`,
  );
  const options = [...own].flatMap(([column, { default: value, notNull }]): Alteration[] => [
    ...(value === undefined ? [] : [{ kind: "default" as const, column, value }]),
    // LIKE has copied the parent's NOT NULL, under the parent's name.
    ...(notNull ? [false, true].map((isRequired) => ({ kind: "notNull" as const, column, isRequired })) : []),
  ]);
  return [
    words(
      `CREATE ${unlogged ? "UNLOGGED " : ""}TABLE ${quoteQualified(partition)}`,
      `(LIKE ${quoteQualified(parent)} ${likeness.join(" ")})`,
      partitionBy && `PARTITION BY ${partitionBy}`,
    ),
    ...alterDefinition(partition, [
      { kind: "parameters", from: {}, to: parameters },
      ...options,
      ...shares.map((share): Alteration => ({ kind: "addShare", share })),
      { kind: "attach", parent, values },
    ]),
  ];
}

export function alterDefinition(definition: SchemaDefinition, alterations: Alteration[]): string[] {
  const name = quoteQualified(definition);
  return alterations.flatMap((alteration) => {
    switch (alteration.kind) {
      case "details":
        return definitionDetailStatements(definition, alteration.from, alteration.to);
      case "detach":
        return `ALTER TABLE ${quoteQualified(alteration.parent)} DETACH PARTITION ${name}`;
      case "attach":
        return `ALTER TABLE ${quoteQualified(alteration.parent)} ATTACH PARTITION ${name} ${alteration.values}`;
      case "addShare":
        return createDefinition(alteration.share, false);
      case "dropShare":
        return dropDefinition(alteration.share);
      default:
        return clausesOf(alteration).map((clause) => `ALTER ${definitionTarget(definition)} ${clause}`);
    }
  });
}

function clausesOf(
  alteration: Exclude<Alteration, { kind: "details" | "detach" | "attach" | `${string}Share` }>,
): string[] {
  const onColumn =
    "column" in alteration && alteration.column !== undefined && `ALTER COLUMN ${quoteName(alteration.column)}`;
  switch (alteration.kind) {
    case "sequence":
      return [sequenceChanges(alteration.from, alteration.to)];
    case "schema":
      return [`SET SCHEMA ${quoteName(alteration.schema)}`];
    case "default":
      return [
        words(
          onColumn,
          alteration.value === undefined ? "DROP DEFAULT" : `SET DEFAULT ${defaultClause(alteration.value)}`,
        ),
      ];
    case "notNull":
      return [words(onColumn, alteration.isRequired ? "SET NOT NULL" : "DROP NOT NULL")];
    case "addCheck":
      return [
        words(
          `ADD CONSTRAINT ${quoteName(alteration.name)} CHECK ${bracketed(alteration.expression)}`,
          alteration.notValid && "NOT VALID",
        ),
      ];
    case "dropCheck":
      return [`DROP CONSTRAINT ${quoteName(alteration.name)}`];
    case "validateCheck":
      return [`VALIDATE CONSTRAINT ${quoteName(alteration.name)}`];
    case "renameNotNull":
      return [`RENAME CONSTRAINT ${quoteName(alteration.from)} TO ${quoteName(alteration.to)}`];
    case "ownedBy": {
      const { owner } = alteration;
      return [`OWNED BY ${owner ? `${quoteQualified(owner.table)}.${quoteName(owner.column)}` : "NONE"}`];
    }
    case "addAttribute":
      return [`ADD ATTRIBUTE ${quoteName(alteration.name)} ${alteration.type}`];
    case "dropAttribute":
      return [`DROP ATTRIBUTE ${quoteName(alteration.name)}`];
    case "logging":
      return [alteration.unlogged ? "SET UNLOGGED" : "SET LOGGED"];
    case "parameters":
      return parameterClauses(alteration.from, alteration.to);
  }
}

export function dropDefinition(definition: SchemaDefinition): string {
  const { kind, schema, name, on = "" } = definition;
  if (kind === "publicationTable")
    return `ALTER PUBLICATION ${quoteName(name)} DROP TABLE ONLY ${quoteQualified({ schema, name: on })}`;
  return kind === "constraint"
    ? `ALTER TABLE ${quoteQualified({ schema, name: on })} DROP CONSTRAINT ${quoteName(name)}`
    : `DROP ${definitionTarget(definition)}`;
}
