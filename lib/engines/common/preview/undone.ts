import { type Rule, rulesOf } from "../../../schema/rule";
import type { Schema, SchemaDefinition, Table } from "../../../schema/schema";
import { nameDefinition } from "../../../upgrade/names";
import type { Undo } from "../journal/entry";
import { columnsOfRule } from "../plan/alignment";
import { keyOfDefinition, memberOf, type TableChange } from "../plan/change";
import { diffTable, patched } from "../plan/diff-table";
import type { EngineSql } from "../plan/engine-sql";
import { folded } from "../plan/expressions";
import { byName } from "../plan/goal";

export interface Undone {
  /** The database without the entry, still in the names that the entry gave. It lists only the definitions that come back. */
  wanted: Schema;
  removableTables: Set<string>;
  removableDefinitions: Set<string>;
  /** What has been changed by hand since the entry, in the tables that it touched. */
  byHand: TableChange[];
  /** What the entry changed and stays, because it has been changed again. */
  staying: string[];
  obstacles: string[];
}

/** Takes an entry's changes out of the database as it is now, part by part. */
export function undone(sql: EngineSql, live: Schema, { before, after }: Undo): Undone {
  const [had, made, present] = [byName(before.tables), byName(after.tables), byName(live.tables)];
  const result: Omit<Undone, "wanted"> = {
    removableTables: new Set(),
    removableDefinitions: new Set(),
    byHand: [],
    staying: [],
    obstacles: [],
  };
  const staying = live.tables.flatMap((table) => {
    const [old, left] = [had.get(table.name), made.get(table.name)];
    if (!left) return table;
    const byHand = diffTable(sql, left, table);
    result.byHand.push(...byHand);
    if (!old) result.removableTables.add(table.name);
    return old ? undoneTable(sql, { old, left, table }, byHand, result) : [];
  });
  const dropped = before.tables.filter(({ name }) => !made.has(name));
  for (const table of dropped) {
    const other = present.get(table.name);
    if (other)
      result.obstacles.push(
        `The table ${table.name} cannot come back, because its name is in use again. Rename or drop that table first.`,
      );
  }
  const tables = [...staying, ...dropped];

  const keyed = ({ definitions }: Schema): Map<string, SchemaDefinition> =>
    new Map(definitions.map((one) => [keyOfDefinition(one), one]));
  const [old, left, now] = [keyed(before), keyed(after), keyed(live)];
  const definitions: SchemaDefinition[] = [];
  for (const [key, definition] of new Map([...left, ...old])) {
    const [was, became, is] = [old.get(key), left.get(key), now.get(key)];
    const isUntouched = is && became ? sql.isSameDefinition(is, became) : is === became;
    if (isUntouched && was) definitions.push(was);
    else if (isUntouched) result.removableDefinitions.add(key);
    else if (is && !(was && sql.isSameDefinition(is, was))) result.staying.push(nameDefinition(definition));
  }
  return { ...result, wanted: { ...live, tables: withoutDangling(sql, tables, present), definitions } };
}

function undoneTable(
  sql: EngineSql,
  { old, left, table }: Record<"old" | "left" | "table", Table>,
  byHand: TableChange[],
  { staying, obstacles }: Pick<Undone, "staying" | "obstacles">,
): Table {
  const remaining = new Set(diffTable(sql, table, old).map((change) => memberOf(change).join("\0")));
  const handMembers = new Set(byHand.map((change) => memberOf(change).join("\0")));
  const changes = diffTable(sql, left, old).flatMap((change): TableChange | TableChange[] => {
    const member = memberOf(change);
    if (change.kind === "dropColumn") return change;
    if (
      !handMembers.has(member.join("\0")) &&
      !(change.kind === "alterColumn" && !table.columns.some(({ name }) => name === member[1]))
    )
      return change.kind === "addColumn" ? { ...change, place: old.columns.indexOf(change.column) } : change;
    if (change.kind === "addColumn" && remaining.has([...member, "type"].join("\0")))
      obstacles.push(
        `${table.name}.${member[1]} cannot come back, because its name is in use again. Rename or drop that column first.`,
      );
    else if (remaining.has(member.join("\0"))) staying.push(`${table.name}.${member[1]}`);
    return [];
  });
  return patched(table, changes);
}

/** A rule cannot outlast its column, or what it points at. One that pointed at nothing already stays. */
export function withoutDangling({ dialect }: EngineSql, tables: Table[], present: ReadonlyMap<string, Table>): Table[] {
  const wanted = byName(tables);
  const isLost = (table: string, columns: Iterable<string>): boolean => {
    const has = (one: Table | undefined, name: string): boolean =>
      one?.columns.some((column) => folded(column.name) === folded(name)) === true;
    return [...columns].some((name) => has(present.get(table), name) && !has(wanted.get(table), name));
  };
  return tables.map((table) => {
    const stands = (rule: Rule): boolean =>
      !isLost(table.name, columnsOfRule(dialect, rule)) &&
      !(rule.kind === "foreignKey" && isLost(rule.target.name, rule.targetColumns));
    if (rulesOf(table).every(stands)) return table;
    return { ...table, indexes: table.indexes.filter(stands), constraints: table.constraints.filter(stands) };
  });
}
