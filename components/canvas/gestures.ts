import { type ReactFlowProps, useReactFlow } from "@xyflow/react";
import { type MouseEvent as ReactMouseEvent, useMemo } from "react";
import { useEditorStore } from "@/components/editor/context";
import { useSceneStore } from "@/components/scene/scene-context";
import type { Position } from "@/lib/design/design";
import { addTarget } from "@/lib/design/edit/associations";
import type { Id } from "@/lib/design/id";
import { itemIdOf } from "@/lib/design/place";
import { boundsOf, contains, grown, overlaps } from "@/lib/layout/geometry";
import type { Box, Row } from "@/lib/layout/picture";
import type { BoxNode } from "./boxes/box-data";
import { useDoubleClick } from "./double-click";

type Pointer = { clientX: number; clientY: number };

/** What the pointer does on the canvas. `onHover` hears of the box under it, which in an overview has to be rendered before it can be grabbed. */
export function useGestures(onHover: (id: Id | undefined) => void): ReactFlowProps<BoxNode> {
  const [editor, scene] = [useEditorStore(), useSceneStore()];
  const { screenToFlowPosition } = useReactFlow();
  const onSecondClick = useDoubleClick();
  return useMemo(() => {
    let marqueeStart: Position = { x: 0, y: 0 };
    const onScreen = ({ clientX, clientY }: Pointer): Position => ({ x: clientX, y: clientY });
    const inPicture = (pointer: Pointer): Position => screenToFlowPosition(onScreen(pointer), { snapToGrid: false });
    const isGhost = (id: Id): boolean => scene.getState().picture.boxes.get(id)?.ghost !== undefined;
    const boxAt = (pointer: Pointer, slack = 0): Box | undefined => {
      const { rects, picture } = scene.getState();
      const point = inPicture(pointer);
      for (const [id, rect] of rects)
        if (contains(slack ? grown(rect, slack) : rect, point) && !isGhost(id)) return picture.boxes.get(id);
      return undefined;
    };
    const selectAt = (event: ReactMouseEvent, box: Box): void => {
      const row = rowAt(event, box);
      if (row?.kind === "model" && event.type === "click") {
        editor.getState().reveal({ modelId: row.modelId });
        return;
      }
      const memberId = box.kind === "model" || box.kind === "enum" ? row?.ids[0] : undefined;
      editor
        .getState()
        .select(
          [(box.kind === "model" ? row?.modelId : undefined) ?? itemIdOf(box.place) ?? box.id],
          box.place.memberId ?? memberId,
        );
    };
    /** What a double click does. */
    const editOf = (event: ReactMouseEvent, box: Box): (() => void) | undefined => {
      const row = rowAt(event, box);
      const { view, setClosed, typeOn } = scene.getState();
      const { design, ask } = editor.getState();
      if (box.kind === "group") return row ? () => undefined : () => setClosed([box.id], false);
      if (box.kind === "view" || box.kind === "hub") return () => ask({ kind: "inspect" });
      if ((view.physical && box.kind !== "note") || row?.derived) return undefined;
      const id = row?.ids[0] ?? box.id;
      const isField = design.models.some((model) => model.id === box.id && model.fields.some((each) => each.id === id));
      return isField && isWithin(event, "[data-type]")
        ? () => typeOn({ boxId: box.id, fieldId: id })
        : () => ask({ kind: "rename", id });
    };
    /** Lines lie in the pane, and are known by their data attribute. */
    const selectLine = ({ target }: ReactMouseEvent): boolean => {
      const id = target instanceof Element ? target.closest("[data-link]")?.getAttribute("data-link") : undefined;
      const { place = {} } = scene.getState().picture.links.find((link) => link.id === id) ?? {};
      const itemId = itemIdOf(place);
      if (itemId !== undefined) editor.getState().select([itemId], place.memberId);
      return itemId !== undefined;
    };

    return {
      onNodeClick(event, { data: { box } }) {
        if (box.ghost || isWithin(event, "button, input, textarea")) return;
        const { selection, select } = editor.getState();
        if (event.shiftKey || event.ctrlKey || event.metaKey) {
          const { ids } = selection;
          select(ids.includes(box.id) ? ids.filter((id) => id !== box.id) : [...ids, box.id]);
          return;
        }
        const edit = editOf(event, box);
        if (edit) onSecondClick(event.nativeEvent, edit);
        selectAt(event, box);
      },
      onClick: selectLine,
      onPaneClick: () => editor.getState().select([]),
      onContextMenu(event) {
        if (isWithin(event, "input, textarea")) return;
        event.preventDefault();
        const { selection, ask } = editor.getState();
        const box = boxAt(event);
        if (box && !(selection.ids.length > 1 && selection.ids.includes(box.id))) selectAt(event, box);
        scene.getState().aim(inPicture(event));
        ask({ kind: "menu", menu: box || selectLine(event) ? "selection" : "canvas", at: onScreen(event) });
      },
      onPaneMouseMove(event) {
        if (event.buttons === 0 && !isWithin(event, ".react-flow__node")) onHover(boxAt(event)?.id);
      },
      onNodeDrag(_, { id, position }) {
        const { ids } = editor.getState().selection;
        const { rects, drag } = scene.getState();
        const start = rects.get(id) ?? position;
        drag(ids.includes(id) ? ids : [id], { x: position.x - start.x, y: position.y - start.y });
      },
      onNodeDragStop: () => scene.getState().drop(),
      onPointerDownCapture(event) {
        marqueeStart = inPicture(event);
      },
      onSelectionEnd(event) {
        const marquee = boundsOf([marqueeStart, inPicture(event)]);
        editor
          .getState()
          .select(
            [...scene.getState().rects].flatMap(([id, rect]) => (overlaps(rect, marquee) && !isGhost(id) ? id : [])),
          );
      },
      onConnectEnd(event, { fromNode }) {
        const pointer = "changedTouches" in event ? event.changedTouches[0] : event;
        const [from, to] = [
          scene.getState().picture.boxes.get(fromNode?.id ?? ""),
          pointer && (boxAt(pointer) ?? boxAt(pointer, 12)),
        ];
        if (!pointer || !from || to?.kind !== "model") return;
        const { edit, ask } = editor.getState();
        if (from.kind === "hub")
          edit("Add a target", (design) => addTarget(design, from.place.modelId ?? "", from.id, to.id));
        else ask({ kind: "connect", fromId: from.id, toId: to.id, at: onScreen(pointer) });
      },
    };
  }, [editor, scene, screenToFlowPosition, onHover, onSecondClick]);
}

function isWithin({ target }: ReactMouseEvent, selector: string): boolean {
  return target instanceof Element && target.closest(selector) !== null;
}

function rowAt({ target }: ReactMouseEvent, box: Box): Row | undefined {
  const place = target instanceof Element ? target.closest("[data-row]")?.getAttribute("data-row") : undefined;
  return place ? box.rows[Number(place)] : undefined;
}
