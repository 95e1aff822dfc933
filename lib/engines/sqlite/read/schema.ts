import { ModelwrightError } from "../../../design/error";
import { primaryKeyOf, type Schema, type SchemaDefinition, type Table } from "../../../schema/schema";
import { Unreadable } from "../../../sql/cursor";
import { folded } from "../../common/plan/expressions";
import { OWN_PREFIX } from "../../common/plan/own-names";
import type { Row } from "../../common/session";
import { cursorOn, readIndex, readTable } from "./table";

/** A row of `sqlite_schema`. */
export interface Stored {
  type: string;
  name: string;
  table: string;
  sql: string;
}

export async function readStored(query: (sql: string) => Promise<Row[]>): Promise<Stored[]> {
  const rows = await query(
    `SELECT type, CAST(name AS blob), CAST(tbl_name AS blob), CAST(sql AS blob) FROM sqlite_schema
     WHERE sql IS NOT NULL AND name NOT LIKE 'sqlite!_%' ESCAPE '!' ORDER BY rowid`,
  );
  return rows.map(([type, name, table, sql]) => ({
    type: type ?? "",
    name: name ?? "",
    table: table ?? "",
    sql: sql ?? "",
  }));
}

export const VIRTUAL = /^CREATE\s+VIRTUAL\s/i;

/** What follows a virtual table's name and `_` in the names of its own tables. A module that is not listed may use any. */
const SUFFIXES: [modules: RegExp, suffixes: RegExp][] = [
  [/^fts[34]$/, /^(content|segments|segdir|docsize|stat)$/],
  [/^fts5$/, /^(content|data|idx|docsize|config)$/],
  [/^(rtree|rtree_i32|geopoly)$/, /^(node|parent|rowid)$/],
  [/^(fts5vocab|fts4aux|fts3tokenize|dbstat)$/, /$^/],
];

/** Tests whether a table is one that a virtual table keeps for itself. */
export function ownedByVirtual(stored: Stored[]): (table: string) => boolean {
  const owners = stored
    .filter(({ sql }) => VIRTUAL.test(sql))
    .map(({ name, sql }) => {
      const cursor = cursorOn(sql);
      cursor.until(() => cursor.sees("using"));
      const module = cursor.take("using") ? folded(cursor.name()) : "";
      // A full-text index over another table's rows has no table of contents, so that name is free.
      const hasOwnContent = !/[(,]\s*content\s*=/i.test(sql);
      return {
        prefix: `${folded(name)}_`,
        suffixes: SUFFIXES.find(([modules]) => modules.test(module))?.[1],
        hasOwnContent,
      };
    });
  const virtual = new Set(owners.map(({ prefix }) => prefix));
  return (table) =>
    !virtual.has(`${folded(table)}_`) &&
    owners.some(({ prefix, suffixes, hasOwnContent }) => {
      const suffix = folded(table).slice(prefix.length);
      return (
        folded(table).startsWith(prefix) && (suffixes?.test(suffix) ?? true) && (hasOwnContent || suffix !== "content")
      );
    });
}

export function schemaOf(stored: Stored[]): Schema {
  const isOwned = ownedByVirtual(stored);
  const own = stored.filter(({ table }) => !table.startsWith(OWN_PREFIX) && !isOwned(table));
  const tables = new Map<string, Table>();
  const reading = <Part>({ type, name }: Stored, read: () => Part): Part => {
    try {
      return read();
    } catch (cause) {
      if (!(cause instanceof Unreadable)) throw cause;
      throw new ModelwrightError(
        `The ${type} ${name} could not be read: ${cause.message}. It may need a later SQLite than Modelwright knows.`,
        { cause },
      );
    }
  };
  for (const one of own.filter(({ type, sql }) => type === "table" && !VIRTUAL.test(sql)))
    tables.set(folded(one.name), { ...reading(one, () => readTable(one.sql)).table, statement: one.sql });
  const views = new Map(own.flatMap(({ type, name }) => (type === "view" ? [[folded(name), name]] : [])));
  const definitions = own.flatMap((one): SchemaDefinition[] => {
    const { type, name, sql } = one;
    const table = tables.get(folded(one.table));
    if (type === "index") table?.indexes.push(reading(one, () => readIndex(sql, table)));
    if (type === "trigger")
      return [{ kind: type, name, on: table?.name ?? views.get(folded(one.table)) ?? one.table, sql }];
    return type === "view" || VIRTUAL.test(sql) ? [{ kind: type === "view" ? type : "virtualTable", name, sql }] : [];
  });
  for (const { constraints } of tables.values()) {
    for (const rule of constraints.filter((one) => one.kind === "foreignKey")) {
      const target = tables.get(folded(rule.target.name));
      const key = target && primaryKeyOf(target)?.columns;
      const nameOf = (name: string): string =>
        target?.columns.find((one) => folded(one.name) === folded(name))?.name ?? name;
      rule.target.name = target?.name ?? rule.target.name;
      rule.targetColumns = rule.toKey
        ? key?.length === rule.columns.length
          ? key
          : rule.columns
        : rule.targetColumns.map(nameOf);
    }
  }
  const sorted = [...tables.values()].sort((one, other) => (one.name < other.name ? -1 : 1));
  return { dialect: "sqlite", tables: sorted, enums: [], definitions };
}
