import { definitionKey } from "../../../../design/definition";
import { type Column, nameKey, type Schema, type Table } from "../../../../schema/schema";
import type { Alignment } from "../live/alignment";

/** The wanted schema with the details that this server can hold, and with the database's own where the design is not exact. */
export function settleDetails(wanted: Schema, { original, schema: live }: Alignment, isExact: boolean): Schema {
  const liveTables = new Map(live.tables.map((table) => [nameKey(table), table]));
  const settleTable = (table: Table): Table => {
    const detailed = isExact ? [] : (liveTables.get(nameKey(table))?.columns.filter(({ details }) => details) ?? []);
    if (detailed.length === 0 && !table.columns.some(({ details }) => details)) return table;
    const columns = table.columns.map((column) => {
      // Whether a value is needed is never left unsaid.
      const { notNullNotValid: _, ...had } = detailed.find(({ name }) => name === column.name)?.details ?? {};
      const settled = { ...column, details: { ...had, ...column.details } };
      return (original.server?.version ?? 18) < 18 ? withPlainNotNull(settled) : settled;
    });
    return { ...table, columns };
  };
  const held = new Map(
    live.definitions.flatMap((one) => (one.details && !isExact ? [[definitionKey(one), one.details]] : [])),
  );
  const definitions = wanted.definitions.map((definition) => {
    const had = held.size > 0 && held.get(definitionKey(definition));
    return had ? { ...definition, details: { ...had, ...definition.details } } : definition;
  });
  return { ...wanted, tables: wanted.tables.map(settleTable), definitions };
}

/** Before PostgreSQL 18 a NOT NULL has no name, and is always valid. */
function withPlainNotNull(column: Column): Column {
  const { notNullName: _, notNullNotValid, ...details } = column.details ?? {};
  return { ...column, details, ...(notNullNotValid && { notNull: true }) };
}
