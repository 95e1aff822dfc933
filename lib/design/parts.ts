import type { Design } from "./design";
import type { Id } from "./id";
import type { Model } from "./model";

export type Member = Model["fields" | "associations" | "indexes" | "constraints"][number];

export function membersOf(model: Model): Member[] {
  return [...model.fields, ...model.associations, ...model.indexes, ...model.constraints];
}

/** All that has an id of its own in a design, but for its layout. */
export function partsOf({
  models,
  enums,
  definitions,
}: Pick<Design, "models" | "enums" | "definitions">): { id: Id; name?: string }[] {
  const parts: { id: Id; name?: string }[] = [...models];
  for (const model of models) parts.push(...membersOf(model));
  return parts.concat(
    enums,
    enums.flatMap(({ labels }) => labels),
    definitions,
  );
}
