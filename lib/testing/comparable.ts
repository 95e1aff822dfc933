import { definitionKey } from "../design/definition";
import { nameKey, type Schema } from "../schema/schema";

const NOT_COMPARED = new Set([
  "usedBy",
  "rule",
  "origin",
  "storedValues",
  "uses",
  "restore",
  "access",
  "grants",
  "targetIndex",
  "invalid",
]);

/** A schema without what only a compiled or only an inspected one has, in one order. */
export function comparable(schema: Schema) {
  const bare: Schema = JSON.parse(JSON.stringify(schema, (key, value) => (NOT_COMPARED.has(key) ? undefined : value)));
  const sorted = <Item>(items: Item[], key: (item: Item) => string) =>
    items.toSorted((a, b) => (key(a) < key(b) ? -1 : 1));
  return {
    tables: sorted(bare.tables, nameKey).map((table) => ({
      ...table,
      indexes: sorted(table.indexes, ({ name }) => name),
      constraints: sorted(table.constraints, ({ name }) => name),
    })),
    enums: sorted(bare.enums, nameKey),
    definitions: sorted(
      bare.definitions.filter(({ kind, name, implied }) => !implied && !(kind === "schema" && name === "public")),
      definitionKey,
    ),
  };
}
