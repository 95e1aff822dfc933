import { useReactFlow } from "@xyflow/react";
import { Minimize2 } from "lucide-react";
import { memo, type PointerEvent, type ReactElement, useRef } from "react";
import { useEditor } from "@/components/editor/context";
import { useScene } from "@/components/scene/scene-context";
import { useStores } from "@/components/scene/stores";
import { isFarAt } from "@/components/scene/viewport/distance";
import type { RenderWindow } from "@/components/scene/viewport/render-window";
import { classes } from "@/components/ui";
import type { Position } from "@/lib/design/design";
import { areaRect, isFamily, titleOf } from "@/lib/layout/areas";
import { overlaps, type Rect } from "@/lib/layout/geometry";
import type { Area } from "@/lib/layout/picture";
import { boldWidth } from "@/lib/layout/text";
import { cssColour, TINTS } from "../appearance/colours";
import { RenameField } from "../boxes/rename-field";
import { useDoubleClick } from "../double-click";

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
  const shown = isPainted ? areas.filter((area) => !isFamily(area)) : areas;
  // An area follows a drag of all its boxes. One box on its way may be about to leave it.
  const currentOf = (area: Area): typeof rects =>
    area.boxIds.every((id) => dragged.has(id))
      ? dragged
      : isFamily(area) && dragged.size > 0
        ? new Map([...rects, ...dragged])
        : rects;
  return (
    <>
      {shown.map((area) => {
        const rect = areaRect(area, currentOf(area));
        if (!rect || !overlaps(rect, rendered.window)) return undefined;
        const [ink, ground] = TINTS[area.colour].map(cssColour);
        const isSelected = !isFamily(area) && selectedIds.includes(area.id);
        return (
          <div
            key={area.id}
            data-area={area.id}
            className="absolute"
            style={{ left: rect.x, top: rect.y, width: rect.width, height: rect.height, color: ink }}
          >
            <div
              className="absolute inset-0 -z-1 rounded-[14px]"
              style={{
                background: isPainted ? undefined : `color-mix(in srgb, ${ground} 55%, ${cssColour("canvas")})`,
                outline: isSelected
                  ? `${2 / rendered.zoom}px solid`
                  : `${1 / rendered.zoom}px solid color-mix(in srgb, ${ink} 35%, ${ground})`,
              }}
            />
            <AreaTitle area={area} ground={rect} zoom={rendered.zoom} />
          </div>
        );
      })}
    </>
  );
});

/** A click on it selects the group, or the family's base, and a drag moves all of it. */
function AreaTitle({ area, ground, zoom }: { area: Area; ground: Rect; zoom: number }): ReactElement {
  const { editor, scene } = useStores();
  const { getZoom } = useReactFlow();
  const grip = useRef<{ at: Position; hasMoved: boolean }>(undefined);
  const isGroup = !isFamily(area);
  const isRenamed = useEditor(({ prompt }) => isGroup && prompt?.kind === "rename" && prompt.id === area.id);
  const onSecondClick = useDoubleClick();
  const move = ({ clientX, clientY }: PointerEvent): void => {
    if (!grip.current) return;
    const [x, y] = [clientX - grip.current.at.x, clientY - grip.current.at.y];
    grip.current.hasMoved ||= Math.hypot(x, y) > DRAG_THRESHOLD;
    if (grip.current.hasMoved)
      scene.getState().drag(isGroup ? [area.id] : area.boxIds, { x: x / getZoom(), y: y / getZoom() });
  };
  const release = ({ nativeEvent }: PointerEvent): void => {
    if (grip.current?.hasMoved) scene.getState().drop();
    else if (grip.current) {
      editor.getState().select([area.id]);
      if (isGroup) onSecondClick(nativeEvent, () => editor.getState().ask({ kind: "rename", id: area.id }));
    }
    grip.current = undefined;
  };
  // A title grows from afar: first into the room that lines leave it, and then as a sign above all else.
  const { rect, fontSize: largest } = titleOf(area, ground);
  const isSign = isGroup && isFarAt(zoom);
  const fontSize = isSign
    ? Math.max(largest, Math.min(13 / zoom, (13 * ground.width) / (boldWidth(area.label) + 44)))
    : Math.min(largest, Math.max(18, 15 / zoom));
  return (
    <div
      className={classes(
        "nopan nokey pointer-events-auto absolute left-0 flex max-w-full items-center gap-[0.3em] font-semibold",
        isSign ? "z-2 rounded-[0.35em] px-[0.5em] text-on-accent" : "px-3.5",
      )}
      style={
        isSign
          ? {
              fontSize,
              height: "1.6em",
              bottom: ground.height - rect.height,
              background: cssColour(TINTS[area.colour][0]),
            }
          : { fontSize, height: rect.height + 2 }
      }
    >
      {isRenamed ? (
        <RenameField id={area.id} name={area.label} className="h-[1.4em]! w-[12em]" />
      ) : (
        <div
          title={isGroup ? "Drag to move the group" : "Drag to move the family"}
          className="min-w-4 cursor-grab touch-none select-none truncate leading-normal active:cursor-grabbing"
          onPointerDown={({ button, clientX: x, clientY: y, currentTarget, pointerId }) => {
            if (button !== 0) return;
            currentTarget.setPointerCapture(pointerId);
            grip.current = { at: { x, y }, hasMoved: false };
          }}
          onPointerMove={move}
          onPointerUp={release}
          onPointerCancel={release}
        >
          {area.label || "\u00a0"}
        </div>
      )}
      {isGroup && (
        <button
          type="button"
          tabIndex={-1}
          aria-label={`Close ${area.label}`}
          title="Close the group"
          className="grid size-[1.2em] shrink-0 place-items-center rounded opacity-70 hover:opacity-100"
          onClick={() => scene.getState().setClosed([area.id], true)}
        >
          <Minimize2 aria-hidden className="size-[0.75em]" />
        </button>
      )}
    </div>
  );
}
