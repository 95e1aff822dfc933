import { memo, type ReactElement, useMemo } from "react";
import { useScene } from "@/components/scene/scene-context";
import type { RenderWindow } from "@/components/scene/viewport/render-window";
import { classes } from "@/components/ui";
import type { Id } from "@/lib/design/id";
import { isFamily } from "@/lib/layout/areas";
import { centreOf, grown, overlaps, type Rect } from "@/lib/layout/geometry";
import type { Link } from "@/lib/layout/picture";
import { boldWidth } from "@/lib/layout/text";
import type { Highlights } from "../appearance/highlights";

const MOST = 16;
/** In the screen's pixels. Landmarks keep far apart, so that they hide little of the picture. */
const HEIGHT = 20;
const LANDMARK_GAP = 56;

interface NameLabelsProps {
  rendered: RenderWindow;
  highlights: Highlights;
  hoveredId: Id | undefined;
}

/** From too far for any name to be read in its box, a few stand above theirs: those that are lit, or else the most linked. */
export const NameLabels = memo(function NameLabels({ rendered, highlights, hoveredId }: NameLabelsProps): ReactElement {
  const picture = useScene((scene) => scene.picture);
  const rects = useScene((scene) => scene.rects);
  const isDragging = useScene(({ dragged }) => dragged.size > 0);
  // Where there are groups, their titles are the landmarks.
  const landmarkIds = useMemo(() => (picture.areas.every(isFamily) ? mostLinkedFirst(picture.links) : []), [picture]);
  const shownIds = useMemo(() => {
    const isLit = highlights.boxes.size > 0;
    const litIds = (["selected", "near"] as const).flatMap((wanted) =>
      [...highlights.boxes].flatMap(([id, light]) => (light === wanted ? id : [])),
    );
    const signs = new Map<Id, Rect>();
    for (const id of isLit ? litIds : landmarkIds) {
      const [box, rect] = [picture.boxes.get(id), rects.get(id)];
      if (box?.kind !== "model" || !rect || !overlaps(rect, rendered.window)) continue;
      const [width, height] = [boldWidth(box.title) / rendered.zoom, HEIGHT / rendered.zoom];
      const sign = { x: centreOf(rect).x - width / 2, y: rect.y - height, width, height };
      const room = grown(sign, (isLit ? 2 : LANDMARK_GAP) / rendered.zoom);
      if (![...signs.values()].some((other) => overlaps(room, other))) signs.set(id, sign);
      if (signs.size === MOST) break;
    }
    return [...signs.keys()];
  }, [picture, rects, landmarkIds, highlights, rendered]);

  const ids = isDragging ? [] : [...shownIds.filter((id) => id !== hoveredId), ...(hoveredId ? [hoveredId] : [])];
  return (
    <div aria-hidden className="pointer-events-none absolute top-0 left-0 z-2">
      {ids.map((id) => {
        const [box, rect] = [picture.boxes.get(id), rects.get(id)];
        if (!box || !rect || box.kind === "note") return undefined;
        const transform = `translate(${centreOf(rect).x}px, ${rect.y}px) scale(${1 / rendered.zoom}) translate(-50%, -${HEIGHT}px)`;
        return (
          <span
            key={id}
            data-signpost
            style={{ transform }}
            className={classes(
              "absolute origin-top-left whitespace-nowrap rounded border px-1.5 font-semibold text-[11px] leading-4",
              id === hoveredId || highlights.boxes.get(id) === "selected"
                ? "border-accent bg-accent text-on-accent"
                : "border-wire bg-raised",
            )}
          >
            {box.title}
          </span>
        );
      })}
    </div>
  );
});

function mostLinkedFirst(links: readonly Link[]): Id[] {
  const counts = new Map<Id, number>();
  for (const { from, to } of links) for (const { boxId } of [from, to]) counts.set(boxId, (counts.get(boxId) ?? 0) + 1);
  return [...counts].sort(([, one], [, other]) => other - one).map(([id]) => id);
}
