import type { Design } from "../design";
import type { Id } from "../id";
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
