import { enumTypeSql } from "../../../../design/field-type";
import { displayName, type EnumType, nameKey, qualifiedName, type Schema } from "../../../../schema/schema";
import type { ObjectRename } from "../../../../upgrade/match/renames";
import type { Alignment } from "../live/alignment";
import { keyOf } from "../steps/keys";
import { tie } from "../steps/step";
import { addComment, addStep, type Comparison, type Findings } from "./comparison";
import { asideName } from "./renames";

/**
 * PostgreSQL can add and rename labels, but not remove or reorder them. For that the enum is set aside and made anew.
 * Gives those names aside: with them, the columns of the old enum show as columns to convert.
 */
export function diffEnums(
  findings: Findings,
  alignment: Alignment,
  wanted: Schema,
  upheavals: Comparison["upheavals"],
): ObjectRename[] {
  const liveEnums = new Map(alignment.schema.enums.map((type) => [nameKey(type), type]));
  return wanted.enums.flatMap((type): ObjectRename[] => {
    const { origin } = type;
    const live = liveEnums.get(nameKey(type));
    if (!live) {
      addStep(findings, { kind: "createEnum", enum: type }, { origin });
      return [];
    }
    const [had, has, original] = [labelsOf(live), labelsOf(type), labelsOf(alignment.source(live))];
    const added = has.filter((label) => !had.includes(label));
    const isInOrder = JSON.stringify(has.filter((label) => had.includes(label))) === JSON.stringify(had);
    // Labels are added before any is renamed, so one cannot take over a name that way.
    if (isInOrder && !added.some((label) => original.includes(label))) {
      addLabels(findings, type, alignment.source(live), had);
      addComment(findings, { kind: "enum", enum: type }, live, type);
      return [];
    }
    const removed = had.filter((label) => !has.includes(label));
    const old = { ...live, name: asideName(live.name) };
    const create = addStep(
      findings,
      { kind: "createEnum", enum: type, replaces: { aside: old.name, removed } },
      { origin, role: "new", destructive: removed.length > 0 },
    );
    tie(create, addStep(findings, { kind: "dropEnum", enum: old }, { origin, role: "old", needs: [create] }));
    upheavals.set(keyOf.enum(type), { step: create, back: create, name: displayName(type) });
    return [{ from: qualifiedName(live), to: qualifiedName(old) }];
  });
}

function addLabels(findings: Findings, type: EnumType, original: EnumType, had: string[]): void {
  const has = labelsOf(type);
  const nameNow = (label: string): string => original.labels[had.indexOf(label)]?.name ?? label;
  for (const [place, label] of has.entries()) {
    if (had.includes(label)) continue;
    const next = has.slice(place + 1).find((other) => had.includes(other));
    const before = next === undefined ? undefined : nameNow(next);
    addStep(
      findings,
      { kind: "addLabel", enum: type, live: qualifiedName(original), label, before },
      { origin: type.origin },
    );
  }
}

/** An enum stays while a table or definition that is left alone has a use for it. */
export function dropEnums(comparison: Comparison, unwanted: EnumType[]): void {
  const { alignment, goal, wanted, upheavals } = comparison;
  if (unwanted.length === 0) return;
  const usedTypes = new Set(wanted.tables.flatMap((table) => table.columns.map(({ type }) => elementOf(type))));
  for (const type of unwanted) {
    if (usedTypes.has(enumTypeSql(type)) || !goal.mayRemove(alignment.source(type))) continue;
    const step = addStep(comparison, { kind: "dropEnum", enum: type }, { destructive: true });
    upheavals.set(keyOf.enum(type), { step, name: displayName(alignment.source(type)) });
  }
}

export function labelsOf(type: EnumType): string[] {
  return type.labels.map((label) => label.name);
}

/** The type of an array's elements, or the type itself. */
export function elementOf(type: string): string {
  return type.replace(/(\[\])+$/, "");
}
