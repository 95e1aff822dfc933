import type { Gap } from "../../design/design";
import { bearingOn } from "../../design/gap";
import { nameKey } from "../../schema/schema";
import { type ColumnLine, gapAt, type TableBlock } from "./document";

/** A table with what its partials bring. */
export type WholeTable = Omit<TableBlock, "members"> & { columns: ColumnLine[] };

/** A partial's columns go where it is named. A table's own column, or a later partial's, takes the place of one with its name. */
export function withPartials(table: TableBlock, known: Map<string, TableBlock>, gaps: Gap[]): WholeTable {
  const partials: TableBlock[] = [];
  const columns = table.members.flatMap((member) => {
    if (!("partial" in member)) return member;
    const partial = known.get(nameKey({ schema: "public", name: member.partial }));
    if (!partial)
      gaps.push({
        ...gapAt(member.place, `There is no partial named ${member.partial}.`),
        ...bearingOn("table", table),
      });
    if (!partial || partials.includes(partial)) return [];
    partials.push(partial);
    return columnsOf(partial);
  });
  const own = new Map<string, ColumnLine>();
  for (const column of columnsOf(table)) {
    if (own.has(column.name)) gaps.push(gapAt(column.place, `${table.name} has another column named ${column.name}.`));
    else own.set(column.name, column);
  }
  const lent = new Map(partials.flatMap(columnsOf).map((column) => [column.name, column]));
  const all = [table, ...partials];
  return {
    ...table,
    columns: columns.filter((column) => (own.get(column.name) ?? lent.get(column.name)) === column),
    indexes: all.flatMap(({ indexes }) => indexes),
    checks: all.flatMap(({ checks }) => checks),
    note: table.note ?? partials.findLast(({ note }) => note !== undefined)?.note,
  };
}

function columnsOf({ members }: TableBlock): ColumnLine[] {
  return members.filter((member) => "type" in member);
}
