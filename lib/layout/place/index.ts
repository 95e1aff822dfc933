import type { Design, Group, Position } from "../../design/design";
import { moveBoxes, setShown, sheetOf } from "../../design/edit/sheets";
import type { Id } from "../../design/id";
import { draw, type Viewpoint } from "../draw";
import { boundsOf, type Rect } from "../geometry";
import { rectsOf } from "../picture";
import { placeMissing } from "./free-space";
import { refitted } from "./settle";

/** Whether the diagram's positions were made for this detail and these closed groups. */
export function isAsSaved(design: Design, { diagramId, detail, closed = {} }: Viewpoint): boolean {
  const { detail: saved = "all", groups = [] } = sheetOf(design, diagramId);
  const isAsGroup = groups.every(
    (group) => !Object.hasOwn(closed, group.id) || closed[group.id] === (group.closed ?? false),
  );
  return (detail ?? saved) === saved && isAsGroup;
}

/** The diagram's positions, refitted to a viewpoint that they were not made for. Tables stand where their models do. */
export function positionsFor(design: Design, { diagramId, detail, closed }: Viewpoint): Record<Id, Position> {
  const { positions } = sheetOf(design, diagramId);
  if (isAsSaved(design, { diagramId, detail, closed })) return positions;
  return refitted(draw(design, { diagramId }), positions, draw(design, { diagramId, detail, closed }));
}

/** Saves positions with the detail and the closed groups that they are made for. */
export function withPositions(
  design: Design,
  viewpoint: Viewpoint,
  positions: Record<Id, Position>,
  keepsOthers = true,
): Design {
  const shown = isAsSaved(design, viewpoint) ? design : setShown(design, viewpoint.diagramId, viewpoint);
  return moveBoxes(shown, viewpoint.diagramId, positions, keepsOthers);
}

/** Gives new boxes a place among the saved positions, about where `at` is in a refitted picture that fills `bounds`. */
export function withMissingPlaced(design: Design, diagramId: Id | undefined, at: Position, bounds: Rect): Design {
  const picture = draw(design, { diagramId });
  const rects = rectsOf(picture, sheetOf(design, diagramId).positions);
  const { x, y, width, height } = boundsOf(rects.values());
  const centre = {
    x: x + ((at.x - bounds.x) * width) / (bounds.width || 1),
    y: y + ((at.y - bounds.y) * height) / (bounds.height || 1),
  };
  return moveBoxes(design, diagramId, placeMissing(picture, rects, centre));
}

/**
 * The members of a closed group have positions only among each other. So where an edit removes such a group they are
 * spread out in its place, and a box that joins or leaves one has to find a new place.
 */
export function withClosedGroupsFollowed(before: Design, after: Design, diagramId: Id | undefined): Design {
  const [{ groups: was = [] }, { groups: are = [], positions }] = [
    sheetOf(before, diagramId),
    sheetOf(after, diagramId),
  ];
  if (was === are || !was.some(({ closed }) => closed)) return after;
  const gone = was.filter(({ id, closed }) => closed && !are.some((group) => group.id === id));
  const closed = Object.fromEntries(gone.map(({ id }) => [id, false]));
  const spread = gone.length > 0 ? positionsFor(before, { diagramId, closed }) : positions;
  const homesIn = (groups: Group[]): Map<Id, Id> =>
    new Map(
      groups
        .filter((group) => group.closed && !gone.includes(group))
        .flatMap(({ id, modelIds, otherIds = [] }) => [...modelIds, ...otherIds].map((each) => [each, id] as const)),
    );
  const [former, present] = [homesIn(was), homesIn(are)];
  const kept = Object.entries({ ...positions, ...spread }).filter(
    ([id]) => Object.hasOwn(positions, id) && !Object.hasOwn(closed, id) && former.get(id) === present.get(id),
  );
  return moveBoxes(after, diagramId, Object.fromEntries(kept), false);
}
