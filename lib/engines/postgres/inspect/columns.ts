import type { Column } from "../../../schema/schema";
import { quoteText } from "../../../sql/quote";
import { type Catalog, FIRST_USER_OID, type Oid } from "./catalog";
import type { Privileges } from "./privileges";
import type { Attribute, Relations } from "./relations";

interface ColumnRow {
  of: Oid;
  at: number;
  name: string;
  /** The OID of the type, its modifier and the OID of the collation. */
  type: string;
  required: boolean;
  generated: "" | "s" | "v";
  identity: Attribute["identity"];
  inherited: boolean;
  hasDefault: boolean;
}

interface TypeRow {
  key: string;
  oid: Oid;
  collationOid: Oid;
  sql: string;
  /** Without modifiers, as the server labels a constant. */
  bare: string;
  collation: string | null;
}

export interface ColumnRows {
  rows: ColumnRow[];
  /** By the OID of the table and the number of the column. */
  defaults: Map<string, string>;
}

export async function askColumns(catalog: Catalog): Promise<ColumnRows> {
  const asked = catalog.manyRows<ColumnRow>(
    {
      of: "attrelid",
      at: "attnum",
      name: "attname",
      type: "pg_catalog.concat_ws(' ', atttypid, atttypmod, attcollation)",
      required: "attnotnull",
      generated: "attgenerated",
      identity: "attidentity",
      inherited: "attinhcount > 0",
      hasDefault: "atthasdef",
    },
    catalog.columns,
  );
  const [rows, defaults] = await Promise.all([asked, readDefaults(catalog)]);
  return { rows, defaults };
}

/** Fills in the `attributes` of each relation, and the columns of its table. */
export async function readColumns(
  catalog: Catalog,
  { rows, defaults }: ColumnRows,
  relations: Relations,
  privileges: Privileges,
): Promise<void> {
  const types = await readTypes(catalog, new Set(rows.map((row) => row.type)));
  for (const row of rows) {
    const relation = relations.get(row.of);
    const type = types.get(row.type);
    if (!relation || !type) continue;
    const column: Column = { name: row.name, type: type.sql };
    const expression = row.hasDefault ? defaults.get(`${row.of}.${row.at}`) : undefined;
    const defaultSql = row.generated ? undefined : expression;
    const comment = catalog.commentOn(`pg_class:${row.of}`, row.at);
    if (row.required) column.notNull = true;
    if (defaultSql !== undefined) column.default = withoutOwnType(defaultSql, type.bare);
    if (row.generated && expression !== undefined)
      column.generation = { kind: "expression", expression, ...(row.generated === "v" && { virtual: true }) };
    if (type.collation) column.collation = type.collation;
    if (row.inherited && relation.parents.length > 0) column.inherited = true;
    if (comment) column.comment = comment;
    const grants = privileges.grantsOn(row.of, row.at);
    if (grants) column.grants = grants;
    relation.attributes[row.at] = {
      column,
      typeOid: type.oid,
      collationOid: type.collationOid,
      identity: row.identity,
      defaultSql,
    };
  }
  for (const { table, attributes } of relations.values())
    if (table) table.columns = Object.values(attributes).map(({ column }) => column);
}

async function readTypes(catalog: Catalog, keys: Set<string>): Promise<Map<string, TypeRow>> {
  const rows = await catalog.rows<TypeRow>(
    `SELECT key, type AS oid, coll AS "collationOid", format_type(type, modifier) AS sql, format_type(type, -1) AS bare,
       CASE WHEN coll <> (SELECT typcollation FROM pg_type WHERE oid = type) THEN coll::regcollation::text END AS collation
     FROM json_array_elements_text(${quoteText(JSON.stringify([...keys]))}) key, LATERAL (SELECT split_part(key, ' ', 1)::oid AS type,
       split_part(key, ' ', 2)::int AS modifier, split_part(key, ' ', 3)::oid AS coll) parts`,
  );
  return new Map(rows.map((row) => [row.key, row]));
}

async function readDefaults(catalog: Catalog): Promise<Map<string, string>> {
  // Given a table, pg_get_expr opens and locks it. Only an expression that names a column needs that.
  const rows = await catalog.manyRows<{ of: Oid; at: number; sql: string | null }>(
    {
      of: "adrelid",
      at: "adnum",
      sql: "pg_get_expr(adbin, CASE WHEN strpos(adbin::text, '{VAR ') > 0 THEN adrelid ELSE 0::oid END)",
    },
    `pg_attrdef WHERE adrelid >= ${FIRST_USER_OID}`,
  );
  const defaults = new Map<string, string>();
  for (const { of, at, sql } of rows) if (sql !== null) defaults.set(`${of}.${at}`, sql);
  return defaults;
}

/** The server reads `DEFAULT 'new'` as a constant of the column's type, and prints `'new'::text`. This gives back the first. */
function withoutOwnType(sql: string, type: string): string {
  if (!sql.startsWith("'") || !sql.endsWith(`'::${type}`)) return sql;
  const literal = sql.slice(0, -type.length - 2);
  return quoteText(literal.slice(1, -1).replaceAll("''", "'")) === literal ? literal : sql;
}
