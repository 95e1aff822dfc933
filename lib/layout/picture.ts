import type { Colour, Position } from "../design/design";
import type { Id } from "../design/id";
import type { Place } from "../design/place";
import { boundsOf, GRID, type Rect, type Size, snap } from "./geometry";
import { boldWidth, cutToWidth, monoWidth, textWidth, wrappedLines } from "./text";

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
  /** It is not in the design: an upgrade would drop its table, or it was removed since an earlier version. */
  ghost?: "dropped" | "removed";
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
  /** It went with a box that is now a ghost. */
  ghost?: true;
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

/** A family with more subclasses than this folds into its base. */
export const MOST_SUBCLASSES = 12;

export const HEADER_HEIGHT = 36;
export const ROW_HEIGHT = 24;
const PADDING = 4;
const NOTE_WIDTH = 240;
/** The sides of a row, the gap in it, and its star or key. */
const ROW_MARGINS = 48;
const LEAST_DETAIL = 74;
/** Lines of a family meet the middle of a box, which has to fall on the grid too. */
const WIDTH_STEP = 2 * GRID;

export function boxSize(title: string, subtitle: string, rows: readonly Row[]): Size {
  const widest = Math.max(boldWidth(title) + monoWidth(subtitle) + 36, widestOf(rows));
  return {
    width: stepped(widest, 192, 336),
    height: rows.length === 0 ? 2 * ROW_HEIGHT : HEADER_HEIGHT + rows.length * ROW_HEIGHT + PADDING,
  };
}

/** A row's texts, cut to fit a box. The name comes first: its detail gives way, down to a few letters. */
export function fittedRow(
  { label, detail }: Pick<Row, "label" | "detail">,
  width: number,
): Pick<Row, "label" | "detail"> {
  const room = width - ROW_MARGINS;
  const keptDetail = cutToWidth(detail, Math.max(LEAST_DETAIL, room - textWidth(label)), monoWidth);
  return { label: cutToWidth(label, room - monoWidth(keptDetail), textWidth), detail: keptDetail };
}

export function hubSize(title: string): Size {
  return { width: stepped(textWidth(title) + 40, 96, 240), height: ROW_HEIGHT };
}

export function noteLines(text: string): string[] {
  return wrappedLines(text, NOTE_WIDTH - 28);
}

export function noteSize(text: string): Size {
  return { width: NOTE_WIDTH, height: Math.ceil((noteLines(text).length * 20 + 24) / GRID) * GRID };
}

/** The end of a line at the first row that stands for `id`, or else at the header. */
export function endAt(box: Box, id: string | undefined, mark: LinkEnd["mark"]): LinkEnd {
  const row = id === undefined ? -1 : box.rows.findIndex(({ ids }) => ids.includes(id));
  const header = box.kind !== "hub" && box.rows.length === 0 ? ROW_HEIGHT : GRID;
  return { boxId: box.id, mark, offset: row < 0 ? header : HEADER_HEIGHT + (row + 0.5) * ROW_HEIGHT };
}

/** A tinted heading tells what has a table from an enum, an abstract model and a ghost. */
export function isTinted({ kind, abstract, ghost }: Box): boolean {
  return kind === "model" && !abstract && !ghost;
}

export function isManyToMany({ from, to }: Link): boolean {
  return from.mark === "many" && to.mark === "many";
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

/** After an edit, nearly all of a large design's lists of rows are the ones that were measured before. */
const rowWidths = new WeakMap<readonly Row[], number>();

function widestOf(rows: readonly Row[]): number {
  const widest =
    rowWidths.get(rows) ??
    rows.reduce((most, { label, detail }) => Math.max(most, textWidth(label) + monoWidth(detail) + ROW_MARGINS), 0);
  rowWidths.set(rows, widest);
  return widest;
}

function stepped(width: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, Math.ceil(width / WIDTH_STEP) * WIDTH_STEP));
}

/** The boxes that have a position, each on the grid. What is as in `previous` is the same object, and so is the whole if all are. */
export function rectsOf(
  { boxes }: Picture,
  positions: Record<Id, Position>,
  previous?: ReadonlyMap<Id, Rect>,
): ReadonlyMap<Id, Rect> {
  // A file may hold any number, and beyond this a browser can no longer draw to the pixel.
  const within = (value: number): number => Math.max(-2e6, Math.min(2e6, value));
  const rects = new Map<Id, Rect>();
  let keptCount = 0;
  for (const { id, width, height } of boxes.values()) {
    const position = Object.hasOwn(positions, id) ? positions[id] : undefined;
    if (!position) continue;
    const [x, y, old] = [snap(within(position.x)), snap(within(position.y)), previous?.get(id)];
    const isKept = old?.x === x && old.y === y && old.width === width && old.height === height;
    if (isKept) keptCount += 1;
    rects.set(id, isKept ? old : { x, y, width, height });
  }
  return keptCount === rects.size && keptCount === previous?.size ? previous : rects;
}
