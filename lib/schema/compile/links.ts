import type { BelongsTo, Polymorphic } from "../../design/association";
import { DIALECTS } from "../../design/dialect";
import { type ColumnId, derivedId, type Id } from "../../design/id";
import { underscore } from "../../design/inflection";
import type { Model } from "../../design/model";
import { defaultObjectName, derivedName, statedName } from "../../design/naming";
import { isSame } from "../../design/same";
import { QUOTE } from "../../sql/dialect";
import type { Column } from "../schema";
import { primaryKeyOf } from "../schema";
import { sparse } from "../sparse";
import { storedValueType } from "./columns";
import { matchCollation } from "./dialects";
import {
  addColumn,
  addDerivedIndex,
  type Context,
  columnsById,
  type Draft,
  draftOf,
  freeName,
  isOtherThan,
  keyColumnIds,
  memberOrigin,
  namesOf,
  storedValuesOf,
} from "./draft";

/** One association of one table, on the side that holds the columns. */
export interface Link {
  draft: Draft;
  owner: Model;
  association: BelongsTo | Polymorphic;
}

/** The columns by which a link points at one target. */
export interface Reference {
  targetId: Id;
  columns: Column[];
  targetColumns: Column[];
}

export function linksOf(draft: Draft): Link[] {
  return draft.members.flatMap((owner) =>
    owner.associations.flatMap((association) =>
      association.kind === "belongsTo" || association.kind === "polymorphic" ? [{ draft, owner, association }] : [],
    ),
  );
}

/** A key may be made of another association's columns, so the links that have to wait for their target go round again. */
export function addLinkColumns(context: Context, links: Link[]): void {
  const waiting = links.filter((link) => !tryAddColumns(context, link));
  if (waiting.length > 0 && waiting.length < links.length) addLinkColumns(context, waiting);
}

/** A type-and-id pair has one reference for each target, all by the same id column. */
export function referencesOf(
  context: Context,
  { draft, association }: Pick<Link, "draft" | "association">,
): Reference[] {
  return targetIdsOf(association).flatMap((targetId) => {
    const targetColumns = targetColumnsOf(context, association, targetId);
    const columns = targetColumns && columnsById(draft, columnIdsOf(association, targetId, targetColumns));
    return columns && columns.length === targetColumns.length ? [{ targetId, columns, targetColumns }] : [];
  });
}

/** The id column and the type column of a polymorphic pair. */
export function pairOf(draft: Draft, { id, pair, storage }: Polymorphic): { id: Column; type: Column } | undefined {
  const idColumn = draft.columns.get(pair?.idColumnId ?? derivedId(id, "key"));
  const typeColumn = draft.columns.get(pair?.typeColumnId ?? derivedId(id, "type"));
  return storage !== "keys" && idColumn && typeColumn ? { id: idColumn, type: typeColumn } : undefined;
}

/** The indexes, foreign keys and checks of a link. */
export function addLinkRules(context: Context, link: Link): void {
  const { draft, owner, association } = link;
  const isUnique = isReadAsOne(context, association);
  const pair = association.kind === "polymorphic" ? pairOf(draft, association) : undefined;
  if (pair) {
    const families = targetIdsOf(association).flatMap((id) => draftOf(context, id)?.base ?? []);
    const models = new Set(families.flatMap((base) => context.lineage.kindsOf(base)));
    pair.type.storedValues = [...(pair.type.storedValues ?? []), ...storedValuesOf([...models])];
    const origin = memberOrigin(owner, association, derivedId(association.id, "index"));
    if (association.index !== false) addDerivedIndex(draft.table, [pair.id, pair.type], origin, isUnique);
    return;
  }
  const references = referencesOf(context, link);
  for (const reference of references) {
    const qualifier = association.kind === "polymorphic" ? reference.targetId : undefined;
    const origin = memberOrigin(owner, association, derivedId(association.id, "index", qualifier));
    if (association.index !== false) addDerivedIndex(draft.table, reference.columns, origin, isUnique);
    addForeignKey(context, link, reference, qualifier);
  }
  if (association.kind === "polymorphic" && references.length > 0) addOneTargetCheck(context, link, references);
}

export function targetIdsOf(association: BelongsTo | Polymorphic): Id[] {
  return association.kind === "belongsTo" ? [association.targetId] : association.targetIds;
}

function targetColumnsOf(context: Context, association: BelongsTo | Polymorphic, targetId: Id): Column[] | undefined {
  const target = draftOf(context, targetId);
  const chosen = association.kind === "belongsTo" ? association.targetColumnIds : undefined;
  return target && columnsById(target, chosen ?? keyColumnIds(target));
}

function columnIdsOf(association: BelongsTo | Polymorphic, targetId: Id, targetColumns: Column[]): ColumnId[] {
  if (association.kind === "belongsTo" && association.columnIds) return association.columnIds;
  if (association.kind === "polymorphic" && association.storage !== "keys")
    return [association.pair?.idColumnId ?? derivedId(association.id, "key")];
  const id = derivedId(association.id, "key", association.kind === "polymorphic" ? targetId : undefined);
  return targetColumns.length === 1 ? [id] : targetColumns.map((_, place) => `${id}.${place + 1}`);
}

function tryAddColumns(context: Context, link: Link): boolean {
  const { draft, owner, association } = link;
  if (association.kind === "belongsTo" ? association.columnIds : association.pair && association.storage !== "keys")
    return true;
  const targets = targetIdsOf(association).flatMap((id) => {
    const [target, model] = [draftOf(context, id), context.lineage.model(id)];
    const hasKey =
      target && (keyColumnIds(target).length > 0 || (association.kind === "belongsTo" && association.targetColumnIds));
    return model && hasKey ? [{ model, columns: targetColumnsOf(context, association, id) }] : [];
  });
  if (targets.some((target) => !target.columns)) return false;
  const add = (id: string, name: string, type: string, required: boolean | undefined): Column =>
    addColumn(context, draft, owner, { origin: memberOrigin(owner, association, id), name, type }, required);

  if (association.kind === "polymorphic" && association.storage !== "keys") {
    const keys = targets.flatMap((target) => target.columns?.[0] ?? []);
    const type = areComparable(keys)
      ? (widestType(keys.map((key) => key.type)) ?? DIALECTS[draft.dialect].derived.key.bigint)
      : storedValueType(draft);
    add(derivedId(association.id, "key"), derivedName(`${association.name}_id`), type, association.required);
    add(
      derivedId(association.id, "type"),
      derivedName(`${association.name}_type`),
      storedValueType(draft),
      association.required,
    );
    return true;
  }
  for (const { model, columns = [] } of targets) {
    const stem = association.kind === "belongsTo" ? association.name : `${association.name}_${underscore(model.name)}`;
    const given = association.kind === "belongsTo" ? association.column : undefined;
    const ids = columnIdsOf(association, model.id, columns);
    columns.forEach((column, place) => {
      const name =
        columns.length > 1
          ? derivedName(`${stem}_${column.name}`)
          : given === undefined
            ? derivedName(`${stem}_id`)
            : statedName(given, draft.dialect);
      const isRequired = association.kind === "belongsTo" && association.required;
      const added = add(ids[place] ?? association.id, name, column.type, isRequired);
      if (draft.dialect === "mysql") matchCollation(added, draft.table, column, draftOf(context, model.id)?.table);
    });
  }
  return true;
}

const WHOLE_NUMBERS = ["bigint", "integer", "int", "mediumint", "smallint", "tinyint"].flatMap((type) => [
  `${type} unsigned`,
  type,
]);

export function areComparable(columns: Column[]): boolean {
  const kindOf = ({ type }: Column): string =>
    /^(tiny|small|medium|big)?int(eger)?( unsigned)?$/.test(type)
      ? "whole"
      : /^(text|n?(var)?char)/.test(type)
        ? "text"
        : type.replace(/\(.*\)/, "");
  return new Set(columns.map(kindOf)).size <= 1;
}

/** Whole numbers of different sizes fit in the largest. */
function widestType(types: string[]): string | undefined {
  return WHOLE_NUMBERS.find((type) => types.includes(type)) ?? types[0];
}

/** Whether every target reads this association through a has-one. */
function isReadAsOne({ lineage }: Context, association: BelongsTo | Polymorphic): boolean {
  const targets = targetIdsOf(association).flatMap((id) => lineage.model(id) ?? []);
  const readersOf = (target: Model): string[] =>
    [target, ...lineage.ancestorsOf(target)]
      .flatMap((model) => model.associations)
      .flatMap((other) => ("inverseId" in other && other.inverseId === association.id ? [other] : []))
      // A has-one with a scope, such as the latest comment, picks one of many.
      .map(({ kind, scope }) => (scope ? "hasMany" : kind));
  return (
    targets.length > 0 &&
    targets.map(readersOf).every((kinds) => kinds.includes("hasOne") && !kinds.includes("hasMany"))
  );
}

function addForeignKey(
  context: Context,
  { draft, owner, association }: Link,
  reference: Reference,
  qualifier: string | undefined,
): void {
  const target = draftOf(context, reference.targetId)?.table;
  const options = association.kind === "belongsTo" ? (association.foreignKey ?? {}) : {};
  if (!target || options === false) return;
  const { name, onDeleteColumnIds, notValid, comment, ...flags } = options;
  const columns = namesOf(reference.columns);
  draft.table.constraints.push({
    kind: "foreignKey",
    origin: memberOrigin(owner, association, derivedId(association.id, "foreign", qualifier)),
    name:
      name === undefined
        ? freeName(draft.table, defaultObjectName(draft.table.name, columns, "fkey"))
        : statedName(name, draft.dialect),
    columns,
    target: { schema: target.schema, name: target.name },
    targetColumns: namesOf(reference.targetColumns),
    ...sparse({
      ...flags,
      toKey:
        flags.toKey &&
        draft.dialect === "sqlite" &&
        isSame(namesOf(reference.targetColumns), primaryKeyOf(target)?.columns),
      onDelete: association.onDelete,
      onDeleteColumns: namesOf(columnsById(draft, onDeleteColumnIds ?? []) ?? []),
      notValid: notValid && !flags.notEnforced,
      comment: comment || undefined,
    }),
  });
}

function addOneTargetCheck({ lineage }: Context, { draft, owner, association }: Link, references: Reference[]): void {
  const { dialect } = draft;
  const names = namesOf(references.flatMap((reference) => reference.columns.slice(0, 1))).map(QUOTE[dialect].name);
  const count =
    dialect === "postgres"
      ? `num_nonnulls(${names.join(", ")})`
      : names.map((name) => `(${name} IS NOT NULL)`).join(" + ");
  const others =
    draft.typeColumn && lineage.isSubclass(owner)
      ? isOtherThan(dialect, draft.typeColumn, lineage.kindsOf(owner))
      : undefined;
  const required = others ? `${count} = 1 OR (${count} = 0 AND ${others})` : `${count} = 1`;
  draft.table.constraints.push({
    kind: "check",
    origin: memberOrigin(owner, association, derivedId(association.id, "check")),
    name: freeName(draft.table, defaultObjectName(draft.table.name, [association.name], "check")),
    expression: association.required ? required : `${count} <= 1`,
  });
}
