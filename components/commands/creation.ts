import { type Stores, selectedModels } from "@/components/scene/stores";
import type { Design } from "@/lib/design/design";
import { addDefinition } from "@/lib/design/edit/definitions";
import { addEnum } from "@/lib/design/edit/enums";
import { addModel } from "@/lib/design/edit/models";
import { addDiagram, addGroup, addNote, setUnfolded, showOnDiagram } from "@/lib/design/edit/sheets";
import { type Id, newId } from "@/lib/design/id";
import { Lineage } from "@/lib/design/lineage";
import { MOST_SUBCLASSES } from "@/lib/layout/picture";

/** Adds a model to the current diagram, and asks for its name in place. */
export function createModel({ editor, scene }: Stores, parentId?: Id): void {
  const { view, look } = scene.getState();
  if (view.physical) look({ physical: false });
  if (view.focus && parentId === undefined) look({ focus: undefined });
  const id = newId();
  const { edit, reveal, ask } = editor.getState();
  edit("Add a model", (design) => {
    const added = addModel(design, id, parentId ? "NewSubclass" : "NewModel", parentId);
    return showOnDiagram(withFamilyOpen(added, id), view.diagramId, [id], true);
  });
  reveal({ modelId: id });
  ask({ kind: "rename", id, isNew: true });
}

/** A large family would fold, and hide the model that is to be named. */
function withFamilyOpen(design: Design, id: Id): Design {
  const lineage = new Lineage(design.models);
  const model = lineage.model(id);
  const base = model && lineage.baseOf(model);
  return base && lineage.descendantsOf(base).length > MOST_SUBCLASSES ? setUnfolded(design, base.id, true) : design;
}

export function createEnum({ editor, scene }: Stores): void {
  const id = newId();
  const { edit, reveal, ask } = editor.getState();
  edit("Add an enum", (design) => addEnum(design, id));
  reveal({ enumId: id });
  // A diagram of chosen models shows only the enums that they use.
  ask(scene.getState().picture.boxes.has(id) ? { kind: "rename", id, isNew: true } : { kind: "inspect" });
}

export function createDefinition({ editor }: Stores): void {
  const id = newId();
  editor.getState().edit("Add a definition", (design) => addDefinition(design, id));
  editor.getState().select([id]);
}

export function createNote({ editor, scene }: Stores): void {
  const id = newId();
  const { view, look } = scene.getState();
  if (view.focus) look({ focus: undefined });
  editor.getState().edit("Add a note", (design) => addNote(design, view.diagramId, id));
  editor.getState().select([id]);
}

export function createGroup(stores: Stores): void {
  const [id, modelIds] = [newId(), selectedModels(stores).map((model) => model.id)];
  stores.editor
    .getState()
    .edit("Group", (design) => addGroup(design, stores.scene.getState().view.diagramId, id, modelIds));
  stores.editor.getState().select([id]);
  stores.editor.getState().ask({ kind: "rename", id });
}

export function createDiagram(stores: Stores): void {
  const [id, modelIds] = [newId(), selectedModels(stores).map((model) => model.id)];
  stores.editor.getState().edit("Add a diagram", (design) => addDiagram(design, id, modelIds));
  stores.editor.getState().select([]);
  stores.scene.getState().look({ diagramId: id });
  stores.editor.getState().ask({ kind: "inspect" });
}
