import { isSame } from "../../../design/same";
import { type Constraint, primaryKeyOf, type Schema, type Table } from "../../../schema/schema";
import { QUOTE } from "../../../sql/dialect";
import { tokensIn } from "../../../sql/dialect-tokens";
import { stepsOf } from "../../common/plan/change";
import { creationScript } from "../../common/plan/creation";
import type { EngineSql, Work } from "../../common/plan/engine-sql";
import { canonical, isSameDefinition } from "./canonical";
import { collateSql, listOf } from "./clauses";
import { units } from "./units";
import { affinityOf, alters, isIdentical, isRequiredAsKey, isRowIdAlias, misfit, rowId, withAffinity } from "./values";

const { name: quote } = QUOTE.sqlite;

export const sqliteSql: EngineSql = {
  dialect: "sqlite",
  settle,
  canonical,
  isSameDefinition,
  hasSharedName: ({ kind }) => kind === "index",
  asStored: (value, column, table) =>
    `${withAffinity(value, affinityOf(column, table))} ${collateSql(column.collation ?? "binary")}`,
  misfit,
  alters,
  isIdentical,
  isCounter: isRowIdAlias,
  isRequiredAsKey: (column, table) => isRequiredAsKey(column, table) || isRowIdAlias(column, table),
  counterOf: ({ name, columns }) =>
    columns.some(({ autoIncrement }) => autoIncrement)
      ? `(SELECT seq FROM sqlite_sequence WHERE name = ${QUOTE.sqlite.text(name)})`
      : undefined,
  rowId,
  asText: (value) =>
    `CASE typeof(${value}) WHEN 'blob' THEN '\\x' || lower(hex(${value})) WHEN 'text' THEN CAST(${value} AS blob) ELSE ${value} END`,
  keep: (name, columns, from, key) => [
    // With its sign a value has no affinity, so the copy's column has none either, and changes nothing.
    `CREATE TABLE ${quote(name)} AS SELECT ${columns.map((column) => `+(${column.sql}) AS ${quote(column.name)}`).join(", ")} FROM ${from}`,
    ...(key.length > 0 ? [`CREATE INDEX ${quote(`${name}_key`)} ON ${quote(name)} (${listOf(key)})`] : []),
  ],
  journal: { text: "text", options: "" },
  units,
  obstacles,
  isAtomic: true,
  script,
};

/** Where the key requires a value anyway, it is no change to say so or not. */
function settle(wanted: Table, live: Table | undefined): Table {
  if (!live || !(wanted.strict || wanted.withoutRowid)) return wanted;
  const columns = wanted.columns.map((column) => {
    const had = live.columns.find(({ name }) => name === column.name);
    return had && isRequiredAsKey(column, wanted) && !isRowIdAlias(column, wanted)
      ? { ...column, notNull: had.notNull }
      : column;
  });
  return { ...wanted, columns };
}

/** A foreign key that names no columns would follow its target's new primary key without a word. */
function obstacles({ steps, after }: Work): ReturnType<EngineSql["obstacles"]> {
  return stepsOf(steps, "dropRule").flatMap(({ id, change: { rule, table } }) => {
    const isStranded = (key: Constraint): boolean =>
      key.kind === "foreignKey" &&
      key.toKey === true &&
      key.target.name === table.name &&
      !isSame(key.targetColumns, primaryKeyOf(table)?.columns);
    return after.tables
      .filter(({ constraints }) => rule.kind === "primaryKey" && constraints.some(isStranded))
      .map(({ name }) => ({
        stepId: id,
        message: `A foreign key of ${name} names no columns of ${table.name}, so it would follow the new primary key. Remove that foreign key in an upgrade before this one.`,
      }));
  });
}

function script(statements: string[], work?: Work): string {
  const ended = statements
    .map((sql) => `${sql}${sql.includes("--") && tokensIn("sqlite", sql).at(-1)?.kind === "comment" ? "\n" : ""};\n`)
    .join("");
  if (!work) return ended;
  const start =
    "-- Run it with sqlite3 -bail, so that a failure stops it.\nPRAGMA foreign_keys = OFF;\nBEGIN IMMEDIATE;\n";
  return `${start}\n${ended}\nPRAGMA foreign_key_check;\nCOMMIT;\nPRAGMA foreign_keys = ON;\n`;
}

/** A script that builds the schema in an empty database. */
export function creationSql(schema: Schema): string {
  return creationScript(sqliteSql, schema);
}
