import type { ReferentialAction } from "../../../design/association";
import { defaultObjectName } from "../../../design/naming";
import type { OnConflict } from "../../../design/rule";
import type { Column, Constraint, ForeignKey, Index, IndexKey, KeyConstraint, Table } from "../../../schema/schema";
import { sparse } from "../../../schema/sparse";
import { Cursor } from "../../../sql/cursor";
import { codeTokensIn } from "../../../sql/dialect-tokens";
import { isIdentifier } from "../../../sql/tokens";
import { columnsIn, folded } from "../../common/plan/expressions";
import { unbracketed, withTexts } from "./expression";

export interface Span {
  start: number;
  end: number;
}

/** Where a statement says one thing. A clause with neither says nothing, as `NULL` does. */
export interface Clause extends Span {
  property?: "type" | "notNull" | "default" | "collation" | "generation";
  rule?: Constraint;
}

/** What stands between two commas: a column, or constraints of the table. */
export interface Item extends Span {
  column?: Column;
  clauses: Clause[];
}

export interface ReadTable {
  table: Table;
  items: Item[];
  /** From after the opening bracket to before the closing one. */
  body: Span;
}

const CONSTRAINTS = ["constraint", "primary", "unique", "check", "foreign"];
const CLAUSES = [
  ...CONSTRAINTS,
  "not",
  "null",
  "default",
  "collate",
  "references",
  "generated always",
  "as",
  "deferrable",
];
const ACTIONS: Record<string, ReferentialAction | undefined> = {
  "set null": "setNull",
  "set default": "setDefault",
  cascade: "cascade",
  restrict: "restrict",
  "no action": undefined,
};

export function cursorOn(sql: string): Cursor {
  return new Cursor(sql, codeTokensIn("sqlite", sql));
}

/** Reads CREATE TABLE as SQLite stores it, and notes where each thing is said. A foreign key's target is as it is written. */
export function readTable(sql: string): ReadTable {
  const cursor = cursorOn(sql);
  cursor.expect("create table");
  cursor.take("if not exists");
  const table: Table = {
    schema: "public",
    name: cursor.qualifiedName().name,
    columns: [],
    indexes: [],
    constraints: [],
  };
  const start = cursor.peek()?.end ?? 0;
  cursor.expect("(");
  const items = cursor
    .until(() => cursor.sees(")"))
    .items()
    .map((item) => readItem(item, table));
  const body = { start, end: cursor.next().start };
  for (const option of cursor.items())
    table[option.expect("strict", "without rowid") === "strict" ? "strict" : "withoutRowid"] = true;

  const names = new Map(table.columns.map(({ name }) => [folded(name), name]));
  for (const { generation } of table.columns)
    if (generation?.kind === "expression") generation.expression = withTexts(generation.expression, table);
  const used = new Set<string>();
  for (const rule of table.constraints) {
    if (rule.kind === "check") rule.expression = withTexts(rule.expression, table);
    else if ("columns" in rule) rule.columns = rule.columns.map((name) => names.get(folded(name)) ?? name);
    const stem = rule.name || usualName(table, rule);
    rule.name = stem;
    for (let number = 1; used.has(rule.name); number += 1) rule.name = `${stem}${number}`;
    used.add(rule.name);
  }
  return { table, items, body };
}

/** The name that stands for none. */
export function usualName(table: Table, rule: Constraint): string {
  if (rule.kind === "primaryKey" || rule.kind === "exclusion") return defaultObjectName(table.name, [], "pkey");
  if (rule.kind !== "check")
    return defaultObjectName(table.name, rule.columns, rule.kind === "unique" ? "key" : "fkey");
  const read = columnsIn("sqlite", rule.expression);
  const columns = table.columns.map(({ name }) => name).filter((name) => read.has(folded(name)));
  return defaultObjectName(table.name, columns.length === 1 ? columns : [], "check");
}

function readItem(cursor: Cursor, table: Table): Item {
  const start = cursor.peek()?.start ?? 0;
  const item: Item = { start, end: start, clauses: [] };
  const note = (read: () => Omit<Clause, keyof Span>): Clause => {
    const from = cursor.peek()?.start ?? item.end;
    let said = {};
    const text = cursor.written(() => {
      said = read();
    });
    if (text) item.end = from + text.length;
    return { ...said, start: text ? from : item.end, end: item.end };
  };
  if (!cursor.sees(...CONSTRAINTS)) {
    const column: Column = { name: "", type: "" };
    note(() => {
      column.name = cursor.name();
      return {};
    });
    item.column = column;
    table.columns.push(column);
    item.clauses.push(
      note(() => {
        column.type = normalType(cursor.until(() => cursor.sees(...CLAUSES)).rest());
        return { property: "type" };
      }),
    );
  }
  while (!cursor.isAtEnd) item.clauses.push(note(() => readClause(cursor, table, item.column)));
  return item;
}

export function normalType(sql: string): string {
  const tokens = /^\w*$/.test(sql) ? undefined : codeTokensIn("sqlite", sql);
  if (!tokens) return sql.toLowerCase();
  const words = tokens.map((token) =>
    token.kind === "number" || token.kind === "symbol" ? token.value : ` ${folded(token.value)}`,
  );
  return words
    .join("")
    .trim()
    .replace(/([(,]) /g, "$1");
}

function readClause(cursor: Cursor, table: Table, column: Column | undefined): Omit<Clause, keyof Span> {
  let name = "";
  while (cursor.take("constraint")) name = cursor.name();
  if (cursor.isAtEnd) return {};
  const rule = readConstraint(cursor, table, column, name);
  if (rule) {
    table.constraints.push(rule);
    return { rule };
  }
  if (!column) return cursor.fail();
  // It belongs to the last foreign key, wherever it stands.
  if (cursor.sees("deferrable", "not deferrable")) {
    Object.assign(table.constraints.findLast(({ kind }) => kind === "foreignKey") ?? {}, readDeferral(cursor));
    return {};
  }
  switch (cursor.expect("not null", "null", "default", "collate", "generated always as", "as")) {
    case "not null":
      Object.assign(column, { notNull: true }, readConflict(cursor));
      return { property: "notNull" };
    case "null":
      readConflict(cursor);
      return { property: "notNull" };
    case "default":
      column.default = readDefault(cursor);
      return { property: "default" };
    case "collate":
      column.collation = cursor.name();
      return { property: "collation" };
    default: {
      const expression = cursor.inside().rest();
      column.generation = {
        kind: "expression",
        expression,
        ...(cursor.take("stored", "virtual") !== "stored" && { virtual: true }),
      };
      return { property: "generation" };
    }
  }
}

function readDefault(cursor: Cursor): string {
  if (cursor.sees("(")) return unbracketed(cursor.inside().rest());
  const text = cursor.written(() => {
    cursor.take("+", "-");
    const { kind, value, end } = cursor.next();
    if (kind === "word" && value === "x" && cursor.peek()?.start === end) cursor.next();
  });
  return /^null$/i.test(text) ? "NULL" : text;
}

function readConstraint(
  cursor: Cursor,
  table: Table,
  column: Column | undefined,
  name: string,
): Constraint | undefined {
  const kind = cursor.take("primary key", "unique", "check", column ? "references" : "foreign key");
  if (kind === undefined) return undefined;
  if (kind === "check") {
    const expression = cursor.inside().rest();
    if (!column) readConflict(cursor);
    return { kind, name, expression };
  }
  if (kind === "references" || kind === "foreign key") {
    const columns = column ? [column.name] : namesOf(cursor);
    if (!column) cursor.expect("references");
    return { kind: "foreignKey", name, columns, ...readTarget(cursor) };
  }
  const items = column ? [] : cursor.inside().items();
  const keys: IndexKey[] = column
    ? [{ column: column.name, ...sparse({ descending: cursor.take("asc", "desc") === "desc" }) }]
    : items.map((item) => readKey(item, table));
  const conflict = readConflict(cursor);
  const columns = keys.map((key) => ("column" in key ? key.column : cursor.fail()));
  const sole = columns.length === 1 ? table.columns.find((one) => one.name === columns[0]) : undefined;
  if (sole && (items[0] ?? cursor).take("autoincrement")) sole.autoIncrement = true;
  // Only in a column's own clause does DESC keep an integer key from being the rowid.
  if (!column && kind === "primary key" && sole?.type === "integer") delete keys[0]?.descending;
  const columnOptions = keys.map(({ collation, descending }) => sparse({ collation, descending }));
  const rule: KeyConstraint = { kind: kind === "unique" ? kind : "primaryKey", name, columns, ...conflict };
  return columnOptions.some((options) => Object.keys(options).length > 0) ? { ...rule, columnOptions } : rule;
}

function readTarget(cursor: Cursor): Omit<ForeignKey, "kind" | "name" | "columns"> {
  const target = { schema: "public", name: cursor.name() };
  const targetColumns = cursor.sees("(") ? namesOf(cursor) : [];
  const actions: Record<string, ReferentialAction | undefined> = {};
  for (let word = cursor.take("on", "match"); word; word = cursor.take("on", "match")) {
    if (word === "match") cursor.name();
    else actions[cursor.expect("delete", "update", "insert")] = ACTIONS[cursor.expect(...Object.keys(ACTIONS))];
  }
  const said = sparse({ onDelete: actions.delete, onUpdate: actions.update, toKey: targetColumns.length === 0 });
  return { target, targetColumns, ...said, ...readDeferral(cursor) };
}

function readDeferral(cursor: Cursor): Pick<ForeignKey, "deferrable"> {
  const said = cursor.take("deferrable", "not deferrable");
  const isDeferred = said && cursor.take("initially deferred", "initially immediate") === "initially deferred";
  return said === "deferrable" ? { deferrable: isDeferred ? "deferred" : "immediate" } : {};
}

function readConflict(cursor: Cursor): { onConflict?: OnConflict } {
  const way = cursor.take("on conflict") && cursor.expect("rollback", "abort", "fail", "ignore", "replace");
  return way && way !== "abort" ? { onConflict: way } : {};
}

function namesOf(cursor: Cursor): string[] {
  return cursor
    .inside()
    .items()
    .map((item) => item.name());
}

function readKey(cursor: Cursor, table: Table): IndexKey {
  const isLast = (ahead: number): boolean =>
    cursor.peek(ahead) === undefined || /^(asc|desc|autoincrement)$/.test(cursor.peek(ahead)?.value ?? "");
  const first = cursor.peek();
  const isEnd = (): boolean =>
    cursor.peek() !== first && (cursor.sees("asc", "desc", "autoincrement") || (cursor.sees("collate") && isLast(2)));
  const expression = unbracketed(cursor.until(isEnd).rest());
  const options = sparse({
    collation: cursor.take("collate") && cursor.name(),
    descending: cursor.take("asc", "desc") === "desc",
  });
  const [only, ...more] = codeTokensIn("sqlite", expression);
  const isName = more.length === 0 && (isIdentifier(only) || only?.kind === "string");
  const column = isName ? table.columns.find(({ name }) => folded(name) === folded(only.value)) : undefined;
  return { ...(column ? { column: column.name } : { expression: withTexts(expression, table) }), ...options };
}

export function readIndex(sql: string, table: Table): Index {
  const cursor = cursorOn(sql);
  const unique = cursor.expect("create index", "create unique index") !== "create index";
  cursor.take("if not exists");
  const { name } = cursor.qualifiedName();
  cursor.expect("on");
  cursor.name();
  const keys = cursor
    .inside()
    .items()
    .map((item) => readKey(item, table));
  const where = cursor.take("where") && withTexts(cursor.rest(), table);
  return { kind: "index", name, keys, ...sparse({ unique, where }) };
}
