import { CopyPlus, Group, Layers, Trash2 } from "lucide-react";
import { memo, type ReactElement, useEffect, useRef } from "react";
import { duplicate } from "@/components/commands/clipboard";
import { createDiagram, createGroup } from "@/components/commands/creation";
import { requestDeletion } from "@/components/commands/deletion";
import { useEditor, useEditorStore } from "@/components/editor/context";
import { useScene } from "@/components/scene/scene-context";
import { useStores } from "@/components/scene/stores";
import { Button } from "@/components/ui";
import type { Design } from "@/lib/design/design";
import { sheetOf } from "@/lib/design/edit/sheets";
import type { Id } from "@/lib/design/id";
import { DefinitionInspector } from "./definition-inspector";
import { DesignInspector } from "./design/design-inspector";
import { GroupInspector, NoteInspector } from "./design/sheet-inspectors";
import { EnumInspector } from "./enum-inspector";
import { ModelInspector } from "./model-inspector";

export const Inspector = memo(function Inspector(): ReactElement {
  const design = useEditor((state) => state.design);
  const ids = useEditor(({ selection }) => selection.ids);
  const diagramId = useScene(({ view }) => view.diagramId);
  const store = useEditorStore();
  const frame = useRef<HTMLDivElement>(null);
  const isAskedFor = useEditor(({ prompt }) => prompt?.kind === "inspect");
  useEffect(() => {
    if (!isAskedFor) return;
    const first = (selector: string): HTMLElement | null | undefined =>
      frame.current?.querySelector<HTMLElement>(selector);
    // The open member's form comes before the model's own.
    (first("li input") ?? first("input, textarea") ?? first("button"))?.focus();
    store.getState().ask(undefined);
  }, [store, isAskedFor]);
  return (
    // The key ends any typing, and starts at the top, when something else is selected.
    <div key={ids[0]} ref={frame} className="min-h-0 flex-1 overflow-y-auto pb-6">
      {ids.length > 1 ? <ManyInspector ids={ids} /> : inspectorOf(design, diagramId, ids[0])}
    </div>
  );
});

function inspectorOf(design: Design, diagramId: Id | undefined, id: Id | undefined): ReactElement {
  const among = <Item extends { id: Id }>(items: Item[] | undefined): Item | undefined =>
    items?.find((item) => item.id === id);
  const { notes, groups } = sheetOf(design, diagramId);
  const [model, item, definition, note, group] = [
    among(design.models),
    among(design.enums),
    among(design.definitions),
    among(notes),
    among(groups),
  ];
  if (model) return <ModelInspector design={design} model={model} />;
  if (item) return <EnumInspector design={design} item={item} />;
  if (definition) return <DefinitionInspector definition={definition} />;
  if (note) return <NoteInspector diagramId={diagramId} note={note} />;
  if (group) return <GroupInspector design={design} diagramId={diagramId} group={group} />;
  return <DesignInspector design={design} diagramId={diagramId} />;
}

function ManyInspector({ ids }: { ids: Id[] }): ReactElement {
  const stores = useStores();
  return (
    <div className="grid gap-1.5 px-4 pt-2">
      <h2 className="flex h-8 items-center font-semibold">{ids.length.toLocaleString("en-US")} selected</h2>
      <Button icon={Group} onClick={() => createGroup(stores)}>
        Group
      </Button>
      <Button icon={Layers} onClick={() => createDiagram(stores)}>
        New diagram of these
      </Button>
      <Button icon={CopyPlus} onClick={() => duplicate(stores)}>
        Duplicate
      </Button>
      <Button icon={Trash2} className="text-danger" onClick={() => requestDeletion(stores.editor, ids)}>
        Delete
      </Button>
    </div>
  );
}
