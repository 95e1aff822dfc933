import type { Table } from "../../../schema/schema";
import { QUOTE } from "../../../sql/dialect";
import type { TableWork } from "../../common/plan/engine-sql";
import { OWN_PREFIX } from "../../common/plan/own-names";
import { tableSql } from "./table-sql";
import { isRowIdAlias, rowId } from "./values";

const { name: quote, text } = QUOTE.sqlite;

/**
 * The two halves of a rebuild. `copy` fills a new table and leaves the old one as it is. `swap` puts the new one in its
 * place, without indexes or triggers, so that no trigger fires.
 */
export function rebuild({ aligned, after, values }: TableWork): Record<"copy" | "swap", string[]> {
  const fresh = `${OWN_PREFIX}new_${after.name}`;
  const [oldId, newId] = [rowId(aligned), rowId(after)];
  const copied = after.columns.flatMap((column): [string, string][] => {
    const isOld = aligned.columns.some(({ name }) => name === column.name);
    const value =
      values.get(column.name) ?? (isOld ? quote(column.name) : isRowIdAlias(column, after) ? oldId : undefined);
    return column.generation || value === undefined ? [] : [[quote(column.name), value]];
  });
  if (newId && !after.columns.some((column) => isRowIdAlias(column, after)) && (oldId || copied.length === 0))
    copied.unshift([newId, oldId ?? "NULL"]);
  const counts = ({ columns }: Table): boolean => columns.some(({ autoIncrement }) => autoIncrement);
  const counter = `INSERT INTO sqlite_sequence (name, seq) SELECT ${text(fresh)}, seq FROM sqlite_sequence WHERE name = ${text(after.name)}`;
  return {
    copy: [
      tableSql(after, fresh),
      ...(counts(aligned) && counts(after) ? [counter] : []),
      insertion(fresh, copied, quote(after.name)),
    ],
    swap: [
      `DROP TABLE ${quote(after.name)}`,
      // Otherwise SQLite would refuse the rename over each view and trigger that names the table which has just gone.
      "PRAGMA legacy_alter_table = ON",
      `ALTER TABLE ${quote(fresh)} RENAME TO ${quote(after.name)}`,
      "PRAGMA legacy_alter_table = OFF",
    ],
  };
}

/** OR ABORT overrules a constraint's own ON CONFLICT, under which rows would be skipped or replaced without a word. */
export function insertion(table: string, copied: [column: string, value: string][], from: string): string {
  const [columns, values] = [copied.map(([column]) => column), copied.map(([, value]) => value)];
  return `INSERT OR ABORT INTO ${quote(table)} (${columns.join(", ")})\nSELECT ${values.join(", ")} FROM ${from}`;
}
