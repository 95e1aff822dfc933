import { shortHash } from "../../../design/naming";
import { expressionsOf, type Rule } from "../../../schema/rule";
import type { Constraint, Index, Schema, Table } from "../../../schema/schema";
import type { Dialect } from "../../../sql/dialect";
import { columnsIn, folded, renameColumnsIn } from "./expressions";

type Pairs = [from: string, to: string][];

/** Columns go by the old name of their table. */
export interface Names {
  tables: Pairs;
  columns: [table: string, renames: Pairs][];
}

export const NO_NAMES: Names = { tables: [], columns: [] };

/** The schema in the new names, with every part in its place. The SQL of definitions stays as it is. */
export function align(dialect: Dialect, schema: Schema, names: Names): Schema {
  if (names.tables.length + names.columns.length === 0) return schema;
  const tables = new Map(names.tables);
  const columns = new Map(names.columns.map(([table, pairs]) => [table, new Map(pairs)]));
  const renamed = (table: string, all: string[]): string[] => all.map((name) => columns.get(table)?.get(name) ?? name);

  const alignTable = (table: Table): Table => {
    const own = columns.get(table.name) ?? new Map<string, string>();
    const inSql = (sql: string): string => renameColumnsIn(dialect, sql, own);
    const alignIndex = (index: Index): Index => ({
      ...index,
      keys: index.keys.map((key) =>
        "column" in key
          ? { ...key, column: own.get(key.column) ?? key.column }
          : { ...key, expression: inSql(key.expression) },
      ),
      ...(index.where !== undefined && { where: inSql(index.where) }),
    });
    const alignConstraint = (rule: Constraint): Constraint => {
      if (rule.kind === "check") return { ...rule, expression: inSql(rule.expression) };
      if (rule.kind === "exclusion") return rule;
      const keyed = { ...rule, columns: renamed(table.name, rule.columns) };
      if (keyed.kind !== "foreignKey") return keyed;
      const { target, targetColumns } = keyed;
      const name = tables.get(target.name) ?? target.name;
      return { ...keyed, target: { ...target, name }, targetColumns: renamed(target.name, targetColumns) };
    };
    return {
      ...table,
      name: tables.get(table.name) ?? table.name,
      columns: table.columns.map(({ generation, ...column }) => ({
        ...column,
        name: own.get(column.name) ?? column.name,
        ...(column.default !== undefined && dialect === "mysql" && { default: inSql(column.default) }),
        ...(generation?.kind === "expression" && {
          generation: { ...generation, expression: inSql(generation.expression) },
        }),
      })),
      indexes: table.indexes.map(alignIndex),
      constraints: table.constraints.map(alignConstraint),
      ...(table.partitionBy !== undefined && { partitionBy: inSql(table.partitionBy) }),
    };
  };
  return {
    ...schema,
    tables: schema.tables.map(alignTable),
    definitions: schema.definitions.map((one) => (one.on ? { ...one, on: tables.get(one.on) ?? one.on } : one)),
  };
}

/** The renames that lead from one alignment of a schema to another. */
export function namesBetween(from: Schema, to: Schema): Names {
  const differing = (old: { name: string }[], now: { name: string }[] = []): Pairs =>
    old.flatMap(({ name }, place): Pairs => {
      const next = now[place]?.name ?? name;
      return next === name ? [] : [[name, next]];
    });
  return {
    tables: differing(from.tables, to.tables),
    columns: from.tables
      .map(({ name, columns }, place): [string, Pairs] => [name, differing(columns, to.tables[place]?.columns)])
      .filter(([, pairs]) => pairs.length > 0),
  };
}

export function reversed({ tables, columns }: Names): Names {
  const back = (pairs: Pairs): Pairs => pairs.map(([from, to]) => [to, from]);
  const newNames = new Map(tables);
  return {
    tables: back(tables),
    columns: columns.map(([table, pairs]) => [newNames.get(table) ?? table, back(pairs)]),
  };
}

const ASIDE = "_modelwright_old";

/** Adds a rename for each thing whose name another takes, so that no name stands for two. */
export function withAsides(live: Schema, names: Names): Names {
  const asides = (all: { name: string }[], pairs: Pairs): Pairs => {
    const [moving, claimed] = [new Set(pairs.map(([from]) => from)), new Set(pairs.map(([, to]) => folded(to)))];
    const free = (name: string): string => {
      const aside = `${name.length > 48 ? `${name.slice(0, 38)}_${shortHash(name)}` : name}${ASIDE}`;
      return all.some((other) => other.name === aside) ? free(aside) : aside;
    };
    return all.flatMap(
      ({ name }): Pairs => (claimed.has(folded(name)) && !moving.has(name) ? [[name, free(name)]] : []),
    );
  };
  return {
    tables: [...asides(live.tables, names.tables), ...names.tables],
    columns: names.columns.map(([table, pairs]) => [
      table,
      [...asides(live.tables.find(({ name }) => name === table)?.columns ?? [], pairs), ...pairs],
    ]),
  };
}

export function isAside(name: string): boolean {
  return name.endsWith(ASIDE);
}

/** A message in the names that users know. */
export function withoutAsides(text: string): string {
  return text.replaceAll(ASIDE, "");
}

/** The folded names of the columns of its own table that a rule reads. */
export function columnsOfRule(dialect: Dialect, rule: Rule): Set<string> {
  const listed =
    rule.kind === "index"
      ? rule.keys.flatMap((key) => ("column" in key ? key.column : []))
      : "columns" in rule
        ? rule.columns
        : [];
  return new Set([...listed.map(folded), ...expressionsOf(rule).flatMap((sql) => [...columnsIn(dialect, sql)])]);
}
