import type { Association, BelongsTo, Polymorphic } from "../../design/association";
import { removeTarget, updateAssociation } from "../../design/edit/associations";
import { makePlain, setStorage } from "../../design/edit/polymorphism";
import { targetIdsOf, Ways } from "../../design/edit/ways";
import { shortType } from "../../design/field-type";
import type { Id } from "../../design/id";
import type { Model } from "../../design/model";
import type { Place } from "../../design/place";
import { areComparable } from "../compile/links";
import { type Column, primaryKeyOf } from "../schema";
import { checkGivenName } from "./names";
import { deletion, type Fix, type Report } from "./report";

interface Site {
  model: Model;
  /** A model whose table holds the columns: the owner, or a descendant of an abstract one. */
  holderId?: Id;
  place: Place;
  label: string;
  remove: Fix;
}

export function checkAssociations(report: Report): void {
  const { lineage, tableOf } = report.compiled;
  const ways = new Ways(lineage);
  for (const model of report.design.models) {
    const holderId = tableOf(model.id) ? model.id : lineage.kindsOf(model)[0]?.id;
    for (const association of model.associations) {
      const place = { modelId: model.id, memberId: association.id };
      const site = {
        model,
        holderId,
        place,
        label: `${model.name}.${association.name}`,
        remove: deletion("Delete the association", association.id),
      };
      if (hasTargets(report, site, association)) checkAssociation(report, site, association, ways);
    }
  }
}

function checkAssociation(report: Report, site: Site, association: Association, ways: Ways): void {
  const { place, label, remove, holderId } = site;
  if ("scope" in association) {
    const { where = [], orderBy = [] } = association.scope ?? {};
    if ([...where, ...orderBy].some(({ columnId }) => !report.compiled.columnOf(association.targetId, columnId)))
      report.error(place, `The scope of ${label} names a field that its target does not have.`, remove);
  }
  switch (association.kind) {
    case "belongsTo":
      checkBelongsTo(report, site, association);
      return;
    case "polymorphic":
      checkPolymorphic(report, site, association);
      return;
    case "hasOne":
    case "hasMany":
    case "hasOneThrough":
    case "hasManyThrough": {
      const fault = ways.faultOf(site.model, association);
      if (fault && !ways.isConnected(association)) report.error(place, `${label} ${fault}.`, remove);
      else if (fault) report.warn(place, `${label} ${fault}. Choose its way again.`, remove);
      return;
    }
    case "manyToMany":
      checkGivenName(report, place, `The join table of ${label}`, association.joinTable);
      if (holderId && !report.compiled.joinTableOf(holderId, association.id))
        report.error(place, `${label} needs a table with a primary key on both sides.`, remove);
  }
}

function hasTargets(report: Report, { model, place, label, remove }: Site, association: Association): boolean {
  const missing = targetIdsOf(association).find((id) => !report.compiled.lineage.model(id));
  if (missing === undefined) return true;
  const fix: Fix =
    association.kind === "polymorphic"
      ? { label: "Remove that target", edit: (design) => removeTarget(design, model.id, association, missing) }
      : remove;
  report.error(place, `${label} points at a model that no longer exists.`, fix);
  return false;
}

function checkBelongsTo(report: Report, site: Site, link: BelongsTo): void {
  const { model, holderId, place, label, remove } = site;
  const { lineage, tableOf, columnOf, referencesOf } = report.compiled;
  if (holderId === undefined) return;
  if (link.columnIds?.some((id) => !columnOf(holderId, id))) {
    report.error(place, `${label} uses a column that no longer exists.`, remove);
    return;
  }
  const [reference] = referencesOf(holderId, link);
  if (!reference) {
    const target = lineage.model(link.targetId)?.name;
    const cause = !tableOf(link.targetId)
      ? `${target} is abstract and has no table`
      : link.columnIds && keyOf(report, link.targetId).length > 0
        ? `its columns do not match the key of ${target} in number`
        : `${target} has no primary key`;
    // Adopted columns with no foreign key make nothing, so the schema is whole without the link.
    report.add(
      link.columnIds && link.foreignKey === false ? "warning" : "error",
      place,
      `${label} cannot point at ${target}: ${cause}.`,
      remove,
    );
    return;
  }
  const [column, key] = [reference.columns[0], reference.targetColumns[0]];
  const { dialect } = report.design;
  // MySQL wants the same size and sign at both ends of a foreign key.
  const isExact = dialect === "mysql" && link.foreignKey !== false && /int\b/.test(key?.type ?? "");
  const named = ({ type }: Column): string => (dialect ? type || "no type" : shortType(type));
  if (column && key && (isExact ? column.type !== key.type : !areComparable([column, key])))
    report.warn(place, `${label} is stored as ${named(column)}, but the key that it points at is ${named(key)}.`);
  if (link.onDelete === "setNull" && link.foreignKey !== false && reference.columns.every(({ notNull }) => notNull)) {
    report.warn(place, `${label} is required, so it cannot be emptied when its target is deleted.`, {
      label: "Refuse the deletion instead",
      edit: (design) => updateAssociation(design, model.id, link.id, { onDelete: undefined }),
    });
  }
}

function checkPolymorphic(report: Report, site: Site, link: Polymorphic): void {
  const { model, holderId, place, label, remove } = site;
  const { lineage, pairOf } = report.compiled;
  const targets = link.targetIds.flatMap((id) => lineage.model(id) ?? []);
  const isPair = link.storage !== "keys";
  if (isPair && link.pair && holderId && !pairOf(holderId, link))
    report.error(place, `${label} uses a column that no longer exists.`, remove);
  if (targets.length === 0)
    report.warn(place, `${label} has no target yet. Drag from ${model.name} to a model to add one.`);
  // A pair that the table already has stays as it is, whatever the targets are.
  const severity = isPair && link.pair ? "warning" : "error";
  const keyed = targets.flatMap((target) => {
    const [key, ...more] = keyOf(report, target.id);
    if (key && (more.length === 0 || !isPair)) return [{ target, key }];
    report.add(
      severity,
      place,
      `${label} cannot point at ${target.name}, which has no ${key ? "key of one column" : "table with a primary key"}.`,
      {
        label: `Remove ${target.name} from the targets`,
        edit: (design) => removeTarget(design, model.id, link, target.id),
      },
    );
    return [];
  });
  if (isPair && !areComparable(keyed.map(({ key }) => key))) {
    const types = keyed.map(({ target, key }) => `${target.name} has ${shortType(key.type)}`).join(", ");
    report.warn(
      place,
      `The targets of ${label} have keys of different types (${types}), which one id column holds only as text.`,
      {
        label: "Use a foreign key for each target",
        edit: (design) => setStorage(design, model.id, link, "keys"),
      },
    );
  }
  const [first, ...others] = targets.map((target) => [target, ...lineage.ancestorsOf(target)]);
  const common =
    others.length > 0 &&
    first?.find((candidate) => lineage.baseOf(candidate) && others.every((line) => line.includes(candidate)));
  if (common) {
    report.warn(
      place,
      `All targets of ${label} share the table of ${common.name}, so a plain foreign key would do, and the database could check it.`,
      {
        label: `Make it belong to ${common.name}`,
        edit: (design) => makePlain(design, model.id, link, common.id),
      },
    );
  }
}

function keyOf({ compiled }: Report, modelId: Id): Column[] {
  const table = compiled.tableOf(modelId);
  const names = (table && primaryKeyOf(table)?.columns) ?? [];
  return names.flatMap((name) => table?.columns.find((column) => column.name === name) ?? []);
}
