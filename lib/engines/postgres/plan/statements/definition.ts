import { readHead } from "../../../../design/definition-sql";
import type { SchemaDefinition } from "../../../../schema/schema";
import { qualifiedName } from "../../../../schema/schema";
import { bracketed } from "../../../../sql/fragment";
import { quoteName, quoteQualified, quoteText } from "../../../../sql/quote";
import { codeTokens } from "../../../../sql/tokens";
import { defaultClause, parameterClauses, words } from "../../clauses";
import { sequenceChanges } from "../parts/sequence";
import type { Alteration } from "../steps/change";
import { accessStatements, columnAccess } from "./access";
import { commentsOn } from "./comment";
import { definitionTarget, grantTarget } from "./definition-target";
import { definitionDetailStatements } from "./details";

export function createDefinition(definition: SchemaDefinition, inPlace: boolean): string[] {
  const { kind } = definition;
  // A comment at the end would swallow the semicolon of a script.
  const sql = definition.sql.slice(0, codeTokens(definition.sql).at(-1)?.end);
  if (inPlace) return [`CREATE OR REPLACE ${sql.slice(readHead(kind, sql)?.start)}`];
  // An extension brings its own comment.
  const comments = kind === "extension" ? [] : commentsOn({ kind: "definition", definition });
  return [
    sql,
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

export function alterDefinition(definition: SchemaDefinition, alterations: Alteration[]): string[] {
  return alterations.flatMap((alteration) =>
    alteration.kind === "details"
      ? definitionDetailStatements(definition, alteration.from, alteration.to)
      : clausesOf(alteration).map((clause) => `ALTER ${definitionTarget(definition)} ${clause}`),
  );
}

function clausesOf(alteration: Exclude<Alteration, { kind: "details" }>): string[] {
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
