import type { Gap } from "../../../design/design";
import { bearingOn } from "../../../design/gap";
import type { ForeignKey, Index, IndexKey, Table } from "../../../schema/schema";
import { QUOTE } from "../../../sql/dialect";
import type { Session } from "../connect/session";
import { ACTIONS } from "../ddl/rules";
import { named, primaryKeyWith } from "../sql/tables";
import { catalogExpression } from "./columns";

interface KeyRow {
  tableName: string;
  name: string;
  position: number;
  columnName: string | null;
}
const inOrder = <Row extends KeyRow>(rows: Row[]): Row[] =>
  rows.sort((one, other) => one.position - other.position || (one.name < other.name ? -1 : 1));

interface IndexRow extends KeyRow {
  isPlain: number;
  length: number | null;
  direction: string | null;
  method: string;
  comment: string;
  expression: string | null;
  isHidden: number;
}

export async function addIndexes(session: Session, tables: Map<string, Table>): Promise<void> {
  const { isMariadb } = session.server;
  const rows = await session.query<IndexRow>(
    `SELECT table_name AS tableName, index_name AS name, seq_in_index AS position, column_name AS columnName, non_unique AS isPlain,
       sub_part AS length, collation AS direction, index_type AS method, index_comment AS comment,
       ${isMariadb ? "NULL AS expression, ignored = 'YES'" : "expression AS expression, is_visible = 'NO'"} AS isHidden
     FROM information_schema.statistics WHERE table_schema = database()`,
  );
  for (const row of inOrder(rows)) {
    const table = tables.get(row.tableName);
    if (!table) continue;
    const method = row.method.toLowerCase();
    const key: IndexKey =
      row.columnName === null
        ? { expression: catalogExpression(row.expression ?? "", isMariadb) }
        : { column: row.columnName };
    if (row.length && method !== "spatial") key.length = row.length;
    if (row.direction === "D") key.descending = true;
    if (row.position > 1) {
      named(table.indexes, row.name)?.keys.push(key);
      continue;
    }
    const index: Index = { kind: "index", name: row.name, keys: [key] };
    if (!row.isPlain) index.unique = true;
    // A MEMORY table's indexes are hashes unless they say otherwise.
    if (method !== "btree" && table.engine !== "MEMORY") index.method = method;
    if (row.comment) index.comment = row.comment;
    if (row.isHidden) index.invisible = true;
    table.indexes.push(index);
  }
  for (const table of tables.values()) {
    const primary = table.indexes.find(({ name }) => name === "PRIMARY");
    if (primary) table.constraints.push(primaryKeyWith(primary));
    table.indexes = table.indexes.filter((index) => index !== primary);
  }
}

/** Gives a gap for each key that points into another database. */
export async function addForeignKeys(session: Session, tables: Map<string, Table>): Promise<Gap[]> {
  const rows = await session.query<
    KeyRow & { targetDatabase: string; isOwn: number; target: string; targetColumn: string }
  >(
    `SELECT table_name AS tableName, constraint_name AS name, ordinal_position AS position, column_name AS columnName,
       referenced_table_schema AS targetDatabase, referenced_table_schema = table_schema AS isOwn,
       referenced_table_name AS target, referenced_column_name AS targetColumn
     FROM information_schema.key_column_usage WHERE table_schema = database() AND referenced_table_name IS NOT NULL`,
  );
  const actions = await session.query<{ name: string; onDelete: string; onUpdate: string }>(
    `SELECT constraint_name AS name, delete_rule AS onDelete, update_rule AS onUpdate
     FROM information_schema.referential_constraints WHERE constraint_schema = database()`,
  );
  const actionsOf = new Map(actions.map((row) => [row.name, row]));
  // MariaDB leaves that list empty for a user who can only read.
  for (const tableName of new Set(rows.flatMap(({ name, tableName }) => (actionsOf.has(name) ? [] : tableName)))) {
    const [[, text] = []] = await session.texts(`SHOW CREATE TABLE ${QUOTE.mysql.name(tableName)}`);
    for (const [line, quoted = ""] of text?.matchAll(/^ *CONSTRAINT `((?:[^`]|``)*)` FOREIGN KEY .*/gm) ?? []) {
      const on = (event: string): string =>
        new RegExp(`ON ${event} (CASCADE|SET \\w+|NO ACTION)`).exec(line)?.[1] ?? "RESTRICT";
      const name = quoted.replaceAll("``", "`");
      actionsOf.set(name, { name, onDelete: on("DELETE"), onUpdate: on("UPDATE") });
    }
  }
  const [keys, gaps] = [new Map<string, ForeignKey>(), [] as Gap[]];
  for (const { tableName, name, position, columnName, targetDatabase, isOwn, target, targetColumn } of inOrder(rows)) {
    const table = tables.get(tableName);
    if (table && position === 1 && !isOwn) {
      const reason = `A design holds one database, and this foreign key points into ${targetDatabase}. Upgrades leave it alone.`;
      gaps.push({ text: `${tableName}.${name}`, reason, ...bearingOn("index", table) });
    } else if (table && position === 1) {
      const key: ForeignKey = {
        kind: "foreignKey",
        name,
        columns: [],
        target: { schema: "public", name: target },
        targetColumns: [],
      };
      for (const event of ["onDelete", "onUpdate"] as const) {
        const action = ACTIONS.get(actionsOf.get(name)?.[event].toLowerCase() ?? "");
        if (action) key[event] = action;
      }
      keys.set(name, key);
      table.constraints.push(key);
    }
    keys.get(name)?.columns.push(columnName ?? "");
    keys.get(name)?.targetColumns.push(targetColumn);
  }
  return gaps;
}

export async function addChecks(session: Session, tables: Map<string, Table>): Promise<void> {
  const { isMariadb } = session.server;
  const rows = await session.query<{
    tableName: string;
    name: string;
    clause: string;
    isOnColumn: number;
    isOff: number;
  }>(
    isMariadb
      ? `SELECT table_name AS tableName, constraint_name AS name, check_clause AS clause, level = 'Column' AS isOnColumn, 0 AS isOff
         FROM information_schema.check_constraints WHERE constraint_schema = database()`
      : `SELECT t.table_name AS tableName, constraint_name AS name, check_clause AS clause, 0 AS isOnColumn, enforced = 'NO' AS isOff
         FROM information_schema.check_constraints JOIN information_schema.table_constraints t USING (constraint_schema, constraint_name)
         WHERE constraint_schema = database() AND constraint_type = 'CHECK' ORDER BY constraint_name`,
  );
  for (const { tableName, name, clause, isOnColumn, isOff } of rows) {
    const table = tables.get(tableName);
    if (!table) continue;
    const expression = catalogExpression(clause, isMariadb);
    const isJsonOf = ({ name: column, type }: Table["columns"][number]): boolean =>
      type === "longtext" && expression === `json_valid(${QUOTE.mysql.name(column)})`;
    const column = isOnColumn ? (table.columns.find(isJsonOf) ?? named(table.columns, name)) : undefined;
    // That is all that JSON is to MariaDB.
    if (column && isJsonOf(column) && (column.collation ?? table.collation) === "utf8mb4_bin") {
      column.type = "json";
      delete column.charset;
      delete column.collation;
      continue;
    }
    if (column) column.ownCheck = name;
    table.constraints.push({ kind: "check", name, expression, ...(isOff && { notEnforced: true }) });
  }
}
