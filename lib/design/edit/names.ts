import type { Design } from "../design";
import type { Id } from "../id";
import { plural, underscore } from "../inflection";
import { Lineage } from "../lineage";
import type { Model } from "../model";

/** `stem`, or `stem2`, `stem3` and so on if that is taken. */
export function unusedName(stem: string, taken: Iterable<string>): string {
  const names = new Set(taken);
  let name = stem;
  for (let number = 2; names.has(name); number += 1) name = `${stem}${number}`;
  return name;
}

export function unusedModelName(design: Design, stem: string): string {
  return unusedName(
    stem,
    design.models.map((model) => model.name),
  );
}

/** The model with its ancestors and descendants: those whose members one record may have together. */
export function lineOf(lineage: Lineage, model: Model): Model[] {
  return [...lineage.ancestorsOf(model), model, ...lineage.descendantsOf(model)];
}

/** The models that add to this model's table, or for an abstract one its line. */
export function familyOf(lineage: Lineage, model: Model): Model[] {
  return lineOf(lineage, lineage.baseOf(model) ?? model);
}

/** A name that no field or association of the model's line has. For a link, its columns have to be free too. */
export function unusedMemberName(design: Design, modelId: Id, stem: string, isLink = false): string {
  const lineage = new Lineage(design.models);
  const model = lineage.model(modelId);
  const names = (model ? lineOf(lineage, model) : []).flatMap(({ fields, associations }) =>
    [...fields, ...associations].map(({ name }) => name),
  );
  return unusedName(stem, isLink ? [...names, ...names.map((name) => name.replace(/_(id|type)$/, ""))] : names);
}

const ORDINALS = ["second", "third", "fourth", "fifth"];

/** A free name for a link: `user`, or beside one of that name `second_user`. */
export function unusedLinkName(design: Design, modelId: Id, stem: string, makesColumns: boolean): string {
  const candidates = [stem, ...ORDINALS.map((ordinal) => `${ordinal}_${stem}`)];
  const free = candidates.find((name) => unusedMemberName(design, modelId, name, makesColumns) === name);
  return free ?? unusedMemberName(design, modelId, stem, makesColumns);
}

/** Whether `unusedLinkName` made this name up, for the user to replace. */
export function isStandInName(name: string): boolean {
  return ORDINALS.some((ordinal) => name.startsWith(`${ordinal}_`));
}

/** A second many-to-many between two models would get the first one's table and inverse name, and so is given these. */
export function secondJoinNames(owner: Model, name: string): { joinTable: string; inverseName: string } {
  const usual = plural(underscore(owner.name));
  return { joinTable: `${usual}_${name}`, inverseName: `${name}_${usual}` };
}
