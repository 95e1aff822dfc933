import { setParent, updateModel } from "../../design/edit/models";
import type { Model } from "../../design/model";
import { storedValueOf } from "../../design/naming";
import { partsOf } from "../../design/parts";
import { fragmentFault } from "../../sql/fragment";
import { nameFault } from "../../sql/shapes";
import { type Fix, type Report, repeats } from "./report";
import { checkParameters } from "./rules";

export function checkModels(report: Report): void {
  for (const [part, first] of repeats(partsOf(report.design), ({ id }) => id))
    report.error(
      {},
      `${first.name ?? "One part"} and ${part.name ?? "another"} have the same id, ${part.id}. Give one of them another in the design file.`,
    );
  for (const model of report.design.models) {
    checkParent(report, model);
    if (report.compiled.lineage.baseOf(model) === model) checkTable(report, model);
  }
}

function checkParent(report: Report, model: Model): void {
  if (model.parentId === undefined) return;
  const { lineage } = report.compiled;
  const detach: Fix = { label: "Inherit from nothing", edit: (design) => setParent(design, model.id, undefined) };
  if (!lineage.model(model.parentId))
    report.error({ modelId: model.id }, `${model.name} inherits from a model that no longer exists.`, detach);
  else if (lineage.isInCycle(model))
    report.error(
      { modelId: model.id },
      `${model.name} inherits from itself, by way of ${lineage.model(model.parentId)?.name}.`,
      detach,
    );
}

function checkTable(report: Report, model: Model): void {
  const { lineage, columnOf } = report.compiled;
  const place = { modelId: model.id };
  const { key, typeColumn, options } = model;
  if (key?.kind === "columns") {
    const keyColumns = [...key.columnIds, ...(key.include ?? [])].map((id) => columnOf(model.id, id));
    const owner = keyColumns
      .map((column) => lineage.model(column?.origin?.modelId))
      .find((other) => other && lineage.isSubclass(other));
    if (key.columnIds.length === 0 || keyColumns.includes(undefined))
      report.error(
        place,
        `The primary key of ${model.name} has no column, or one that no longer exists. Choose its columns again.`,
      );
    else if (owner)
      report.error(
        place,
        `The primary key of ${model.name} uses a column that only ${owner.name} has. Move that field up to ${model.name}.`,
      );
    for (const { collation } of key.columnOptions ?? [])
      report.checkSql(place, `A collation of the primary key of ${model.name}`, collation, "name");
    checkParameters(report, place, `the primary key of ${model.name}`, key.parameters);
  }
  if (typeColumn?.columnId !== undefined && !columnOf(model.id, typeColumn.columnId)) {
    report.error(place, `The type column of ${model.name} no longer exists.`, {
      label: "Make a type column",
      edit: (design) => updateModel(design, model.id, { typeColumn: undefined }),
    });
  }
  for (const [kind, first] of repeats(lineage.kindsOf(model), storedValueOf))
    if (kind.name !== first.name)
      report.error(
        { modelId: kind.id },
        `${first.name} and ${kind.name} are both stored as '${storedValueOf(kind)}', so their rows cannot be told apart.`,
      );
  report.checkSql(
    place,
    `The partitioning of ${model.name}`,
    options?.partitionBy,
    "strategy with its columns",
    report.design.dialect ? fragmentFault : nameFault,
  );
  for (const name of [options?.engine, options?.charset, options?.collation, options?.rowFormat])
    report.checkSql(place, `An option of the table of ${model.name}`, name, "name");
  checkParameters(report, place, model.name, options?.parameters);
  if (options?.inheritsIds?.some((id) => !lineage.model(id)))
    report.error(place, `The table of ${model.name} INHERITS from a model that no longer exists.`);
}
