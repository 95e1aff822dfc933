import type { Design } from "../../design/design";
import { areaRect, isFamily, titleOf } from "../../layout/areas";
import { arrange } from "../../layout/arrange";
import { draw, type Viewpoint } from "../../layout/draw";
import { boundsOf, centreOf, grown, type Rect } from "../../layout/geometry";
import { type Label, labelsOf } from "../../layout/labels";
import { DASHES, linePath, markPath } from "../../layout/line-shape";
import type { Area } from "../../layout/picture";
import { positionsFor } from "../../layout/place";
import { placeMissing } from "../../layout/place/free-space";
import { settled } from "../../layout/place/settle";
import type { Line } from "../../layout/routing/lines";
import { routedLines } from "../../layout/routing/router";
import { boldWidth, cutToWidth } from "../../layout/text";
import { boxMarkup } from "./box";
import { element, INK, MONOSPACE, TINTS, textElement } from "./markup";

/** The diagram as the canvas shows it, in one file that loads nothing else. One without positions is arranged. */
export function exportSvg(design: Design, viewpoint: Viewpoint = {}): string {
  const picture = draw(design, viewpoint);
  const positions = positionsFor(design, viewpoint);
  const placed = settled(picture, positions);
  const missing =
    placed.size === 0 ? arrange(picture) : placeMissing(picture, placed, centreOf(boundsOf(placed.values())));
  const rects = settled(picture, { ...positions, ...missing });
  const lines = routedLines({ ...picture, links: picture.links.filter(({ quiet }) => !quiet) }, rects);
  const labels = labelsOf(lines, rects, picture.areas);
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

function areaMarkup(area: Area, rect: Rect): string {
  const [stroke, fill] = TINTS[area.colour];
  const [size, baseline] = isFamily(area) ? [12, 18] : [20, 33];
  const label = cutToWidth(area.label, ((titleOf(area, rect).rect.width - 20) * 13) / size, boldWidth);
  return (
    element("rect", { ...rect, rx: 14, fill, "fill-opacity": 0.6, stroke, "stroke-opacity": 0.35 }) +
    textElement(label, { x: rect.x + 14, y: rect.y + baseline, fill: stroke, "font-size": size, "font-weight": 600 })
  );
}

function lineMarkup({ link, points }: Line): string {
  const stroke =
    link.kind === "polymorphic" ? TINTS.purple[0] : link.kind === "inheritance" ? TINTS.family[0] : INK.wire;
  const marks = markPath(link.from.mark, points[0], points[1]) + markPath(link.to.mark, points.at(-1), points.at(-2));
  return element(
    "g",
    { stroke, "stroke-width": 1.5 },
    textElement(link.title, {}, "title"),
    element("path", { d: linePath(points), fill: "none", "stroke-dasharray": DASHES[link.kind] }),
    marks && element("path", { d: marks, fill: INK.canvas, "stroke-linejoin": "round" }),
  );
}

function labelMarkup({ text, rect }: Label): string {
  const halo = { stroke: INK.canvas, "stroke-width": 4, "paint-order": "stroke" };
  return textElement(text, { x: rect.x, y: rect.y + 11, ...MONOSPACE, ...halo });
}
