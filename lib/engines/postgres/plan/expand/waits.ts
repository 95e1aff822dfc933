import { definitionKey } from "../../../../design/definition";
import { shortType } from "../../../../design/field-type";
import { listed } from "../../../../design/inflection";
import { columnsOf, type Rule } from "../../../../schema/rule";
import { type Column, findByName, nameKey, type SchemaDefinition, type Table } from "../../../../schema/schema";
import { outerTokens } from "../../../../sql/brackets";
import { codeTokens, isSymbol, isWord } from "../../../../sql/tokens";
import type { Planned } from "..";
import { relationsOf } from "../live/relations";
import { labelsOf } from "../parts/labels";
import { isSameFamily, isWidening } from "../parts/types";
import type { Secured } from "../steps/access-change";
import { type Change, isRestriction, type Rename, type Retype, tableOf, worksOn } from "../steps/change";
import type { Step } from "../steps/step";
import { whyNoBridge } from "./renames";

/**
 * What an expansion does with a step.
 * - `runs`: both releases can run with it.
 * - `waits`: old code needs things as they are, and new code can run with that.
 * - A `clash` waits too, though new code needs it. It completes "since".
 */
export type Verdict = "runs" | "waits" | { clash: string };

/** A step that only makes way for another, or is one half of a replacement, runs unless what it goes with waits. */
export function verdictOn(planned: Planned, step: Step, isAgain: boolean): Verdict {
  const { change, role } = step;
  const table = tableOf(change);
  if (role === "lift" || role === "putBack" || role === "leftover") return "runs";
  if (change.kind === "moveRows") return { clash: "each release would miss the rows that the other writes" };
  if (table && change.kind !== "rename" && relationsOf(planned).find(table).length === 0) return "runs";
  if (table && opens(step) && planned.steps.some((other) => closes(other) && worksOn(other.change, table)))
    return { clash: "it would open rows that are closed only after the deploy" };
  switch (change.kind) {
    case "rename":
      return renameVerdict(planned, change);
    case "runSql":
      return { clash: "it runs once, and old code would go on writing rows that it has not seen" };
    case "removeRows":
      return "waits";
    case "putRows":
    case "addLabel":
    case "addColumn":
    case "dropNotNull":
    case "validateRule":
    case "comment":
      return "runs";
    case "dropTable":
    case "dropEnum":
    case "setNotNull":
      return "waits";
    case "dropColumn":
      if (role) return step.destructive ? { clash: "old code writes it, and new code has it computed" } : "runs";
      return isUnserved(change.column) && isInPrimaryKey(planned, change.table, change.column)
        ? { clash: "new code's inserts lack it, and as part of the primary key it cannot be empty" }
        : "waits";
    case "createEnum": {
      const had = findByName(planned.alignment.schema.enums, change.enum);
      if (!change.replaces || !had) return "runs";
      const added = labelsOf(change.enum).filter((label) => !labelsOf(had).includes(label));
      return added.length > 0 ? { clash: `it takes labels from old code while it adds ${listed(added, 3)}` } : "waits";
    }
    case "alterTable":
      return change.setting === "parameters" || change.setting === "replicaIdentity" ? "runs" : "waits";
    case "retype":
      return retypeVerdict(change);
    case "setDefault":
      return change.column.default === undefined ? "waits" : "runs";
    case "setDetails":
      return change.to.notNullNotValid ? "waits" : "runs";
    case "setGeneration": {
      const { generation } = change.column;
      return !generation || (generation.kind === "identity" && generation.always) ? "waits" : "runs";
    }
    case "updateRows":
      if (change.purpose === "fill") return isAgain && !isNew(planned, change.table, change.column) ? "waits" : "runs";
      return { clash: "each release would miss the rows that the other writes" };
    case "addRule":
      return ruleVerdict(planned, step, change, isAgain);
    case "dropRule":
      if (role || change.rule.kind === "check") return "runs";
      return refuses(change.rule) && findByName(planned.wanted.tables, change.table)
        ? { clash: "old code may lean on it, and new code's rows may break it" }
        : "waits";
    case "createDefinition":
      return definitionVerdict(step, change.definition);
    case "alterDefinition":
      return change.alterations.some((one) => isRestriction(one) || TAKES_AWAY.includes(one.kind)) ? "waits" : "runs";
    case "dropDefinition":
      return role ? "runs" : "waits";
    case "setAccess":
      return change.edit.kind === "revoke" && !isMadeNow(planned, change.on) ? "waits" : "runs";
    default:
      return { clash: "it changes what the rows mean" };
  }
}

function opens({ change, role }: Step): boolean {
  if (change.kind === "setAccess") return change.edit.kind === "grant";
  return change.kind === "createDefinition" && change.definition.kind === "policy" && !closes({ change, role });
}

function closes({ change, role }: Pick<Step, "change" | "role">): boolean {
  if (change.kind === "alterTable") return change.setting === "rowSecurity" && change.table.rowSecurity === true;
  if (!("definition" in change) || change.definition.kind !== "policy" || role === "lift" || role === "putBack")
    return false;
  return change.kind === "dropDefinition" || role === "new" || hasWord(change.definition, "restrictive");
}

function hasWord({ sql }: SchemaDefinition, word: string): boolean {
  return outerTokens(codeTokens(sql)).some((token) => isWord(token, word));
}

const TAKES_AWAY = ["schema", "dropAttribute", "detach", "details", "logging", "addCheck"];

/** Whether an insert that leaves the column out fails. */
export function isUnserved({ notNull, default: given, generation }: Column): boolean {
  return notNull === true && given === undefined && generation === undefined;
}

export function isInPrimaryKey({ pairs }: Planned, table: Table, { name }: Column): boolean {
  const { constraints = [] } = pairs.get(nameKey(table))?.live ?? {};
  return constraints.some((rule) => rule.kind === "primaryKey" && rule.columns.includes(name));
}

/** Whether the check can refuse a row for a column that is empty. Any other lets NULL pass. */
export function mindsNull(expression: string): boolean {
  return codeTokens(expression).some((token) =>
    isWord(token, "is", "notnull", "isnull", "coalesce", "case", "num_nulls", "num_nonnulls"),
  );
}

function isNew({ pairs }: Planned, table: Table, { name }: Pick<Column, "name">): boolean {
  return !pairs.get(nameKey(table))?.live.columns.some((column) => column.name === name);
}

function renameVerdict(planned: Planned, rename: Rename): Verdict {
  if (rename.purpose && ["table", "column", "enum", "label"].includes(rename.object)) return "waits";
  if (rename.object === "label") return { clash: "a label has one name at a time" };
  if (rename.object === "enum") return { clash: "a type has one name at a time" };
  const clash = rename.object === "table" || rename.object === "column" ? whyNoBridge(planned, rename) : undefined;
  return clash === undefined ? "runs" : { clash };
}

function retypeVerdict({ from, column, source, staysInEnum }: Retype): Verdict {
  if (staysInEnum || (!source && isWidening(from.type, column.type))) return "runs";
  if (!source && (isSameFamily(from.type, column.type) || isWidening(column.type, from.type))) return "waits";
  return { clash: `old code reads and writes ${shortType(from.type)}, and new code ${shortType(column.type)}` };
}

function refuses(rule: Rule): boolean {
  return rule.kind !== "index" || rule.unique === true;
}

/** Old code leaves a new column empty, and most rules pass over such a row. */
function ruleVerdict(
  planned: Planned,
  { role, partners }: Step,
  { table, rule }: Change & { kind: "addRule" },
  isAgain: boolean,
): Verdict {
  const [old] = role ? partners.flatMap(({ change }) => (change.kind === "dropRule" ? change.rule : [])) : [];
  // The first half makes one check of the two.
  if (old?.kind === "check" && rule.kind === "check") return isAgain ? "waits" : "runs";
  if (old && refuses(old)) return { clash: "each release may lean on its own form of it" };
  if (!refuses(rule)) return "runs";
  const isEmpty = (name: string): boolean =>
    table.columns.some(
      (one) => one.name === name && isNew(planned, table, one) && one.default === undefined && !one.generation,
    );
  switch (rule.kind) {
    case "check":
      return columnsOf(rule).every(isEmpty) && !mindsNull(rule.expression) ? "runs" : "waits";
    case "foreignKey":
      return rule.columns.some(isEmpty) && !rule.matchFull ? "runs" : "waits";
    case "unique":
      return rule.columns.some(isEmpty) && !rule.nullsNotDistinct ? "runs" : "waits";
    case "index":
      return rule.keys.some((key) => "column" in key && isEmpty(key.column)) && !rule.nullsNotDistinct
        ? "runs"
        : "waits";
    case "primaryKey":
    case "exclusion":
      return "waits";
  }
}

function definitionVerdict({ role, partners }: Step, definition: SchemaDefinition): Verdict {
  const { kind } = definition;
  if (kind === "constraint" || (kind === "index" && hasWord(definition, "unique"))) return "waits";
  const [old] = partners.flatMap(({ change }) => (change.kind === "dropDefinition" ? change.definition : []));
  if (!role || !old) return kind === "policy" && hasWord(definition, "restrictive") ? "waits" : "runs";
  if (kind === "policy") return { clash: "each release may lean on its own form of it" };
  if (kind === "function" || kind === "procedure") return { clash: "it takes or gives other values than it did" };
  if (kind !== "view" && kind !== "materializedView") return "runs";
  const [had, shown] = [outputsOf(old), outputsOf(definition)];
  const lost = had.filter((name) => !shown.includes(name) && !shown.includes("*"));
  if (lost.length === 0) return "runs";
  const isNeeded = shown.some((name) => !had.includes(name));
  return isNeeded ? { clash: `old code may read its ${listed(lost, 3)}` } : "waits";
}

/** The last word of each item of a view's select list, which is the column's name wherever the server prints it. */
function outputsOf({ sql }: SchemaDefinition): string[] {
  const tokens = outerTokens(codeTokens(sql));
  const list = tokens.slice(tokens.findIndex((token) => isWord(token, "select")) + 1);
  const end = list.findIndex((token, place) => isWord(token, "from") && !isWord(list[place - 1], "distinct"));
  const items = end < 0 ? list : list.slice(0, end);
  return items.filter((_, at) => at === items.length - 1 || isSymbol(items[at + 1], ",")).map(({ value }) => value);
}

/** What default privileges give to something new is taken back at once, since no code has it yet. */
function isMadeNow({ steps }: Planned, on: Secured): boolean {
  if (on.kind === "defaults") return true;
  return steps.some(({ change }) => {
    if (on.kind === "enum") return change.kind === "createEnum" && nameKey(change.enum) === nameKey(on.enum);
    if (on.kind === "definition")
      return (
        change.kind === "createDefinition" &&
        !change.inPlace &&
        definitionKey(change.definition) === definitionKey(on.definition)
      );
    return (
      on.kind === "sequence" &&
      change.kind === "addColumn" &&
      nameKey(change.table) === nameKey(on.table) &&
      change.column.name === on.column.name
    );
  });
}
