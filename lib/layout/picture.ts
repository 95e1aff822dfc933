import type { Colour, Position } from "../design/design";
import type { Id } from "../design/id";
import type { Place } from "../design/place";
import { boundsOf, GRID, type Rect, type Size, snap } from "./geometry";

/** What a diagram shows, with every size but no position. Sizes are computed, so nothing has to be drawn to be measured. */
export interface Picture {
  boxes: Map<Id, Box>;
  links: Link[];
  areas: Area[];
}

export interface Box extends Size {
  id: Id;
  kind: "model" | "enum" | "hub" | "note";
  title: string;
  subtitle: string;
  rows: Row[];
  place: Place;
  abstract?: true;
  colour?: Colour;
}

export interface Row {
  /** The members and columns that it stands for. The first is the one to edit. */
  ids: string[];
  label: string;
  detail: string;
  /** `folded` and `unfolded` rows are the buttons that show or hide the rest. */
  kind: "field" | "key" | "link" | "folded" | "unfolded";
  /** Made by the model, and not listed in it. */
  derived?: boolean;
  required?: boolean;
  /** The model that lists it, where that is not the box's own. */
  modelId?: Id;
}

export interface Link {
  id: string;
  kind: "association" | "polymorphic" | "inheritance";
  /** The side that holds the columns, or the subclass. */
  from: LinkEnd;
  to: LinkEnd;
  /** In words, for a tooltip. */
  title: string;
  /** Written on the line. */
  label?: string;
  place: Place;
}

export interface LinkEnd {
  boxId: Id;
  /** How far below the top of the box the line meets it. */
  offset: number;
  mark: "many" | "one" | "optional" | "parent" | "none";
}

/** A tint behind the models that share a table, or behind a group. */
export interface Area {
  id: Id;
  label: string;
  colour: Colour | "family";
  boxIds: Id[];
}

export type Detail = "names" | "keys" | "all";

export const HEADER_HEIGHT = 36;
export const ROW_HEIGHT = 24;
const PADDING = 4;
/** Lines of a family meet the middle of a box, which has to fall on the grid too. */
const WIDTH_STEP = 2 * GRID;

export function boxSize(title: string, subtitle: string, rows: readonly Row[]): Size {
  const widest = rows.reduce(
    (most, { label, detail }) => Math.max(most, textWidth(label) + textWidth(detail) + 16),
    textWidth(title) * 1.1 + textWidth(subtitle),
  );
  return {
    width: stepped(widest + 32, 192, 336),
    height: rows.length === 0 ? 2 * ROW_HEIGHT : HEADER_HEIGHT + rows.length * ROW_HEIGHT + PADDING,
  };
}

export function hubSize(title: string): Size {
  return { width: stepped(textWidth(title) + 40, 96, 240), height: ROW_HEIGHT };
}

export function noteSize(text: string): Size {
  const lines = text.split("\n").reduce((sum, line) => sum + Math.max(1, Math.ceil(textWidth(line) / 195)), 0);
  return { width: 240, height: Math.ceil((lines * 20 + 24) / GRID) * GRID };
}

/** The end of a line at the first row that stands for `id`, or else at the header. */
export function endAt(box: Box, id: string | undefined, mark: LinkEnd["mark"]): LinkEnd {
  const row = id === undefined ? -1 : box.rows.findIndex(({ ids }) => ids.includes(id));
  const header = box.kind !== "hub" && box.rows.length === 0 ? ROW_HEIGHT : GRID;
  return { boxId: box.id, mark, offset: row < 0 ? header : HEADER_HEIGHT + (row + 0.5) * ROW_HEIGHT };
}

/** With room for its label on top. A group leaves room for the area of a family inside it. */
export function areaAround(rect: Rect, colour: Area["colour"]): Rect {
  const [side, top] = colour === "family" ? [24, 36] : [36, 72];
  return { x: rect.x - side, y: rect.y - top, width: rect.width + 2 * side, height: rect.height + top + side };
}

export function areaRect(area: Area, rects: ReadonlyMap<Id, Rect>): Rect | undefined {
  const inside = area.boxIds.flatMap((id) => rects.get(id) ?? []);
  return inside.length > 0 ? areaAround(boundsOf(inside), area.colour) : undefined;
}

function stepped(width: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, Math.ceil(width / WIDTH_STEP) * WIDTH_STEP));
}

/** An estimate. From U+2E80 on, most characters are twice as wide. */
function textWidth(text: string): number {
  let width = 0;
  for (let place = 0; place < text.length; place += 1) width += text.charCodeAt(place) >= 0x2e80 ? 13 : 6.9;
  return width;
}

/** The boxes that have a position, each on the grid. One that is as in `previous` is the same object. */
export function rectsOf(
  { boxes }: Picture,
  positions: Record<Id, Position>,
  previous?: ReadonlyMap<Id, Rect>,
): Map<Id, Rect> {
  // A file may hold any number, and beyond this a browser can no longer draw to the pixel.
  const within = (value: number): number => Math.max(-2e6, Math.min(2e6, value));
  const rects = new Map<Id, Rect>();
  for (const { id, width, height } of boxes.values()) {
    const position = Object.hasOwn(positions, id) ? positions[id] : undefined;
    if (!position) continue;
    const [x, y, old] = [snap(within(position.x)), snap(within(position.y)), previous?.get(id)];
    rects.set(
      id,
      old?.x === x && old.y === y && old.width === width && old.height === height ? old : { x, y, width, height },
    );
  }
  return rects;
}
