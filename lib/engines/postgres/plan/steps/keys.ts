import { nameKey, type QualifiedName } from "../../../../schema/schema";
import { mentionedColumns } from "../../../../sql/mentions";
import type { Rule } from "./step";

/** Keys for the maps of a diff. No two kinds of thing share one. */
export const keyOf = {
  table: (table: QualifiedName): string => `table\0${nameKey(table)}`,
  column: (table: QualifiedName, name: string): string => `column\0${nameKey(table)}\0${name}`,
  constraint: (table: QualifiedName, name: string): string => `constraint\0${nameKey(table)}\0${name}`,
  enum: (type: QualifiedName): string => `enum\0${nameKey(type)}`,
  label: (type: QualifiedName, name: string): string => `label\0${nameKey(type)}\0${name}`,
  schema: (name: string): string => `schema\0${name}`,
  /** Tables, views, indexes and sequences share the names of their schema. */
  relation: (schema: string, name: string): string => `relation\0${schema}\0${name}`,
  /** So do enums, domains, and the row types of tables and views. */
  type: (schema: string, name: string): string => `type\0${schema}\0${name}`,
  /** Whatever SQL means by this bare name. */
  mention: (name: string): string => `mention\0${name}`,
  /** Each of these three narrows another key to one thing that can happen to it. */
  renamed: (key: string): string => `renamed\0${key}`,
  rows: (key: string): string => `rows\0${key}`,
  gone: (key: string): string => `gone\0${key}`,
  /** A logged table may not point at an unlogged one. */
  logged: (table: QualifiedName): string => `logged\0${nameKey(table)}`,
  /** What a foreign key can point at. */
  uniqueness: (table: QualifiedName, columns: string[]): string =>
    `unique\0${nameKey(table)}\0${columns.toSorted().join("\0")}`,
};

/** The pieces of SQL in a rule. */
export function expressionsOf(rule: Rule): string[] {
  if (rule.kind === "check") return [rule.expression];
  if (rule.kind === "exclusion") return [rule.definition];
  if (rule.kind !== "index") return [];
  return [
    ...rule.keys.flatMap((key) => ["expression" in key ? key.expression : undefined, key.collation, key.operatorClass]),
    rule.where,
  ].filter((sql) => sql !== undefined);
}

/** The columns of its own table that a rule may read. */
export function columnsOf(rule: Rule): string[] {
  const listed =
    rule.kind === "index"
      ? rule.keys.flatMap((key) => ("column" in key ? [key.column] : [...mentionedColumns(key.expression)]))
      : "columns" in rule
        ? rule.columns
        : [];
  const texts = rule.kind === "index" ? [rule.where ?? ""] : expressionsOf(rule);
  const included = "include" in rule ? (rule.include ?? []) : [];
  return [...new Set([...listed, ...included, ...texts.flatMap((sql) => [...mentionedColumns(sql)])])];
}

/** The plain columns on which a rule makes every row unique. */
export function uniqueColumnsOf(rule: Rule): string[] | undefined {
  if (rule.kind === "primaryKey" || rule.kind === "unique") return rule.columns;
  if (rule.kind !== "index" || !rule.unique || rule.where || rule.invalid) return undefined;
  const columns = rule.keys.flatMap((key) => ("column" in key ? [key.column] : []));
  return columns.length === rule.keys.length ? columns : undefined;
}
