import type { Colour, Detail, Position } from "../design/design";
import type { Id } from "../design/id";
import type { Place } from "../design/place";
import { GRID, type Rect, type Size, snap } from "./geometry";
import { boldWidth, cutToWidth, monoWidth, textWidth, wrappedLines } from "./text";

/** What a diagram shows, with every size but no position. Sizes are computed, so nothing has to be drawn to be measured. */
export interface Picture {
  boxes: Map<Id, Box>;
  links: Link[];
  areas: Area[];
  detail: Detail;
  /** What each closed group holds, by its id. */
  closed: Map<Id, Picture>;
}

export interface Placement {
  picture: Picture;
  /** A box that has no position yet is missing here. */
  rects: ReadonlyMap<Id, Rect>;
}

export interface Box extends Size {
  id: Id;
  /** A `hub` is a polymorphic association, and a `group` a closed one. */
  kind: "model" | "enum" | "view" | "hub" | "note" | "group";
  title: string;
  subtitle: string;
  rows: Row[];
  place: Place;
  abstract?: true;
  /** The design points at it, and does not own it. It is drawn muted. */
  external?: boolean;
  /** Its own, or that of the innermost area that it is in. */
  colour?: Area["colour"];
  /** They hang from its lower edge, and stand for lines that are not drawn. */
  badges?: string[];
  /** It is not in the design: an upgrade would drop its table, or it was removed since an earlier version. */
  ghost?: "dropped" | "removed";
}

export interface Row {
  /** The members and columns that it stands for. The first is the one to edit. */
  ids: string[];
  label: string;
  detail: string;
  /** `folded` and `unfolded` rows are the buttons that show or hide the rest. */
  kind: "field" | "key" | "link" | "model" | "folded" | "unfolded";
  /** Made by the model, and not listed in it. */
  derived?: boolean;
  required?: boolean;
  /** The model or table that a link points at. */
  target?: string;
  /** Its detail is the name of its target, and stands for a line that is not drawn. */
  isBadge?: true;
  rule?: RowRule;
  /** The model that lists it, where that is not the box's own. */
  modelId?: Id;
}

/** The strongest unique rule or index on a row's columns. `partlyUnique` is unique with other columns, or under a condition. */
export interface RowRule {
  kind: "unique" | "partlyUnique" | "index";
  /** In words, for a tooltip. */
  title: string;
}

export const RULE_SIGNS: Record<RowRule["kind"], string> = { unique: "U", partlyUnique: "U+", index: "IX" };

export interface Link {
  id: string;
  /** `uses` leads from a view to what it reads, or from a field to its enum. A `bundle` is all the links of a closed group to one box. */
  kind: "association" | "polymorphic" | "inheritance" | "uses" | "bundle";
  /** The side that holds the columns, or the subclass. */
  from: LinkEnd;
  to: LinkEnd;
  /** In words, for a tooltip. */
  title: string;
  /** Written on the line. */
  label?: string;
  place: Place;
  /** It is drawn only while a selection lights it. */
  quiet?: true;
  /** The ids of the links in a bundle. */
  bundledIds?: string[];
  /** It went with a box that is now a ghost. */
  ghost?: true;
}

export interface LinkEnd {
  boxId: Id;
  /** How far below the top of the box the line meets it. */
  offset: number;
  mark: "many" | "one" | "optional" | "parent" | "arrow" | "dot" | "none";
}

/** A tint behind the models that share a table, or behind a group. */
export interface Area {
  id: Id;
  label: string;
  colour: Colour | "family";
  boxIds: Id[];
}

/** A family with more subclasses than this folds into its base. */
export const MOST_SUBCLASSES = 12;

export const HEADER_HEIGHT = 36;
export const ROW_HEIGHT = 24;
const PADDING = 4;
const NOTE_WIDTH = 240;
/** The sides of a row, the gap in it, and its star or key. */
const ROW_MARGINS = 48;
const LEAST_DETAIL = 74;
const RULE_WIDTH = 22;
const BADGE_PADDING = 10;
const LEAST_WIDTHS: Record<Detail, number> = { all: 192, keys: 144, names: 120 };
/** Lines of a family meet the middle of a box, which has to fall on the grid too. */
const WIDTH_STEP = 2 * GRID;

export function emptyPicture(detail: Detail): Picture {
  return { boxes: new Map(), links: [], areas: [], detail, closed: new Map() };
}

/** These boxes, with the links and the families among them. */
export function partOf(picture: Picture, ids: readonly Id[]): Picture {
  const boxes = new Map(ids.flatMap((id) => picture.boxes.get(id) ?? []).map((box) => [box.id, box]));
  return {
    ...emptyPicture(picture.detail),
    boxes,
    links: picture.links.filter(({ from, to }) => boxes.has(from.boxId) && boxes.has(to.boxId)),
    areas: picture.areas.filter(({ id, colour }) => colour === "family" && boxes.has(id)),
  };
}

export function hasLoneTitle({ subtitle, rows }: Pick<Box, "subtitle" | "rows">): boolean {
  return rows.length === 0 && subtitle === "";
}

/** Where a heading has less to say, or names a whole group, its title is this much larger than a row. */
export function titleScaleOf(box: Pick<Box, "kind" | "subtitle" | "rows">): number {
  return hasLoneTitle(box) ? 17 / 13 : box.subtitle === "" || box.kind === "group" ? 15 / 13 : 1;
}

/** A box is as large as what it shows. */
export function sized(box: Omit<Box, keyof Size>, detail: Detail): Box {
  const { title, subtitle, rows } = box;
  const margins = box.kind === "group" ? 64 : subtitle === "" ? 26 : 36;
  const heading = boldWidth(title) * titleScaleOf(box) + monoWidth(subtitle) + margins;
  return {
    ...box,
    width: stepped(Math.max(heading, widestOf(rows)), LEAST_WIDTHS[detail], 336),
    height: rows.length === 0 ? 2 * ROW_HEIGHT : HEADER_HEIGHT + rows.length * ROW_HEIGHT + PADDING,
  };
}

/** A row's texts, cut to fit a box. The name comes first: its detail gives way, down to a few letters. */
export function fittedRow(row: Row, width: number): Pick<Row, "label" | "detail"> {
  const room = width - marginsOf(row);
  const detail = cutToWidth(row.detail, Math.max(LEAST_DETAIL, room - textWidth(row.label)), monoWidth);
  return { label: cutToWidth(row.label, room - monoWidth(detail), textWidth), detail };
}

function marginsOf({ rule, isBadge }: Row): number {
  return ROW_MARGINS + (rule ? RULE_WIDTH : 0) + (isBadge ? BADGE_PADDING : 0);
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

/** A tinted heading tells what has a table from an enum, an abstract or external model and a ghost. */
export function isTinted({ kind, abstract, external, ghost }: Box): boolean {
  return (kind === "model" || kind === "group") && !abstract && !external && !ghost;
}

export function isManyToMany({ from, to }: Link): boolean {
  return from.mark === "many" && to.mark === "many";
}

/** The row at which a line ends, unless it ends at the header. */
export function rowAtEnd({ rows }: Box, { offset }: LinkEnd): Row | undefined {
  return rows[Math.floor((offset - HEADER_HEIGHT) / ROW_HEIGHT)];
}

/** After an edit, nearly all of a large design's lists of rows are the ones that were measured before. */
const rowWidths = new WeakMap<readonly Row[], number>();

function widestOf(rows: readonly Row[]): number {
  const widest =
    rowWidths.get(rows) ??
    rows.reduce((most, row) => Math.max(most, textWidth(row.label) + monoWidth(row.detail) + marginsOf(row)), 0);
  rowWidths.set(rows, widest);
  return widest;
}

function stepped(width: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, Math.ceil(width / WIDTH_STEP) * WIDTH_STEP));
}

/** The boxes that have a position, each on the grid. */
export function rectsOf({ boxes }: Picture, positions: Record<Id, Position>): Map<Id, Rect> {
  // A file may hold any number, and beyond this a browser can no longer draw to the pixel.
  const within = (value: number): number => snap(Math.max(-2e6, Math.min(2e6, value)));
  const rects = new Map<Id, Rect>();
  for (const { id, width, height } of boxes.values()) {
    const position = Object.hasOwn(positions, id) ? positions[id] : undefined;
    if (position) rects.set(id, { x: within(position.x), y: within(position.y), width, height });
  }
  return rects;
}

export function positionsOf(rects: Iterable<readonly [Id, Position]>): Record<Id, Position> {
  return Object.fromEntries([...rects].map(([id, { x, y }]) => [id, { x, y }]));
}
