import type { Design } from "../../design/design";
import { sheetOf } from "../../design/edit/sheets";
import { draw } from "../../layout/draw";
import { placeMissing } from "../../layout/free-space";
import { boundsOf, centreOf, grown, type Rect } from "../../layout/geometry";
import { type Label, labelsOf } from "../../layout/labels";
import { linePath, markPath } from "../../layout/line-shape";
import { type Area, areaRect, rectsOf } from "../../layout/picture";
import type { Line } from "../../layout/routing/lines";
import { routedLines } from "../../layout/routing/router";
import { boxMarkup } from "./box";
import { element, INK, MONOSPACE, TINTS, textElement } from "./markup";

/** The diagram as the canvas shows it, in one file that loads nothing else. Boxes without a position get a free one. */
export function exportSvg(design: Design, diagramId?: string): string {
  const picture = draw(design, { diagramId });
  const { positions } = sheetOf(design, diagramId);
  const placed = rectsOf(picture, positions);
  const rects = rectsOf(picture, {
    ...positions,
    ...placeMissing(picture, placed, centreOf(boundsOf(placed.values()))),
  });
  const lines = routedLines(picture, rects);
  const labels = labelsOf(lines, rects.values());
  const areas = picture.areas.flatMap((area) => {
    const rect = areaRect(area, rects);
    return rect ? [{ area, rect }] : [];
  });
  const frame = grown(
    boundsOf([
      ...rects.values(),
      ...areas.map(({ rect }) => rect),
      ...lines.flatMap(({ points }) => points),
      ...labels.map(({ rect }) => rect),
    ]),
    36,
  );
  const parts = [
    textElement(design.name, {}, "title"),
    element("rect", { ...frame, fill: INK.canvas }),
    ...areas.map(({ area, rect }) => areaMarkup(area, rect)),
    ...lines.map(lineMarkup),
    ...[...picture.boxes.values()].flatMap((box) => {
      const rect = rects.get(box.id);
      return rect ? [boxMarkup(box, rect)] : [];
    }),
    ...labels.map(labelMarkup),
  ];
  const { x, y, width, height } = frame;
  const font = { "font-family": "Inter, system-ui, sans-serif", "font-size": 12.5, fill: INK.text };
  const root = {
    xmlns: "http://www.w3.org/2000/svg",
    width,
    height,
    viewBox: `${x} ${y} ${width} ${height}`,
    role: "img",
    ...font,
  };
  return `${element("svg", root, `\n${parts.join("\n")}\n`)}\n`;
}

function areaMarkup({ label, colour }: Area, rect: Rect): string {
  const [stroke, fill] = TINTS[colour];
  return (
    element("rect", { ...rect, rx: 14, fill, stroke, "stroke-opacity": 0.35 }) +
    textElement(label, { x: rect.x + 14, y: rect.y + 22, fill: stroke, "font-size": 12 })
  );
}

function lineMarkup({ link, points }: Line): string {
  const stroke = { association: INK.wire, polymorphic: TINTS.purple[0], inheritance: TINTS.family[0] }[link.kind];
  const marks = markPath(link.from.mark, points[0], points[1]) + markPath(link.to.mark, points.at(-1), points.at(-2));
  return element(
    "g",
    { stroke, "stroke-width": 1.5 },
    textElement(link.title, {}, "title"),
    element("path", { d: linePath(points), fill: "none", "stroke-dasharray": link.kind === "polymorphic" && "6 4" }),
    marks && element("path", { d: marks, fill: INK.canvas, "stroke-linejoin": "round" }),
  );
}

function labelMarkup({ text, rect }: Label): string {
  const halo = { stroke: INK.canvas, "stroke-width": 4, "paint-order": "stroke" };
  return textElement(text, { x: rect.x, y: rect.y + 11, ...MONOSPACE, ...halo });
}
