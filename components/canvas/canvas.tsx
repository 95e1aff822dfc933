import { Boxes, Plus } from "lucide-react";
import { memo, type ReactElement } from "react";
import { createModel } from "@/components/commands/creation";
import { useEditor, useEditorStore } from "@/components/editor/context";
import { useScene, useSceneStore } from "@/components/scene/scene-context";
import { Button, EmptyState, Notice, Spinner } from "@/components/ui";
import { useWorkspace } from "@/components/workspace/store";
import { diagramOf, showOnDiagram } from "@/lib/design/edit/sheets";
import { Flow } from "./flow";
import { Minimap } from "./overview/minimap";
import { BAR, DiagramBar, FocusBar, ZoomBar } from "./toolbar";

export const Canvas = memo(function Canvas(): ReactElement {
  const failure = useScene((scene) => scene.failure);
  return (
    <main aria-label="Canvas" className="@container relative min-w-0 flex-1 overflow-hidden bg-canvas">
      <Flow />
      <EmptyCanvas />
      <Minimap />
      <div className="pointer-events-none absolute inset-3 flex flex-col items-start justify-between">
        <div className="flex flex-wrap gap-2">
          <DiagramBar />
          <FocusBar />
          <NotOnDiagramBar />
          {failure && <Notice tone="danger">{failure}</Notice>}
        </div>
        <ZoomBar />
      </div>
    </main>
  );
});

/** What stands in for a picture that is empty, or not yet arranged. */
function EmptyCanvas(): ReactElement | undefined {
  const [editor, scene] = [useEditorStore(), useSceneStore()];
  const state = useScene(({ rects, isArranging, framing }) =>
    rects.size > 0 || !framing ? undefined : isArranging ? "arranging" : "empty",
  );
  const isNamed = useScene(({ view }) => view.diagramId !== undefined);
  const showDialog = useWorkspace((workspace) => workspace.showDialog);
  if (!state) return undefined;
  const action = (
    <div className="pointer-events-auto flex gap-2">
      <Button variant="primary" icon={Plus} onClick={() => createModel({ editor, scene })}>
        Add a model
      </Button>
      {!isNamed && <Button onClick={() => showDialog("import")}>Import a schema</Button>}
    </div>
  );
  return (
    <div className="pointer-events-none absolute inset-0 grid place-items-center">
      {state === "arranging" ? (
        <Spinner label="Arranging the diagram…" />
      ) : (
        <EmptyState icon={Boxes} title={isNamed ? "This diagram is empty" : "No models yet"} action={action}>
          {isNamed
            ? "Choose models in the list on the left to put them on it."
            : "Draw the first one, or import a schema that you already have."}
        </EmptyState>
      )}
    </div>
  );
}

/** Offers to put a selected model on the named diagram that lacks it. */
function NotOnDiagramBar(): ReactElement | undefined {
  const editor = useEditorStore();
  const diagramId = useScene(({ view }) => (view.focus ? undefined : view.diagramId));
  const absent = useEditor(({ design, selection }) => {
    const diagram = diagramOf(design, diagramId);
    return diagram && design.models.find(({ id }) => id === selection.ids[0] && !diagram.modelIds.includes(id));
  });
  if (!absent) return undefined;
  return (
    <div className={BAR}>
      <span className="max-w-64 truncate px-2 text-xs">{absent.name} is not on this diagram</span>
      <Button
        size="small"
        icon={Plus}
        onClick={() =>
          editor.getState().edit("Add to the diagram", (design) => showOnDiagram(design, diagramId, [absent.id], true))
        }
      >
        Add it
      </Button>
    </div>
  );
}
