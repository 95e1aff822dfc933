import type { Association } from "../../design/association";
import type { Design } from "../../design/design";
import { dialectOf } from "../../design/dialect";
import { addConstraint, addIndex, setParent, updateModel } from "../../design/edit/models";
import { replaceColumnIds, replaceIds, withIdsReplaced } from "../../design/edit/references";
import { removeWhere, revise, reviseModel } from "../../design/edit/revise";
import { derivedId, type Id, newId } from "../../design/id";
import type { Model } from "../../design/model";
import { columnNameOf } from "../../design/naming";
import { membersOf } from "../../design/parts";
import { isSame } from "../../design/same";
import { QUOTE } from "../../sql/dialect";
import { cachedCompilation } from "../compile/cache";
import { isOtherThan } from "../compile/draft";
import { columnsOf, rulesOf } from "../rule";

/**
 * Makes a model a subclass. What it has in common with its new parent, it now inherits. Where it was stricter about
 * such a field, it gets a rule of its own that says so.
 */
export function joinFamily(design: Design, model: Model, parentId: Id | undefined): Design {
  const { lineage, tableOf } = cachedCompilation(design);
  const parent = lineage.model(parentId);
  const [table, own] = [parent && tableOf(parent.id), tableOf(model.id)];
  if (!parent || !table || !own || own === table) return setParent(design, model.id, parentId);
  const line = [parent, ...lineage.ancestorsOf(parent)];
  const inherited = table.columns.filter(({ origin }) => line.some(({ id }) => id === origin?.modelId));
  const twins = model.fields.flatMap((field) => {
    const column = field.virtual ? undefined : inherited.find(({ name }) => name === columnNameOf(field));
    return column?.origin ? { field, column, id: column.origin.id } : [];
  });
  const links = new Map(
    model.associations.flatMap((link) => {
      const twin = line.flatMap(({ associations }) => associations).find((other) => isTwin(link, other));
      return twin ? [[link.id, twin.id]] : [];
    }),
  );
  const base = lineage.baseOf(parent) ?? parent;
  const needsStamps = model.timestamps && !inherited.some(({ name }) => name === "created_at");
  const trimmed = reviseModel(
    needsStamps ? updateModel(design, base.id, { timestamps: true }) : design,
    model.id,
    (draft) => {
      removeWhere(draft.fields, ({ id }) => twins.some(({ field }) => field.id === id));
      removeWhere(draft.associations, ({ id }) => links.has(id));
      for (const name of ["table", "schema", "key", "timestamps", "typeColumn"] as const) delete draft[name];
    },
  );
  const columnIds = new Map(twins.map(({ field, id }) => [field.id, id]));
  const merged = withIdsReplaced(
    { ...trimmed, models: trimmed.models.map((one) => replaceColumnIds(one, columnIds)) },
    links,
  );
  const joined = withoutTwinRules(setParent(merged, model.id, parentId), model.id, line);

  const { typeColumnOf, lineage: now } = cachedCompilation(joined);
  const [typeColumn, dialect] = [typeColumnOf(model.id), dialectOf(design)];
  const isOther = typeColumn && isOtherThan(dialect, typeColumn, now.kindsOf(now.model(model.id) ?? model));
  return twins.reduce((result, { field, column, id }) => {
    const theirs = line.flatMap(({ fields }) => fields).find((one) => one.id === id);
    const expression = `${isOther} OR ${QUOTE[dialect].name(column.name)} IS NOT NULL`;
    const required =
      field.required && !column.notNull && !theirs?.required
        ? addConstraint(result, model.id, { kind: "check", id: newId(), expression })
        : result;
    if (field.unique && !theirs?.unique)
      return addIndex(required, model.id, {
        id: newId(),
        keys: [{ columnId: id }],
        unique: true,
        where: `NOT (${isOther})`,
      });
    return field.indexed && !theirs?.indexed && !theirs?.unique
      ? addIndex(required, model.id, { id: newId(), keys: [{ columnId: id }] })
      : required;
  }, joined);
}

function isTwin(link: Association, other: Association): boolean {
  const endsOf = (one: Association): unknown[] => [
    one.kind,
    one.name,
    "targetId" in one && one.targetId,
    "inverseId" in one && one.inverseId,
  ];
  return isSame(endsOf(link), endsOf(other));
}

function withoutTwinRules(design: Design, modelId: Id, line: Model[]): Design {
  const bare = (rule: object): object => ({ ...rule, id: "", name: "" });
  const theirs = line.flatMap(({ indexes, constraints }) => [...indexes, ...constraints]).map(bare);
  return reviseModel(design, modelId, ({ indexes, constraints }) => {
    for (const rules of [indexes, constraints])
      removeWhere<object>(rules, (rule) => theirs.some((one) => isSame(one, bare(rule))));
  });
}

/** Gives a subclass a table of its own, and a copy of the fields, links and rules that it inherited from the family's. */
export function leaveFamily(design: Design, model: Model): Design {
  const { lineage, tableOf, typeColumnOf } = cachedCompilation(design);
  const [base, table, typeColumn] = [lineage.baseOf(model), tableOf(model.id), typeColumnOf(model.id)];
  if (!base || !table || base === model) return design;
  const ancestors = lineage.ancestorsOf(model);
  const lenders = ancestors.slice(0, ancestors.indexOf(base) + 1).toReversed();
  const pairs = design.models
    .flatMap(({ associations }) => associations)
    .filter(({ kind }) => kind === "polymorphic")
    .map(({ id }) => id);
  const isOnType = ({ id }: { id: Id }): boolean =>
    id === typeColumn?.origin?.id ||
    rulesOf(table).some((rule) => rule.origin?.id === id && columnsOf(rule).includes(typeColumn?.name ?? ""));
  const unnamed = <Rule extends { id: Id; name?: string }>(rules: Rule[]): Rule[] =>
    rules.filter((rule) => !isOnType(rule)).map(({ name: _name, ...rule }) => rule as Rule);
  const lent: Model = {
    ...model,
    ...(base.key && {
      key: base.key.kind === "columns" ? { kind: "columns", columnIds: base.key.columnIds } : base.key,
    }),
    fields: lenders
      .flatMap(({ fields }) => fields)
      .filter((field) => !isOnType(field))
      .map(({ generation, ...field }) => ({
        ...field,
        ...(generation && { generation: generation.kind === "expression" ? generation : { kind: generation.kind } }),
      })),
    // What points at the family by a foreign key cannot point here too.
    associations: lenders
      .flatMap(({ associations }) => associations)
      .filter(
        (link) =>
          link.kind === "belongsTo" ||
          link.kind === "polymorphic" ||
          ("inverseId" in link && pairs.includes(link.inverseId)),
      ),
    indexes: unnamed(lenders.flatMap(({ indexes }) => indexes)),
    constraints: unnamed(lenders.flatMap(({ constraints }) => constraints)),
  };
  const ids = new Map(membersOf(lent).map(({ id }) => [id, newId()]));
  const columnIds = new Map(
    (["key", "created_at", "updated_at"] as const).map((part) => [derivedId(base.id, part), derivedId(model.id, part)]),
  );
  const copy = replaceColumnIds(replaceIds(lent, ids), columnIds);
  const read = new Set(copy.associations.flatMap((link) => ("inverseId" in link ? link.inverseId : [])));
  const family = new Set([model, ...lineage.descendantsOf(model)].map(({ id }) => id));
  const own = { ...design, models: design.models.map((one) => (family.has(one.id) ? replaceIds(one, ids) : one)) };
  const placed = updateModel(own, model.id, {
    parentId: base.parentId,
    key: copy.key,
    timestamps: base.timestamps,
    schema: base.schema,
  });
  return revise(placed, ({ models }) => {
    const draft = models.find(({ id }) => id === model.id);
    for (const list of ["fields", "associations", "indexes", "constraints"] as const)
      (draft?.[list] as object[] | undefined)?.unshift(...copy[list]);
    for (const link of models.flatMap(({ associations }) => associations))
      if (link.kind === "polymorphic" && read.has(link.id) && !link.targetIds.includes(model.id))
        link.targetIds.push(model.id);
  });
}
