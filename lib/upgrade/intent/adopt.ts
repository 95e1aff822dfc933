import { type Adoption, isSizedFrom } from "../../design/adoption";
import { type Column, type Constraint, nameKey, type Schema, type Table } from "../../schema/schema";
import { entryOf } from "../answer";

/** The wanted schema, with what the design leaves to the database filled in from it. `live` is in the new names. */
export function adopt(wanted: Schema, live: Schema, adoptions: Record<string, Adoption> | undefined): Schema {
  if (!adoptions) return wanted;
  const liveTables = new Map(live.tables.map((table) => [nameKey(table), table]));
  const liveColumn = (table: Table, { name }: Column): Column | undefined =>
    liveTables.get(nameKey(table))?.columns.find((column) => column.name === name);
  const liveTypes = new Map(
    wanted.tables.flatMap((table) =>
      table.columns.flatMap((column) => {
        const isKept = entryOf(adoptions, column.origin?.id)?.column;
        return isKept ? [[column.origin?.id, liveColumn(table, column)?.type] as const] : [];
      }),
    ),
  );

  const adoptColumn = (table: Table, column: Column): Column => {
    const adoption = entryOf(adoptions, column.origin?.id);
    const had = adoption && liveColumn(table, column);
    if (had && adoption.column) return { ...had, origin: column.origin, storedValues: column.storedValues };
    if (had && adoption.size && isSizedFrom(column.type, had.type)) return { ...column, type: had.type };
    const type = adoption?.typeFrom === undefined || had ? undefined : liveTypes.get(adoption.typeFrom);
    return type === undefined ? column : { ...column, type };
  };

  const tables = wanted.tables.map((table): Table => {
    const had = liveTables.get(nameKey(table));
    if (had && entryOf(adoptions, table.origin?.id)?.table) return { ...had, origin: table.origin };
    let { constraints } = table;
    for (const { origin, name } of table.columns) {
      const isOnIt = (rule: Constraint): boolean =>
        rule.kind === "foreignKey" && rule.columns.length === 1 && rule.columns[0] === name;
      const kept = entryOf(adoptions, origin?.id)?.foreignKeys ? (had?.constraints.filter(isOnIt) ?? []) : [];
      if (kept.length > 0) constraints = [...constraints.filter((rule) => !isOnIt(rule)), ...kept];
    }
    return { ...table, columns: table.columns.map((column) => adoptColumn(table, column)), constraints };
  });
  return { ...wanted, tables };
}
