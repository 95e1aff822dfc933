import { unusedName } from "../../design/edit/names";
import { assign } from "../../design/edit/revise";
import type { Field } from "../../design/field";
import { type Id, newId } from "../../design/id";
import type { Model } from "../../design/model";
import { type Rule, rulesOf } from "../../schema/rule";
import { isSamePart, named } from "../../schema/sameness";
import type { Column, Table } from "../../schema/schema";
import { releaseColumn, releaseRule, takeKey } from "./release";

/** The models of one table in the design, beside what the import has for that table. */
export interface TableFit {
  base: Model;
  /** The base and its subclasses. They are changed in place. */
  family: Model[];
  made: Table;
  wanted: Table;
  /** The import's model of the table. */
  source: Model;
  fieldFor(column: Column): Field;
  /** Deletes a model or member, with what rests on it. */
  remove(id: Id): void;
}

/** Takes one step towards the wanted table. The columns have to be right before the rules that name them. */
export function fitTable(fit: TableFit): void {
  const { base, family, made, wanted, source } = fit;
  // SQLite keeps no comments, so there the design's own stays.
  const comment = made.comment === wanted.comment ? base.comment : source.comment;
  assign(base, { options: source.options, comment, external: source.external });
  const adoptedType = made.columns.find(({ origin }) => origin?.id === base.typeColumn?.columnId);
  if (adoptedType && !named(wanted.columns, adoptedType.name)) {
    delete base.typeColumn;
    for (const model of family) if (model !== base) fit.remove(model.id);
  }
  const changed = made.columns.filter((column) => !isSamePart(column, named(wanted.columns, column.name)));
  const missing = wanted.columns.filter(({ name }) => !named(made.columns, name));
  for (const column of changed) releaseColumn(fit, column);
  for (const column of missing) addField(fit, column);
  const [rules, wantedRules] = [rulesOf(made), rulesOf(wanted)];
  const isSettled = changed.length + missing.length === 0;
  // A key makes its columns NOT NULL, so it cannot wait for them.
  const stale = rules.filter((rule) => (isSettled || isKey(rule)) && !isSamePart(rule, named(wantedRules, rule.name)));
  for (const rule of stale) releaseRule(fit, rule);
  if (isSettled && stale.length === 0) for (const rule of wantedRules) if (!named(rules, rule.name)) addRule(fit, rule);
}

export function freeMemberName(family: Model[], name: string): string {
  return unusedName(
    name,
    family.flatMap(({ fields, associations }) => [...fields, ...associations].map((member) => member.name)),
  );
}

function isKey(rule: Rule): boolean {
  return rule.kind === "primaryKey";
}

function addField({ base, family, fieldFor }: TableFit, column: Column): void {
  const { unique: _unique, indexed: _indexed, ...field } = fieldFor(column);
  const name = freeMemberName(family, field.name);
  base.fields.push(name === field.name ? field : { ...field, name, column: column.name });
}

function addRule(fit: TableFit, rule: Rule): void {
  const { base, family, source, wanted, made } = fit;
  const { id, memberId } = rule.origin ?? {};
  const isListed = (listed: { id: Id }): boolean => listed.id === id;
  base.indexes.push(...structuredClone(source.indexes.filter(isListed)));
  base.constraints.push(...structuredClone(source.constraints.filter(isListed)));
  if (id === memberId) return;
  if ("keys" in rule) {
    const name = wanted.columns.find(({ origin }) => origin?.id === memberId)?.name ?? "";
    const columnId = named(made.columns, name)?.origin?.id ?? "";
    const field = family.flatMap(({ fields }) => fields).find((candidate) => candidate.id === columnId);
    if (field) field[rule.unique ? "unique" : "indexed"] = true;
    else base.indexes.push({ id: newId(), keys: [{ columnId }], ...(rule.unique && { unique: true }) });
  } else if (rule.kind === "primaryKey") takeKey(fit);
  else {
    const given = source.associations.find((link) => link.id === memberId);
    const link = family.flatMap(({ associations }) => associations).find((candidate) => candidate.id === memberId);
    if (given?.kind !== "belongsTo") return;
    const { onDelete, foreignKey, targetColumnIds } = structuredClone(given);
    if (link?.kind === "belongsTo") assign(link, { onDelete, foreignKey, targetColumnIds });
    else base.associations.push({ ...structuredClone(given), name: freeMemberName(family, given.name) });
  }
}
