import type { Ref } from "@dbml/parse";
import type { ReferentialAction } from "../../design/association";
import { cutName } from "../../design/naming";
import { displayName, nameKey, type Table } from "../../schema/schema";
import { sparse } from "../../schema/sparse";
import { freeName, qualified } from "./tables";

interface End {
  table: Table;
  columns: string[];
  isMany: boolean;
}

const ACTIONS: Record<string, ReferentialAction> = {
  cascade: "cascade",
  restrict: "restrict",
  "set null": "setNull",
  "set default": "setDefault",
};

/** Adds a reference's foreign key, or its join table. Gives the reason if it cannot. */
export function addReference(tables: Map<string, Table>, ref: Ref): string | undefined {
  if (ref.inactive) return "It is marked inactive, so it makes no foreign key.";
  const [first, second] = ref.endpoints.flatMap(({ schemaName, tableName, fieldNames, relation }): End[] => {
    const table = tables.get(nameKey(qualified(schemaName, tableName)));
    return table
      ? [{ table, columns: fieldNames.map((name) => cutName(name)), isMany: !/(^|\.)1$/.test(relation) }]
      : [];
  });
  if (!first || !second) return "One of its tables is missing.";
  // Of one to one, the second holds the key, unless only it can be pointed at.
  const firstHolds = first.isMany || (!second.isMany && !isKey(first));
  const [holder, target] = firstHolds ? [first, second] : [second, first];
  const isJoin = first.isMany && second.isMany;
  const loose = (isJoin ? [first, second] : [target]).find((end) => !isKey(end));
  if (loose)
    return `${displayName(loose.table)} (${loose.columns.join(", ")}) is not unique, so PostgreSQL allows no foreign key to it.`;
  if (isJoin) addJoinTable(tables, first, second);
  else addForeignKey(holder.table, holder.columns, target, ref);
  return undefined;
}

/** A foreign key needs a unique rule on exactly the columns that it points at. */
function isKey({ table, columns }: End): boolean {
  const rules = [
    ...table.constraints.flatMap((rule) =>
      rule.kind === "primaryKey" || rule.kind === "unique" ? [rule.columns] : [],
    ),
    ...table.indexes
      .filter(({ unique }) => unique)
      .map(({ keys }) => keys.map((key) => ("column" in key ? key.column : ""))),
  ];
  return rules.some((names) => names.length === columns.length && names.every((name) => columns.includes(name)));
}

function addForeignKey(table: Table, columns: string[], target: End, ref?: Ref): void {
  table.constraints.push({
    kind: "foreignKey",
    name: ref?.name ?? freeName(table, columns, "fkey"),
    columns,
    target: { schema: target.table.schema, name: target.table.name },
    targetColumns: target.columns,
    ...sparse({
      onDelete: ACTIONS[ref?.onDelete?.toLowerCase() ?? ""],
      onUpdate: ACTIONS[ref?.onUpdate?.toLowerCase() ?? ""],
    }),
  });
}

/** `authors.id <> books.id` makes `authors_books (authors_id, books_id)`. */
function addJoinTable(tables: Map<string, Table>, first: End, second: End): void {
  const table: Table = {
    ...qualified(first.table.schema, `${first.table.name}_${second.table.name}`),
    columns: [],
    indexes: [],
    constraints: [],
  };
  for (let number = 1; tables.has(nameKey(table)); number += 1)
    table.name = `${first.table.name}_${second.table.name}(${number})`;
  for (const end of [first, second]) {
    const columns = end.columns.map((name) => {
      const stem = cutName(`${end.table.name}_${name}`);
      const type = end.table.columns.find((column) => column.name === name)?.type ?? "integer";
      return {
        name: table.columns.some((column) => column.name === stem) ? `${stem}(1)` : stem,
        type,
        notNull: true as const,
      };
    });
    table.columns.push(...columns);
    addForeignKey(
      table,
      columns.map(({ name }) => name),
      end,
    );
  }
  table.constraints.push({
    kind: "primaryKey",
    name: freeName(table, [], "pkey"),
    columns: table.columns.map(({ name }) => name),
  });
  tables.set(nameKey(table), table);
}
