import type { ColumnDetails } from "../../../../design/details";
import { shortType } from "../../../../design/field-type";
import { listed } from "../../../../design/inflection";
import { type Column, displayName } from "../../../../schema/schema";
import { quoteText } from "../../../../sql/quote";
import { columnLabel, nameDefinition, nameRule, ruleWords, tableLabel } from "../../../../upgrade/names";
import { defaultOf } from "../../clauses";
import { summarizeAccess } from "./access-change";
import type { Change, Commented, MoveRows, Rename, UpdateRows } from "./change";
import { summarizeData } from "./data-change";
import type { Role, Step } from "./step";

const VERBS: Record<Role, string> = {
  lift: "Lift",
  putBack: "Put back",
  old: "Remove the old",
  new: "Add the new",
  leftover: "Clear the unfinished",
};

const DETAIL_WORDS: Record<keyof ColumnDetails, string> = {
  storage: "the storage",
  compression: "the compression",
  statistics: "the statistics target",
  notNullName: "the name of the NOT NULL constraint",
  notNullNotValid: "whether new rows need a value",
  sequenceComment: "the comment on the sequence",
};

/** A step in one line, in the model's words where it has any. */
export function summarize(step: Pick<Step, "change" | "role" | "origin">): string {
  const { change, role } = step;
  const verb = role && VERBS[role];
  switch (change.kind) {
    case "rename":
      return summarizeRename(change, step.origin?.label);
    case "createEnum": {
      const name = displayName(change.enum);
      if (!change.replaces) return `Create enum ${name}`;
      const removed = change.replaces.removed.map((label) => quoteText(label));
      return `Make enum ${name} anew, ${removed.length > 0 ? `without ${removed.join(", ")}` : "with its labels in their new order"}`;
    }
    case "addLabel":
      return `Add the label ${quoteText(change.label)} to enum ${displayName(change.enum)}`;
    case "dropEnum":
      return `${verb ?? "Remove"} enum ${displayName(change.enum)}`;
    case "createTable": {
      const { origin } = change.table;
      const name = displayName(change.table);
      if (!origin) return `Create table ${name}`;
      return origin.memberId
        ? `Create the join table ${name} for ${origin.label}`
        : `Create ${origin.label} (table ${name})`;
    }
    case "alterTable":
      return summarizeSetting(change);
    case "dropTable":
      return `Drop table ${tableLabel(change.table)}`;
    case "runSql":
    case "putRows":
    case "removeRows":
      return summarizeData(change);
    case "restoreRows":
      return `Bring back the rows of ${tableLabel(change.table)}`;
    case "moveRows":
      return summarizeMove(change);
    case "addRule":
      return `${verb ?? "Add"} ${nameRule(change.table, change.rule)}`;
    case "validateRule":
      return `Validate ${nameRule(change.table, change.rule)}`;
    case "dropRule":
      return `${verb ?? "Remove"} ${nameRule(change.table, change.rule)}`;
    case "createDefinition":
      return `${change.inPlace ? "Replace" : (verb ?? "Create")} ${nameDefinition(change.definition)}`;
    case "alterDefinition":
      return summarizeAlteration(change);
    case "dropDefinition":
      return `${verb ?? "Remove"} ${nameDefinition(change.definition)}`;
    case "dropShadows":
      return "Clear the second columns of an unfinished change of type";
    case "addBridge":
      return `${role === "putBack" ? "Put back" : "Keep"} the old names of ${displayName(change.table)}, for old code`;
    case "dropBridge":
      return `${role ? "Lift" : "Remove"} the old names of ${displayName(change.table)}`;
    case "setAccess":
      return summarizeAccess(change);
    case "comment":
      return `${change.text ? "Set" : "Remove"} the comment on ${nameCommented(change.on)}`;
    default:
      return summarizeColumn(change, role);
  }
}

function summarizeMove({ move, stage, source, table }: MoveRows): string {
  if (move.kind === "key")
    return stage === "keys" ? `Give each ${move.label} a new key` : `Point the links to ${move.label} at the new keys`;
  if (move.kind === "rows")
    return stage === "keys"
      ? `Choose the keys of ${move.label} in ${displayName(table)}`
      : `Move the rows of ${move.label} from ${displayName(source)} to ${displayName(table)}`;
  const names = listed(move.columns.map(([name]) => name));
  return `Move ${names} from ${displayName(source)} to ${table.origin?.memberId ? table.origin.label : tableLabel(table)}`;
}

function summarizeAlteration({ definition, alterations }: Extract<Change, { kind: "alterDefinition" }>): string {
  const name = nameDefinition(definition);
  const [first, second] = alterations;
  if (first?.kind === "ownedBy")
    return `Give ${name} to ${first.owner ? `${displayName(first.owner.table)}.${first.owner.column}` : "no column"}`;
  if (first?.kind === "validateCheck") return `Validate the check ${first.name} on ${name}`;
  if (first?.kind === "attach") return `Attach ${name} to ${displayName(first.parent)}`;
  if (first?.kind !== "detach") return `Change ${name}`;
  if (!second) return `Detach ${name} from ${displayName(first.parent)}`;
  const work = second.kind === "renameNotNull" ? "name its NOT NULL constraints" : "change its indexes";
  return `Detach ${name} to ${work}, and attach it again`;
}

function summarizeColumn(change: Extract<Change, { column: Column }>, role: Step["role"]): string {
  const { table, column } = change;
  const name = columnLabel(table, column);
  switch (change.kind) {
    case "addColumn":
      return role ? `Compute ${name} anew` : `Add ${name}`;
    case "dropColumn":
      return role ? `Drop ${name}, to compute it anew` : `Drop ${name}`;
    case "retype": {
      const [had, has] = [shortType(change.from.type), shortType(column.type)];
      if (had === has) return `Change the collation of ${name}`;
      return change.staysInEnum ? `Move ${name} to the new ${has}` : `Change ${name} from ${had} to ${has}`;
    }
    case "setDefault": {
      if (role) return `${VERBS[role]} the default of ${name}`;
      const given = defaultOf(table, column);
      if (given === undefined) return `Remove the default of ${name}`;
      return `Set the default of ${name}${given.length > 40 ? "" : ` to ${given}`}`;
    }
    case "setNotNull":
      return `Make ${name} required`;
    case "dropNotNull":
      return `Make ${name} optional`;
    case "setGeneration": {
      const kind = column.generation?.kind;
      if (kind === undefined) return `Stop generating ${name}`;
      if (kind === change.from?.kind) return `Change the sequence of ${name}`;
      return `Make ${name} ${kind === "identity" ? "an identity" : "serial"}`;
    }
    case "setDetails": {
      const changed = Object.keys({ ...change.from, ...change.to }) as (keyof ColumnDetails)[];
      return `Change ${changed.map((detail) => DETAIL_WORDS[detail]).join(" and ")} of ${name}`;
    }
    case "updateRows":
      return summarizeUpdate(change, name);
  }
}

function summarizeUpdate({ purpose, moves = [], table, category }: UpdateRows, name: string): string {
  switch (purpose) {
    case "fill":
      return `Fill ${name} where it is empty`;
    case "carry":
      return `Carry the existing links over to ${name}`;
    case "move":
      return `Change ${moves.map(([from, to]) => `${quoteText(from)} to ${quoteText(to)}`).join(" and ")} in ${name}`;
    case "sort":
      return `Make each ${tableLabel(table)} the subclass that its ${category} names`;
    case "restore":
      return `Bring back the values of ${name}`;
  }
}

function summarizeRename(
  { object, owner, from, to, purpose, original = from }: Rename,
  label: string | undefined,
): string {
  const nameOf = (name: Rename["from"]): string =>
    object === "table" || object === "enum" ? displayName(name) : name.name;
  const [had, has] = [nameOf(original), nameOf(to)];
  const model = label?.replace(/\.[^.]*$/, "") ?? (owner && displayName(owner));
  const subject =
    object === "column"
      ? `${model}.${had}`
      : object === "label"
        ? `the label ${quoteText(had)} of enum ${model}`
        : `${object} ${had}`;
  if (purpose) return `Set ${subject} aside, to free its name`;
  if (object === "table" && label) return `Rename ${subject} to ${has}, for ${label}`;
  return `Rename ${subject} to ${object === "label" ? quoteText(has) : has}`;
}

function summarizeSetting({ table, setting }: Extract<Change, { kind: "alterTable" }>): string {
  const name = tableLabel(table);
  switch (setting) {
    case "unlogged":
      return `Make ${name} ${table.unlogged ? "unlogged" : "logged"}`;
    case "parameters":
      return `Change the storage parameters of ${name}`;
    case "inherits":
      return `Change the tables that ${name} inherits from`;
    case "replicaIdentity":
      return `Change the replica identity of ${name}`;
    case "rowSecurity":
      return `Switch row security ${table.rowSecurity ? "on" : "off"} for ${name}`;
    case "forceRowSecurity":
      return `${table.forceRowSecurity ? "Apply" : "Stop applying"} row security to the owner of ${name}`;
  }
}

function nameCommented(on: Commented): string {
  switch (on.kind) {
    case "table":
      return tableLabel(on.table);
    case "column":
      return columnLabel(on.table, on.column);
    case "rule":
      return `${ruleWords(on.rule)} ${on.rule.name}`;
    case "enum":
      return `enum ${displayName(on.enum)}`;
    case "definition":
      return nameDefinition(on.definition);
  }
}
