import type { Design, Detail, Note } from "../../design/design";
import { diagramOf, sheetOf } from "../../design/edit/sheets";
import type { Id } from "../../design/id";
import { isSame } from "../../design/same";
import { cachedCompilation } from "../../schema/compile/cache";
import { type Box, noteSize, type Picture } from "../picture";
import { addBadges } from "./badges";
import { addGroups, withClosedGroups } from "./groups";
import { drawModels } from "./models";
import type { Scope } from "./scope";
import { drawTables } from "./tables";
import { addEnums, addViews } from "./uses";

/** A way to look at a design. What is left out is as the diagram has it. */
export interface Viewpoint {
  diagramId?: Id;
  /** Only these models, whatever the diagram holds. */
  focusIds?: readonly Id[];
  detail?: Detail;
  /** Whether a group is closed, by its id. */
  closed?: Readonly<Record<Id, boolean>>;
  /** A box that shows all its fields, whatever the detail. */
  inFullId?: Id;
  /** Tables in place of models. */
  physical?: boolean;
}

/** Boxes that are as they were in `previous` are the same objects, so that only what changed is drawn again. */
export function draw(design: Design, viewpoint: Viewpoint = {}, previous?: Picture): Picture {
  const { diagramId, focusIds, physical } = viewpoint;
  const chosenIds = focusIds ?? diagramOf(design, diagramId)?.modelIds;
  const chosen = chosenIds && new Set(chosenIds);
  const { notes = [], groups = [], detail = "all" } = focusIds ? {} : sheetOf(design, diagramId);
  const scope: Scope = {
    shows: (id) => chosen?.has(id) ?? true,
    detail: viewpoint.detail ?? detail,
    inFullId: viewpoint.inFullId,
    unfolded: new Set(design.layout.unfoldedIds),
  };
  const compiled = cachedCompilation(design);
  const open = physical ? drawTables(compiled, scope) : drawModels(design, compiled, scope);
  if (!focusIds) {
    addBadges(open);
    addEnums(open, design, compiled, scope, chosen !== undefined);
    addViews(open, design, compiled, scope, chosen !== undefined);
  }
  addGroups(open, groups);
  for (const note of notes) open.boxes.set(note.id, noteBox(note));
  const closedIds = groups.flatMap(({ id, closed }) => ((viewpoint.closed?.[id] ?? closed) === true ? id : []));
  const picture = withClosedGroups(open, new Set(closedIds));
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

function noteBox({ id, text, colour }: Note): Box {
  return { id, kind: "note", title: text, subtitle: "", rows: [], place: {}, colour, ...noteSize(text) };
}
