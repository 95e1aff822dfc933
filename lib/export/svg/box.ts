import type { Rect } from "../../layout/geometry";
import { type Box, fittedRow, HEADER_HEIGHT, isTinted, noteLines, ROW_HEIGHT, type Row } from "../../layout/picture";
import { boldWidth, cutToWidth, monoWidth, textWidth } from "../../layout/text";
import { element, INK, MONOSPACE, TINTS, textElement } from "./markup";

const MARGIN = 12;
const DETAIL = { "text-anchor": "end", ...MONOSPACE };
/** A key, twelve pixels wide. */
const KEY = "m0 0h6m-4 0v3m4-3a2.5 2.5 0 1 0 0-.1";

export function boxMarkup(box: Box, rect: Rect): string {
  const parts = box.kind === "hub" ? hubParts(box) : box.kind === "note" ? noteParts(box) : modelParts(box);
  return element("g", { transform: `translate(${rect.x} ${rect.y})` }, ...parts);
}

function modelParts(box: Box): string[] {
  const { width, height, title, subtitle, rows, abstract } = box;
  const room = width - 2 * MARGIN;
  const [name, y] = [cutToWidth(title, room, boldWidth), rows.length > 0 ? 21 : 28];
  const body = `M.5 ${HEADER_HEIGHT - 3}H${width - 0.5}V${height - 8}a7.5 7.5 0 0 1-7.5 7.5H8a7.5 7.5 0 0 1-7.5-7.5Z`;
  return [
    element("rect", {
      width,
      height,
      rx: 8,
      fill: isTinted(box) ? INK.heading : INK.surface,
      stroke: abstract ? INK.wire : INK.line,
      "stroke-dasharray": abstract && "4 3",
    }),
    rows.length > 0 ? element("path", { d: body, fill: INK.surface }) : "",
    textElement(name, { x: MARGIN, y, "font-weight": 600, "font-style": abstract && "italic" }),
    textElement(cutToWidth(subtitle, room - boldWidth(name) - 8, monoWidth), { x: width - MARGIN, y, ...DETAIL }),
    rows.length > 0 ? element("path", { d: `M0 ${HEADER_HEIGHT - 3}H${width}`, stroke: INK.line }) : "",
    ...rows.map((row, place) => rowMarkup(row, width, HEADER_HEIGHT + (place + 0.5) * ROW_HEIGHT)),
  ];
}

function rowMarkup(row: Row, width: number, middle: number): string {
  // The button that folds a box again has no use in a file.
  if (row.kind === "unfolded") return "";
  const { label, detail } = fittedRow(row, width);
  const [y, isKey, isMuted] = [middle + 4, row.kind === "key", row.derived || row.kind === "folded"];
  const style = { fill: isMuted && INK.muted, "font-style": isMuted && "italic" };
  const keyStart = `M${Math.round(MARGIN + textWidth(label) + 5)} ${middle}`;
  return [
    textElement(row.required && !isKey ? `${label} *` : label, { x: MARGIN, y, ...style }),
    isKey ? element("path", { d: keyStart + KEY, fill: "none", stroke: TINTS.yellow[0] }) : "",
    textElement(detail, { x: width - MARGIN, y, ...DETAIL }),
  ].join("");
}

function hubParts({ width, height, title }: Box): string[] {
  const [stroke, fill] = TINTS.purple;
  return [
    element("rect", { width, height, rx: height / 2, fill, stroke, "stroke-dasharray": "4 3" }),
    textElement(cutToWidth(title, width - 2 * MARGIN, boldWidth), {
      x: width / 2,
      y: 16,
      "text-anchor": "middle",
      "font-weight": 600,
      fill: stroke,
    }),
  ];
}

function noteParts({ width, height, title, colour = "yellow" }: Box): string[] {
  const [stroke, fill] = TINTS[colour];
  const lines = noteLines(title);
  return [
    element("rect", { width, height, rx: 8, fill, stroke, "stroke-opacity": 0.4 }),
    ...lines.map((text, place) => textElement(text, { x: MARGIN, y: 26 + place * 20 })),
  ];
}
