import { Box, CopyPlus, Group, Layers, List, Trash2 } from "lucide-react";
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
import { Heading } from "./forms/heading";
import { Section } from "./forms/layout";
import { PlaceLinks } from "./forms/place-links";
import { ModelInspector } from "./model-inspector";
import { DerivedTables } from "./table/derived-tables";

const TEXT_FIELD = ":is(input, textarea, [contenteditable])";
const MOST_NAMED = 40;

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
    (first(`li ${TEXT_FIELD}`) ?? first(TEXT_FIELD) ?? first("button"))?.focus();
    store.getState().ask(undefined);
  }, [store, isAskedFor]);
  const model = ids.length === 1 ? design.models.find(({ id }) => id === ids[0]) : undefined;
  return (
    <div data-inspector className="flex min-h-0 flex-1 flex-col">
      {/* The key ends any typing, and starts at the top, when something else is selected. */}
      <div key={ids[0]} ref={frame} className="relative min-h-0 flex-1 scroll-pt-17 overflow-y-auto pb-6">
        {ids.length > 1 ? <ManyInspector design={design} ids={ids} /> : inspectorOf(design, diagramId, ids[0])}
      </div>
      {model && <DerivedTables design={design} model={model} />}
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
  if (definition) return <DefinitionInspector design={design} definition={definition} />;
  if (note) return <NoteInspector diagramId={diagramId} note={note} />;
  if (group) return <GroupInspector design={design} diagramId={diagramId} group={group} />;
  return <DesignInspector design={design} diagramId={diagramId} />;
}

function ManyInspector({ design, ids }: { design: Design; ids: Id[] }): ReactElement {
  const stores = useStores();
  const chosen = new Set(ids);
  const links = [
    ...design.models.flatMap(({ id, name }) => (chosen.has(id) ? { name, icon: Box, place: { modelId: id } } : [])),
    ...design.enums.flatMap(({ id, name }) => (chosen.has(id) ? { name, icon: List, place: { enumId: id } } : [])),
  ];
  return (
    <>
      <Heading noun={`${ids.length.toLocaleString("en-US")} selected`}>
        <div className="grid grid-cols-2 gap-1.5">
          <Button icon={Group} onClick={() => createGroup(stores)}>
            Group
          </Button>
          <Button icon={Layers} onClick={() => createDiagram(stores)}>
            New diagram
          </Button>
          <Button icon={CopyPlus} onClick={() => duplicate(stores)}>
            Duplicate
          </Button>
          <Button icon={Trash2} className="text-danger" onClick={() => requestDeletion(stores.editor, ids)}>
            Delete
          </Button>
        </div>
      </Heading>
      {links.length > 0 && links.length <= MOST_NAMED && (
        <Section title="Models and enums">
          <PlaceLinks links={links} />
        </Section>
      )}
    </>
  );
}
