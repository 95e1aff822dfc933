import type { Design, Detail } from "../design/design";
import { setGroups, setShown, sheetOf } from "../design/edit/sheets";
import type { Id } from "../design/id";
import { pictureBounds } from "./areas";
import { GAP } from "./arrange/blocks";
import { draw } from "./draw";
import { fittingZoom, SCREEN } from "./geometry";
import type { Picture } from "./picture";
import { refitted, settled } from "./place/settle";
import { findSubjectAreas } from "./subjects";

/** The most models that open with all their fields, and with their keys. More open as subject areas. */
export const MOST_MODELS = { all: 12, keys: 40 };
/** The least zoom at which a row is easy to read. */
const LEGIBLE_ZOOM = 0.6;
/** More boxes than this are not legible on one screen in any detail. */
const MOST_LEGIBLE = 150;

export function modelCount({ boxes, closed }: Picture): number {
  const own = [...boxes.values()].filter(({ kind }) => kind === "model").length;
  return [...closed.values()].reduce((sum, part) => sum + modelCount(part), own);
}

/** The detail in which to arrange a picture that is now drawn with all its fields. */
function detailToArrange(picture: Picture): Detail {
  const room = [...picture.boxes.values()].reduce(
    (sum, box) => sum + (box.width + GAP.across) * (box.height + GAP.down),
    0,
  );
  const isRoomy = room * 0.85 ** 2 < SCREEN.width * SCREEN.height;
  return isRoomy || modelCount(picture) <= MOST_MODELS.all ? "all" : "keys";
}

/** Makes a diagram ready for its first arrangement: less detail for more models, and closed subject areas for many. */
export function readyToArrange(design: Design, diagramId: Id | undefined): Design {
  const picture = draw(design, { diagramId });
  const { detail = detailToArrange(picture), groups = [] } = sheetOf(design, diagramId);
  const reduced = detail === picture.detail ? design : setShown(design, diagramId, { detail });
  return groups.length === 0 && modelCount(picture) > MOST_MODELS.keys ? withSubjectAreas(reduced, diagramId) : reduced;
}

/** Puts subject areas in the place of a diagram's groups. They start closed where the models are too many to read at once. */
export function withSubjectAreas(design: Design, diagramId: Id | undefined): Design {
  const groups = findSubjectAreas(design, diagramId);
  const isLarge = groups.length > 1 && groups.flatMap(({ modelIds }) => modelIds).length > MOST_MODELS.keys;
  return setGroups(design, diagramId, isLarge ? groups.map((group) => ({ ...group, closed: true })) : groups);
}

/** For a diagram that has positions but names no detail: less than all fields, where they would be too small to read and less is not. */
export function openingDetail(design: Design, diagramId: Id | undefined): Detail | undefined {
  const { detail, positions } = sheetOf(design, diagramId);
  const placed = Object.keys(positions).length;
  if (detail || placed <= MOST_MODELS.all || placed > MOST_LEGIBLE) return undefined;
  const full = draw(design, { diagramId });
  const count = modelCount(full);
  if (count <= MOST_MODELS.all || fittingZoom(pictureBounds(full, settled(full, positions))) >= LEGIBLE_ZOOM)
    return undefined;
  const keys = draw(design, { diagramId, detail: "keys" });
  const zoom = fittingZoom(pictureBounds(keys, settled(keys, refitted(full, positions, keys))));
  return count <= MOST_MODELS.keys || zoom >= LEGIBLE_ZOOM ? "keys" : "names";
}
