import type { EngineSql, KeptColumn } from "../../common/plan/engine-sql";
import { lobBytes, parseSqlType } from "../sql/types";
import { canonical, isSameDefinition, settle } from "./canonical";
import { quoteName, typeSql } from "./clauses";
import { obstaclesOf } from "./obstacles";
import { forClient } from "./script";
import { OUR_MODE, type ServerFacts } from "./server-facts";
import { unitsOf } from "./units";
import { alters, asStored, asText, hasSameBytes, misfit } from "./values";

const SCRIPT_SETTINGS = ["SET NAMES utf8mb4", OUR_MODE, "SET SESSION lock_wait_timeout = 10"];

export function mysqlSql(facts: ServerFacts): EngineSql {
  const { isMariadb } = facts;
  return {
    dialect: "mysql",
    settle: (wanted, live) => settle(facts, wanted, live),
    canonical,
    isSameDefinition,
    lowersTableNames: facts.lowersTableNames,
    hasSharedName: ({ kind }) => kind === "foreignKey" || (kind === "check" && !isMariadb),
    asStored: (value, column) => asStored(value, column, isMariadb),
    misfit: (
      value,
      column,
      _table,
      from, // The server judges a default when the table is tried.
    ) =>
      value === `(${column.default ?? "NULL"})`
        ? undefined
        : misfit(value, column, value === quoteName(column.name) ? from : undefined),
    alters: (before, value, columns) => alters(before, value, columns, isMariadb),
    // The first half can use an index.
    isIdentical: (one, other) => `(${one} <=> ${other} AND ${hasSameBytes(one, other)})`,
    isCounter: ({ autoIncrement }) => autoIncrement === true,
    rowId: () => undefined,
    asText,
    keep: (...given) => keep(isMariadb, ...given),
    journal: { text: "longtext", options: "ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin" },
    units: (work) => unitsOf(facts, work),
    obstacles: (work) => obstaclesOf(facts, work),
    isAtomic: false,
    script: (statements, work) => `${[...(work ? SCRIPT_SETTINGS : []), ...statements].map(forClient).join("\n")}\n`,
  };
}

/** The copy has a key of its own, since some hosts refuse a table without one. */
function keep(isMariadb: boolean, name: string, columns: KeptColumn[], from: string, key: string[]): string[] {
  const typeOf = ({ source = { name, type: "bigint" } }: KeptColumn): string => {
    if (isMariadb && source.type === "json") return "longtext COLLATE utf8mb4_bin";
    return typeSql(parseSqlType(source.type).family === "labels" ? { ...source, type: "text" } : source);
  };
  const indexed = columns.flatMap((column) => {
    const { name: type, family, sizes } = parseSqlType(column.source?.type ?? "bigint");
    if (!key.includes(column.name) || family === "json" || family === "geometry") return [];
    const isLong =
      family === "labels" || lobBytes(type) !== undefined || (/char|binary/.test(type) && (sizes[0] ?? 0) > 150);
    return sizes[0] === 0 ? [] : quoteName(column.name) + (isLong ? "(60)" : "");
  });
  const items = [
    ...columns.map((column) => `${quoteName(column.name)} ${typeOf(column)} NULL`),
    "modelwright_id bigint NOT NULL AUTO_INCREMENT INVISIBLE PRIMARY KEY",
    ...(indexed.length > 0 ? [`KEY (${indexed.slice(0, 4).join(", ")})`] : []),
  ];
  const names = columns.map((column) => quoteName(column.name)).join(", ");
  return [
    `CREATE TABLE ${quoteName(name)} (${items.join(", ")}) ENGINE=InnoDB`,
    `INSERT INTO ${quoteName(name)} (${names}) SELECT ${columns.map(({ sql }) => sql).join(", ")} FROM ${from}`,
  ];
}
