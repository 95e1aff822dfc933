import type { Gap } from "../../../design/design";
import type { Column, Table } from "../../../schema/schema";
import { QUOTE } from "../../../sql/dialect";
import type { Inspection } from "../../../upgrade/reader";
import { OWN_PREFIX } from "../../common/plan/own-names";
import type { Session } from "../connect/session";
import { readCreateTable } from "../ddl";
import { charsetOf } from "../sql/charsets";
import { isUnsetParameter, named, TABLE_PARAMETERS } from "../sql/tables";
import { parseSqlType } from "../sql/types";
import { addColumns, mendMariadbDefaults } from "./columns";
import { readDefinitions } from "./definitions";
import { addChecks, addForeignKeys, addIndexes } from "./rules";

interface TableRow {
  name: string;
  kind: string;
  engine: string | null;
  collation: string | null;
  options: string | null;
  comment: string;
}

/** Reads the catalog in nine queries, and one more for each definition and each table that the catalog does not tell whole. */
export async function inspect(session: Session): Promise<Inspection> {
  const rows = await session.query<TableRow>(
    `SELECT table_name AS name, table_type AS kind, engine AS engine, table_collation AS collation, create_options AS options,
       table_comment AS comment
     FROM information_schema.tables WHERE table_schema = database()`,
  );
  const found = rows
    .filter(({ name }) => !name.startsWith(OWN_PREFIX))
    .sort((one, other) => (one.name < other.name ? -1 : 1));
  const tables = new Map(found.filter(({ kind }) => kind === "BASE TABLE").map((row) => [row.name, tableOf(row)]));
  const gaps: Gap[] = found
    .filter(({ kind }) => !["BASE TABLE", "VIEW", "TEMPORARY"].includes(kind))
    .map(({ name, kind }) => ({
      text: name,
      reason: `A design has no ${kind.toLowerCase()} tables. Upgrades leave it alone.`,
    }));
  await addColumns(session, tables);
  await addIndexes(session, tables);
  gaps.push(...(await addForeignKeys(session, tables)));
  await addChecks(session, tables);
  for (const table of tables.values()) {
    if (table.partitionBy !== undefined || (!session.server.isMariadb && isMisspelled(table)))
      await completeTable(session, table);
  }
  if (session.server.isMariadb) await mendMariadbDefaults(session, [...tables.values()]);
  const views = found.filter(({ kind }) => kind === "VIEW").map(({ name }) => name);
  const { definitions, gaps: unread } = await readDefinitions(session, views, [...tables.keys()]);
  return {
    schema: { dialect: "mysql", tables: [...tables.values()], enums: [], definitions },
    gaps: [...gaps, ...unread],
  };
}

function tableOf({ name, engine, collation, options, comment }: TableRow): Table {
  const table: Table = { schema: "public", name, columns: [], indexes: [], constraints: [] };
  if (engine) table.engine = engine;
  if (collation) Object.assign(table, { charset: charsetOf(collation), collation });
  if (comment) table.comment = comment;
  if (/\bpartitioned\b/.test(options ?? "")) table.partitionBy = "";
  for (const [, written = "", value = ""] of (options ?? "").matchAll(/(\w+)`?=["']?(\w*)/g)) {
    const option = written.toLowerCase();
    if (option === "row_format") table.rowFormat = value.toLowerCase();
    else if (TABLE_PARAMETERS.has(option) && !isUnsetParameter(option, value))
      table.parameters = { ...table.parameters, [option]: value };
  }
  return table;
}

/** MySQL's catalog garbles what is not ASCII in an expression, cuts a default of bytes, and lacks a full-text parser. */
function isMisspelled({ columns, indexes, constraints }: Table): boolean {
  return (
    constraints.some(isGarbled) ||
    indexes.some(({ method, keys }) => method === "fulltext" || keys.some(isGarbled)) ||
    columns.some((column) => isGarbled(column.generation) || hasGarbledDefault(column))
  );
}

function isGarbled(part: object | undefined): boolean {
  return part !== undefined && "expression" in part && /[^ -~]/.test(String(part.expression));
}

function hasGarbledDefault({ type, default: value = "" }: Column): boolean {
  return /[^ ->@-~]/.test(value) || (value.startsWith("'") && parseSqlType(type).family === "bytes");
}

async function completeTable(session: Session, table: Table): Promise<void> {
  const [row] = await session.query<Record<string, string>>(`SHOW CREATE TABLE ${QUOTE.mysql.name(table.name)}`);
  const whole = readCreateTable(row?.["Create Table"] ?? "", session.server.isMariadb);
  if (whole?.partitionBy)
    table.partitionBy = whole.partitionBy.replace(/\s+/g, (space) => (space.includes("\n") ? " " : space));
  if (!whole || session.server.isMariadb) return;
  for (const column of table.columns) {
    const { default: value, generation } = named(whole.columns, column.name) ?? {};
    if (value !== undefined && hasGarbledDefault(column)) column.default = value;
    if (generation && isGarbled(column.generation)) column.generation = generation;
  }
  table.indexes = table.indexes.map((index) => named(whole.indexes, index.name) ?? index);
  const checks = whole.constraints.filter(({ kind }) => kind === "check");
  table.constraints = table.constraints.map((rule) => (rule.kind === "check" && named(checks, rule.name)) || rule);
}
