import type { Bridge } from "../../../schema/scaffolding";
import { nameKey, qualifiedName, type SchemaDefinition } from "../../../schema/schema";
import { quoteName } from "../../../sql/quote";
import { applyEdits } from "../../../sql/text-edits";
import { codeTokens, isIdentifier } from "../../../sql/tokens";
import { bridgeMarkedBy, standsIn, storedName } from "../bridge-mark";
import { byQualifiedName, type Catalog } from "./catalog";
import { type Relations, relationsOfKind } from "./relations";

/**
 * Takes the bridges out of the relations, and gives each table that one stands in for its own name. So an import, a plan
 * and a revert all see the database as it would be without them.
 */
export function takeOutBridges(catalog: Catalog, relations: Relations): Bridge[] {
  const marked = relationsOfKind(relations, "view").flatMap((view) => {
    const bridge = bridgeMarkedBy(qualifiedName(view), catalog.commentOn(`pg_class:${view.oid}`));
    return bridge ? { oid: view.oid, bridge } : [];
  });
  if (marked.length === 0) return [];
  const tables = new Map(relationsOfKind(relations, "table").map((table) => [nameKey(table), table]));
  const all = marked.map(({ bridge }) => bridge);
  const bridges = marked
    .flatMap(({ oid, bridge }) => {
      const relation = tables.get(nameKey(storedName(all, bridge.table)));
      // Its table has been renamed by hand, so it is a view like any other.
      if (!relation?.table) return [];
      relations.delete(oid);
      relation.name = bridge.table.name;
      relation.table.name = bridge.table.name;
      return bridge;
    })
    .sort((one, other) => byQualifiedName(one.view, other.view));
  for (const { table, parents } of tables.values()) if (table?.inherits) table.inherits = parents.map(qualifiedName);
  return bridges;
}

/** The server prints the names under which it has the tables. */
export function inOwnNames(definitions: SchemaDefinition[], bridges: Bridge[]): SchemaDefinition[] {
  const names = new Map(bridges.filter(standsIn).map(({ table }) => [storedName(bridges, table).name, table.name]));
  if (names.size === 0) return definitions;
  return definitions.map((definition) => {
    const edits = codeTokens(definition.sql).flatMap((token) => {
      const name = isIdentifier(token) ? names.get(token.value) : undefined;
      return name === undefined ? [] : { start: token.start, end: token.end, text: quoteName(name) };
    });
    return { ...definition, sql: applyEdits(definition.sql, edits) };
  });
}
