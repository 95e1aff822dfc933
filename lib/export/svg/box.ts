import type { Rect } from "../../layout/geometry";
import { type Box, HEADER_HEIGHT, ROW_HEIGHT } from "../../layout/picture";
import { widthOf } from "../typescript/line";
import { element, INK, TINTS, textElement } from "./markup";

const MARGIN = 11;
/** Of an average character. The reader's fonts are unknown, so text is cut by this estimate. */
const CHARACTER = 6.7;
const DETAIL = {
  "text-anchor": "end",
  "font-family": "ui-monospace, Menlo, Consolas, monospace",
  "font-size": 11,
  fill: INK.muted,
};

export function boxMarkup(box: Box, rect: Rect): string {
  const parts = box.kind === "hub" ? hubParts(box) : box.kind === "note" ? noteParts(box) : modelParts(box);
  return element("g", { transform: `translate(${rect.x} ${rect.y})` }, ...parts);
}

function modelParts({ width, height, title, subtitle, rows, abstract }: Box): string[] {
  const pair = (
    label: string,
    detail: string,
    y: number,
    style: Record<string, string | false | undefined>,
  ): string => {
    const room = Math.floor((width - 2 * MARGIN) / CHARACTER);
    const left = cut(label, room - Math.min(widthOf(detail) + 1, Math.floor(room / 3)));
    const right = cut(detail, room - widthOf(left) - 1);
    return textElement(left, { x: MARGIN, y, ...style }) + textElement(right, { x: width - MARGIN, y, ...DETAIL });
  };
  return [
    element("rect", {
      width,
      height,
      rx: 8,
      fill: INK.surface,
      stroke: INK.line,
      "stroke-dasharray": abstract && "4 3",
    }),
    pair(title, subtitle, rows.length > 0 ? 23 : 28, { "font-weight": "600", "font-style": abstract && "italic" }),
    rows.length > 0 ? element("path", { d: `M0 ${HEADER_HEIGHT}H${width}`, stroke: INK.line }) : "",
    ...rows.map(({ label, detail, required, derived }, place) =>
      pair(required ? `${label} *` : label, detail, HEADER_HEIGHT + place * ROW_HEIGHT + 17, {
        fill: derived && INK.muted,
        "font-style": derived && "italic",
      }),
    ),
  ];
}

function hubParts({ width, height, title }: Box): string[] {
  const [stroke, fill] = TINTS.purple;
  return [
    element("rect", { width, height, rx: height / 2, fill, stroke, "stroke-dasharray": "4 3" }),
    textElement(cut(title, Math.floor((width - 2 * MARGIN) / CHARACTER)), {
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
  const room = Math.floor((width - 2 * MARGIN) / CHARACTER);
  const line = new RegExp(`\\S.{0,${room - 1}}(?=\\s|$)|\\S{1,${room}}`, "gu");
  const lines = title.split("\n").flatMap((paragraph) => paragraph.match(line) ?? [""]);
  const spacing = Math.min(20, (height - 20) / lines.length);
  return [
    element("rect", { width, height, rx: 8, fill, stroke, "stroke-opacity": 0.4 }),
    ...lines.map((text, place) => textElement(text, { x: MARGIN, y: Math.round(26 + place * spacing) })),
  ];
}

function cut(text: string, room: number): string {
  if (widthOf(text) <= room) return text;
  const characters = [...text].slice(0, Math.max(room, 0));
  while (characters.length > 0 && widthOf(characters.join("")) >= room) characters.pop();
  return `${characters.join("")}…`;
}
