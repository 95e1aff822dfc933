import { memo, type ReactElement, useMemo } from "react";
import { labelsOf } from "@/lib/layout/labels";
import { linePath, markPath } from "@/lib/layout/line-shape";
import type { Line } from "@/lib/layout/routing/lines";
import { directRoute } from "@/lib/layout/routing/ports";
import { cssColour, LINE_COLOURS } from "./colours";
import { detailAt } from "./details";
import { useScene } from "./scene-context";

interface LineLayerProps {
  lines: Line[];
  /** The ids of the links to draw in the accent colour, above the others. */
  lit: ReadonlySet<string>;
  zoom: number;
}

/** Where there are more lines than this, those that are not lit step back. */
const CROWD = 12;

/**
 * The lines, under the boxes. They are not React Flow's edges, because those need both their nodes to be rendered,
 * and most boxes of a large design are not.
 */
export const LineLayer = memo(function LineLayer({ lines, lit, zoom }: LineLayerProps): ReactElement {
  const rects = useScene((scene) => scene.rects);
  const dragged = useScene((scene) => scene.dragged);
  const current = useMemo(() => lines.map((line) => following(line, dragged)), [lines, dragged]);
  const detail = detailAt(zoom);
  const labels = detail === "names" ? [] : labelsOf(current, rects.values());
  const [width, litWidth] = { all: [1.25, 2.25], keys: [2, 4], names: [3, Math.max(7, 1.5 / zoom)] }[detail];
  const isDimmed = lit.size > 0 && lines.length > CROWD;
  return (
    <svg aria-hidden fill="none" className="absolute top-0 left-0 -z-1 size-px overflow-visible">
      <g strokeWidth={width}>
        {current.map(
          (line) =>
            !lit.has(line.link.id) && <LineView key={line.link.id} line={line} light={isDimmed ? "dim" : undefined} />,
        )}
      </g>
      <g strokeWidth={litWidth}>
        {current.map((line) => lit.has(line.link.id) && <LineView key={line.link.id} line={line} light="lit" />)}
      </g>
      <g className="fill-muted stroke-4 stroke-canvas font-mono text-[11px]" paintOrder="stroke">
        {labels.map(({ linkId, text, rect }) => (
          <text key={linkId} x={rect.x} y={rect.y + 11}>
            {text}
          </text>
        ))}
      </g>
    </svg>
  );
});

/** A line keeps its shape where both its boxes are dragged, and is direct where one is. */
function following(line: Line, dragged: ReadonlyMap<string, Line["from"]>): Line {
  const [from, to] = [dragged.get(line.link.from.boxId), dragged.get(line.link.to.boxId)];
  if (!from && !to) return line;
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
      stroke={light === "dim" ? `color-mix(in srgb, ${own} 38%, ${cssColour("canvas")})` : own}
      className={link.ghost ? undefined : "cursor-pointer hover:stroke-accent"}
    >
      <title>{link.ghost ? `No longer: ${link.title}` : link.title}</title>
      <path d={path} stroke="transparent" strokeWidth={11} pointerEvents="stroke" />
      <path d={path} strokeDasharray={link.ghost ? "2 4" : link.kind === "polymorphic" ? "6 4" : undefined} />
      <path d={marks} fill={cssColour("canvas")} strokeLinejoin="round" />
    </g>
  );
});
