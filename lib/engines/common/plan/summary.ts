import type { Origin } from "../../../schema/schema";
import { quoteText } from "../../../sql/quote";
import { columnLabel, nameDefinition, nameRule, ruleWords, tableLabel } from "../../../upgrade/names";
import type { Subject } from "../../../upgrade/plan";
import { withoutAsides } from "./alignment";
import type { Change, ChangeOf, RowUpdate } from "./change";

/** A change in one line, in the model's words where it has any. */
export function summarize(change: Change): string {
  return withoutAsides(wordsFor(change));
}

function wordsFor(change: Change): string {
  if ("definition" in change) {
    const verbs = change.isReplaced ? ["Add the new", "Remove the old"] : ["Create", "Remove"];
    return `${verbs[change.kind === "createDefinition" ? 0 : 1]} ${nameDefinition(change.definition)}`;
  }
  const { table } = change;
  const { origin, name } = table;
  switch (change.kind) {
    case "createTable":
      if (change.source) return `Bring back table ${name} with its rows`;
      if (!origin) return `Create table ${name}`;
      return origin.memberId
        ? `Create the join table ${name} for ${origin.label}`
        : `Create ${origin.label} (table ${name})`;
    case "dropTable":
      return `Drop table ${tableLabel(table)}`;
    case "renameTable":
      if (change.isAside) return `Set table ${change.from} aside, to free its name`;
      return `Rename table ${change.from} to ${name}${origin ? `, for ${origin.label}` : ""}`;
    case "alterTable":
      if (change.setting === "strictness") return `Make ${tableLabel(table)} ${table.strict ? "" : "no longer "}STRICT`;
      if (change.setting === "rowid")
        return `Store ${tableLabel(table)} ${table.withoutRowid ? "without" : "with"} a rowid`;
      return `Change the ${change.setting} of ${tableLabel(table)}`;
    case "renameColumn": {
      const old = `${columnLabel(table, change.column).replace(/\.[^.]*$/, "")}.${change.from}`;
      return change.isAside ? `Set ${old} aside, to free its name` : `Rename ${old} to ${change.column.name}`;
    }
    case "addColumn":
      return `Add ${columnLabel(table, change.column)}`;
    case "dropColumn":
      return `Drop ${columnLabel(table, change.column)}`;
    case "alterColumn":
      return wordsForColumn(change, columnLabel(table, change.column));
    case "updateRows":
      return wordsForUpdate(change, columnLabel(table, change.column));
    case "addRule":
      return `${change.other ? "Add the new" : "Add"} ${nameRule(table, change.rule)}`;
    case "dropRule":
      return `${change.other ? "Remove the old" : "Remove"} ${nameRule(table, change.rule)}`;
    case "renameRule":
      return `Rename ${ruleWords(change.rule)} ${change.from.name} to ${change.rule.name}`;
  }
}

function wordsForColumn({ aspect, from, column }: ChangeOf<"alterColumn">, name: string): string {
  switch (aspect) {
    case "type":
      if (from.type === column.type) return `Change the collation of ${name}`;
      return `Change ${name} from ${from.type || "no type"} to ${column.type || "no type"}`;
    case "generation":
      if (column.generation) return from.generation ? `Change how ${name} is computed` : `Compute ${name}`;
      if (from.generation) return `Stop computing ${name}`;
      return column.autoIncrement ? `Give ${name} a counter` : `Remove the counter of ${name}`;
    case "default":
      if (column.onUpdate !== from.onUpdate) return `Change the default and the ON UPDATE of ${name}`;
      if (column.default === undefined) return `Remove the default of ${name}`;
      return `Set the default of ${name}${column.default.length > 40 ? "" : ` to ${column.default}`}`;
    case "required":
      if (column.notNull && from.notNull) return `Change what becomes of a row without ${name}`;
      return `Make ${name} ${column.notNull ? "required" : "optional"}`;
    case "comment":
      return `${column.comment ? "Set" : "Remove"} the comment on ${name}`;
    case "visibility":
      return `Make ${name} ${column.invisible ? "invisible" : "visible"}`;
  }
}

function wordsForUpdate({ purpose, moves = [] }: RowUpdate, name: string): string {
  switch (purpose) {
    case "fill":
      return `Fill ${name} where it is empty`;
    case "carry":
      return `Carry the existing links over to ${name}`;
    case "move":
      return `Change ${moves.map(([from, to]) => `${quoteText(from)} to ${quoteText(to)}`).join(" and ")} in ${name}`;
    case "restore":
      return `Bring back the values of ${name}`;
  }
}

/** Where a change shows on the canvas. */
export function subjectOf(change: Change): Subject {
  const isHalf = "definition" in change ? change.isReplaced : "other" in change;
  const verb = /^(create|add)/.test(change.kind) ? "add" : change.kind.startsWith("drop") ? "remove" : "change";
  const effect = isHalf ? "change" : verb;
  if ("definition" in change) return { effect, definitionId: change.definition.origin?.id };
  const column = "column" in change ? change.column : undefined;
  const origin: Origin | undefined = column?.origin ?? ("rule" in change ? change.rule.origin : undefined);
  const { modelId, memberId } = origin ?? change.table.origin ?? {};
  return {
    effect: change.kind === "addRule" && !memberId ? "change" : effect,
    table: withoutAsides(change.table.name),
    column: column && withoutAsides(column.name),
    modelId,
    memberId,
    columnId: column?.origin?.id,
  };
}
