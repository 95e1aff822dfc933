import type { Definition } from "../../design/definition";
import type { Design, DesignEnum } from "../../design/design";
import type { Id } from "../../design/id";
import { listed } from "../../design/inflection";
import type { Compilation } from "../../schema/compile";
import { catalogOf } from "../../schema/references/catalog";
import { displayName, qualifiedName } from "../../schema/schema";
import { readSql } from "../../sql/reader";
import { type Box, endAt, type Link, type Picture, type Row, sized } from "../picture";
import { detailOf, type Scope, shownRows } from "./scope";

/** With more lines from views than this, each view's are drawn only while it is selected. */
const MOST_READS = 12;

/** Adds the enums, each with a quiet line from every field of its type. With `usedOnly`, one that no box uses is left out. */
export function addEnums(
  picture: Picture,
  design: Design,
  { lineage }: Compilation,
  scope: Scope,
  usedOnly: boolean,
): void {
  const boxes = new Map(design.enums.map((item) => [item.id, enumBox(item, scope)]));
  const used = new Set<Id>();
  for (const model of boxes.size > 0 ? design.models.filter(({ id }) => scope.shows(id)) : []) {
    const holder = picture.boxes.get(model.id) ?? picture.boxes.get(lineage.baseOf(model)?.id ?? "");
    for (const { id, name, type } of model.fields) {
      const box = type.kind === "enum" ? boxes.get(type.enumId) : undefined;
      if (!box || !holder) continue;
      used.add(box.id);
      picture.links.push({
        id: `${id}.enum`,
        kind: "uses",
        from: endAt(holder, id, "dot"),
        to: endAt(box, undefined, "arrow"),
        title: `${model.name}.${name} is of the type ${box.title}`,
        place: { modelId: model.id, memberId: id },
        quiet: true,
      });
    }
  }
  for (const [id, box] of boxes) if (!usedOnly || used.has(id)) picture.boxes.set(id, box);
}

function enumBox({ id, name, labels, external }: DesignEnum, scope: Scope): Box {
  const all = labels.map((label): Row => ({ ids: [label.id], label: label.name, detail: "", kind: "field" }));
  const rows = shownRows(id, all, scope);
  return sized(
    { id, kind: "enum", title: name, subtitle: "enum", external, rows, place: { enumId: id } },
    detailOf(id, scope),
  );
}

/** Adds the views, each linked to the tables and views that it reads. With `readingOnly`, one that reads no table of the picture is left out. */
export function addViews(
  picture: Picture,
  design: Design,
  { schema }: Compilation,
  scope: Scope,
  readingOnly: boolean,
): void {
  const views = design.definitions.filter(({ kind }) => kind === "view" || kind === "materializedView");
  if (views.length === 0) return;
  const catalog = catalogOf(schema);
  const sourcesOf = ({ id, sql }: Definition): Id[] => {
    const ids = readSql(sql, design.dialect).relations.flatMap(
      (relation) => catalog.relation(relation)?.origin?.id ?? [],
    );
    return [...new Set(ids)].filter((other) => other !== id);
  };
  const shown = views.filter((view) => !readingOnly || sourcesOf(view).some((id) => picture.boxes.has(id)));
  for (const view of shown) picture.boxes.set(view.id, viewBox(view, [], scope));
  const links = shown.flatMap((view) => {
    const sources = sourcesOf(view).flatMap((id) => picture.boxes.get(id) ?? []);
    const box = viewBox(view, sources, scope);
    picture.boxes.set(view.id, box);
    return sources.map(
      (source): Link => ({
        id: `${view.id}.${source.id}`,
        kind: "uses",
        from: endAt(box, "reads", "none"),
        to: endAt(source, undefined, "arrow"),
        title: `${box.title} reads ${source.title}`,
        place: box.place,
      }),
    );
  });
  picture.links.push(...links.map((link): Link => (links.length > MOST_READS ? { ...link, quiet: true } : link)));
}

function viewBox(view: Definition, sources: Box[], scope: Scope): Box {
  const names = sources.map(({ title }) => title);
  const reads: Row = { ids: ["reads"], label: `reads ${listed(names, 2)}`, detail: "", kind: "link", derived: true };
  const { id, kind, external } = view;
  const [title, subtitle] = [displayName(qualifiedName(view)), kind === "view" ? "view" : "mat. view"];
  const rows = shownRows(id, sources.length > 0 ? [reads] : [], scope);
  return sized({ id, kind: "view", title, subtitle, external, rows, place: { definitionId: id } }, detailOf(id, scope));
}
