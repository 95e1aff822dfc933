import type { Rule } from "../../../schema/rule";
import type { Column, IndexKey, Table } from "../../../schema/schema";
import { columnsOfRule } from "../../common/plan/alignment";
import { columnsIn } from "../../common/plan/expressions";
import { byName } from "../../common/plan/goal";
import { literalValue } from "../sql/expressions";
import { keysOfPrimary, leadsWith } from "../sql/tables";
import {
  ALGORITHMS,
  type Clause,
  type Cost,
  costOf,
  costToAdd,
  costToAddRule,
  costToChange,
  isVirtual,
  worst,
} from "./algorithm";
import { columnSql, isExpressionDefault, optionsSql, quoteName, ruleSql, tableRules } from "./clauses";

/** One ALTER TABLE. Both tables have the names that their columns are to have. */
export interface Alteration {
  from: Table;
  to: Table;
  /** By a column's name in `from`: the one that it still has in the database. */
  oldNames?: ReadonlyMap<string, string>;
  /** The columns that are dropped and added again, each from the staged column that has its values, if there is one. */
  remade?: ReadonlyMap<string, Column | undefined>;
  /** The server has to check the rows against a foreign key that is added, which it does only in a copy. */
  checksKeys?: boolean;
}

export interface Alter {
  sql: string;
  cost: Cost;
  /** It adds a foreign key in place, which the server allows only while it checks none. */
  skipsKeyChecks: boolean;
}

/** The statement that makes one table into the other, or nothing if they are the same. */
export function alterSql(alteration: Alteration, isMariadb: boolean): Alter | undefined {
  const { from, to } = alteration;
  const rules = ruleClauses(alteration, isMariadb);
  const isPlain = (option: string): boolean => option.startsWith("COMMENT") || option.startsWith("STATS");
  const clauses: Clause[] = [
    ...rules.drops,
    ...(from.leftovers ?? []).map(
      (name): Clause => ({ sql: `DROP COLUMN ${quoteName(name)}`, cost: "rebuild", reshapes: "stored" }),
    ),
    ...columnClauses(alteration, isMariadb),
    ...rules.additions,
    ...optionsSql(to, from).map(
      (sql): Clause => ({ sql, cost: isPlain(sql) ? "inPlace" : sql.startsWith("DEFAULT") ? "rebuild" : "copy" }),
    ),
  ];
  const partitions =
    to.partitionBy === from.partitionBy
      ? ""
      : to.partitionBy
        ? `PARTITION BY ${to.partitionBy}`
        : "REMOVE PARTITIONING";
  if (clauses.length === 0 && !partitions) return undefined;
  const cost = worst(costOf(clauses, from, to, isMariadb), partitions || alteration.checksKeys ? "copy" : "instant");
  const body = [...clauses.map(({ sql }) => sql), ALGORITHMS[cost]].join(",\n  ");
  return {
    sql: `ALTER TABLE ${quoteName(to.name)}\n  ${body}${partitions && `\n  ${partitions}`}`,
    cost,
    skipsKeyChecks: rules.addsKey && cost !== "copy",
  };
}

function columnClauses({ from, to, oldNames, remade }: Alteration, isMariadb: boolean): Clause[] {
  const [had, has] = [byName(from.columns), byName(to.columns)];
  const stays = ({ name }: Column): boolean => had.has(name) && has.has(name) && !remade?.has(name);
  const oldName = ({ name }: Column): string => quoteName(oldNames?.get(name) ?? name);
  const shapeOf = (column: Column): Clause["reshapes"] => (isVirtual(column) ? "virtual" : "stored");
  const drops = from.columns
    .filter((column) => !stays(column))
    .map((column): Clause => ({ sql: `DROP COLUMN ${oldName(column)}`, cost: "instant", reshapes: shapeOf(column) }));
  const others = to.columns.flatMap((column, place): Clause[] => {
    const [name, old, staged] = [quoteName(column.name), had.get(column.name), remade?.get(column.name)];
    const sql = columnSql(column, to, isMariadb);
    if (!old || !stays(column)) {
      const before = to.columns[place - 1];
      const isLast = !staged && !to.columns.slice(place).some((later) => stays(later) || remade?.get(later.name));
      const position = isLast ? "" : before ? ` AFTER ${quoteName(before.name)}` : " FIRST";
      if (staged) return [{ sql: `CHANGE COLUMN ${quoteName(staged.name)} ${name} ${sql}${position}`, cost: "copy" }];
      return [{ sql: `ADD COLUMN ${name} ${sql}${position}`, cost: costToAdd(column), reshapes: shapeOf(column) }];
    }
    const isRenamed = oldName(column) !== name;
    const isRestated = !isMariadb && readsRenamed(expressionsOfColumn(column), oldNames);
    const isOutOfLine =
      old.ownCheck !== undefined &&
      !to.constraints.some((rule) => from.constraints.includes(rule) && rule.name === old.ownCheck);
    const renaming: Cost = isRenamed ? costToRename(from, old) : "instant";
    if (!isRestated && !isOutOfLine && isSameColumn(old, column, isMariadb))
      return isRenamed ? [{ sql: `RENAME COLUMN ${oldName(column)} TO ${name}`, cost: renaming }] : [];
    const isPlainDefault =
      column.default !== undefined && !isExpressionDefault(column.default, column) && !/^current/i.test(column.default);
    if (
      !isRenamed &&
      !isOutOfLine &&
      isPlainDefault &&
      isSameColumn({ ...old, default: column.default }, column, isMariadb) &&
      literalValue(old.default ?? "0") !== undefined
    )
      return [{ sql: `ALTER COLUMN ${name} SET DEFAULT ${column.default}`, cost: "instant" }];
    const definition = isOutOfLine ? columnSql({ ...column, ownCheck: undefined }, to, isMariadb) : sql;
    const mayRecluster =
      old.notNull !== column.notNull && [...from.indexes, ...to.indexes].some((index) => mayBeClustered(index, to));
    const cost = worst(renaming, costToChange(old, column, isMariadb), mayRecluster ? "copy" : "instant");
    return [{ sql: `${isRenamed ? `CHANGE COLUMN ${oldName(column)}` : "MODIFY COLUMN"} ${name} ${definition}`, cost }];
  });
  return [...drops, ...others];
}

function isSameColumn(one: Column, other: Column, isMariadb: boolean): boolean {
  return one === other || columnSql(one, undefined, isMariadb) === columnSql(other, undefined, isMariadb);
}

/** MySQL renames instantly only a column that no foreign key points at, and any that one could point at has an index. */
function costToRename(table: Table, column: Column): Cost {
  const isKeyed = tableRules(table).some((rule) => columnsOfRule("mysql", rule).has(column.name.toLowerCase()));
  return column.generation ? "copy" : isKeyed ? "inPlace" : "instant";
}

export function expressionsOfColumn({ generation, default: value }: Column): string {
  return generation?.kind === "expression" ? generation.expression : (value ?? "");
}

/** MariaDB lets expressions follow a renamed column. MySQL wants them said again. */
function readsRenamed(sql: string, oldNames: Alteration["oldNames"]): boolean {
  if (!oldNames?.size || sql === "") return false;
  const names = columnsIn("mysql", sql);
  return [...oldNames.keys()].some((name) => names.has(name.toLowerCase()));
}

function keysOf(rule: Rule): IndexKey[] | undefined {
  if (rule.kind === "index") return rule.keys;
  if (rule.kind === "foreignKey") return rule.columns.map((column) => ({ column }));
  return rule.kind === "primaryKey" ? keysOfPrimary(rule) : undefined;
}

function ruleClauses({ from, to, oldNames, remade }: Alteration, isMariadb: boolean) {
  const sqlOf = (rule: Rule): string => ruleSql(rule, isMariadb);
  const anew = [...(remade?.keys() ?? [])].map((name) => name.toLowerCase());
  const isLifted = (rule: Rule): boolean => {
    const expressions = rule.kind === "check" ? [rule] : (keysOf(rule) ?? []).filter((key) => "expression" in key);
    if (!isMariadb && expressions.some(({ expression }) => readsRenamed(expression, oldNames))) return true;
    return anew.length > 0 && anew.some((name) => columnsOfRule("mysql", rule).has(name));
  };
  const inLine = new Set(from.constraints.filter((rule) => !tableRules(from).includes(rule)));
  const going = tableRules(from);
  const coming = [...to.indexes, ...to.constraints].filter((rule) => !inLine.has(rule as never));
  const pair = (matches: (had: Rule, has: Rule) => boolean): [Rule, Rule][] =>
    [...coming].flatMap((has): [Rule, Rule][] => {
      const had = going.find((one) => one.kind === has.kind && matches(one, has) && !isLifted(one));
      if (!had) return [];
      going.splice(going.indexOf(had), 1);
      coming.splice(coming.indexOf(has), 1);
      return [[had, has]];
    });
  const kept = pair((had, has) => had === has || sqlOf(had) === sqlOf(has)).map(([, has]) => has);
  const shown = pair(
    (had, has) =>
      had.kind === "index" && has.kind === "index" && sqlOf({ ...had, invisible: has.invisible }) === sqlOf(has),
  );
  const renamed = pair((had, has) => had.kind === "index" && sqlOf({ ...had, name: has.name }) === sqlOf(has));
  // The server drops an index that it once made for a foreign key as soon as another could serve. One that is said again stays.
  const endangered = kept.filter((index) => {
    if (index.kind !== "index" || index.unique || index.method) return false;
    const columns = index.keys.map((key) => ("column" in key ? key.column : ""));
    return coming.some((rule) => leadsWith(keysOf(rule), columns));
  });
  const replacesKey = coming.some(({ kind }) => kind === "primaryKey");
  const drops = [...going, ...endangered].map((rule): Clause => {
    const name = quoteName(rule.name);
    if (rule.kind === "primaryKey") return { sql: "DROP PRIMARY KEY", cost: replacesKey ? "rebuild" : "copy" };
    if (rule.kind !== "index")
      return { sql: `DROP ${rule.kind === "check" ? "CONSTRAINT" : "FOREIGN KEY"} ${name}`, cost: "inPlace" };
    return {
      sql: `DROP INDEX ${name}`,
      cost: costToAddRule(rule) === "copy" || mayBeClustered(rule, from) ? "copy" : "inPlace",
    };
  });
  const words = isMariadb ? ["NOT IGNORED", "IGNORED"] : ["VISIBLE", "INVISIBLE"];
  const additions: Clause[] = [
    ...shown.map(
      ([, has]): Clause => ({
        sql: `ALTER INDEX ${quoteName(has.name)} ${words[Number("invisible" in has)]}`,
        cost: "inPlace",
      }),
    ),
    ...renamed.map(
      ([had, has]): Clause => ({
        sql: `RENAME INDEX ${quoteName(had.name)} TO ${quoteName(has.name)}`,
        cost: "inPlace",
      }),
    ),
    ...[...endangered, ...coming].map(
      (rule): Clause => ({
        sql: `ADD ${sqlOf(rule)}`,
        cost: worst(
          costToAddRule(rule),
          mayBeClustered(rule, to) ? "rebuild" : "instant",
          isOnVirtual(rule, to) ? "copy" : "instant",
        ),
      }),
    ),
  ];
  return { drops, additions, addsKey: coming.some(({ kind }) => kind === "foreignKey") };
}

/** Without a primary key, InnoDB keeps the rows in the order of a unique index. */
function mayBeClustered(rule: Rule, table: Table): boolean {
  return rule.kind === "index" && rule.unique === true && !table.constraints.some(({ kind }) => kind === "primaryKey");
}

function isOnVirtual(rule: Rule, table: Table): boolean {
  const names = columnsOfRule("mysql", rule);
  return table.columns.some((column) => isVirtual(column) && names.has(column.name.toLowerCase()));
}
