import { memo, type ReactElement } from "react";
import { useShallow } from "zustand/react/shallow";
import { useScene } from "@/components/scene/scene-context";
import { isFarAt } from "@/components/scene/viewport/distance";
import { classes } from "@/components/ui";
import { labelsOf } from "@/lib/layout/labels";
import { DASHES, linePath, markPath } from "@/lib/layout/line-shape";
import type { Line } from "@/lib/layout/routing/lines";
import { directRoute } from "@/lib/layout/routing/ports";
import { cssColour, LINE_COLOURS } from "../appearance/colours";
import type { Direction } from "../appearance/highlights";

interface LineLayerProps {
  lines: Line[];
  /** By their ids, the links to draw in colour, above the others. */
  lit: ReadonlyMap<string, Direction>;
  zoom: number;
}

/** Where there are more lines than this, they are finer, and those that are not lit step back. */
const CROWD = 16;
const LIT: Record<Direction, string> = { out: "accent", in: "orange" };
const SHEET = "absolute top-0 left-0 size-px overflow-visible";

/**
 * The lines, under the boxes. They are not React Flow's edges, because those need both their nodes to be rendered,
 * and most boxes of a large design are not.
 */
export const LineLayer = memo(function LineLayer({ lines, lit, zoom }: LineLayerProps): ReactElement {
  const linkCount = useScene(({ picture }) => picture.links.length);
  const areas = useScene(({ picture }) => picture.areas);
  const rects = useScene((scene) => scene.rects);
  const draggedIds = useScene(useShallow(({ dragged }) => new Set(dragged.keys())));
  const isMoving = ({ link }: Line): boolean => draggedIds.has(link.from.boxId) || draggedIds.has(link.to.boxId);
  const resting = lines.filter((line) => !isMoving(line));
  const isFar = isFarAt(zoom);
  const labels = isFar ? [] : labelsOf(resting, rects, areas);
  const isCrowded = linkCount > CROWD;
  // A stroke of at most one pixel of the screen is rasterised several times as fast as a wider one.
  const width = Math.max(isCrowded ? 1 : 1.25, Math.min(3, Math.floor(4 / zoom) / 4));
  const strokes = { width, litWidth: Math.max(2, 1.6 / zoom), lit, isDimmed: isCrowded && lit.size > 0, isFar };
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
  /** The marks at the ends of lines would be blobs, and are left out. */
  isFar: boolean;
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

function Strokes({ lines, lit, width, litWidth, isDimmed, isFar }: StrokesProps): ReactElement {
  return (
    <>
      <g strokeWidth={width}>
        {lines.map(
          (line) =>
            !lit.has(line.link.id) && (
              <LineView key={line.link.id} line={line} light={isDimmed ? "dim" : undefined} isFar={isFar} />
            ),
        )}
      </g>
      <g strokeWidth={litWidth}>
        {lines.map(
          (line) =>
            lit.has(line.link.id) && (
              <LineView key={line.link.id} line={line} light={lit.get(line.link.id)} isFar={isFar} />
            ),
        )}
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
  isFar,
}: {
  line: Line;
  light?: Direction | "dim";
  isFar: boolean;
}): ReactElement {
  const path = linePath(points);
  const marks = markPath(link.from.mark, points[0], points[1]) + markPath(link.to.mark, points.at(-1), points.at(-2));
  const plain = LINE_COLOURS[link.kind];
  const own = cssColour(link.ghost ? "danger" : plain === "wire" && light && light !== "dim" ? LIT[light] : plain);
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
      <path d={path} strokeDasharray={link.ghost ? "2 4" : DASHES[link.kind]} />
      {!isFar && <path d={marks} fill={cssColour("canvas")} strokeWidth={1.25} strokeLinejoin="round" />}
    </g>
  );
});
