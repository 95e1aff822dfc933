import type { Design, DesignEnum, Note } from "../design/design";
import { diagramOf, sheetOf } from "../design/edit/sheets";
import type { Id } from "../design/id";
import { isSame } from "../design/same";
import { cachedCompilation } from "../schema/compile/cache";
import { drawModels } from "./draw-models";
import { drawTables } from "./draw-tables";
import { type Box, boxSize, type Detail, noteSize, type Picture } from "./picture";
import { shownRows } from "./rows";

export interface Viewpoint {
  diagramId?: Id;
  /** Only these models, whatever the diagram holds. */
  focusIds?: readonly Id[];
  detail?: Detail;
  /** Tables in place of models. */
  physical?: boolean;
}

/** What the two ways of drawing have to know. */
export interface Scope {
  shows(modelId: Id): boolean;
  detail: Detail;
  unfolded: ReadonlySet<Id>;
}

/** Boxes that are as they were in `previous` are the same objects, so that only what changed is drawn again. */
export function draw(design: Design, viewpoint: Viewpoint = {}, previous?: Picture): Picture {
  const { diagramId, focusIds, detail = "all", physical } = viewpoint;
  const chosenIds = focusIds ?? diagramOf(design, diagramId)?.modelIds;
  const chosen = chosenIds && new Set(chosenIds);
  const scope: Scope = { shows: (id) => chosen?.has(id) ?? true, detail, unfolded: new Set(design.layout.unfoldedIds) };
  const compiled = cachedCompilation(design);
  const picture = physical ? drawTables(compiled, scope) : drawModels(design, compiled, scope);

  const { notes = [], groups = [] } = focusIds ? {} : sheetOf(design, diagramId);
  const extras = [
    ...(focusIds ? [] : enumsOf(design, chosen)).map((item) => enumBox(item, scope)),
    ...notes.map(noteBox),
  ];
  for (const box of extras) picture.boxes.set(box.id, box);
  picture.areas.unshift(
    ...groups.map(({ id, name, colour, modelIds }) => ({ id, label: name, colour, boxIds: modelIds })),
  );
  for (const [id, box] of picture.boxes) {
    const earlier = previous?.boxes.get(id);
    if (earlier && isSame(earlier, box)) picture.boxes.set(id, earlier);
  }
  return picture;
}

/** The models within `depth` links of these, inheritance included, whichever way the links point. */
export function neighbourhoodOf(design: Design, modelIds: readonly Id[], depth: number): Id[] {
  const pairs = design.models.flatMap((model) =>
    [
      ...(model.parentId === undefined ? [] : [model.parentId]),
      ...model.associations.flatMap((link) =>
        link.kind === "polymorphic" ? link.targetIds : "throughId" in link ? [] : link.targetId,
      ),
    ].map((otherId) => [model.id, otherId]),
  );
  let found = new Set(modelIds);
  for (let step = 0; step < depth; step += 1) {
    const known = found;
    found = new Set([...known, ...pairs.filter((pair) => pair.some((id) => known.has(id))).flat()]);
  }
  return [...found];
}

/** A diagram of chosen models shows the enums that they use. */
function enumsOf({ enums, models }: Design, chosen: ReadonlySet<Id> | undefined): DesignEnum[] {
  if (!chosen) return enums;
  const fields = models.filter(({ id }) => chosen.has(id)).flatMap((model) => model.fields);
  return enums.filter(({ id }) => fields.some(({ type }) => type.kind === "enum" && type.enumId === id));
}

function enumBox({ id, name, labels }: DesignEnum, { detail, unfolded }: Scope): Box {
  const rows = shownRows(
    labels.map((label) => ({ ids: [label.id], label: label.name, detail: "", kind: "field" })),
    detail,
    unfolded.has(id),
  );
  return {
    id,
    kind: "enum",
    title: name,
    subtitle: "enum",
    rows,
    place: { enumId: id },
    ...boxSize(name, "enum", rows),
  };
}

function noteBox({ id, text, colour }: Note): Box {
  return { id, kind: "note", title: text, subtitle: "", rows: [], place: {}, colour, ...noteSize(text) };
}
