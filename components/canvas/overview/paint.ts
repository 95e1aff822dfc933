import type { Id } from "@/lib/design/id";
import { areaRect } from "@/lib/layout/areas";
import { crosses, overlaps, type Rect } from "@/lib/layout/geometry";
import type { Box, Picture } from "@/lib/layout/picture";
import type { Line } from "@/lib/layout/routing/lines";
import { fillingName, LARGEST_NAME } from "@/lib/layout/text";
import { EFFECTS } from "../appearance/change-marks";
import { headingColourOf, LINE_COLOURS, paletteOf, TINTS } from "../appearance/colours";

/** How a box stands out: by a colour of the theme, and by a sign before its name. */
export interface Accent {
  colour: string;
  sign?: string;
}

export interface Painting {
  picture: Picture;
  rects: ReadonlyMap<Id, Rect>;
  lines: readonly Line[];
  accents: ReadonlyMap<Id, Accent>;
  /** A bitmap with a ground of its own is quicker to show, since nothing has to be blended with it. */
  isOpaque?: boolean;
}

/** Text smaller than this on the screen cannot be read. */
const LEAST_FONT_PIXELS = 5.5;

export function showsNames({ detail }: Picture, zoom: number): boolean {
  return (detail === "all" ? LARGEST_NAME : LARGEST_NAME / 2) * zoom >= LEAST_FONT_PIXELS;
}

interface Brush {
  context: CanvasRenderingContext2D;
  colour(name: string): string;
  /** One pixel of the bitmap, in the picture's. */
  pixel: number;
}

/** Paints the part `window` of a picture on a bitmap, at `zoom` screen pixels to one of the picture's. */
export function paint(canvas: HTMLCanvasElement, painting: Painting, window: Rect, zoom: number): void {
  const { picture, rects, accents } = painting;
  const brush = prepare(canvas, window, zoom, painting.isOpaque);
  if (!brush) return;
  paintAreas(brush, picture, rects);
  paintLines(brush, painting.lines, window);
  const { context, colour, pixel } = brush;
  const family = getComputedStyle(canvas).fontFamily;
  context.textAlign = "center";
  context.textBaseline = "middle";
  for (const [id, rect] of rects) {
    const box = picture.boxes.get(id);
    if (!box || !overlaps(rect, window)) continue;
    const { x, y, width, height } = rect;
    const accent: Accent | undefined = box.ghost ? EFFECTS.remove : accents.get(id);
    const [edge, ground] = accent ? [accent.colour, `${accent.colour}-soft`] : coloursOf(box);
    const border = accent ? 2 * pixel : pixel;
    context.fillStyle = colour(edge);
    context.fillRect(x, y, width, height);
    context.fillStyle = colour(ground);
    context.fillRect(x + border, y + border, width - 2 * border, height - 2 * border);
    if (box.kind === "hub" || box.kind === "note") continue;
    if (showsNames(picture, zoom)) {
      const { lines, fontSize } = fillingName(accent?.sign ? `${accent.sign} ${box.title}` : box.title, box);
      paintText(brush, lines, `600 ${fontSize}px ${family}`, fontSize * 1.1, rect);
    } else if (accent?.sign) paintText(brush, [accent.sign], `700 ${width}px ${family}`, width, rect);
  }
}

/** Only the areas, and the boxes as solid shapes. */
export function paintMap(
  canvas: HTMLCanvasElement,
  picture: Picture,
  rects: Painting["rects"],
  window: Rect,
  zoom: number,
): void {
  const brush = prepare(canvas, window, zoom);
  if (!brush) return;
  paintAreas(brush, picture, rects);
  brush.context.fillStyle = brush.colour("line-strong");
  for (const { x, y, width, height } of rects.values()) brush.context.fillRect(x, y, width, height);
}

function prepare(canvas: HTMLCanvasElement, window: Rect, zoom: number, isOpaque = false): Brush | undefined {
  const scale = zoom * Math.min(2, devicePixelRatio);
  const [width, height] = [Math.round(window.width * scale), Math.round(window.height * scale)];
  // Setting a size, even the same, makes a new bitmap.
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d", { alpha: !isOpaque });
  if (!context) return undefined;
  const colour = paletteOf(canvas);
  context.resetTransform();
  context.fillStyle = colour("canvas");
  context[isOpaque ? "fillRect" : "clearRect"](0, 0, width, height);
  context.setTransform(scale, 0, 0, scale, -window.x * scale, -window.y * scale);
  return { context, colour, pixel: 1 / scale };
}

function paintAreas({ context, colour }: Brush, { areas }: Picture, rects: Painting["rects"]): void {
  for (const area of areas) {
    const rect = areaRect(area, rects);
    context.fillStyle = colour(TINTS[area.colour][1]);
    if (rect) context.fillRect(rect.x, rect.y, rect.width, rect.height);
  }
}

function paintLines({ context, colour, pixel }: Brush, lines: readonly Line[], window: Rect): void {
  // Strokes of one pixel take the rasteriser's fast way.
  context.lineWidth = pixel;
  // From very far, many lines share each pixel, and would drown the boxes.
  context.globalAlpha = Math.max(0.2, Math.min(0.7, 4 / pixel));
  for (const [kind, name] of Object.entries(LINE_COLOURS)) {
    context.beginPath();
    for (const { link, points } of lines) {
      if (link.kind !== kind || link.ghost || link.quiet || !crosses(points, window)) continue;
      for (const [place, { x, y }] of points.entries()) context[place === 0 ? "moveTo" : "lineTo"](x, y);
    }
    context.strokeStyle = colour(name);
    context.stroke();
  }
  context.globalAlpha = 1;
}

function paintText({ context, colour }: Brush, lines: string[], font: string, leading: number, rect: Rect): void {
  context.font = font;
  context.fillStyle = colour("ink");
  const top = rect.y + (rect.height - (lines.length - 1) * leading) / 2;
  for (const [place, line] of lines.entries()) context.fillText(line, rect.x + rect.width / 2, top + place * leading);
}

function coloursOf(box: Box): [string, string] {
  const { kind, colour = "yellow" } = box;
  return kind === "note" ? TINTS[colour] : kind === "hub" ? TINTS.purple : ["wire", headingColourOf(box)];
}
