import type { EnumType, Table } from "../../../../schema/schema";
import { nameKey, type QualifiedName } from "../../../../schema/schema";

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

/** The name at the end of a key. */
export function nameIn(key: string): string {
  return key.slice(key.lastIndexOf("\0") + 1);
}

export function objectKey(item: Table | EnumType): string {
  return "labels" in item ? keyOf.enum(item) : keyOf.table(item);
}
