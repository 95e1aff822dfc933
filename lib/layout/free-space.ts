import type { Position } from "../design/design";
import type { Id } from "../design/id";
import { boundsOf, GRID, grown, overlaps, type Rect, type Size, snap } from "./geometry";
import { areaRect, type Box, type Picture } from "./picture";

const STEP = 4 * GRID;

/** How far from its parent a subclass may land for the sake of a clear area. */
const FAMILY_REACH = 720;

/** The free place for a rectangle of this size whose top left corner is nearest to `wanted`. */
export function freePlace(size: Size, wanted: Position, taken: readonly Rect[]): Position {
  const [first] = freePlaces(size, wanted, taken);
  return first ?? wanted;
}

/** Nearest first, and without end. */
function* freePlaces({ width, height }: Size, wanted: Position, taken: readonly Rect[]): Generator<Position> {
  const size = { width, height };
  const start = { x: snap(wanted.x), y: snap(wanted.y) };
  // A search that goes far takes longer strides, so that it ends soon in the middle of a thousand boxes.
  for (let reach = 0, step = STEP; ; reach += step, step = Math.max(STEP, snap(reach / 8))) {
    const near = taken.filter((rect) => overlaps(rect, grown({ ...start, ...size }, reach + 2 * STEP)));
    const ring: Position[] = [];
    for (let along = -reach; along <= reach; along += step)
      ring.push({ x: reach, y: along }, { x: -reach, y: along }, { x: along, y: reach }, { x: along, y: -reach });
    yield* ring
      .sort((one, other) => Math.hypot(one.x, one.y) - Math.hypot(other.x, other.y))
      .map(({ x, y }) => ({ x: start.x + x, y: start.y + y }))
      .filter((position) => !near.some((rect) => overlaps(rect, grown({ ...position, ...size }, 5 * GRID, 3 * GRID))));
  }
}

/** Positions for the boxes that have none, moving no other: under a parent, beside what they link to, or near `centre`. */
export function placeMissing(picture: Picture, placed: ReadonlyMap<Id, Rect>, centre: Position): Record<Id, Position> {
  const rects = new Map(placed);
  const positions: Record<Id, Position> = {};
  for (const box of picture.boxes.values()) {
    if (rects.has(box.id)) continue;
    const areas = picture.areas
      .filter(({ boxIds }) => !boxIds.includes(box.id))
      .flatMap((area) => areaRect(area, rects) ?? []);
    const size = { width: box.width, height: box.height };
    // A new model is about to get fields, so it needs room to grow.
    const room =
      box.kind === "model" && box.rows.length < 3 ? { width: size.width + 48, height: size.height + 72 } : size;
    const [wanted, taken] = [wantedPlace(picture, box, rects, centre), [...rects.values(), ...areas]];
    const position = placeInFamily(picture, box.id, room, wanted, rects, taken) ?? freePlace(room, wanted, taken);
    positions[box.id] = position;
    rects.set(box.id, { ...position, ...size });
  }
  return positions;
}

/** A place for a subclass, no higher than wanted, from which its family's area takes in no further stranger. */
function placeInFamily(
  { areas }: Picture,
  id: Id,
  size: Size,
  wanted: Position,
  rects: ReadonlyMap<Id, Rect>,
  taken: Rect[],
): Position | undefined {
  const family = areas.find(({ colour, boxIds }) => colour === "family" && boxIds.includes(id));
  const present = family && areaRect(family, rects);
  if (!family || !present) return undefined;
  const strangers = [...rects].flatMap(([otherId, rect]) =>
    family.boxIds.includes(otherId) || overlaps(rect, present) ? [] : rect,
  );
  for (const position of freePlaces(size, wanted, taken)) {
    if (Math.max(Math.abs(position.x - wanted.x), Math.abs(position.y - wanted.y)) > FAMILY_REACH) break;
    const area = boundsOf([present, grown({ ...position, ...size }, 2 * GRID)]);
    if (position.y >= snap(wanted.y) && !strangers.some((rect) => overlaps(rect, area))) return position;
  }
  return undefined;
}

/** New positions for the boxes that stand in the way of one that has grown taller. They move down, and push others in turn. */
export function makeRoom(before: ReadonlyMap<Id, Rect>, after: ReadonlyMap<Id, Rect>): Record<Id, Position> {
  const rects = new Map(after);
  const positions: Record<Id, Position> = {};
  const pushers = [...after].flatMap(([id, { height }]) => (height > (before.get(id)?.height ?? Infinity) ? id : []));
  for (const id of pushers) {
    const [was, is] = [before.get(id), rects.get(id)];
    if (!was || !is) continue;
    const y = snap(is.y + is.height + 3 * GRID);
    for (const [otherId, other] of rects) {
      const wasBelow = (before.get(otherId)?.y ?? -Infinity) >= was.y + was.height;
      if (!wasBelow || other.y >= y || other.x >= is.x + is.width || is.x >= other.x + other.width) continue;
      positions[otherId] = { x: other.x, y };
      rects.set(otherId, { ...other, y });
      pushers.push(otherId);
    }
  }
  return positions;
}

/** Positions at which no box overlaps another, or a group that it is not in. A table may need more room than the model whose place it takes. */
export function pushedApart({ areas }: Picture, rects: ReadonlyMap<Id, Rect>): Record<Id, Position> {
  const loose = new Map(rects);
  const groups = areas.flatMap((area) => {
    const members = stackedClear(new Map([...loose].filter(([id]) => area.boxIds.includes(id))));
    const ground = areaRect(area, members);
    for (const id of members.keys()) loose.delete(id);
    return ground ? [{ id: area.id, ground, members }] : [];
  });
  const cleared = stackedClear(new Map([...loose, ...groups.map(({ id, ground }) => [id, ground] as const)]));
  for (const { id, ground, members } of groups) {
    const drop = (cleared.get(id) ?? ground).y - ground.y;
    for (const [memberId, rect] of members) cleared.set(memberId, { ...rect, y: rect.y + drop });
  }
  return Object.fromEntries(cleared);
}

/** Moves each rectangle that overlaps a higher one down below it. */
function stackedClear(rects: ReadonlyMap<Id, Rect>): Map<Id, Rect> {
  const cleared = new Map<Id, Rect>();
  let above: Rect[] = [];
  for (const [id, given] of [...rects].sort(([, one], [, other]) => one.y - other.y)) {
    const rect = { ...given };
    above = above.filter(({ y, height }) => y + height + 2 * GRID > given.y);
    const inTheWay = (): Rect | undefined => above.find((other) => overlaps(other, grown(rect, 2 * GRID)));
    for (let other = inTheWay(); other; other = inTheWay()) rect.y = snap(other.y + other.height + 4 * GRID);
    above.push(rect);
    cleared.set(id, rect);
  }
  return cleared;
}

function wantedPlace({ links }: Picture, box: Box, rects: ReadonlyMap<Id, Rect>, centre: Position): Position {
  const parent = rects.get(
    links.find(({ kind, from }) => kind === "inheritance" && from.boxId === box.id)?.to.boxId ?? "",
  );
  if (parent) return { x: parent.x + (parent.width - box.width) / 2, y: parent.y + parent.height + 6 * GRID };
  const linked = links.flatMap(({ from, to }) => {
    const other = from.boxId === box.id ? to : to.boxId === box.id ? from : undefined;
    const rect = other && rects.get(other.boxId);
    return rect ? [{ x: rect.x + rect.width / 2, y: rect.y + other.offset }] : [];
  });
  const mean = (axis: "x" | "y"): number =>
    linked.length === 0 ? centre[axis] : linked.reduce((sum, point) => sum + point[axis], 0) / linked.length;
  return { x: mean("x") - box.width / 2, y: mean("y") - box.height / 2 };
}
