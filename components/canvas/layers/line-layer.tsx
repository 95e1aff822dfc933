import { memo, type ReactElement } from "react";
import { useShallow } from "zustand/react/shallow";
import { useScene } from "@/components/scene/scene-context";
import { detailAt } from "@/components/scene/viewport/details";
import { classes } from "@/components/ui";
import { labelsOf } from "@/lib/layout/labels";
import { linePath, markPath } from "@/lib/layout/line-shape";
import type { Line } from "@/lib/layout/routing/lines";
import { directRoute } from "@/lib/layout/routing/ports";
import { cssColour, LINE_COLOURS } from "../appearance/colours";

interface LineLayerProps {
  lines: Line[];
  /** The ids of the links to draw in the accent colour, above the others. */
  lit: ReadonlySet<string>;
  zoom: number;
}

/** Where there are more lines than this, they are finer, and those that are not lit step back. */
const CROWD = 16;
const SHEET = "absolute top-0 left-0 size-px overflow-visible";

/**
 * The lines, under the boxes. They are not React Flow's edges, because those need both their nodes to be rendered,
 * and most boxes of a large design are not.
 */
export const LineLayer = memo(function LineLayer({ lines, lit, zoom }: LineLayerProps): ReactElement {
  const linkCount = useScene(({ picture }) => picture.links.length);
  const rects = useScene((scene) => scene.rects);
  const draggedIds = useScene(useShallow(({ dragged }) => new Set(dragged.keys())));
  const isMoving = ({ link }: Line): boolean => draggedIds.has(link.from.boxId) || draggedIds.has(link.to.boxId);
  const resting = lines.filter((line) => !isMoving(line));
  const detail = detailAt(zoom);
  const labels = detail === "names" ? [] : labelsOf(resting, rects.values());
  const isCrowded = linkCount > CROWD;
  // A stroke of at most one pixel of the screen is rasterised several times as fast as a wider one.
  const widths = {
    all: { width: isCrowded ? 1 : 1.25, litWidth: 2 },
    keys: { width: 2, litWidth: 4 },
    names: { width: 3, litWidth: Math.max(7, 1.5 / zoom) },
  }[detail];
  const strokes = { ...widths, lit, isDimmed: isCrowded && lit.size > 0 };
  return (
    <>
      <svg aria-hidden fill="none" className={classes(SHEET, "-z-1")}>
        <Strokes {...strokes} lines={resting} />
        <g className="fill-muted stroke-4 stroke-canvas font-mono text-[11px]" paintOrder="stroke">
          {labels.map(({ linkId, text, rect }) => (
            <text key={linkId} x={rect.x} y={rect.y + 11}>
              {text}
            </text>
          ))}
        </g>
      </svg>
      {draggedIds.size > 0 && <MovingLines {...strokes} lines={lines.filter(isMoving)} />}
    </>
  );
});

interface StrokesProps extends Pick<LineLayerProps, "lines" | "lit"> {
  width: number;
  litWidth: number;
  isDimmed: boolean;
}

/** The lines of dragged boxes have a layer of their own on top, so that nothing under them is painted again in each frame. */
function MovingLines({ lines, ...strokes }: StrokesProps): ReactElement {
  const dragged = useScene((scene) => scene.dragged);
  return (
    <svg aria-hidden fill="none" className={classes(SHEET, "z-2 will-change-transform")}>
      <Strokes {...strokes} lines={lines.map((line) => following(line, dragged))} />
    </svg>
  );
}

function Strokes({ lines, lit, width, litWidth, isDimmed }: StrokesProps): ReactElement {
  return (
    <>
      <g strokeWidth={width}>
        {lines.map(
          (line) =>
            !lit.has(line.link.id) && <LineView key={line.link.id} line={line} light={isDimmed ? "dim" : undefined} />,
        )}
      </g>
      <g strokeWidth={litWidth}>
        {lines.map((line) => lit.has(line.link.id) && <LineView key={line.link.id} line={line} light="lit" />)}
      </g>
    </>
  );
}

/** A line keeps its shape where both its boxes are dragged, and is direct where one is. */
function following(line: Line, dragged: ReadonlyMap<string, Line["from"]>): Line {
  const [from, to] = [dragged.get(line.link.from.boxId), dragged.get(line.link.to.boxId)];
  if (!from || !to) return { ...line, points: directRoute({ ...line, from: from ?? line.from, to: to ?? line.to }) };
  const [across, down] = [from.x - line.from.x, from.y - line.from.y];
  return { ...line, points: line.points.map(({ x, y }) => ({ x: x + across, y: y + down })) };
}

const LineView = memo(function LineView({
  line: { link, points, routed },
  light,
}: {
  line: Line;
  light?: "lit" | "dim";
}): ReactElement {
  const path = linePath(points);
  const marks = markPath(link.from.mark, points[0], points[1]) + markPath(link.to.mark, points.at(-1), points.at(-2));
  const own = cssColour(
    link.ghost ? "danger" : light === "lit" && link.kind === "association" ? "accent" : LINE_COLOURS[link.kind],
  );
  return (
    <g
      data-link={link.id}
      data-light={light}
      data-direct={routed ? undefined : ""}
      stroke={light === "dim" ? `color-mix(in srgb, ${own} 50%, ${cssColour("canvas")})` : own}
      className={link.ghost ? undefined : "cursor-pointer hover:stroke-accent"}
    >
      <title>{link.ghost ? `No longer: ${link.title}` : link.title}</title>
      <path d={path} stroke="none" strokeWidth={11} pointerEvents="stroke" />
      <path d={path} strokeDasharray={link.ghost ? "2 4" : link.kind === "polymorphic" ? "6 4" : undefined} />
      <path d={marks} fill={cssColour("canvas")} strokeLinejoin="round" />
    </g>
  );
});
