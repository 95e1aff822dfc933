import { Renaming } from "../../../schema/references/renaming";
import { rewriteDefinitionSql } from "../../../schema/references/rewrite";
import { findByName, type Origin, type Schema } from "../../../schema/schema";
import type { Planned } from "../plan";

/** The database once a leg to a waypoint has run. Such a leg removes nothing, so that is what it wants, and all the rest. */
export function schemaAfter({ original, alignment, wanted }: Planned): Schema {
  const { tables, enums, definitions, ...rest } = alignment.schema;
  const [before, after] = [numbered(original), numbered(alignment.schema)];
  const renaming = new Renaming(before, after);
  const schema = {
    ...rest,
    tables: [...tables.filter((table) => !findByName(wanted.tables, table)), ...wanted.tables],
    enums: [...enums.filter((type) => !findByName(wanted.enums, type)), ...wanted.enums],
    definitions: [
      // The server prints a view with the names that its tables have now. A function's body stays as it was written.
      ...definitions.map((one, place) => {
        const had = original.definitions[place] ?? one;
        const follows = renaming.matters && one.kind !== "function" && one.kind !== "procedure";
        return follows ? { ...one, sql: rewriteDefinitionSql(had, renaming) } : one;
      }),
      ...wanted.definitions,
    ],
    bridges: undefined,
    shadows: undefined,
  };
  return JSON.parse(JSON.stringify(schema, (key, value) => (key === "origin" ? undefined : value)));
}

/** An alignment keeps the order of all parts, so their places pair them. */
function numbered({ tables, enums, definitions }: Schema): Schema {
  const tagged = <Part extends { name: string }>(parts: Part[], owner: string): (Part & { origin: Origin })[] =>
    parts.map((part, place) => ({ ...part, origin: { id: `${owner} ${place}`, label: part.name } }));
  return {
    tables: tagged(tables, "table").map((table) => ({ ...table, columns: tagged(table.columns, table.origin.id) })),
    enums: tagged(enums, "enum").map((type) => ({ ...type, labels: tagged(type.labels, type.origin.id) })),
    definitions,
  };
}
