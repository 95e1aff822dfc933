import type { Design } from "../../design/design";
import { updateAssociation } from "../../design/edit/associations";
import { updateField } from "../../design/edit/fields";
import { removeParts } from "../../design/edit/removal";
import type { ColumnId } from "../../design/id";
import type { Model } from "../../design/model";
import type { Place } from "../../design/place";
import type { ModelConstraint, ModelIndex } from "../../design/rule";
import type { Index, Origin, Table } from "../schema";
import { checkGivenName } from "./names";
import { deletion, placeOf, type Report } from "./report";

export function checkRules(report: Report): void {
  for (const model of report.design.models) {
    for (const index of model.indexes) checkIndex(report, model, index);
    for (const constraint of model.constraints) checkConstraint(report, model, constraint);
  }
}

export function checkRedundantIndexes(report: Report): void {
  for (const table of report.compiled.schema.tables) checkRedundancy(report, table);
}

export function checkParameters(
  report: Report,
  place: Place,
  owner: string,
  parameters: Record<string, string> = {},
): void {
  for (const name of Object.keys(parameters))
    if (!/^[a-z_]\w*(\.[a-z_]\w*)?$/i.test(name))
      report.error(place, `“${name}” is not the name of a storage parameter, on ${owner}.`);
}

function checkIndex(report: Report, model: Model, index: ModelIndex): void {
  const place = { modelId: model.id, memberId: index.id };
  const label = index.name ? `the index ${index.name}` : `an index of ${model.name}`;
  checkGivenName(report, place, `An index of ${model.name}`, index.name);
  const columnIds = index.keys.flatMap((key) => ("columnId" in key ? key.columnId : []));
  checkColumns(report, model, index, label, index.keys.length, [...columnIds, ...(index.include ?? [])]);
  for (const key of index.keys) {
    if ("expression" in key) report.checkSql({ ...place, isInSql: true }, `A key of ${label}`, key.expression);
    report.checkSql(place, `A collation of ${label}`, key.collation, "name");
    report.checkSql(place, `An operator class of ${label}`, key.operatorClass, "name");
  }
  report.checkSql({ ...place, isInSql: true }, `The condition of ${label}`, index.where || undefined);
  report.checkSql(place, `The method of ${label}`, index.method, "name");
  checkParameters(report, place, label, index.parameters);
}

function checkConstraint(report: Report, model: Model, constraint: ModelConstraint): void {
  const place = { modelId: model.id, memberId: constraint.id };
  const label = constraint.name ? `the constraint ${constraint.name}` : `a constraint of ${model.name}`;
  checkGivenName(report, place, `A constraint of ${model.name}`, constraint.name);
  switch (constraint.kind) {
    case "check":
      report.checkSql({ ...place, isInSql: true }, `A check of ${model.name}`, constraint.expression);
      return;
    case "exclusion":
      report.checkSql({ ...place, isInSql: true }, `An exclusion of ${model.name}`, constraint.definition, "clause");
      return;
    case "unique":
      for (const { collation } of constraint.columnOptions ?? [])
        report.checkSql(place, `A collation of ${label}`, collation, "name");
      checkColumns(report, model, constraint, label, constraint.columnIds.length, [
        ...constraint.columnIds,
        ...(constraint.include ?? []),
      ]);
      checkParameters(report, place, label, constraint.parameters);
  }
}

function checkColumns(
  report: Report,
  model: Model,
  { id }: { id: string },
  label: string,
  keys: number,
  columnIds: ColumnId[],
): void {
  const { lineage, columnOf, tableOf } = report.compiled;
  const holderId = tableOf(model.id) ? model.id : lineage.kindsOf(model)[0]?.id;
  const place = { modelId: model.id, memberId: id };
  if (keys === 0) report.error(place, `No column is chosen for ${label}.`, deletion("Delete it", id));
  else if (holderId && columnIds.some((columnId) => !columnOf(holderId, columnId)))
    report.error(place, `A column of ${label} no longer exists.`, deletion("Delete it", id));
}

/** An index whose columns are the first ones of another index or key. */
function checkRedundancy(report: Report, table: Table): void {
  const plain = table.indexes.flatMap((index) => {
    const columns = plainColumns(index);
    return columns ? [{ name: index.name, columns, unique: index.unique === true, origin: index.origin }] : [];
  });
  if (plain.length === 0) return;
  const keys = table.constraints.flatMap((key) =>
    key.kind === "primaryKey" || key.kind === "unique" ? [{ name: key.name, columns: key.columns, unique: true }] : [],
  );
  const all = [...keys, ...plain];
  for (const index of plain) {
    const cover = all.find((other) => {
      if (other === index || !index.columns.every((column, place) => other.columns[place] === column)) return false;
      if (other.columns.length > index.columns.length) return !index.unique;
      return other.unique === index.unique ? all.indexOf(other) < all.indexOf(index) : other.unique;
    });
    const { origin } = index;
    if (!cover || !origin?.memberId) continue;
    report.warn(placeOf(origin), `The index ${index.name} is redundant: ${cover.name} starts with the same columns.`, {
      label: "Remove the index",
      edit: (design) => withoutIndex(design, origin),
    });
  }
}

function plainColumns({ keys, method, where, include, nullsNotDistinct }: Index): string[] | undefined {
  const columns = keys.flatMap((key) => ("column" in key && Object.keys(key).length === 1 ? key.column : []));
  return method || where || include || nullsNotDistinct || columns.length < keys.length ? undefined : columns;
}

/** The index is a listed one, or one that a field or an association asks for. */
function withoutIndex(design: Design, { id, modelId = "", memberId = "" }: Origin): Design {
  if (id === memberId) return removeParts(design, [id]);
  const withoutFlags = updateField(design, modelId, memberId, { indexed: undefined, unique: undefined });
  return updateAssociation(withoutFlags, modelId, memberId, { index: false });
}
