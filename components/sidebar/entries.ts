import { definitionKindWords } from "@/lib/design/definition";
import type { Colour, Design, Group } from "@/lib/design/design";
import type { Model } from "@/lib/design/model";
import type { Place } from "@/lib/design/place";
import type { Compilation } from "@/lib/schema/compile";
import { displayName } from "@/lib/schema/schema";

/** A line of the sidebar's list. */
export interface Entry {
  id: string;
  kind: "model" | "subclass" | "field" | "enum" | "view" | "definition";
  name: string;
  depth: number;
  hint?: string;
  place: Place;
}

export interface Section {
  id: string;
  name: string;
  colour?: Colour;
  entries: Entry[];
}

type Parts = Pick<Design, "models" | "enums" | "definitions"> & { groups: readonly Group[] | undefined };

const collator = new Intl.Collator("en", { numeric: true });

function sorted<Item extends { name: string }>(items: readonly Item[]): Item[] {
  return items.toSorted((one, other) => collator.compare(one.name, other.name));
}

/**
 * The models by group and name, with each subclass under its parent, and then all else. A filter finds a model by its
 * own name or its table's, and a field by its name or as `posts.md5`.
 */
export function sectionsOf(
  { models, enums, definitions, groups = [] }: Parts,
  compiled: Compilation,
  filter: string,
): Section[] {
  const { lineage } = compiled;
  const wanted = filter.trim().toLowerCase();
  const matches = (name: string): boolean => name.toLowerCase().includes(wanted);
  const tree = (model: Model, depth: number): Entry[] => {
    const below = sorted(lineage.childrenOf(model)).flatMap((child) => tree(child, depth + 1));
    const fields = wanted === "" ? [] : fieldEntries(model, compiled, wanted, depth + 1);
    const table = wanted === "" || lineage.isSubclass(model) ? undefined : compiled.tableOf(model.id);
    const isByTable = !matches(model.name) && table !== undefined && matches(displayName(table));
    if (!matches(model.name) && !isByTable && fields.length === 0) return below;
    const hint = isByTable ? displayName(table) : model.abstract ? "abstract" : model.external ? "external" : undefined;
    const kind = lineage.isSubclass(model) ? "subclass" : "model";
    return [{ id: model.id, kind, name: model.name, depth, hint, place: { modelId: model.id } }, ...fields, ...below];
  };
  const groupOf = new Map(groups.flatMap((group) => group.modelIds.map((id) => [id, group] as const)));
  const tops = sorted(models.filter((model) => !lineage.parentOf(model)));
  const modelsIn = (group: Group | undefined): Entry[] =>
    tops.filter(({ id }) => groupOf.get(id) === group).flatMap((model) => tree(model, 0));
  const sql = sorted(definitions.filter(({ name }) => matches(name))).map(({ id, name, kind }): Entry => {
    const isView = kind === "view" || kind === "materializedView";
    const hint = kind === "view" ? undefined : isView ? "mat." : definitionKindWords(kind);
    return { id, kind: isView ? "view" : "definition", name, depth: 0, hint, place: { definitionId: id } };
  });
  return [
    ...groups.map((group) => ({ id: group.id, name: group.name, colour: group.colour, entries: modelsIn(group) })),
    { id: "models", name: groups.length > 0 ? "In no group" : "Models", entries: modelsIn(undefined) },
    {
      id: "enums",
      name: "Enums",
      entries: sorted(enums.filter(({ name }) => matches(name))).map(
        ({ id, name }): Entry => ({ id, kind: "enum", name, depth: 0, place: { enumId: id } }),
      ),
    },
    { id: "views", name: "Views", entries: sql.filter(({ kind }) => kind === "view") },
    { id: "sql", name: "SQL", entries: sql.filter(({ kind }) => kind !== "view") },
  ].filter(({ entries }) => entries.length > 0);
}

function fieldEntries(model: Model, compiled: Compilation, wanted: string, depth: number): Entry[] {
  const dot = wanted.lastIndexOf(".");
  const table = compiled.tableOf(model.id);
  const owners = [model.name, ...(table ? [table.name, displayName(table)] : [])].map((name) => name.toLowerCase());
  // One or two letters are in nearly every field.
  if (dot < 0 ? wanted.length < 3 : !owners.includes(wanted.slice(0, dot))) return [];
  return model.fields
    .filter(({ name, column }) => [name, column].some((each) => each?.toLowerCase().includes(wanted.slice(dot + 1))))
    .map(({ id, name }) => ({ id, kind: "field", name, depth, place: { modelId: model.id, memberId: id } }));
}
