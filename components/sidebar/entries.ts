import { definitionKindWords } from "@/lib/design/definition";
import type { Design } from "@/lib/design/design";
import { Lineage } from "@/lib/design/lineage";
import type { Model } from "@/lib/design/model";
import type { Place } from "@/lib/design/place";

/** A line of the sidebar's list. A heading has no place. */
export interface Entry {
  id: string;
  name: string;
  depth: number;
  hint?: string;
  place?: Place;
}

const collator = new Intl.Collator("en", { numeric: true });

/** By name, with each subclass under its parent. */
export function entriesOf(
  { models, enums, definitions }: Pick<Design, "models" | "enums" | "definitions">,
  filter: string,
): Entry[] {
  const lineage = new Lineage(models);
  const sorted = <Item extends { name: string }>(items: Item[]): Item[] =>
    items.toSorted((one, other) => collator.compare(one.name, other.name));
  const tree = (model: Model, depth: number): Entry[] => [
    {
      id: model.id,
      name: model.name,
      depth,
      hint: model.abstract ? "abstract" : undefined,
      place: { modelId: model.id },
    },
    ...sorted(lineage.childrenOf(model)).flatMap((child) => tree(child, depth + 1)),
  ];
  const section = (name: string, entries: Entry[]): Entry[] => {
    const kept = entries.filter((entry) => entry.name.toLowerCase().includes(filter.trim().toLowerCase()));
    return kept.length === 0
      ? []
      : [{ id: `heading ${name}`, name, depth: 0, hint: kept.length.toLocaleString("en-US") }, ...kept];
  };
  return [
    ...section(
      "Models",
      sorted(models.filter((model) => !lineage.parentOf(model))).flatMap((model) => tree(model, 0)),
    ),
    ...section(
      "Enums",
      sorted(enums).map(({ id, name }) => ({ id, name, depth: 0, place: { enumId: id } })),
    ),
    ...section(
      "SQL",
      sorted(definitions).map(({ id, name, kind }) => ({
        id,
        name,
        depth: 0,
        hint: definitionKindWords(kind),
        place: { definitionId: id },
      })),
    ),
  ];
}
