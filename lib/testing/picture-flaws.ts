import { areaRect, isFamily, titleRects } from "../layout/areas";
import { crosses, grown, overlaps, type Rect } from "../layout/geometry";
import { labelsOf } from "../layout/labels";
import type { Placement } from "../layout/picture";
import type { Line } from "../layout/routing/lines";

/** What would make a picture hard to read, each in words. */
export function flawsOf({ picture, rects }: Placement, lines: readonly Line[] = []): string[] {
  const boxes = [...rects];
  const titles = titleRects(picture.areas, rects);
  const flaws: string[] = [];
  for (const [place, [id, rect]] of boxes.entries())
    for (const [otherId, other] of boxes.slice(0, place))
      if (overlaps(rect, other)) flaws.push(`${id} is on ${otherId}`);
  for (const area of picture.areas) {
    const ground = areaRect(area, rects) as Rect;
    for (const [id, rect] of boxes)
      if (overlaps(rect, ground) !== area.boxIds.includes(id))
        flaws.push(`${isFamily(area) ? "family" : "group"} ${area.id} wraps ${id}`);
  }
  for (const { from, to } of picture.links) {
    const [owner, hub] = [rects.get(from.boxId), picture.boxes.get(to.boxId)?.kind === "hub" && rects.get(to.boxId)];
    if (owner && hub && !overlaps(grown(owner, 60), hub)) flaws.push(`${to.boxId} is far from its owner`);
  }
  for (const { link, points } of lines) {
    if (boxes.some(([, rect]) => crosses(points, rect))) flaws.push(`${link.title} crosses a box`);
    if (titles.some((title) => crosses(points, title))) flaws.push(`${link.title} crosses a title`);
  }
  for (const { text, rect } of labelsOf(lines, rects, picture.areas))
    if ([...rects.values(), ...titles].some((other) => overlaps(rect, other)))
      flaws.push(`the label ${text} covers something`);
  return flaws;
}
