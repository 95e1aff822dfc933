import type { Design } from "../../../design/design";
import { updateField } from "../../../design/edit/fields";
import { unusedMemberName } from "../../../design/edit/names";
import { removeParts } from "../../../design/edit/removal";
import { reviseModel } from "../../../design/edit/revise";
import type { Field } from "../../../design/field";
import { columnNameOf } from "../../../design/naming";
import { isSame } from "../../../design/same";
import type { Compilation } from "../../../schema/compile";
import { type Column, displayName, type Table } from "../../../schema/schema";
import { sequenceOptionsOf } from "../../../schema/sequence";
import { fieldReader } from "../../database/fields";
import { adoptColumn } from "./adoption";
import { type Comparison, type Difference, sharedTables, stableId } from "./comparison";
import { onModelOf } from "./tables";

/** A column whose property has stayed while its name has changed. `wants` has to have the code's own properties. */
export function renamedColumns(comparison: Comparison): Difference[] {
  return sharedTables(comparison).flatMap(({ has, wants, real }) =>
    has.columns.flatMap((old) => {
      const to =
        !columnNamed(wants, old.name) &&
        wants.columns.find(({ origin, name }) => origin?.id === old.origin?.id && !columnNamed(has, name));
      if (!to) return [];
      const edit = onFields(comparison.compiled, real, old.name, (design, modelId, field) =>
        updateField(design, modelId, field.id, { column: to.name === field.name ? undefined : to.name }),
      );
      return [{ subject: `the name of ${displayName(real)}.${to.name}`, edit }];
    }),
  );
}

export function changedColumns(comparison: Comparison): Difference[] {
  const { compiled } = comparison;
  return sharedTables(comparison).flatMap(({ has, wants, real }) => {
    const subject = ({ name }: Column): string => `the column ${displayName(real)}.${name}`;
    const removed = has.columns
      .filter(({ name }) => !columnNamed(wants, name))
      .map((column) => ({
        subject: `the removal of ${subject(column)}`,
        edit: onFields(compiled, real, column.name, (design, _modelId, { id }) => removeParts(design, [id])),
      }));
    const others = wants.columns.flatMap((column): Difference[] => {
      const old = columnNamed(has, column.name);
      if (!old)
        return [
          {
            subject: subject(column),
            edit: onModelOf(real, (design, modelId) => addField(design, modelId, real, column)),
          },
        ];
      const [was, is] = [aspectsOf(real, old), aspectsOf(real, column)];
      const changed = (["type", "required", "default", "generation"] as const).filter(
        (aspect) => !isSame(was[aspect], is[aspect]),
      );
      if (changed.length === 0) return [];
      const edit = onFields(compiled, real, column.name, (design, modelId, { id }) => {
        const wanted = fieldReader(design)(real.name, column);
        return updateField(design, modelId, id, Object.fromEntries(changed.map((aspect) => [aspect, wanted[aspect]])));
      });
      return [{ subject: subject(column), edit }];
    });
    return [...removed, ...others];
  });
}

function aspectsOf(table: Table, column: Column): Record<"type" | "required" | "default" | "generation", unknown> {
  const { type, notNull, generation } = column;
  const sequence =
    generation && "sequence" in generation ? sequenceOptionsOf(table.name, column, generation.sequence) : undefined;
  return {
    type,
    required: notNull,
    default: column.default,
    generation: generation ? { ...generation, sequence } : column.autoIncrement,
  };
}

/** In a family the code does not say whose the column is, so it is the base model's. */
function addField(design: Design, modelId: string, table: Table, column: Column): Design {
  const name = unusedMemberName(design, modelId, column.name);
  const field = { ...fieldReader(design)(table.name, column), id: stableId(modelId, column.name), name };
  return reviseModel(design, modelId, (model) => {
    model.fields.push(name === column.name ? field : { ...field, column: column.name });
  });
}

/** Edits each field that is stored in the column. A derived column has none, so it first becomes one. */
function onFields(
  compiled: Compilation,
  table: Table,
  name: string,
  edit: (design: Design, modelId: string, field: Field) => Design,
): Difference["edit"] {
  return onModelOf(table, (design, baseId) => {
    const column = columnNamed(table, name);
    const holders = compiled.lineage.models.flatMap((model) =>
      model.fields.flatMap((field) =>
        columnNameOf(field) === name && compiled.columnOf(baseId, field.id) === column ? [{ model, field }] : [],
      ),
    );
    if (column && holders.length === 0) return adoptColumn(design, compiled, table, column);
    return holders.reduce((edited, { model, field }) => edit(edited, model.id, field), design);
  });
}

function columnNamed(table: Table, name: string): Column | undefined {
  return table.columns.find((column) => column.name === name);
}
