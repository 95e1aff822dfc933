import type { Design } from "../../design/design";
import { derivedId } from "../../design/id";
import type { Rule } from "../../schema/rule";
import type { Column } from "../../schema/schema";
import { entryOf } from "../answer";
import type { TableBindings } from "../match/bindings";

/** Whether this is the check by which a subclass requires the column. */
export function isRequiredBy(rule: Rule, { origin }: Column): boolean {
  return rule.kind === "check" && origin !== undefined && rule.origin?.id === derivedId(origin.id, "check");
}

/**
 * What a type column holds for renamed and deleted models, and what it should hold. `back` undoes the renames.
 * The journal knows what each model was stored as. Without it, only a former name that no model has now can be told.
 */
export function storedTypeMoves(
  design: Design,
  table: TableBindings | undefined,
  column: Column,
): Record<"pairs" | "back", [from: string, to: string][]> {
  const stored = column.storedValues ?? [];
  const current = new Set(stored.map(({ value }) => value));
  const [, bindings] = table?.stored.find(([id]) => id === column.origin?.id) ?? [];
  const bound = new Map(bindings);
  const earlier = (id: string, names: string[]): string[] => {
    const known = bound.get(id);
    return known === undefined ? (bindings ? [] : names.filter((name) => !current.has(name))) : [known];
  };
  const formerNames = (id: string): string[] => entryOf(design.formerNames, id) ?? [];
  const moves = new Map<string, string>();
  for (const { origin, value } of stored)
    for (const from of earlier(origin.id, formerNames(origin.id))) moves.set(from, value);
  const back = [...new Map([...moves].filter(([from, to]) => from !== to).map(([from, to]) => [to, from]))];
  for (const { id, storedAs, becomesId } of design.retiredModels ?? []) {
    const heir = stored.find(({ origin }) => origin.modelId === becomesId);
    const storedId = derivedId(id, "stored");
    if (!heir || stored.some(({ origin }) => origin.id === storedId)) continue;
    for (const from of earlier(storedId, [...formerNames(storedId), storedAs])) moves.set(from, heir.value);
  }
  return { pairs: [...moves].filter(([from, to]) => from !== to), back };
}
