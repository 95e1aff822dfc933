import type { Design, Diagram, Group, Note, Position, Sheet } from "../design";
import type { Id } from "../id";
import { unusedName } from "./names";
import { assignById, removeWhere, revise } from "./revise";

// A `diagramId` that is undefined stands for the diagram of all models.

export function diagramOf(design: Design, diagramId: Id | undefined): Diagram | undefined {
  return design.layout.diagrams?.find(({ id }) => id === diagramId);
}

export function sheetOf(design: Design, diagramId: Id | undefined): Sheet {
  return diagramOf(design, diagramId) ?? design.layout;
}

/** Without `keepsOthers`, boxes that are out of sight lose their positions, and find new ones when they are next shown. */
export function moveBoxes(
  design: Design,
  diagramId: Id | undefined,
  positions: Record<Id, Position>,
  keepsOthers = true,
): Design {
  const known = sheetOf(design, diagramId).positions;
  const moved = Object.entries(positions).filter(([id, { x, y }]) => known[id]?.x !== x || known[id]?.y !== y);
  return revise(design, (draft) => {
    const drafted = sheetOf(draft, diagramId).positions;
    Object.assign(drafted, Object.fromEntries(moved));
    if (!keepsOthers) for (const id of Object.keys(known)) if (!Object.hasOwn(positions, id)) delete drafted[id];
  });
}

export function addDiagram(design: Design, id: Id, modelIds: Id[]): Design {
  const diagrams = design.layout.diagrams ?? [];
  const name = unusedName(
    "Diagram",
    diagrams.map((diagram) => diagram.name),
  );
  return revise(design, (draft) => {
    draft.layout.diagrams = [...diagrams, { id, name, modelIds, positions: {} }];
  });
}

export function renameDiagram(design: Design, id: Id, name: string): Design {
  return revise(design, (draft) => assignById(draft.layout.diagrams, id, { name }));
}

export function removeDiagram(design: Design, id: Id): Design {
  return revise(design, (draft) => removeWhere(draft.layout.diagrams ?? [], (diagram) => diagram.id === id));
}

/** Puts models on a named diagram, or takes them off it. */
export function showOnDiagram(design: Design, diagramId: Id | undefined, modelIds: Id[], shown: boolean): Design {
  return revise(design, (draft) => {
    const diagram = diagramOf(draft, diagramId);
    if (!diagram) return;
    if (shown) diagram.modelIds.push(...modelIds.filter((id) => !diagram.modelIds.includes(id)));
    else {
      removeWhere(diagram.modelIds, (id) => modelIds.includes(id));
      for (const id of modelIds) delete diagram.positions[id];
    }
  });
}

export function addNote(design: Design, diagramId: Id | undefined, id: Id): Design {
  return revise(design, (draft) => {
    const sheet = sheetOf(draft, diagramId);
    sheet.notes = [...(sheet.notes ?? []), { id, text: "", colour: "yellow" }];
  });
}

export function updateNote(design: Design, diagramId: Id | undefined, id: Id, changes: Partial<Note>): Design {
  return revise(design, (draft) => assignById(sheetOf(draft, diagramId).notes, id, changes));
}

/** A model is in one group at most, so these leave any other. */
export function addGroup(design: Design, diagramId: Id | undefined, id: Id, modelIds: Id[]): Design {
  return revise(design, (draft) => {
    const sheet = sheetOf(draft, diagramId);
    const groups = sheet.groups ?? [];
    for (const group of groups) removeWhere(group.modelIds, (modelId) => modelIds.includes(modelId));
    const name = unusedName(
      "Group",
      groups.map((group) => group.name),
    );
    sheet.groups = [...groups.filter((group) => group.modelIds.length > 0), { id, name, colour: "blue", modelIds }];
  });
}

export function updateGroup(design: Design, diagramId: Id | undefined, id: Id, changes: Partial<Group>): Design {
  return revise(design, (draft) => assignById(sheetOf(draft, diagramId).groups, id, changes));
}

export function setUnfolded(design: Design, modelId: Id, unfolded: boolean): Design {
  const others = (design.layout.unfoldedIds ?? []).filter((id) => id !== modelId);
  return revise(design, (draft) => {
    draft.layout.unfoldedIds = unfolded ? [...others, modelId] : others;
  });
}
