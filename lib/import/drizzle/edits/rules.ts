import type { BelongsTo } from "../../../design/association";
import type { Design } from "../../../design/design";
import { unusedMemberName } from "../../../design/edit/names";
import { removeParts } from "../../../design/edit/removal";
import { assign, assignById, revise, reviseModel } from "../../../design/edit/revise";
import { plural, underscore } from "../../../design/inflection";
import { defaultObjectName } from "../../../design/naming";
import type { ModelConstraint, ModelIndex } from "../../../design/rule";
import { isSame } from "../../../design/same";
import type { Compilation } from "../../../schema/compile";
import { type Rule, rulesOf } from "../../../schema/rule";
import {
  type Constraint,
  displayName,
  type ForeignKey,
  type Index,
  type KeyConstraint,
  nameKey,
  primaryKeyOf,
  type Table,
} from "../../../schema/schema";
import { sparse } from "../../../schema/sparse";
import { adoptColumn } from "./adoption";
import { type Comparison, columnIdsOf, type Difference, sharedTables, stableId } from "./comparison";
import { onModelOf } from "./tables";

export function changedKeys(comparison: Comparison): Difference[] {
  return sharedTables(comparison).flatMap(({ has, wants, real }) => {
    const key = primaryKeyOf(wants);
    if (isSame(key, primaryKeyOf(has))) return [];
    const edit = onModelOf(real, (design, modelId) => {
      const generated = real.columns.find(({ origin }) => origin?.id === `${modelId}.key`);
      return generated
        ? adoptColumn(design, comparison.compiled, real, generated)
        : withKey(design, modelId, real, key);
    });
    return [{ subject: `the primary key of ${displayName(real)}`, edit }];
  });
}

/** The rules that the code has changed or removed. A derived one is switched off, and then added as the code has it. */
export function changedRules(comparison: Comparison): Difference[] {
  return sharedTables(comparison).flatMap(({ has, wants, real }) =>
    rulesOf(has).flatMap((old) => {
      const [rule, made] = [namesakeIn(wants, old), namesakeIn(real, old)];
      if (isSame(old, rule) || !made) return [];
      return [
        {
          subject: `${old.name} on ${displayName(real)}`,
          edit: onModelOf(real, (design) => changeRule(design, real, made, rule)),
        },
      ];
    }),
  );
}

export function addedRules(comparison: Comparison): Difference[] {
  return sharedTables(comparison).flatMap(({ has, wants, real }) =>
    rulesOf(wants)
      .filter((rule) => !namesakeIn(has, rule))
      .map((rule) => ({
        subject: `${rule.name} on ${displayName(real)}`,
        edit: onModelOf(real, (design, modelId) => {
          const id = stableId(modelId, "rule", rule.name, ...(design.dialect === "mysql" ? [rule.kind] : []));
          if ("target" in rule) return addForeignKey(design, comparison.compiled, real, rule, id);
          return reviseModel(design, modelId, (model) => {
            if ("keys" in rule) model.indexes.push({ id, ...listedIndex(real, rule) });
            else model.constraints.push(...listedConstraint(id, real, rule));
          });
        }),
      })),
  );
}

function withKey(design: Design, modelId: string, real: Table, key: KeyConstraint | undefined): Design {
  return reviseModel(design, modelId, (model) => {
    const kept = model.key?.kind === "columns" ? model.key : {};
    model.key = key ? { ...kept, kind: "columns", columnIds: columnIdsOf(real, key.columns) } : { kind: "none" };
    if (key && model.key.kind === "columns")
      assign(model.key, {
        name: ["PRIMARY", defaultObjectName(real.name, [], "pkey")].includes(key.name) ? undefined : key.name,
      });
  });
}

function changeRule(design: Design, real: Table, made: Rule, rule: Rule | undefined): Design {
  const { id = "", modelId = "", memberId } = made.origin ?? {};
  const isOfSameKind = rule !== undefined && kindOf(rule) === kindOf(made);
  if (id === memberId && !isOfSameKind) return removeParts(design, [id]);
  if (rule && "target" in rule && "target" in made && !isSameLink(rule, made))
    return removeParts(design, [memberId ?? ""]);
  return reviseModel(design, modelId, (model) => {
    const [field, link] = [
      model.fields.find((each) => each.id === memberId),
      model.associations.find((each) => each.id === memberId),
    ];
    if (id === memberId && rule) {
      if ("keys" in rule)
        assignById(model.indexes, id, {
          unique: undefined,
          method: undefined,
          where: undefined,
          parameters: undefined,
          ...listedIndex(real, rule),
        });
      else for (const changes of listedConstraint(id, real, rule)) assignById(model.constraints, id, changes);
    } else if ("keys" in made) {
      if (field) assign(field, { unique: undefined, indexed: undefined });
      else if (link?.kind === "belongsTo" || link?.kind === "polymorphic") link.index = false;
      else model.typeColumn = { ...model.typeColumn, index: false };
    } else if (made.kind === "check") {
      for (const member of [field, link]) if (member && "required" in member) delete member.required;
    } else if (link?.kind === "belongsTo") {
      if (rule && "target" in rule) setForeignKey(link, real, rule);
      else link.foreignKey = false;
    } else if (link?.kind === "polymorphic" && rule && "target" in rule) assign(link, { onDelete: rule.onDelete });
  });
}

function listedIndex(real: Table, { kind: _kind, keys, origin: _origin, ...options }: Index): Omit<ModelIndex, "id"> {
  const listed = keys.map((key) => {
    if (!("column" in key)) return key;
    const { column, ...rest } = key;
    return { columnId: columnIdsOf(real, [column])[0] ?? column, ...rest };
  });
  return { ...options, keys: listed };
}

function listedConstraint(id: string, real: Table, rule: Constraint): ModelConstraint[] {
  const { name } = rule;
  if (rule.kind === "check") return [{ kind: "check", id, name, expression: rule.expression }];
  if (rule.kind !== "unique") return [];
  return [
    { kind: "unique", id, name, columnIds: columnIdsOf(real, rule.columns), nullsNotDistinct: rule.nullsNotDistinct },
  ];
}

/** An association on these columns that has no foreign key gets this one. Otherwise it makes one, with its other side. */
function addForeignKey(design: Design, compiled: Compilation, real: Table, key: ForeignKey, id: string): Design {
  const targetTable = compiled.schema.tables.find((table) => nameKey(table) === nameKey(key.target));
  const [base, target] = [real, targetTable].map((table) => compiled.lineage.model(table?.origin?.id));
  if (!base || !target || !targetTable) return design;
  const columnIds = columnIdsOf(real, key.columns);
  const isKeyless = (link: BelongsTo): boolean =>
    link.foreignKey === false &&
    compiled.tableOf(link.targetId) === targetTable &&
    isSame(
      compiled.referencesOf(base.id, link)[0]?.columns.map(({ name }) => name),
      key.columns,
    );
  const familyIds = [base, ...compiled.lineage.descendantsOf(base)].map((model) => model.id);
  const stem = key.columns.at(-1)?.replace(/_id$|Id$/, "") ?? "";
  const name = unusedMemberName(design, base.id, stem === key.columns.at(-1) ? underscore(target.name) : stem);
  const inverseName = unusedMemberName(design, target.id, plural(underscore(base.name)));
  return revise(design, (draft) => {
    const links = draft.models.filter((model) => familyIds.includes(model.id)).flatMap((model) => model.associations);
    const earlier = links.filter((link) => link.kind === "belongsTo").find(isKeyless);
    if (earlier) return setForeignKey(earlier, real, key);
    const targetColumnIds =
      !isSame(primaryKeyOf(targetTable)?.columns, key.targetColumns) && columnIdsOf(targetTable, key.targetColumns);
    const link: BelongsTo = {
      kind: "belongsTo",
      id,
      name,
      targetId: target.id,
      columnIds,
      index: false,
      ...sparse({ targetColumnIds }),
    };
    setForeignKey(link, real, key);
    draft.models.find((model) => model.id === base.id)?.associations.push(link);
    const reader = { kind: "hasMany" as const, id: stableId(id), name: inverseName, targetId: base.id, inverseId: id };
    draft.models.find((model) => model.id === target.id)?.associations.push(reader);
  });
}

function setForeignKey(link: BelongsTo, real: Table, { name, columns, onDelete, onUpdate }: ForeignKey): void {
  const options = { ...(link.foreignKey || {}) };
  assign(options, { name: name === defaultObjectName(real.name, columns, "fkey") ? undefined : name, onUpdate });
  assign(link, { onDelete, foreignKey: Object.keys(options).length > 0 ? options : undefined });
}

function isSameLink(one: ForeignKey, other: ForeignKey): boolean {
  return isSame([one.columns, one.target, one.targetColumns], [other.columns, other.target, other.targetColumns]);
}

function kindOf(rule: Rule): string {
  return rule.kind;
}

/** On MySQL a foreign key and its index have one name. */
function namesakeIn(table: Table, { name, kind }: Rule): Rule | undefined {
  return rulesOf(table).find((rule) => rule.name === name && (rule.kind === "foreignKey") === (kind === "foreignKey"));
}
