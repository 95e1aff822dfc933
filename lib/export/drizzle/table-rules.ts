import type { ReferentialAction } from "../../design/association";
import { indexKeyClause } from "../../engines/postgres/clauses";
import type { Constraint, Index, IndexKey, Table } from "../../schema/schema";
import { QUOTE } from "../../sql/dialect";
import { array, call, chain, type Expression, object, sqlTemplate, text } from "../typescript/expression";
import { propertyKey } from "../typescript/identifier";
import { inlineKeyOf } from "./column";
import { dialectKeyOf } from "./dialect-column";
import type { Names } from "./names";

const DRIZZLE_ACTIONS: Record<ReferentialAction, string> = {
  restrict: "restrict",
  cascade: "cascade",
  setNull: "set null",
  setDefault: "set default",
};

const ORDER: Constraint["kind"][] = ["primaryKey", "unique", "foreignKey", "check"];

/** The keys, checks and indexes of a table, as far as Drizzle has words for them. */
export function tableRules(names: Names, table: Table): Expression[] {
  return [
    ...ORDER.flatMap((kind) => table.constraints.filter((constraint) => constraint.kind === kind)).flatMap(
      (constraint) => constraintRule(names, table, constraint) ?? [],
    ),
    ...table.indexes.flatMap(
      (index) => (names.dialect === "postgres" ? indexRule : dialectIndexRule)(names, table, index) ?? [],
    ),
  ];
}

function constraintRule(names: Names, table: Table, constraint: Constraint): Expression | undefined {
  const own = (columns: string[]): string[] => columns.map((column) => `table.${names.ofColumn(table, column)}`);
  const name = text(constraint.name);
  // Without these words they would be other rules, which refuse good rows.
  if ("withoutOverlaps" in constraint || "period" in constraint || "notEnforced" in constraint) return undefined;
  switch (constraint.kind) {
    case "primaryKey":
      if ((names.dialect === "postgres" ? inlineKeyOf(table) : dialectKeyOf(names.dialect, table)) !== undefined)
        return undefined;
      return chain(
        call(
          "primaryKey",
          object({ name: names.dialect !== "mysql" && name, columns: array(own(constraint.columns)) }),
        ),
      );
    case "unique":
      return chain(
        call("unique", name),
        call("on", ...own(constraint.columns)),
        constraint.nullsNotDistinct && call("nullsNotDistinct"),
      );
    case "foreignKey": {
      const { target, targetColumns, onDelete, onUpdate } = constraint;
      const variable = names.ofTable(target) === names.ofTable(table) ? "table" : names.ofTable(target);
      const foreignColumns = array(targetColumns.map((column) => `${variable}.${names.ofColumn(target, column)}`));
      return chain(
        call("foreignKey", object({ name, columns: array(own(constraint.columns)), foreignColumns })),
        onUpdate && call("onUpdate", text(DRIZZLE_ACTIONS[onUpdate])),
        onDelete && call("onDelete", text(DRIZZLE_ACTIONS[onDelete])),
      );
    }
    case "check":
      return chain(call("check", name, sqlTemplate(constraint.expression)));
    case "exclusion":
      return undefined;
  }
}

function indexRule(names: Names, table: Table, index: Index): Expression {
  const keys = index.keys.map((key) => indexKey(names, table, key));
  const parameters = Object.entries(index.parameters ?? {})
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([key, value]) => [propertyKey(key), text(value)]);
  return chain(
    call(index.unique ? "uniqueIndex" : "index", text(index.name)),
    index.method ? call("using", text(index.method), ...keys) : call("on", ...keys),
    parameters.length > 0 && call("with", object(Object.fromEntries(parameters))),
    index.where !== undefined && call("where", sqlTemplate(index.where)),
  );
}

function indexKey(names: Names, table: Table, key: IndexKey): Expression {
  if (!("column" in key) || key.collation) return sqlTemplate(indexKeyClause(key));
  // Drizzle puts nulls last in both directions; PostgreSQL puts them first when descending.
  const nullsFirst = (key.nulls ?? (key.descending ? "first" : "last")) === "first";
  return [
    `table.${names.ofColumn(table, key.column)}`,
    key.descending && "desc()",
    nullsFirst && "nullsFirst()",
    key.operatorClass && `op(${text(key.operatorClass)})`,
  ]
    .filter(Boolean)
    .join(".");
}

/** Drizzle has no words for MySQL's fulltext and spatial indexes. */
function dialectIndexRule(names: Names, table: Table, index: Index): Expression | undefined {
  if (index.method === "fulltext" || index.method === "spatial") return undefined;
  const keys = index.keys.map((key) => {
    const { length, collation, descending } = key;
    if ("column" in key && !length && !collation && !descending) return `table.${names.ofColumn(table, key.column)}`;
    const head = "column" in key ? QUOTE[names.dialect].name(key.column) : `(${key.expression})`;
    const parts = [length ? `${head}(${length})` : head, collation && `COLLATE ${collation}`, descending && "DESC"];
    return sqlTemplate(parts.filter(Boolean).join(" "));
  });
  return chain(
    call(index.unique ? "uniqueIndex" : "index", text(index.name)),
    call("on", ...keys),
    index.method === "hash" && call("using", text("hash")),
    index.where !== undefined && call("where", sqlTemplate(index.where)),
  );
}
