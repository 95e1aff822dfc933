import type { Column, Table } from "../../../schema/schema";
import { QUOTE } from "../../../sql/dialect";
import type { Session } from "../connect/session";
import { expressionDefault } from "../ddl/column";
import { charsetOf } from "../sql/charsets";
import { asCurrentTimestamp, literalValue, normalDefault, tidyExpression } from "../sql/expressions";
import { STAGING_PREFIX } from "../sql/tables";
import { parseSqlType, type SqlType, writeType } from "../sql/types";

interface ColumnRow {
  tableName: string;
  name: string;
  position: number;
  type: string;
  nullable: string;
  value: string | null;
  extra: string;
  collation: string | null;
  comment: string;
  expression: string | null;
  srid: number | null;
}

/** MySQL's catalog holds an expression as it would stand inside quotes. */
export function catalogExpression(text: string, isMariadb: boolean): string {
  return tidyExpression(isMariadb ? text : text.replace(/\\(['\\])/g, "$1"));
}

export async function addColumns(session: Session, tables: Map<string, Table>): Promise<void> {
  const { isMariadb } = session.server;
  const rows = await session.query<ColumnRow>(
    `SELECT table_name AS tableName, column_name AS name, ordinal_position AS position, column_type AS type, is_nullable AS nullable,
       column_default AS value, extra AS extra, collation_name AS collation, column_comment AS comment,
       generation_expression AS expression, ${isMariadb ? "NULL" : "srs_id"} AS srid
     FROM information_schema.columns WHERE table_schema = database()`,
  );
  for (const row of rows.sort((one, other) => one.position - other.position)) {
    const table = tables.get(row.tableName);
    if (table && row.name.startsWith(STAGING_PREFIX)) table.leftovers = [...(table.leftovers ?? []), row.name];
    else table?.columns.push(columnOf(row, table, isMariadb));
  }
}

function columnOf(row: ColumnRow, table: Table, isMariadb: boolean): Column {
  const type = parseSqlType(row.type);
  const column: Column = { name: row.name, type: writeType(type) };
  if (row.nullable === "NO") column.notNull = true;
  const value = row.value === null || row.expression ? undefined : defaultOf(row.value, row.extra, type, isMariadb);
  if (value !== undefined) column.default = value;
  if (row.collation && row.collation !== table.collation) {
    column.collation = row.collation;
    if (charsetOf(row.collation) !== table.charset) column.charset = charsetOf(row.collation);
  }
  if (row.expression) {
    const expression = catalogExpression(row.expression, isMariadb);
    column.generation = { kind: "expression", expression, ...(/VIRTUAL/.test(row.extra) && { virtual: true }) };
  }
  if (row.comment) column.comment = row.comment;
  if (row.srid !== null) column.srid = row.srid;
  if (row.extra === "") return column;
  const onUpdate = asCurrentTimestamp(/on update ([\w()]+)/i.exec(row.extra)?.[1] ?? "");
  if (onUpdate) column.onUpdate = onUpdate;
  if (/auto_increment/.test(row.extra)) column.autoIncrement = true;
  if (/INVISIBLE/.test(row.extra)) column.invisible = true;
  return column;
}

/** MariaDB gives SQL. MySQL gives the value itself, or an expression where `extra` says so. */
function defaultOf(value: string, extra: string, type: SqlType, isMariadb: boolean): string | undefined {
  if (isMariadb) return normalDefault(tidyExpression(value), type);
  if (extra.includes("DEFAULT_GENERATED"))
    return /^CURRENT_TIMESTAMP/.test(value) ? value : expressionDefault(catalogExpression(value, false), type);
  return type.family === "bit" ? value : normalDefault(QUOTE.mysql.text(value), type);
}

/** MariaDB prints `?` for each byte of a default that three-byte UTF-8 lacks, so the value itself is asked for. */
export async function mendMariadbDefaults(session: Session, tables: Table[]): Promise<void> {
  const doubtful = tables.flatMap((table) =>
    table.columns
      .filter((column) => literalValue(column.default ?? "")?.includes("?"))
      .map((column) => ({ table, column })),
  );
  if (doubtful.length === 0) return;
  const asked = doubtful.map(({ table, column }, place) => {
    const [from, name] = [QUOTE.mysql.name(table.name), QUOTE.mysql.name(column.name)];
    const isBytes = parseSqlType(column.type).family === "bytes";
    const value = isBytes ? `hex(default(t.${name}))` : `convert(default(t.${name}) USING utf8mb4)`;
    return `(SELECT ${value} FROM (SELECT 1) one LEFT JOIN ${from} t ON true LIMIT 1) AS c${place}`;
  });
  const [row = {}] = await session.query<Record<string, string | null>>(`SELECT ${asked.join(", ")}`);
  doubtful.forEach(({ column }, place) => {
    const value = row[`c${place}`];
    if (value) column.default = parseSqlType(column.type).family === "bytes" ? `0x${value}` : QUOTE.mysql.text(value);
  });
}
