import { definitionKey } from "../../../../design/definition";
import { nameKey, qualifiedName, type SchemaDefinition, type Table } from "../../../../schema/schema";
import { codeTokens, isIdentifier, isSymbol, isWord } from "../../../../sql/tokens";
import { nameDefinition } from "../../../../upgrade/names";
import type { Planned } from "..";
import { descendantsIn } from "../live/descendants";
import { publishingOf } from "../parts/publication";
import type { Rename } from "../steps/change";

/** From this version on, a view can run with its user's rights and policies. */
export const INVOKER_SINCE = 15;

/** A view that runs with its user's rights asks for every column that it shows. */
export function hasColumnReaders({ columns }: Table): boolean {
  return columns.some(({ grants }) => grants?.some(({ privilege }) => privilege === "SELECT"));
}

/** Why no bridge can keep the old name of a table or column working, where none can. */
export function whyNoBridge(planned: Planned, rename: Rename): string | undefined {
  const { object, owner, from, to, original: swapped } = rename;
  const { wanted, original, alignment, pairs } = planned;
  const pair = pairs.get(nameKey(owner ?? to));
  const keepsName = pair !== undefined && nameKey(pair.original) === nameKey(pair.table);
  const isReused =
    object === "table"
      ? [...wanted.tables, ...wanted.enums, ...wanted.definitions.filter(isRelation).map(qualifiedName)].some(
          (other) => nameKey(other) === nameKey(from),
        )
      : keepsName && pair.table.columns.some(({ name }) => name === from.name);
  if (!pair || swapped || isReused) return "one name would stand for two things";
  const { live, table } = pair;
  if (live.rowSecurity && (original.server?.version ?? 0) < INVOKER_SINCE)
    return `the old name would be a view, and before PostgreSQL ${INVOKER_SINCE} a view gets round row security`;
  if (live.rowSecurity && [live, table].some(hasColumnReaders))
    return "the old name would be a view, which cannot keep to both row security and grants on single columns";
  if (object === "table") return undefined;
  if (!live.partitionBy && descendantsIn(alignment.schema)(live).length > 0)
    return "the tables that inherit the column would lose its old name";
  if (keepsName && original.server?.subscribers && publishingOf(alignment.schema.definitions, live).length > 0)
    return "a view would take the table's name, by which subscribers know it";
  const trigger = alignment.schema.definitions.find((one) => isTriggerOn(one, live) && reads(planned, one, from.name));
  return trigger && `the ${nameDefinition(trigger)} would still read ${from.name}`;
}

function isRelation({ kind }: SchemaDefinition): boolean {
  return ["view", "materializedView", "sequence", "partition", "domain", "type"].includes(kind);
}

function isTriggerOn({ kind, schema = "public", on }: SchemaDefinition, table: Table): boolean {
  return kind === "trigger" && schema === table.schema && on === table.name;
}

/** Whether the trigger has the column among its arguments, or its function as a field of the row, once both are as the design has them. */
function reads({ wanted, alignment }: Planned, trigger: SchemaDefinition, column: string): boolean {
  const sqlOf = (key: string): string =>
    [...wanted.definitions, ...alignment.schema.definitions].find((one) => definitionKey(one) === key)?.sql ?? "";
  const stringsIn = (sql: string): string[] =>
    codeTokens(sql).flatMap(({ kind, value }) => (kind === "string" ? value : []));
  const bodies = (trigger.uses ?? []).flatMap((use) => (use.kind === "definition" ? stringsIn(sqlOf(use.key)) : []));
  return (
    stringsIn(sqlOf(definitionKey(trigger))).includes(column) ||
    bodies
      .map(codeTokens)
      .some((tokens) =>
        tokens.some(
          (token, place) =>
            isIdentifier(token) &&
            token.value === column &&
            isSymbol(tokens[place - 1], ".") &&
            isWord(tokens[place - 2], "new", "old"),
        ),
      )
  );
}
