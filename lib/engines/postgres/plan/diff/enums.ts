import { enumTypeSql } from "../../../../design/field-type";
import { displayName, type EnumType, nameKey, qualifiedName, type Schema } from "../../../../schema/schema";
import type { ObjectRename } from "../../../../upgrade/match/renames";
import type { Alignment } from "../live/alignment";
import { asideName } from "../live/asides";
import { labelsOf } from "../parts/labels";
import { elementOf } from "../parts/types";
import { keyOf } from "../steps/keys";
import type { Comparison } from "./comparison";
import type { Drafts } from "./draft";
import { addComment, addStep, tie } from "./draft";

/**
 * PostgreSQL can add and rename labels, but not remove or reorder them. For that the enum is set aside and made anew.
 * Gives those names aside: with them, the columns of the old enum show as columns to convert.
 */
export function diffEnums(
  drafts: Drafts,
  alignment: Alignment,
  wanted: Schema,
  removals: Comparison["removals"],
): ObjectRename[] {
  const liveEnums = new Map(alignment.schema.enums.map((type) => [nameKey(type), type]));
  return wanted.enums.flatMap((type): ObjectRename[] => {
    const { origin } = type;
    const live = liveEnums.get(nameKey(type));
    if (!live) {
      addStep(drafts, { kind: "createEnum", enum: type }, { origin });
      return [];
    }
    const [had, has, original] = [labelsOf(live), labelsOf(type), labelsOf(alignment.source(live))];
    const added = has.filter((label) => !had.includes(label));
    const isInOrder = JSON.stringify(has.filter((label) => had.includes(label))) === JSON.stringify(had);
    // Labels are added before any is renamed, so one cannot take over a name that way.
    if (isInOrder && !added.some((label) => original.includes(label))) {
      addLabels(drafts, type, alignment.source(live), had);
      addComment(drafts, { kind: "enum", enum: type }, live, type);
      return [];
    }
    const removed = had.filter((label) => !has.includes(label));
    const old = { ...live, name: asideName(live.name) };
    const create = addStep(
      drafts,
      { kind: "createEnum", enum: { ...type, access: live.access }, replaces: { aside: old.name, removed } },
      { origin, role: "new", destructive: removed.length > 0 },
    );
    tie(create, addStep(drafts, { kind: "dropEnum", enum: old }, { origin, role: "old", needs: [create] }));
    removals.set(keyOf.enum(type), { step: create, back: create, name: displayName(type) });
    return [{ from: qualifiedName(live), to: qualifiedName(old) }];
  });
}

function addLabels(drafts: Drafts, type: EnumType, original: EnumType, had: string[]): void {
  const has = labelsOf(type);
  const nameNow = (label: string): string => original.labels[had.indexOf(label)]?.name ?? label;
  for (const [place, label] of has.entries()) {
    if (had.includes(label)) continue;
    const next = has.slice(place + 1).find((other) => had.includes(other));
    const before = next === undefined ? undefined : nameNow(next);
    addStep(
      drafts,
      { kind: "addLabel", enum: type, live: qualifiedName(original), label, before },
      { origin: type.origin },
    );
  }
}

/** An enum stays while a table or definition that is left alone has a use for it. */
export function dropEnums(comparison: Comparison, unwanted: EnumType[]): void {
  const { alignment, goal, wanted, removals } = comparison;
  if (unwanted.length === 0) return;
  const usedTypes = new Set(wanted.tables.flatMap((table) => table.columns.map(({ type }) => elementOf(type))));
  for (const type of unwanted) {
    if (usedTypes.has(enumTypeSql(type)) || !goal.removable.has(keyOf.enum(alignment.source(type)))) continue;
    const step = addStep(comparison, { kind: "dropEnum", enum: type }, { destructive: true });
    removals.set(keyOf.enum(type), { step, name: displayName(alignment.source(type)) });
  }
}
