import { mentionedColumns } from "../sql/mentions";
import { type Column, type Constraint, type Index, primaryKeyOf, type Table } from "./schema";

export type Rule = Index | Constraint;

/** A table's constraints and indexes. */
export function rulesOf({ constraints, indexes }: Table): Rule[] {
  return [...constraints, ...indexes];
}

/** Whether it has an index, whose name no table or other index of the schema may have. */
export function hasIndex(rule: Rule): boolean {
  return rule.kind !== "check" && rule.kind !== "foreignKey";
}

/** Whether its index does not cover all rows. */
export function isInvalid(rule: Rule): boolean {
  return "invalid" in rule && rule.invalid === true;
}

/** The pieces of SQL in a rule. */
export function expressionsOf(rule: Rule): string[] {
  if (rule.kind === "check") return [rule.expression];
  if (rule.kind === "exclusion") return [rule.definition];
  if (rule.kind !== "index") return [];
  return [
    ...rule.keys.flatMap((key) => ["expression" in key ? key.expression : undefined, key.collation, key.operatorClass]),
    rule.where,
  ].filter((sql) => sql !== undefined);
}

/** The columns of its own table that a rule may read. */
export function columnsOf(rule: Rule): string[] {
  const listed =
    rule.kind === "index"
      ? rule.keys.flatMap((key) => ("column" in key ? [key.column] : [...mentionedColumns(key.expression)]))
      : "columns" in rule
        ? rule.columns
        : [];
  const texts = rule.kind === "index" ? [rule.where ?? ""] : expressionsOf(rule);
  const included = "include" in rule ? (rule.include ?? []) : [];
  return [...new Set([...listed, ...included, ...texts.flatMap((sql) => [...mentionedColumns(sql)])])];
}

/** The plain columns on which a rule makes every row unique. */
export function uniqueColumnsOf(rule: Rule): string[] | undefined {
  if (isInvalid(rule)) return undefined;
  if (rule.kind === "primaryKey" || rule.kind === "unique") return rule.columns;
  if (rule.kind !== "index" || !rule.unique || rule.where) return undefined;
  const columns = rule.keys.flatMap((key) => ("column" in key ? [key.column] : []));
  return columns.length === rule.keys.length ? columns : undefined;
}

/** The column of a primary key that has only one. */
export function keyColumnOf(table: Table): Column | undefined {
  const [name, other] = primaryKeyOf(table)?.columns ?? [];
  return other === undefined ? table.columns.find((column) => column.name === name) : undefined;
}
