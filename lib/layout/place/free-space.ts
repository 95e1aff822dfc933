import type { Position } from "../../design/design";
import type { Id } from "../../design/id";
import { areaRect, isFamily } from "../areas";
import { boundsOf, centreOf, GRID, grown, overlaps, type Rect, type Size, snap } from "../geometry";
import type { Box, Picture } from "../picture";

const STEP = 4 * GRID;
const LONGEST_ROW = 900;

/** The free place for a rectangle of this size whose top left corner is nearest to `wanted`. */
export function freePlace({ width, height }: Size, wanted: Position, taken: readonly Rect[]): Position {
  const size = { width, height };
  const start = { x: snap(wanted.x), y: snap(wanted.y) };
  // A search that goes far takes longer strides, so that it ends soon in the middle of a thousand boxes.
  for (let reach = 0, step = STEP; ; reach += step, step = Math.max(STEP, snap(reach / 8))) {
    const near = taken.filter((rect) => overlaps(rect, grown({ ...start, ...size }, reach + 2 * STEP)));
    const ring: Position[] = [];
    for (let along = -reach; along <= reach; along += step)
      ring.push({ x: reach, y: along }, { x: -reach, y: along }, { x: along, y: reach }, { x: along, y: -reach });
    const found = ring
      .sort((one, other) => Math.hypot(one.x, one.y) - Math.hypot(other.x, other.y))
      .map(({ x, y }) => ({ x: snap(start.x + x), y: snap(start.y + y) }))
      .find((position) => !near.some((rect) => overlaps(rect, grown({ ...position, ...size }, 5 * GRID, 3 * GRID))));
    if (found) return found;
  }
}

/**
 * Positions for the boxes that have none: under a parent, beside what they link to, or near `centre`.
 * One in an area stays by the area's other boxes, and it is for `settled` to move strangers out of its way.
 */
export function placeMissing(picture: Picture, placed: ReadonlyMap<Id, Rect>, centre: Position): Record<Id, Position> {
  const rects = new Map(placed);
  const positions: Record<Id, Position> = {};
  for (const box of picture.boxes.values()) {
    if (rects.has(box.id) || box.kind === "hub") continue;
    const home = picture.areas.findLast(({ boxIds }) => boxIds.includes(box.id) && boxIds.some((id) => rects.has(id)));
    const fellows = new Map(home ? [...rects].filter(([id]) => home.boxIds.includes(id)) : rects);
    const areas = picture.areas
      .filter(({ boxIds }) => !boxIds.includes(box.id))
      .flatMap((area) => areaRect(area, fellows) ?? []);
    const size = { width: box.width, height: box.height };
    // A new model is about to get fields, so it needs room to grow.
    const room =
      box.kind === "model" && box.rows.length < 3 ? { width: size.width + 48, height: size.height + 72 } : size;
    const wanted = wantedPlace(picture, box, fellows, home ? centreOf(boundsOf(fellows.values())) : centre);
    const taken = [...fellows.values(), ...areas];
    const position = home && isFamily(home) ? besideSiblings(size, wanted, taken) : freePlace(room, wanted, taken);
    positions[box.id] = position;
    rects.set(box.id, { ...position, ...size });
  }
  return positions;
}

/** At the end of the row below the parent, or at the start of a new row where that one is long. */
function besideSiblings(size: Size, wanted: Position, family: Rect[]): Position {
  const row = family.filter(({ y, height }) => y < wanted.y + size.height && wanted.y < y + height);
  const { x, y, width, height } = boundsOf(row);
  if (row.length === 0) return { x: snap(wanted.x), y: snap(wanted.y) };
  return width < LONGEST_ROW
    ? { x: x + width + 4 * GRID, y }
    : besideSiblings(size, { x, y: y + height + 5 * GRID }, family);
}

function wantedPlace({ links }: Picture, box: Box, rects: ReadonlyMap<Id, Rect>, centre: Position): Position {
  const parent = rects.get(
    links.find(({ kind, from }) => kind === "inheritance" && from.boxId === box.id)?.to.boxId ?? "",
  );
  if (parent) return { x: parent.x + (parent.width - box.width) / 2, y: parent.y + parent.height + 5 * GRID };
  const linked = links.flatMap(({ from, to }) => {
    const other = from.boxId === box.id ? to : to.boxId === box.id ? from : undefined;
    const rect = other && rects.get(other.boxId);
    return rect ? [{ x: rect.x + rect.width / 2, y: rect.y + other.offset }] : [];
  });
  const mean = (axis: "x" | "y"): number =>
    linked.length === 0 ? centre[axis] : linked.reduce((sum, point) => sum + point[axis], 0) / linked.length;
  return { x: mean("x") - box.width / 2, y: mean("y") - box.height / 2 };
}
