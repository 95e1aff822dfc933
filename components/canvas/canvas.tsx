import { Info, Plus } from "lucide-react";
import { memo, type ReactElement } from "react";
import { useEditor, useEditorStore } from "@/components/editor/context";
import { useScene } from "@/components/scene/scene-context";
import { Button, IconButton, Notice } from "@/components/ui";
import { diagramOf, showOnDiagram } from "@/lib/design/edit/sheets";
import { EmptyCanvas } from "./empty-canvas";
import { Flow } from "./flow";
import { Minimap } from "./overview/minimap";
import { BAR, DiagramBar, FocusBar, ZoomBar } from "./toolbar";

interface CanvasProps {
  /** Whether the inspector tells of the design as a whole, and how to switch that. */
  designDetails: { isShown: boolean; toggle(): void };
}

export const Canvas = memo(function Canvas({ designDetails }: CanvasProps): ReactElement {
  const failure = useScene((scene) => scene.failure);
  return (
    <main aria-label="Canvas" className="@container relative min-w-0 flex-1 overflow-hidden bg-canvas">
      <Flow />
      <EmptyCanvas />
      <Minimap />
      <div className="pointer-events-none absolute inset-3 flex flex-col items-start justify-between">
        <div className="flex flex-wrap gap-2 pr-12">
          <DiagramBar />
          <FocusBar />
          <NotOnDiagramBar />
          {failure && <Notice tone="danger">{failure}</Notice>}
        </div>
        <div className={`${BAR} absolute top-0 right-0`}>
          <IconButton
            icon={Info}
            label="Design details and notation"
            aria-pressed={designDetails.isShown}
            onClick={designDetails.toggle}
          />
        </div>
        <ZoomBar />
      </div>
    </main>
  );
});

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
