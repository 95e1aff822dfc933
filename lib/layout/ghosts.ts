import type { Design, Position } from "../design/design";
import { sheetOf } from "../design/edit/sheets";
import type { Id } from "../design/id";
import { itemIdOf } from "../design/place";
import { cachedCompilation } from "../schema/compile/cache";
import { displayName } from "../schema/schema";
import type { Subject } from "../upgrade/plan";
import { areaRect, pictureBounds } from "./areas";
import { draw, type Viewpoint } from "./draw";
import { GRID, type Rect } from "./geometry";
import { type Box, endAt, type Link, type Picture, sized } from "./picture";
import { freePlace } from "./place/free-space";

/** What the design no longer has, drawn for as long as a plan or a comparison tells of it. */
export interface Ghosts {
  boxes: Box[];
  links: Link[];
  /** Where some of them used to stand. */
  positions: Record<Id, Position>;
}

/** The tables that a plan's subjects drop, and the models and enums that a comparison's remove. One that a design in `earlier` has looks as it did there. */
export function ghostsOf(
  design: Design,
  marks: readonly Subject[],
  earlier: readonly Design[],
  view: Viewpoint,
): Ghosts {
  const ghosts: Ghosts = { boxes: [], links: [], positions: {} };
  const removals = marks.filter(({ effect, column }) => effect === "remove" && column === undefined);
  if (removals.length === 0) return ghosts;
  const kept = new Set(cachedCompilation(design).schema.tables.map(displayName));
  const tables = new Set(removals.flatMap(({ table }) => (table === undefined || kept.has(table) ? [] : table)));
  const itemIds = new Set(removals.flatMap((mark) => (mark.table || mark.memberId ? [] : (itemIdOf(mark) ?? []))));
  const living = new Set([...design.models, ...design.enums, ...design.definitions].map(({ id }) => id));

  for (const past of earlier) {
    if (tables.size + itemIds.size === 0) break;
    const opened = Object.fromEntries((sheetOf(past, view.diagramId).groups ?? []).map(({ id }) => [id, false]));
    const { boxes, links } = draw(past, { ...view, closed: opened });
    const { tableOf } = cachedCompilation(past);
    const { positions } = sheetOf(past, view.diagramId);
    const found = new Set<Id>();
    for (const box of boxes.values()) {
      const itemId = itemIdOf(box.place) ?? "";
      if (living.has(itemId)) continue;
      const table = box.id === itemId ? tableOf(itemId) : undefined;
      const isDropped = table !== undefined && tables.delete(displayName(table));
      if (!isDropped && (box.kind === "hub" || !itemIds.delete(box.id))) continue;
      found.add(box.id);
      ghosts.boxes.push({ ...box, place: {}, ghost: isDropped ? "dropped" : "removed" });
      if (Object.hasOwn(positions, box.id)) ghosts.positions[box.id] = positions[box.id] as Position;
    }
    ghosts.links.push(...links.filter(({ from, to }) => found.has(from.boxId) || found.has(to.boxId)));
  }
  for (const table of tables) {
    const box = { id: `table ${table}`, title: table, subtitle: "table", rows: [], place: {} };
    ghosts.boxes.push(sized({ ...box, kind: "model", ghost: "dropped" }, "all"));
  }
  return ghosts;
}

/** The picture with its ghosts: each as near as it can be to where it stood, or else in rows below the rest. */
export function withGhosts(
  picture: Picture,
  placed: ReadonlyMap<Id, Rect>,
  ghosts: Ghosts,
): { picture: Picture; rects: ReadonlyMap<Id, Rect> } {
  // An undo may bring one back to life before its plan is made again.
  const absent = ghosts.boxes.filter(({ id }) => !picture.boxes.has(id));
  if (absent.length === 0) return { picture, rects: placed };
  const [boxes, rects] = [new Map(picture.boxes), new Map(placed)];
  const areas = picture.areas.flatMap((area) => areaRect(area, placed) ?? []);
  const bounds = pictureBounds(picture, placed);
  const rowWidth = Math.max(bounds.width, 200 * Math.sqrt(absent.length));
  const next = { x: bounds.x, y: bounds.y + bounds.height + 6 * GRID };
  for (const box of absent) {
    const [size, former] = [{ width: box.width, height: box.height }, ghosts.positions[box.id]];
    if (!former && next.x > bounds.x && next.x + size.width > bounds.x + rowWidth)
      Object.assign(next, { x: bounds.x, y: next.y + 8 * GRID });
    const position = freePlace(size, former ?? next, [...rects.values(), ...areas]);
    if (!former) next.x += size.width + 6 * GRID;
    boxes.set(box.id, box);
    rects.set(box.id, { ...position, ...size });
  }
  const links = ghosts.links.flatMap((link): Link[] => {
    if (picture.boxes.has(link.from.boxId) && picture.boxes.has(link.to.boxId)) return [];
    // The row that held it in a living box may be gone.
    const [from, to] = [link.from, link.to].map((end) => {
      const box = boxes.get(end.boxId);
      return box && (box.ghost || end === link.to ? end : endAt(box, link.id, end.mark));
    });
    return from && to ? [{ ...link, id: `former ${link.id}`, from, to, place: {}, ghost: true }] : [];
  });
  return { picture: { ...picture, boxes, links: [...picture.links, ...links] }, rects };
}
