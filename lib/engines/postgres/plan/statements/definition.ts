import { readHead } from "../../../../design/definition-sql";
import type { SchemaDefinition } from "../../../../schema/schema";
import { quoteName, quoteQualified } from "../../../../sql/quote";
import { codeTokens } from "../../../../sql/tokens";
import { commentsOn } from "./comment";
import { definitionTarget } from "./definition-target";

export function createDefinition(definition: SchemaDefinition, inPlace: boolean): string[] {
  const { kind, restore = [] } = definition;
  // A comment at the end would swallow the semicolon of a script.
  const sql = definition.sql.slice(0, codeTokens(definition.sql).at(-1)?.end);
  if (inPlace) return [`CREATE OR REPLACE ${sql.slice(readHead(kind, sql)?.start)}`];
  // An extension brings its own comment.
  return [sql, ...(kind === "extension" ? [] : commentsOn({ kind: "definition", definition })), ...restore];
}

export function dropDefinition(definition: SchemaDefinition): string {
  const { kind, schema, name, on = "" } = definition;
  return kind === "constraint"
    ? `ALTER TABLE ${quoteQualified({ schema, name: on })} DROP CONSTRAINT ${quoteName(name)}`
    : `DROP ${definitionTarget(definition)}`;
}
