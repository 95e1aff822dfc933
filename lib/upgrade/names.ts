import { type DefinitionName, definitionKindWords } from "../design/definition";
import { isDerived } from "../design/id";
import type { Rule } from "../schema/rule";
import { type Column, displayName, qualifiedName, type Table } from "../schema/schema";

/** "view active_pets", "trigger stamp on pets". */
export function nameDefinition(definition: DefinitionName): string {
  const { kind, name, on } = definition;
  const words = definitionKindWords(kind);
  if (kind === "publicationTable")
    return `entry for ${displayName(qualifiedName({ ...definition, name: on ?? "" }))} in publication ${name}`;
  if (on !== undefined) return `${words} ${name} on ${displayName(qualifiedName({ ...definition, name: on }))}`;
  const types = kind === "operatorClass" || definition.arguments === undefined ? "" : `(${definition.arguments})`;
  return `${words} ${displayName(qualifiedName(definition))}${types}`;
}

/** In the database's words: `pets.name`. */
export function columnPath(table: Table, column: Pick<Column, "name">): string {
  return `${displayName(table)}.${column.name}`;
}

/** The model where there is one, else the table. */
export function tableLabel(table: Table): string {
  return table.origin && !table.origin.memberId ? table.origin.label : displayName(table);
}

/** The model that a column belongs to, which in a family need not be the table's. */
function ownerOf(table: Table, { origin }: Column): string {
  return origin && !table.origin?.memberId ? origin.label.replace(/\.[^.]*$/, "") : tableLabel(table);
}

/** In the model's words where it can be: `Dog.breed`, `Pet.owner_id`. */
export function columnLabel(table: Table, column: Column): string {
  const isField = column.origin !== undefined && column.origin.id === column.origin.memberId;
  return isField && column.origin ? column.origin.label : `${ownerOf(table, column)}.${column.name}`;
}

/** Both ways, for a message: `pets.name (Pet)`. */
export function nameColumn(table: Table, column: Column): string {
  const owner = ownerOf(table, column);
  return `${columnPath(table, column)}${owner === displayName(table) ? "" : ` (${owner})`}`;
}

export function ruleWords(rule: Rule): string {
  switch (rule.kind) {
    case "index":
      return rule.unique ? "unique index" : "index";
    case "primaryKey":
      return "primary key";
    case "foreignKey":
      return "foreign key";
    case "check":
      return "check";
    case "unique":
    case "exclusion":
      return `${rule.kind} constraint`;
  }
}

/** "index on Pet (name)". */
export function nameRule(table: Table, rule: Rule): string {
  if (rule.kind === "check" && rule.origin && isDerived(rule.origin.id, "check"))
    return `check for ${rule.origin.label}`;
  const columns =
    rule.kind === "index"
      ? rule.keys.map((key) => ("column" in key ? key.column : undefined))
      : "columns" in rule
        ? rule.columns
        : [undefined];
  if (!columns.every((name) => name !== undefined)) return `${ruleWords(rule)} ${rule.name} on ${tableLabel(table)}`;
  const target = rule.kind === "foreignKey" ? ` to ${displayName(rule.target)}` : "";
  return `${ruleWords(rule)} on ${tableLabel(table)} (${columns.join(", ")})${target}`;
}
