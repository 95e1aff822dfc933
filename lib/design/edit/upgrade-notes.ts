import type { Design } from "../design";

/** Sets or removes what one of the design's maps keeps for upgrades about a table, column, index, enum or label. */
export function setNote<Kind extends "formerNames" | "answers" | "adopt">(
  design: Design,
  kind: Kind,
  id: string,
  note: NonNullable<Design[Kind]>[string] | undefined,
): Design {
  const { [id]: _replaced, ...others } = design[kind] ?? {};
  return { ...design, [kind]: note === undefined ? others : { ...others, [id]: note } };
}
