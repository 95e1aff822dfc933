import { enumTypeSql } from "../../../../design/field-type";
import type { Column } from "../../../../schema/schema";
import { asideName } from "../../plan/live/asides";
import { labelsAsText } from "../../plan/parts/labels";
import { elementOf } from "../../plan/parts/types";
import type { Retype } from "../../plan/steps/change";
import { enumPart, memberPart } from "../../plan/touched/part";
import type { StartingPoint } from "../starting-point";

/** Labels are renamed before anything is kept, and renamed back before anything is restored. */
export function oldText(start: StartingPoint, { type }: Column, sql: string): string {
  const renames = labelsBack(start, type);
  return renames.length === 0 ? `${sql}::text` : `${labelsAsText(sql, type, renames)}::text`;
}

/** From the new names of the labels to the old. The type is in the new names, or is an enum that is set aside. */
export function labelsBack(start: StartingPoint, type: string): [string, string][] {
  const found = start.planned.alignment.schema.enums.find(({ schema, name }) =>
    [name, asideName(name)].some((one) => enumTypeSql({ schema, name: one }) === elementOf(type)),
  );
  return (found?.labels ?? []).flatMap(({ name }): [string, string][] => {
    const old = found && start.was(memberPart(enumPart(found), "labels", name))?.member?.name;
    return old === undefined || old === name ? [] : [[name, old]];
  });
}

/** A value that leaves or joins an enum does so under its label's new name, which a revert would take for the old. */
export function relabelledBy(start: StartingPoint, { from, column }: Retype): [string, string][] {
  const [left, joined] = [labelsBack(start, from.type), labelsBack(start, column.type)];
  if (JSON.stringify(left) === JSON.stringify(joined)) return [];
  return left.length > 0 ? left : joined.map(([now, old]) => [old, now]);
}
