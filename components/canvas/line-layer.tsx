import { memo, type ReactElement } from "react";
import { classes } from "@/components/ui";
import type { Id } from "@/lib/design/id";
import { grown, overlaps, type Rect } from "@/lib/layout/geometry";
import { labelPlace, linePath, markPath } from "@/lib/layout/line-shape";
import { type Area, areaRect } from "@/lib/layout/picture";
import { directRoute } from "@/lib/layout/routing/ports";
import type { Line } from "@/lib/layout/routing/router";
import { cssColour, LINE_COLOURS, TINTS } from "./colours";
import { useScene } from "./scene-context";

interface LineLayerProps {
  lines: Line[];
  areas: Area[];
  /** The ids of the links to draw in the accent colour, above the others. */
  lit: ReadonlySet<string>;
}

/**
 * Areas and lines, under the boxes. They are not React Flow's edges, because those need both their nodes to be rendered,
 * and most boxes of a large design are not.
 */
export function LineLayer({ lines, areas, lit }: LineLayerProps): ReactElement {
  const rects = useScene((scene) => scene.rects);
  const dragged = useScene((scene) => scene.dragged);
  const current = (ids: Id[]): Map<Id, Rect> =>
    new Map(
      ids.flatMap((id): [Id, Rect][] => {
        const rect = dragged.get(id) ?? rects.get(id);
        return rect ? [[id, rect]] : [];
      }),
    );
  const moves = ({ link }: Line): boolean => dragged.has(link.from.boxId) || dragged.has(link.to.boxId);
  const following = (line: Line): Line => {
    const [from = line.from, to = line.to] = [dragged.get(line.link.from.boxId), dragged.get(line.link.to.boxId)];
    return moves(line) ? { ...line, points: directRoute({ ...line, from, to }) } : line;
  };
  return (
    <svg aria-hidden className="absolute top-0 left-0 -z-1 size-px overflow-visible">
      {areas.map((area) => {
        const rect = areaRect(area, current(area.boxIds));
        if (!rect) return undefined;
        const strangers =
          area.colour === "family"
            ? [...rects].flatMap(([id, own]) =>
                overlaps(dragged.get(id) ?? own, rect) && !area.boxIds.includes(id) ? id : [],
              )
            : [];
        return <AreaView key={area.id} area={area} rect={rect} strangers={current(strangers)} />;
      })}
      {[...lines.filter(({ link }) => !lit.has(link.id)), ...lines.filter(({ link }) => lit.has(link.id))].map(
        (line) => (
          <LineView key={line.link.id} line={following(line)} isLit={lit.has(line.link.id)} />
        ),
      )}
    </svg>
  );
}

/** The tint draws back from boxes that stand in a family's area without sharing its table. */
function AreaView({ area, rect, strangers }: { area: Area; rect: Rect; strangers: Map<Id, Rect> }): ReactElement {
  const [ink, ground] = TINTS[area.colour];
  return (
    <g data-area={area.id}>
      <rect {...rect} rx={14} fill={cssColour(ground)} stroke={cssColour(ink)} strokeOpacity={0.35} />
      {[...strangers].map(([id, stranger]) => (
        <rect key={id} {...grown(stranger, 20, 16)} rx={16} fill={cssColour("canvas")} />
      ))}
      <text
        x={rect.x + 14}
        y={rect.y + 22}
        fill={cssColour(ink)}
        className={
          area.colour === "family"
            ? "font-medium text-xs in-data-[detail=keys]:text-lg"
            : "pointer-events-auto cursor-pointer font-semibold text-base in-data-[detail=keys]:text-xl"
        }
      >
        {area.label}
      </text>
    </g>
  );
}

const LineView = memo(function LineView({
  line: { link, points },
  isLit,
}: {
  line: Line;
  isLit: boolean;
}): ReactElement {
  const path = linePath(points);
  const marks = markPath(link.from.mark, points[0], points[1]) + markPath(link.to.mark, points.at(-1), points.at(-2));
  const colour = isLit && link.kind === "association" ? "accent" : LINE_COLOURS[link.kind];
  return (
    <g
      data-link={link.id}
      fill="none"
      stroke={cssColour(colour)}
      className={classes(
        "cursor-pointer hover:stroke-accent",
        isLit
          ? "stroke-[2.25] in-data-[detail=keys]:stroke-4 in-data-[detail=names]:stroke-7"
          : "stroke-[1.25] in-data-[detail=keys]:stroke-2 in-data-[detail=names]:stroke-3",
      )}
    >
      <title>{link.title}</title>
      <path d={path} stroke="transparent" strokeWidth={11} pointerEvents="stroke" />
      <path d={path} strokeDasharray={link.kind === "polymorphic" ? "6 4" : undefined} />
      <path d={marks} fill={cssColour("canvas")} strokeLinejoin="round" />
      {link.label && (
        <text
          {...labelPlace(points)}
          fill={cssColour("muted")}
          stroke={cssColour("canvas")}
          strokeWidth={4}
          paintOrder="stroke"
          className="font-mono text-[11px] in-data-[detail=names]:hidden"
        >
          {link.label}
        </text>
      )}
    </g>
  );
});
