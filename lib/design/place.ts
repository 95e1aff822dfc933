import type { Id } from "./id";

/** A part of a design. With no property, it is the design as a whole. */
export interface Place {
  modelId?: Id;
  /** A field, association, index or constraint of that model. */
  memberId?: Id;
  enumId?: Id;
  definitionId?: Id;
}

/** The model, enum or definition. */
export function itemIdOf(place: Place): Id | undefined {
  return place.modelId ?? place.enumId ?? place.definitionId;
}
