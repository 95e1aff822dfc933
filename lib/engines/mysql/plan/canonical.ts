import type { Rule } from "../../../schema/rule";
import {
  type Column,
  type Constraint,
  type Index,
  primaryKeyOf,
  type SchemaDefinition,
  type Table,
} from "../../../schema/schema";
import { sparse } from "../../../schema/sparse";
import { Unreadable } from "../../../sql/cursor";
import { parseDefinition, type ReadDefinition } from "../ddl/definition";
import { charsetName, charsetOf } from "../sql/charsets";
import { asCurrentTimestamp, defaultKey, tokenKey } from "../sql/expressions";
import { foreignKeysOf, keysOfPrimary, named, primaryKeyWith } from "../sql/tables";
import { hasCharset, parseSqlType, type SqlType, withoutWidth, writeType } from "../sql/types";
import type { ServerFacts } from "./server-facts";

/** A plan asks for each several times, and most columns share a few types. */
const [typeKeys, canonicalTables] = [new WeakMap<SqlType, string>(), new WeakMap<Table, Table>()];

type Coding = Pick<Column, "charset" | "collation">;

function codingOf({ charset, collation }: Coding, facts?: ServerFacts): Coding | undefined {
  const name = collation ? charsetName(collation) : charset && facts?.defaultCollations.get(charsetName(charset));
  if (name) return { charset: charsetOf(name), collation: name };
  return charset ? { charset: charsetName(charset) } : undefined;
}

/** Each column of text states its collation, so that it means the same under another default of the table. */
export function withCollations(table: Table, facts?: ServerFacts): Table {
  const usual = codingOf(table);
  const columns = table.columns.map((column) => {
    const isText = hasCharset(parseSqlType(column.type));
    if (!column.charset && !column.collation) return isText ? { ...column, ...usual } : column;
    const { charset: _, collation: __, ...bare } = column;
    return isText ? { ...bare, ...codingOf(column, facts) } : bare;
  });
  return { ...table, columns };
}

/** The wanted table, with what it leaves to the database taken from the table that is there, or from the server. */
export function settle(facts: ServerFacts, wanted: Table, live: Table | undefined): Table {
  const coding = codingOf(wanted, facts) ?? codingOf(live ?? {}) ?? codingOf({ collation: facts.collation });
  const isSameEngine = wanted.engine === undefined || wanted.engine.toLowerCase() === live?.engine?.toLowerCase();
  const engine = (isSameEngine && live?.engine) || (wanted.engine ?? facts.engine);
  const keyed = primaryKeyOf(wanted)?.columns ?? [];
  const columns = wanted.columns.map((column): Column => {
    const had = live && named(live.columns, column.name);
    const type = had && typeKey(had.type) === typeKey(column.type) ? had.type : writeType(parseSqlType(column.type));
    const settled = { ...column, type };
    if (column.autoIncrement || keyed.includes(column.name)) settled.notNull = true;
    if (facts.isMariadb && column.generation) delete settled.notNull;
    return settled;
  });
  // MariaDB tells an action that was left unsaid as RESTRICT, which does what NO ACTION does.
  const constraints = wanted.constraints.map((rule): Constraint => {
    if (!facts.isMariadb || rule.kind !== "foreignKey") return rule;
    const had = live && foreignKeysOf(live).find(({ columns }) => columns.join() === rule.columns.join());
    const doesTheSame = (event: "onDelete" | "onUpdate"): boolean =>
      rule[event] === had?.[event] || (!rule[event] && had?.[event] === "restrict");
    if (!had || !doesTheSame("onDelete") || !doesTheSame("onUpdate")) return rule;
    return { ...rule, ...sparse({ onDelete: had.onDelete, onUpdate: had.onUpdate }) };
  });
  const { charset: _, collation: __, ...bare } = wanted;
  return withCollations({ ...bare, ...coding, ...(engine && { engine }), columns, constraints }, facts);
}

/** The catalog has a `?` for each character of a label that is beyond three bytes. */
function typeKey(sql: string): string {
  const type = parseSqlType(sql);
  const key = typeKeys.get(type) ?? writeType(withoutWidth(type)).replace(/[\u{10000}-\u{10ffff}]/gu, "?");
  typeKeys.set(type, key);
  return key;
}

/** The server makes up such names, and changes some of them when their table is renamed. */
export function hasMadeUpName({ kind, name }: Rule, table?: Table): boolean {
  if (kind === "foreignKey") return /_ibfk_\d+$/.test(name);
  return kind === "check" && (/_chk_\d+$|^CONSTRAINT_\d+$/.test(name) || (!!table && !!named(table.columns, name)));
}

export function canonical(table: Table): Table {
  const known = canonicalTables.get(table) ?? canonicalTable(table);
  canonicalTables.set(table, known);
  return known;
}

function canonicalTable(table: Table): Table {
  const { engine, rowFormat, parameters, partitionBy } = table;
  return {
    ...table,
    engine: engine?.toLowerCase(),
    rowFormat: rowFormat?.toLowerCase(),
    parameters:
      parameters &&
      Object.fromEntries(Object.entries(parameters).map(([name, value]) => [name.toLowerCase(), value.toLowerCase()])),
    partitionBy: partitionBy && partitionKey(partitionBy),
    columns: table.columns.map(canonicalColumn),
    indexes: table.indexes.map((index) => canonicalIndex(index, table)),
    constraints: table.constraints.map((rule): Constraint => {
      const name = hasMadeUpName(rule, table) ? "" : rule.name;
      if (rule.kind === "check") return { ...rule, name, expression: tokenKey(rule.expression), comment: undefined };
      if (rule.kind === "primaryKey") return primaryKeyWith({ keys: keysOfPrimary(rule), comment: rule.comment });
      return { ...rule, name, comment: undefined, ...(rule.kind === "foreignKey" && { toKey: undefined }) };
    }),
  };
}

function canonicalColumn(column: Column): Column {
  const { generation, onUpdate } = column;
  const type = typeKey(column.type);
  if (type === column.type && !generation && !onUpdate && column.default === undefined) return column;
  const own = { ...column, type, default: defaultKey(column.default, parseSqlType(column.type)) };
  if (onUpdate) own.onUpdate = asCurrentTimestamp(onUpdate) ?? onUpdate;
  if (generation?.kind === "expression")
    own.generation = { ...generation, expression: tokenKey(generation.expression) };
  return own;
}

/** InnoDB makes a tree whatever is asked, and MariaDB a hash where a tree cannot hold the values. */
function canonicalIndex(index: Index, table: Table): Index {
  const keys = index.keys.map((key) => {
    if (!("column" in key)) return { ...key, expression: tokenKey(key.expression) };
    const type = key.length && parseSqlType(named(table.columns, key.column)?.type ?? "");
    return type && /char|binary/.test(type.name) && type.sizes[0] === key.length ? { ...key, length: undefined } : key;
  });
  return { ...index, keys, method: index.method === "hash" || index.method === "btree" ? undefined : index.method };
}

/** Without what the server adds and drops when it prints the clause. */
function partitionKey(sql: string): string {
  return tokenKey(sql)
    .replace(/ (storage )?engine( =)? \w+| [()]| partitions 1$| algorithm = 2/g, "")
    .replace(/ "(\d+)"/g, " $1");
}

export function definitionParts({ sql }: SchemaDefinition): ReadDefinition | undefined {
  try {
    return parseDefinition(sql);
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}

export function hasSameHead(live: ReadDefinition, wanted: ReadDefinition): boolean {
  const isImplied =
    wanted.definition.kind === "view" || wanted.implied === undefined || wanted.implied === live.implied;
  return isImplied && live.head.join("\n") === wanted.head.join("\n");
}

export function isSameDefinition(live: SchemaDefinition, wanted: SchemaDefinition): boolean {
  if (live.sql === wanted.sql) return true;
  const [had, has] = [definitionParts(live), definitionParts(wanted)];
  if (!had || !has || !hasSameHead(had, has)) return false;
  // The names of a view's columns are read by apps, so their letter case counts.
  if (live.kind === "view")
    return (
      had.implied === has.implied &&
      had.body.replace(/\s+/g, " ") === has.body.replace(/\s+/g, " ") &&
      tokenKey(had.body) === tokenKey(has.body)
    );
  return tokenKey(had.body) === tokenKey(has.body);
}
