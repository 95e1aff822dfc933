import type { Rect } from "../../layout/geometry";
import {
  type Box,
  fittedRow,
  HEADER_HEIGHT,
  isTinted,
  noteLines,
  ROW_HEIGHT,
  type Row,
  RULE_SIGNS,
  titleScaleOf,
} from "../../layout/picture";
import { boldWidth, cutToWidth, monoWidth, textWidth } from "../../layout/text";
import { element, INK, MONOSPACE, TINTS, textElement } from "./markup";

const MARGIN = 12;
const DETAIL = { "text-anchor": "end", ...MONOSPACE };
/** A key, twelve pixels wide. */
const KEY = "m0 0h6m-4 0v3m4-3a2.5 2.5 0 1 0 0-.1";

export function boxMarkup(box: Box, rect: Rect): string {
  const parts = box.kind === "hub" ? hubParts(box) : box.kind === "note" ? noteParts(box) : modelParts(box);
  return element("g", { transform: `translate(${rect.x} ${rect.y})`, opacity: box.external && 0.65 }, ...parts);
}

function modelParts(box: Box): string[] {
  const { width, height, title, subtitle, rows, abstract, colour, badges = [] } = box;
  const isDashed = abstract || box.kind === "view";
  const scale = titleScaleOf(box);
  const room = width - 2 * MARGIN;
  const [name, y] = [cutToWidth(title, room / scale, boldWidth), rows.length > 0 ? 21 : 29];
  const body = `M.5 ${HEADER_HEIGHT - 3}H${width - 0.5}V${height - 8}a7.5 7.5 0 0 1-7.5 7.5H8a7.5 7.5 0 0 1-7.5-7.5Z`;
  return [
    element("rect", {
      width,
      height,
      rx: 8,
      fill: isTinted(box) ? (colour ? TINTS[colour][1] : INK.heading) : INK.surface,
      stroke: isDashed ? INK.wire : INK.line,
      "stroke-dasharray": isDashed && "4 3",
    }),
    rows.length > 0 ? element("path", { d: body, fill: INK.surface }) : "",
    textElement(name, {
      x: MARGIN,
      y,
      "font-size": scale > 1 && Math.round(12.5 * scale),
      "font-weight": 600,
      "font-style": abstract && "italic",
    }),
    textElement(cutToWidth(subtitle, room - boldWidth(name) * scale - 8, monoWidth), {
      x: width - MARGIN,
      y,
      ...DETAIL,
    }),
    rows.length > 0 ? element("path", { d: `M0 ${HEADER_HEIGHT - 3}H${width}`, stroke: INK.line }) : "",
    ...rows.map((row, place) => rowMarkup(row, width, HEADER_HEIGHT + (place + 0.5) * ROW_HEIGHT)),
    badges.length > 0 ? badgeMarkup(cutToWidth(badges.join(", "), room, monoWidth), width - 8, height) : "",
  ];
}

function rowMarkup(row: Row, width: number, middle: number): string {
  // The button that folds a box again has no use in a file.
  if (row.kind === "unfolded") return "";
  const { label, detail } = fittedRow(row, width);
  const [y, isKey, isMuted] = [middle + 4, row.kind === "key", row.derived || row.kind === "folded"];
  const style = { fill: isMuted && INK.muted, "font-style": isMuted && "italic" };
  const afterLabel = Math.round(MARGIN + textWidth(label) + 5);
  const [keyStart, afterSign] = [`M${afterLabel} ${middle}`, afterLabel + (isKey ? 15 : row.required ? 8 : 0)];
  const ruleStyle = {
    "font-size": 9,
    "font-weight": 700,
    fill: row.rule?.kind === "index" ? INK.muted : TINTS.blue[0],
  };
  return [
    textElement(row.required && !isKey ? `${label} *` : label, { x: MARGIN, y, ...style }),
    isKey ? element("path", { d: keyStart + KEY, fill: "none", stroke: TINTS.yellow[0] }) : "",
    row.rule ? textElement(RULE_SIGNS[row.rule.kind], { x: afterSign, y, ...ruleStyle }) : "",
    row.isBadge ? badgeMarkup(detail, width - 8, middle) : textElement(detail, { x: width - MARGIN, y, ...DETAIL }),
  ].join("");
}

function badgeMarkup(text: string, right: number, middle: number): string {
  const [ink, fill] = TINTS.blue;
  const width = Math.round(monoWidth(text)) + 12;
  return (
    element("rect", { x: right - width, y: middle - 8, width, height: 16, rx: 8, fill }) +
    textElement(text, { x: right - 6, y: middle + 4, ...DETAIL, fill: ink })
  );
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
