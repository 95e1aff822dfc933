import { useReactFlow, useReactFlowStoreApi } from "@xyflow/react";
import { ChevronDown, Layers, Minus, Network, Plus, Scan, Shapes, X } from "lucide-react";
import { type ReactElement, useEffect, useState } from "react";
import { areaCommands } from "@/components/commands/area-commands";
import { createDiagram } from "@/components/commands/creation";
import { useEditor, useEditorStore } from "@/components/editor/context";
import { useScene, useSceneStore } from "@/components/scene/scene-context";
import { useStores } from "@/components/scene/stores";
import { DETAIL_LABELS } from "@/components/scene/view";
import { useFit } from "@/components/scene/viewport/camera";
import { Button, IconButton, Menu, MenuItem, MenuSeparator, Switch } from "@/components/ui";
import { DETAILS } from "@/lib/design/design";
import { counted } from "@/lib/design/inflection";
import { isFamily } from "@/lib/layout/areas";
import { MOST_MODELS, modelCount } from "@/lib/layout/opening";

export const BAR =
  "pointer-events-auto flex select-none items-center gap-0.5 rounded-lg border bg-surface p-1 shadow-sm";

export function ZoomBar(): ReactElement {
  const { zoomIn, zoomOut } = useReactFlow();
  const fit = useFit();
  const { look, arrange } = useSceneStore().getState();
  const chosen = useScene(({ picture }) => picture.detail);
  const isArranging = useScene((scene) => scene.isArranging);
  return (
    <div className={BAR}>
      <IconButton icon={Minus} label="Zoom out" shortcut="-" onClick={() => zoomOut()} />
      <ZoomFigure />
      <IconButton icon={Plus} label="Zoom in" shortcut="+" onClick={() => zoomIn()} />
      <span className="mx-1 h-4 border-l" />
      <Button variant="ghost" size="small" icon={Scan} onClick={fit}>
        Fit
      </Button>
      <Button variant="ghost" size="small" icon={Network} busy={isArranging} onClick={arrange}>
        Arrange
      </Button>
      <Menu
        trigger={
          <Button variant="ghost" size="small">
            {DETAIL_LABELS[chosen]}
            <ChevronDown aria-hidden className="size-3.5" />
          </Button>
        }
      >
        {DETAILS.map((detail) => (
          <MenuItem key={detail} checked={detail === chosen} onSelect={() => look({ detail })}>
            {DETAIL_LABELS[detail]}
          </MenuItem>
        ))}
      </Menu>
    </div>
  );
}

function ZoomFigure(): ReactElement {
  const { viewportStore } = useReactFlowStoreApi();
  const [percent, setPercent] = useState(100);
  // New text in every frame of a zoom would have the page laid out and painted in each.
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const show = (): void => {
      timer = undefined;
      setPercent(Math.round(viewportStore.getState().transform[2] * 100));
    };
    show();
    const unsubscribe = viewportStore.subscribe(() => {
      if (timer === undefined) timer = setTimeout(show, 120);
    });
    return () => {
      unsubscribe();
      clearTimeout(timer);
    };
  }, [viewportStore]);
  const { zoomTo } = useReactFlow();
  return (
    <Button
      variant="ghost"
      size="small"
      title="Zoom to 100%"
      className="w-11 tabular-nums contain-strict"
      onClick={() => zoomTo(1)}
    >
      {percent}%
    </Button>
  );
}

export function DiagramBar(): ReactElement {
  const [editor, scene] = [useEditorStore(), useSceneStore()];
  const diagrams = useEditor(({ design }) => design.layout.diagrams) ?? [];
  const { diagramId, physical = false } = useScene(({ view }) => view);
  const { look } = scene.getState();
  return (
    <div className={BAR}>
      <Menu
        trigger={
          <Button variant="ghost" size="small" icon={Layers} title="Diagrams">
            <span className="max-w-40 truncate">
              {diagrams.find(({ id }) => id === diagramId)?.name ?? "All models"}
            </span>
            <ChevronDown aria-hidden className="size-3.5" />
          </Button>
        }
      >
        <MenuItem checked={diagramId === undefined} onSelect={() => look({ diagramId: undefined })}>
          All models
        </MenuItem>
        {diagrams.map(({ id, name, modelIds }) => (
          <MenuItem
            key={id}
            checked={id === diagramId}
            hint={counted(modelIds.length, "model")}
            onSelect={() => look({ diagramId: id })}
          >
            {name}
          </MenuItem>
        ))}
        <MenuSeparator />
        <MenuItem icon={Plus} onSelect={() => createDiagram({ editor, scene })}>
          New diagram of the selected models
        </MenuItem>
      </Menu>
      <span className="mx-1 h-4 border-l" />
      <Switch
        label="Tables"
        className="px-1.5 font-medium text-xs"
        checked={physical}
        onChange={(checked) => look({ physical: checked })}
      />
      <GroupsMenu />
    </div>
  );
}

/** Offered where there are groups, or enough models to want some. */
function GroupsMenu(): ReactElement | undefined {
  const state = useScene(({ picture, view }) => {
    if (view.focus) return undefined;
    if (picture.closed.size > 0 || !picture.areas.every(isFamily)) return "grouped";
    return modelCount(picture) > MOST_MODELS.all ? "large" : undefined;
  });
  const { findAreas } = useSceneStore().getState();
  if (!state) return undefined;
  return (
    <>
      <span className="mx-1 h-4 border-l" />
      {state === "large" ? (
        <Button variant="ghost" size="small" icon={Shapes} onClick={findAreas}>
          Find subject areas
        </Button>
      ) : (
        <Menu
          trigger={
            <Button variant="ghost" size="small" icon={Shapes}>
              Groups
              <ChevronDown aria-hidden className="size-3.5" />
            </Button>
          }
        >
          <GroupItems />
        </Menu>
      )}
    </>
  );
}

function GroupItems(): ReactElement[] {
  return areaCommands(useStores())
    .filter(({ menu, enabled }) => !menu && enabled)
    .map(({ label, icon, run }) => (
      <MenuItem key={label} icon={icon} onSelect={run}>
        {label}
      </MenuItem>
    ));
}

export function FocusBar(): ReactElement | undefined {
  const focus = useScene(({ view }) => view.focus);
  const { look } = useSceneStore().getState();
  const name = useEditor(({ design }) => design.models.find(({ id }) => id === focus?.modelIds[0])?.name);
  if (!focus) return undefined;
  return (
    <div className={BAR}>
      <span className="max-w-52 truncate px-2 font-medium text-xs">
        Around {focus.modelIds.length > 1 ? counted(focus.modelIds.length, "model") : name}
      </span>
      {[1, 2].map((depth) => (
        <Button
          key={depth}
          variant="ghost"
          size="small"
          aria-pressed={depth === focus.depth}
          className="aria-pressed:bg-accent-soft aria-pressed:text-accent"
          onClick={() => look({ focus: { ...focus, depth } })}
        >
          {counted(depth, "link")}
        </Button>
      ))}
      <IconButton icon={X} label="Leave focus" onClick={() => look({ focus: undefined })} />
    </div>
  );
}
