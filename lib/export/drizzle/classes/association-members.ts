import type { BelongsTo, Has, ManyToMany, Polymorphic, Through } from "../../../design/association";
import type { Model } from "../../../design/model";
import { type Column, primaryKeyOf, type Table } from "../../../schema/schema";
import { generic } from "../../typescript/declaration";
import { type DataObject, flag } from "../data";
import { columnsOfLink, columnsOfModel } from "../model-columns";
import type { Names } from "../names";
import type { ClassContext } from "./field-members";
import type { Member } from "./member";
import type { NamedAssociation } from "./member-names";

/** An association in the terms of the exported classes. */
export interface Described {
  targets: Model[];
  handle: "ToOne" | "ToMany" | "ReadOne" | "ReadMany";
  required?: boolean;
  options: DataObject;
}

export function associationMembers(context: ClassContext, model: Model, table: Table): Member[] {
  return context.memberNames.associationsOf(model).flatMap((named): Member[] => {
    const described = describe(context, model, table, named);
    if (!described) return [];
    const { key, owner } = named;
    const { handle, required, options } = described;
    const targets = described.targets.map((target) => context.names.ofClass(target));
    const orNull = handle.endsWith("One") && !required ? ["null"] : [];
    // Values alone would not say which of several models to create.
    const nested = targets.length === 1 ? [`NestedRecord<${targets[0]}>${handle === "ToMany" ? "[]" : ""}`] : targets;
    return [
      {
        kind: "association",
        key,
        lenderId: owner.id,
        property: { key, readonly: true, types: [generic(`readonly ${key}:`, handle, [[...targets, ...orNull]])] },
        input: handle.startsWith("To") ? { key, optional: true, types: [...nested, ...orNull] } : undefined,
        definition: options,
      },
    ];
  });
}

/** Nothing for an association whose other end has no table, or no key to point at. */
export function describe(
  context: ClassContext,
  model: Model,
  table: Table,
  { association, declarer }: NamedAssociation,
): Described | undefined {
  switch (association.kind) {
    case "belongsTo":
    case "polymorphic":
      return describePointer(context, model, table, association);
    case "hasOne":
    case "hasMany":
      return describeHas(context, association);
    case "hasOneThrough":
    case "hasManyThrough":
      return describeThrough(context, model, association);
    case "manyToMany":
      return describeJoin(context, model, association, declarer);
  }
}

function describePointer(
  { names }: ClassContext,
  model: Model,
  table: Table,
  link: BelongsTo | Polymorphic,
): Described | undefined {
  const { compiled } = names;
  const references = compiled.referencesOf(model.id, link);
  const targets = references.flatMap(({ targetId }) => compiled.lineage.model(targetId) ?? []);
  const [first] = references;
  const targetTable = first && compiled.tableOf(first.targetId);
  if (!first || !targetTable) return undefined;
  const keys = (columns: Column[], of = table): string[] => columns.map((column) => names.ofColumn(of, column));
  const filled = columnsOfModel(compiled, model).flatMap(({ column, required }) => (required ? [column] : []));
  const pair = link.kind === "polymorphic" ? compiled.pairOf(model.id, link) : undefined;
  const hasKeys = link.kind === "polymorphic" && !pair;
  const required = hasKeys
    ? link.required === true
    : columnsOfLink(compiled, model, link).every((column) => filled.includes(column));
  const shared = { required: flag(required), onDelete: link.onDelete };
  const classes = targets.map((target) => names.ofClass(target));
  const described = (options: Described["options"]): Described => ({
    targets,
    handle: "ToOne",
    required,
    options: { ...options, ...shared },
  });
  if (link.kind === "belongsTo") {
    const pointsAtKey =
      primaryKeyOf(targetTable)?.columns.join("\0") === first.targetColumns.map(({ name }) => name).join("\0");
    return described({
      kind: "belongsTo",
      target: { $class: classes.join() },
      columns: keys(first.columns),
      references: pointsAtKey ? undefined : keys(first.targetColumns, targetTable),
      foreignKey: link.foreignKey === false || link.foreignKey?.notEnforced ? false : undefined,
    });
  }
  const listed = { $classes: classes };
  if (!pair)
    return described({
      kind: "polymorphicKeys",
      targets: listed,
      columns: references.map(({ columns }) => keys(columns)),
    });
  return described({
    kind: "polymorphic",
    targets: listed,
    typeColumn: names.ofColumn(table, pair.type),
    idColumn: names.ofColumn(table, pair.id),
    stores: link.stores === "subclass" ? link.stores : undefined,
  });
}

function describeHas(context: ClassContext, has: Has): Described | undefined {
  const { names, memberNames } = context;
  const named = names.compiled.lineage.model(has.targetId);
  // Where a subclass of the target holds the inverse, only its rows can point back.
  const target =
    named &&
    [named, ...names.compiled.lineage.descendantsOf(named)].find((kind) => memberNames.find(kind, has.inverseId));
  const [inverse, table] = [memberNames.find(target, has.inverseId), target && names.compiled.tableOf(target.id)];
  const isPointer = inverse?.association.kind === "belongsTo" || inverse?.association.kind === "polymorphic";
  if (!target || !table || !inverse || !isPointer || !describe(context, target, table, inverse)) return undefined;
  const options = {
    kind: has.kind,
    target: { $class: names.ofClass(target) },
    inverse: inverse.key,
    scope: scopeData(names, has),
  };
  return { targets: [target], handle: has.kind === "hasOne" ? "ToOne" : "ToMany", options };
}

function describeThrough({ names, memberNames }: ClassContext, model: Model, through: Through): Described | undefined {
  const { lineage } = names.compiled;
  const step = memberNames.find(model, through.throughId);
  const stopIds =
    step?.association.kind === "polymorphic"
      ? step.association.targetIds
      : [step?.declarer?.id ?? step?.association.targetId];
  const source = stopIds.map((id) => memberNames.find(lineage.model(id), through.sourceId)).find(Boolean);
  const target = lineage.model(through.targetId);
  if (!step || !source || !target) return undefined;
  const isSingle = [step, source].every(({ association }) =>
    ["belongsTo", "polymorphic", "hasOne"].includes(association.kind),
  );
  const isWritable =
    step.association.kind === "hasMany" && ["belongsTo", "polymorphic"].includes(source.association.kind);
  return {
    targets: [target],
    handle: through.kind === "hasOneThrough" ? (isSingle ? "ToOne" : "ReadOne") : isWritable ? "ToMany" : "ReadMany",
    options: {
      kind: through.kind,
      target: { $class: names.ofClass(target) },
      through: step.key,
      source: source.key,
      scope: scopeData(names, through),
    },
  };
}

function describeJoin(
  { names }: ClassContext,
  model: Model,
  association: ManyToMany,
  declarer: Model | undefined,
): Described | undefined {
  const join = names.compiled.joinTableOf((declarer ?? model).id, association.id);
  const target = declarer ?? names.compiled.lineage.model(association.targetId);
  if (!join || !target) return undefined;
  const [near, far] = declarer ? [join.target, join.owner] : [join.owner, join.target];
  const keys = (columns: Column[]): string[] => columns.map((column) => names.ofColumn(join.table, column));
  const options = {
    kind: "manyToMany",
    target: { $class: names.ofClass(target) },
    table: { $table: names.ofTable(join.table) },
    columns: keys(near.columns),
    targetColumns: keys(far.columns),
    foreignKeys: association.foreignKeys === false ? false : undefined,
    scope: declarer ? undefined : scopeData(names, association),
  };
  return { targets: [target], handle: "ToMany", options };
}

function scopeData(names: Names, { targetId, scope }: Has | Through | ManyToMany): DataObject | undefined {
  const table = names.compiled.tableOf(targetId);
  if (!scope || !table) return undefined;
  const keyOf = (id: string): string => names.ofColumn(table, names.compiled.columnOf(targetId, id) ?? "");
  const { where, orderBy, limit } = scope;
  return {
    where:
      where &&
      Object.fromEntries(
        where.map(({ columnId, values }) => [keyOf(columnId), values.length === 1 ? values[0] : values]),
      ),
    orderBy:
      orderBy &&
      Object.fromEntries(orderBy.map(({ columnId, descending }) => [keyOf(columnId), descending ? "desc" : "asc"])),
    limit,
  };
}
