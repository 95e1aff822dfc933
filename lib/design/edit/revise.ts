import { Immer } from "immer";
import type { Design } from "../design";
import type { Id } from "../id";
import type { Model } from "../model";

/** Every edit is such a function. It leaves its argument alone, and shares with it all that did not change. */
export type Edit = (design: Design) => Design;

// Freezing would reach into the caller's own design, and walk all of a large one.
const immer = new Immer({ autoFreeze: false });

/** Runs `recipe` on a draft of the design, which it may change in place. */
export function revise(design: Design, recipe: (draft: Design) => void): Design {
  return immer.produce(design, (draft) => {
    recipe(draft);
  });
}

/** Sets properties, and removes those given as undefined, so that a saved design and one in memory are equal. */
export function assign<Target extends object>(target: Target, changes: Partial<Target>): void {
  for (const [key, value] of Object.entries(changes)) {
    if (value === undefined) Reflect.deleteProperty(target, key);
    else Reflect.set(target, key, value);
  }
}

/** Removes the items that pass the test, in place. */
export function removeWhere<Item>(list: Item[], test: (item: Item) => boolean): void {
  for (let place = list.length - 1; place >= 0; place -= 1) if (test(list[place] as Item)) list.splice(place, 1);
}

/** Moves an item of a list to another place in it. */
export function reorder<Item extends { id: string }>(list: Item[], id: string, place: number): void {
  const from = list.findIndex((item) => item.id === id);
  if (from >= 0 && from !== place && place >= 0 && place < list.length) list.splice(place, 0, ...list.splice(from, 1));
}

/** `revise` for one model. An edit of a model that another tab has just deleted does nothing. */
export function reviseModel(design: Design, modelId: Id, recipe: (model: Model, draft: Design) => void): Design {
  const place = design.models.findIndex((model) => model.id === modelId);
  return revise(design, (draft) => {
    const model = draft.models[place];
    if (model) recipe(model, draft);
  });
}

/** `assign` for the item of a list that has this id. */
export function assignById<Item extends { id: string }>(
  list: Item[] | undefined,
  id: string,
  changes: Partial<Item>,
): void {
  const item = list?.find((candidate) => candidate.id === id);
  if (item) assign(item, changes);
}
