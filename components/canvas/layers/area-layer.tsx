import { useReactFlow } from "@xyflow/react";
import { memo, type PointerEvent, type ReactElement, useRef } from "react";
import { useEditor, useEditorStore } from "@/components/editor/context";
import { useScene, useSceneStore } from "@/components/scene/scene-context";
import type { RenderWindow } from "@/components/scene/viewport/render-window";
import type { Position } from "@/lib/design/design";
import type { Id } from "@/lib/design/id";
import { grown, overlaps, type Rect } from "@/lib/layout/geometry";
import { type Area, areaRect } from "@/lib/layout/picture";
import { cssColour, TINTS } from "../appearance/colours";

/** In the screen's pixels. A shorter way is a click. */
const DRAG_THRESHOLD = 3;

/** Groups and families, under the lines. Where they are `isPainted` on the overview, only the groups' titles are left to render. */
export const AreaLayer = memo(function AreaLayer({
  rendered,
  isPainted,
}: {
  rendered: RenderWindow;
  isPainted: boolean;
}): ReactElement {
  const areas = useScene(({ picture }) => picture.areas);
  const rects = useScene((scene) => scene.rects);
  const dragged = useScene((scene) => scene.dragged);
  const selectedIds = useEditor(({ selection }) => selection.ids);
  const shown = isPainted ? areas.filter(({ colour }) => colour !== "family") : areas;
  const current = shown.length > 0 && dragged.size > 0 ? new Map([...rects, ...dragged]) : rects;
  return (
    <div className="absolute top-0 left-0 -z-1">
      {shown.map((area) => {
        const rect = areaRect(area, current);
        if (!rect || !overlaps(rect, rendered.window)) return undefined;
        const [ink, ground] = TINTS[area.colour].map(cssColour);
        const isFamily = area.colour === "family";
        const isSelected = !isFamily && selectedIds.includes(area.id);
        return (
          <div
            key={area.id}
            data-area={area.id}
            className="absolute overflow-hidden rounded-[14px]"
            style={{
              ...placed(rect),
              color: ink,
              background: isPainted ? undefined : ground,
              outline: isSelected
                ? `${2 / rendered.zoom}px solid`
                : `${1 / rendered.zoom}px solid color-mix(in srgb, ${ink} 35%, ${ground})`,
            }}
          >
            {isFamily && <Clearings area={area} ground={rect} rects={current} />}
            <AreaTitle area={area} zoom={rendered.zoom} />
          </div>
        );
      })}
    </div>
  );
});

/** The tint draws back from boxes that stand in a family's area without sharing its table. */
function Clearings({
  area,
  ground,
  rects,
}: {
  area: Area;
  ground: Rect;
  rects: ReadonlyMap<Id, Rect>;
}): ReactElement[] {
  return [...rects]
    .filter(([id, rect]) => overlaps(rect, ground) && !area.boxIds.includes(id))
    .map(([id, rect]) => (
      <div
        key={id}
        className="absolute rounded-2xl bg-canvas"
        style={placed(grown({ ...rect, x: rect.x - ground.x, y: rect.y - ground.y }, 20, 16))}
      />
    ));
}

/** A click on it selects the group, or the family's base, and a drag moves all of it. */
function AreaTitle({ area, zoom }: { area: Area; zoom: number }): ReactElement {
  const [editor, scene] = [useEditorStore(), useSceneStore()];
  const { getZoom } = useReactFlow();
  const grip = useRef<{ at: Position; hasMoved: boolean }>(undefined);
  const isFamily = area.colour === "family";
  const move = ({ clientX, clientY }: PointerEvent): void => {
    if (!grip.current) return;
    const [x, y] = [clientX - grip.current.at.x, clientY - grip.current.at.y];
    grip.current.hasMoved ||= Math.hypot(x, y) > DRAG_THRESHOLD;
    if (grip.current.hasMoved)
      scene.getState().drag(isFamily ? area.boxIds : [area.id], { x: x / getZoom(), y: y / getZoom() });
  };
  const release = (): void => {
    if (grip.current?.hasMoved) scene.getState().drop();
    else if (grip.current) editor.getState().select([area.id]);
    grip.current = undefined;
  };
  // From afar a title grows into the room that the area keeps for it.
  const [height, fontSize] = isFamily
    ? [32, Math.min(24, Math.max(12, 9 / zoom))]
    : [64, Math.min(48, Math.max(16, 13 / zoom))];
  return (
    <div
      title={isFamily ? "Drag to move the family" : "Drag to move the group"}
      className="nopan nokey pointer-events-auto relative cursor-grab touch-none select-none truncate px-3.5 font-semibold active:cursor-grabbing"
      style={{ fontSize, lineHeight: `${Math.min(height, fontSize + 22)}px` }}
      onPointerDown={({ button, clientX: x, clientY: y, currentTarget, pointerId }) => {
        if (button !== 0) return;
        currentTarget.setPointerCapture(pointerId);
        grip.current = { at: { x, y }, hasMoved: false };
      }}
      onPointerMove={move}
      onLostPointerCapture={release}
    >
      {area.label || "\u00a0"}
    </div>
  );
}

function placed({ x, y, width, height }: Rect): { left: number; top: number; width: number; height: number } {
  return { left: x, top: y, width, height };
}
