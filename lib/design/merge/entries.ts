import type { Design } from "../design";
import type { Id } from "../id";
import type { Path } from "./values";

export const MEMBER_LISTS = ["fields", "associations", "indexes", "constraints"] as const;

/** A model, member, enum or definition, and where a design has it. */
export interface Entry {
  part: { id: Id; kind?: string };
  list: "models" | "enums" | "definitions" | (typeof MEMBER_LISTS)[number];
  /** The model of a member. */
  ownerId?: Id;
}

export function entriesOf(design: Design): Map<Id, Entry> {
  const entries = new Map<Id, Entry>();
  for (const list of ["models", "enums", "definitions"] as const)
    for (const part of design[list]) entries.set(part.id, { part, list });
  for (const model of design.models)
    for (const list of MEMBER_LISTS)
      for (const part of model[list]) entries.set(part.id, { part, list, ownerId: model.id });
  return entries;
}

export function pathOf({ part, list, ownerId }: Entry): Path {
  return ownerId === undefined ? [list, part.id] : ["models", ownerId, list, part.id];
}
