import type { Design } from "../design/design";
import { enumTypeSql } from "../design/field-type";
import { convertSql } from "../schema/conversion/sql";
import { type Column, qualifiedName, type Schema } from "../schema/schema";

/** DBML names its enums, reads texts as standard SQL does, and can hold no backtick. So the schema of SQLite or MySQL is reworded. */
export function inDbmlTerms(schema: Schema, { enums, dialect }: Design): Schema {
  if (!dialect) return schema;
  const standard = (sql: string): string =>
    dialect === "mysql" ? convertSql(sql, dialect, "sqlite", new Map()).sql : sql;
  const columnOf = (column: Column): Column => {
    const drawn = column.labels && enums.find(({ labels }) => labels[0]?.id === column.labels?.[0]?.origin?.id);
    return {
      ...column,
      type: drawn ? enumTypeSql(drawn) : column.type,
      default: column.default && standard(column.default),
    };
  };
  return {
    ...schema,
    enums: enums.map((type) => ({ ...qualifiedName(type), labels: type.labels })),
    tables: schema.tables.map((table) => ({
      ...table,
      columns: table.columns.map(columnOf),
      constraints: table.constraints
        .filter(({ origin }) => !origin?.id.endsWith(".check.labels"))
        .map((rule) => (rule.kind === "check" ? { ...rule, expression: standard(rule.expression) } : rule)),
    })),
  };
}
