import {
  type Column,
  type ForeignKey,
  type IndexKey,
  type KeyConstraint,
  primaryKeyOf,
  type Table,
} from "../../../schema/schema";

import { renameColumnsIn } from "../../common/plan/expressions";

/** The names of columns, indexes and constraints are the same in any letter case. */
export function named<Item extends { name: string }>(items: readonly Item[], name: string): Item | undefined {
  return (
    items.find((item) => item.name === name) ?? items.find((item) => item.name.toLowerCase() === name.toLowerCase())
  );
}

export function foreignKeysOf(table: Table): ForeignKey[] {
  return table.constraints.filter((rule) => rule.kind === "foreignKey");
}

export function primaryKeysOf(table: Table): IndexKey[] | undefined {
  const key = primaryKeyOf(table);
  return key && keysOfPrimary(key);
}

export function keysOfPrimary(key: KeyConstraint): IndexKey[] {
  return key.columns.map((column, place) => {
    const { length, descending } = key.columnOptions?.[place] ?? {};
    return { column, ...(length && { length }), ...(descending && { descending }) };
  });
}

export function primaryKeyWith({ keys, comment }: { keys: IndexKey[]; comment?: string }): KeyConstraint {
  const columnOptions = keys.map(({ length, descending }) => ({
    ...(length && { length }),
    ...(descending && { descending }),
  }));
  return {
    kind: "primaryKey",
    name: "PRIMARY",
    ...(comment && { comment }),
    columns: keys.map((key) => ("column" in key ? key.column : key.expression)),
    ...(keys.some(({ length, descending }) => length || descending) && { columnOptions }),
  };
}

/** Whether a foreign key on these columns can lean on an index with these keys. */
export function leadsWith(keys: IndexKey[] | undefined, columns: string[]): boolean {
  return columns.every((column, place) => {
    const key = keys?.[place];
    return key !== undefined && "column" in key && key.column.toLowerCase() === column.toLowerCase() && !key.length;
  });
}

export function hasIndexOn(table: Table, columns: string[]): boolean {
  const usable = table.indexes.filter(({ method }) => method !== "fulltext" && method !== "spatial");
  return leadsWith(primaryKeysOf(table), columns) || usable.some(({ keys }) => leadsWith(keys, columns));
}

/** The table with its columns renamed, all at once, wherever it names them itself. The keys are old names in lower case. */
export function withColumnsRenamed(table: Table, renames: ReadonlyMap<string, string>): Table {
  if (renames.size === 0) return table;
  const name = (old: string): string => renames.get(old.toLowerCase()) ?? old;

  const inSql = <Part extends { expression: string }>(part: Part): Part => ({
    ...part,
    expression: renameColumnsIn("mysql", part.expression, renames),
  });
  const column = (one: Column): Column => ({
    ...one,
    name: name(one.name),
    ...(one.generation?.kind === "expression" && { generation: inSql(one.generation) }),
  });
  return {
    ...table,
    columns: table.columns.map(column),
    indexes: table.indexes.map((index) => ({
      ...index,
      keys: index.keys.map((key) => ("column" in key ? { ...key, column: name(key.column) } : inSql(key))),
    })),
    constraints: table.constraints.map((rule) =>
      rule.kind === "check" ? inSql(rule) : "columns" in rule ? { ...rule, columns: rule.columns.map(name) } : rule,
    ),
  };
}

/** The server renames with a table the constraints whose names it made up from the table's. */
export function nameAfterTableRename(rule: { kind: string; name: string }, from: string, to: string): string {
  const prefix = `${from}_${rule.kind === "check" ? "chk" : "ibfk"}_`;
  return rule.name.startsWith(prefix) ? to + rule.name.slice(from.length) : rule.name;
}

/** The table options beside engine, character set, row format and comment that a design keeps, as `parameters`. */
export const TABLE_PARAMETERS = new Set(
  `avg_row_length checksum compression delay_key_write encrypted encryption key_block_size max_rows min_rows pack_keys page_checksum
  page_compressed page_compression_level stats_auto_recalc stats_persistent stats_sample_pages transactional`.split(
    /\s+/,
  ),
);

/** An option with this value is as good as none. */
export function isUnsetParameter(name: string, value: string): boolean {
  const isZeroUnset = !/^(stats_(auto_recalc|persistent)|pack_keys|page_checksum|transactional)$/.test(name);
  return /^(default|n|none|)$/i.test(value) || (isZeroUnset && value === "0");
}

/** New values are staged in invisible columns with such names, until one ALTER puts them in place. */
export const STAGING_PREFIX = "modelwright_new_";
