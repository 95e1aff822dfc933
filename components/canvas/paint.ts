import type { Id } from "@/lib/design/id";
import { overlaps, type Rect } from "@/lib/layout/geometry";
import { areaRect, type Picture } from "@/lib/layout/picture";
import type { Line } from "@/lib/layout/routing/router";
import { LINE_COLOURS, paletteOf, TINTS } from "./colours";

export interface Painting {
  picture: Picture;
  rects: ReadonlyMap<Id, Rect>;
  lines: readonly Line[];
  /** The theme colour of boxes that stand out. */
  accents: ReadonlyMap<Id, string>;
  /** Boxes to leave out, with their lines. */
  hiddenIds: ReadonlySet<Id>;
}

/** Text smaller than this on the screen is not worth its time. */
const LEAST_FONT_PIXELS = 4;

/** Paints the part `window` of a picture on a bitmap, at `zoom` screen pixels to one of the picture's. Solid boxes have no inside and no name. */
export function paint(canvas: HTMLCanvasElement, painting: Painting, window: Rect, zoom: number, solid = false): void {
  const { picture, rects, lines, accents, hiddenIds } = painting;
  const scale = zoom * Math.min(2, devicePixelRatio);
  canvas.width = Math.ceil(window.width * scale);
  canvas.height = Math.ceil(window.height * scale);
  const context = canvas.getContext("2d");
  if (!context) return;
  const colour = paletteOf(canvas);
  context.setTransform(scale, 0, 0, scale, -window.x * scale, -window.y * scale);
  // Strokes of one pixel take the rasteriser's fast way.
  context.lineWidth = 1 / scale;

  for (const area of picture.areas) {
    const rect = areaRect(area, rects);
    context.fillStyle = colour(TINTS[area.colour][1]);
    if (rect) context.fillRect(rect.x, rect.y, rect.width, rect.height);
  }
  context.globalAlpha = 0.45;
  for (const [kind, name] of Object.entries(LINE_COLOURS)) {
    context.beginPath();
    for (const { link, points } of lines) {
      if (link.kind !== kind || hiddenIds.has(link.from.boxId) || hiddenIds.has(link.to.boxId)) continue;
      for (const [place, { x, y }] of points.entries()) context[place === 0 ? "moveTo" : "lineTo"](x, y);
    }
    context.strokeStyle = colour(name);
    context.stroke();
  }
  context.globalAlpha = 1;

  const shown = [...rects].filter(([id, rect]) => !hiddenIds.has(id) && overlaps(rect, window));
  for (const [id, { x, y, width, height }] of shown) {
    const accent = accents.get(id);
    context.fillStyle = colour(accent ?? "wire");
    context.fillRect(x, y, width, height);
    const border = (accent ? 2 : 1) / scale;
    context.fillStyle = colour(accent ? `${accent}-soft` : "surface");
    if (!solid) context.fillRect(x + border, y + border, width - 2 * border, height - 2 * border);
  }
  const fontSize = 36;
  if (fontSize * zoom < LEAST_FONT_PIXELS || solid) return;
  context.font = `600 ${fontSize}px ${getComputedStyle(canvas).fontFamily}`;
  context.textAlign = "center";
  context.textBaseline = "middle";
  context.fillStyle = colour("ink");
  for (const [id, { x, y, width, height }] of shown) {
    const box = picture.boxes.get(id);
    if (box?.kind === "model" || box?.kind === "enum")
      context.fillText(box.title, x + width / 2, y + height / 2, width - 16);
  }
}
