import { roleOf } from "../../../../schema/access";
import type { Rule } from "../../../../schema/rule";
import type { QualifiedName } from "../../../../schema/schema";
import type { SetAccess } from "../steps/access-change";
import type { Change, Commented } from "../steps/change";
import { columnPart, definitionPart, enumPart, memberPart, type Part, propertiesOf, tablePart } from "./part";

export function rulePart(table: QualifiedName, { kind, name }: Rule): Part {
  return memberPart(tablePart(table), kind === "index" ? "indexes" : "constraints", name);
}

export function commented(on: Commented): Part {
  switch (on.kind) {
    case "table":
      return tablePart(on.table);
    case "column":
      return columnPart(on.table, on.column.name);
    case "rule":
      return rulePart(on.table, on.rule);
    case "enum":
      return enumPart(on.enum);
    case "definition":
      return definitionPart(on.definition);
  }
}

export function columnParts(change: Extract<Change, { column: unknown }>): Part[] {
  const { table, column } = change;
  const part = columnPart(table, column.name);
  switch (change.kind) {
    case "addColumn":
      return [part];
    case "dropColumn":
      return [part, ...change.rules.map((rule) => rulePart(table, rule))];
    case "retype":
      return propertiesOf(part, "type", "collation", ...(change.from.default === column.default ? [] : ["default"]));
    case "setDefault":
      return propertiesOf(part, "default");
    case "setNotNull":
    case "dropNotNull":
      return propertiesOf(part, "notNull");
    case "setGeneration":
      return propertiesOf(part, "generation");
    case "setDetails":
      return propertiesOf(part, "details");
    case "updateRows":
      return propertiesOf(part, "values");
  }
}

/** Default privileges belong to no object, so they have no part. */
export function accessParts(change: SetAccess): Part[] {
  const { on, edit } = change;
  if (on.kind === "defaults") return [];
  const part =
    on.kind === "enum"
      ? enumPart(on.enum)
      : on.kind === "definition"
        ? definitionPart(on.definition)
        : tablePart(on.table);
  return edit.kind === "owner"
    ? propertiesOf(part, "owner")
    : rolesOf(change).map((role) => ({ ...part, property: "access", role }));
}

export function rolesOf({ edit }: SetAccess): string[] {
  const grants = edit.kind === "owner" ? [] : [...edit.grants, ...(edit.kind === "revoke" ? edit.options : [])];
  return [...new Set(grants.map(roleOf))];
}
