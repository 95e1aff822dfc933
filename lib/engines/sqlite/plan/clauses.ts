import type { ReferentialAction } from "../../../design/association";
import type { OnConflict } from "../../../design/rule";
import type { Column, Constraint, Index, IndexKey, Table } from "../../../schema/schema";
import { QUOTE } from "../../../sql/dialect";
import { codeTokensIn } from "../../../sql/dialect-tokens";
import { withTexts } from "../read/expression";
import { type Clause, usualName } from "../read/table";

const { name: quote } = QUOTE.sqlite;

const ACTIONS: Record<ReferentialAction, string> = {
  cascade: "CASCADE",
  restrict: "RESTRICT",
  setNull: "SET NULL",
  setDefault: "SET DEFAULT",
};

export function words(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(" ");
}

export function listOf(names: string[]): string {
  return names.map(quote).join(", ");
}

/** Whether a default is one value, which needs no brackets. */
export function isLiteral(sql: string): boolean {
  const tokens = codeTokensIn("sqlite", sql.replace(/^[-+](?=[\d.])|^x(?=')/i, ""));
  return tokens.length === 1;
}

function conflictSql(way: OnConflict | undefined): string | undefined {
  return way && `ON CONFLICT ${way.toUpperCase()}`;
}

export function collateSql(collation: string | undefined): string | undefined {
  return collation && `COLLATE ${/^[\w"]+$/.test(collation) ? collation : quote(collation)}`;
}

/** What a column's definition says of each property, in the usual order. */
export function clausesOf(table: Table, column: Column): Record<NonNullable<Clause["property"]>, string | undefined> {
  const { type, notNull, onConflict, default: given, collation, generation } = column;
  return {
    type: type || undefined,
    notNull: notNull && words("NOT NULL", conflictSql(onConflict)),
    default: given === undefined ? undefined : `DEFAULT ${isLiteral(given) ? given : `(${given})`}`,
    collation: collateSql(collation),
    generation:
      generation?.kind === "expression"
        ? `GENERATED ALWAYS AS (${withTexts(generation.expression, table)}) ${generation.virtual ? "VIRTUAL" : "STORED"}`
        : undefined,
  };
}

/** With its own constraints, which then do not name it. */
export function columnSql(table: Table, column: Column, rules: Constraint[]): string {
  const { type, ...rest } = clausesOf(table, column);
  const own = (isKey: boolean): string[] =>
    rules.filter(({ kind }) => (kind === "primaryKey") === isKey).map((rule) => constraintSql(table, rule, true));
  return words(quote(column.name), type, ...own(true), ...Object.values(rest), ...own(false));
}

/** The column in whose definition a primary key has to stand, for AUTOINCREMENT and DESC to mean what they should. */
export function homeOf(rule: Constraint): string | undefined {
  return rule.kind === "primaryKey" && rule.columns.length === 1 && !rule.columnOptions?.[0]?.collation
    ? rule.columns[0]
    : undefined;
}

export function constraintSql(table: Table, rule: Constraint, isInline: boolean): string {
  const isUnnamed = rule.name.replace(/\d+$/, "") === usualName(table, rule);
  const name = !isUnnamed && `CONSTRAINT ${quote(rule.name)}`;
  switch (rule.kind) {
    case "check":
      return words(name, `CHECK (${withTexts(rule.expression, table)})`);
    case "foreignKey":
      return words(
        name,
        !isInline && `FOREIGN KEY (${listOf(rule.columns)})`,
        `REFERENCES ${quote(rule.target.name)}`,
        !rule.toKey && `(${listOf(rule.targetColumns)})`,
        rule.onDelete && `ON DELETE ${ACTIONS[rule.onDelete]}`,
        rule.onUpdate && `ON UPDATE ${ACTIONS[rule.onUpdate]}`,
        rule.deferrable && `DEFERRABLE INITIALLY ${rule.deferrable.toUpperCase()}`,
      );
    case "exclusion":
      throw new Error("A sound design for SQLite has no exclusion constraint.");
    default: {
      const keys = rule.columns.map((column, place) => keySql(table, { column, ...rule.columnOptions?.[place] }));
      const counts =
        rule.kind === "primaryKey" && table.columns.some((one) => one.autoIncrement && one.name === rule.columns[0]);
      return words(
        name,
        rule.kind === "unique" ? "UNIQUE" : "PRIMARY KEY",
        isInline
          ? rule.columnOptions?.[0]?.descending && "DESC"
          : `(${words(keys.join(", "), counts && "AUTOINCREMENT")})`,
        conflictSql(rule.onConflict),
        isInline && counts && "AUTOINCREMENT",
      );
    }
  }
}

function keySql(
  table: Table,
  key: ({ column: string } | { expression: string }) & Pick<IndexKey, "collation"> & { descending?: boolean },
): string {
  return words(
    "column" in key ? quote(key.column) : withTexts(key.expression, table),
    collateSql(key.collation),
    key.descending && "DESC",
  );
}

export function indexSql(table: Table, { name, unique, keys, where }: Index): string {
  const columns = keys.map((key) => keySql(table, key)).join(", ");
  return words(
    "CREATE",
    unique && "UNIQUE",
    `INDEX ${quote(name)} ON ${quote(table.name)} (${columns})`,
    where && `WHERE ${withTexts(where, table)}`,
  );
}
