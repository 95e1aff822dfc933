import type { Design, Detail, Diagram, Group, Note, Position, Sheet } from "../design";
import type { Id } from "../id";
import { Lineage } from "../lineage";
import { unusedName } from "./names";
import { assign, assignById, removeWhere, revise } from "./revise";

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

export function addGroup(design: Design, diagramId: Id | undefined, id: Id, modelIds: Id[]): Design {
  const { groups = [] } = sheetOf(design, diagramId);
  const name = unusedName(
    "Group",
    groups.map((group) => group.name),
  );
  const added = setGroups(design, diagramId, [...groups, { id, name, colour: "blue", modelIds: [] }]);
  return moveToGroup(added, diagramId, modelIds, id);
}

export function setGroups(design: Design, diagramId: Id | undefined, groups: Group[]): Design {
  return revise(design, (draft) => {
    sheetOf(draft, diagramId).groups = groups;
  });
}

/**
 * Puts models, enums and views in a group, or with no `groupId` in none. Each is in one group at most, and a model
 * takes along those that share its table. A group that is left without a model goes.
 */
export function moveToGroup(design: Design, diagramId: Id | undefined, ids: Id[], groupId: Id | undefined): Design {
  const lineage = new Lineage(design.models);
  const modelIds = new Set(
    ids.flatMap((id) => {
      const model = lineage.model(id);
      const base = model && lineage.baseOf(model);
      return (base ? [base, ...lineage.descendantsOf(base)] : model ? [model] : []).map((member) => member.id);
    }),
  );
  const otherIds = ids.filter((id) => !modelIds.has(id));
  return revise(design, (draft) => {
    const { groups = [] } = sheetOf(draft, diagramId);
    for (const group of groups) {
      removeWhere(group.modelIds, (id) => modelIds.has(id));
      removeWhere(group.otherIds ?? [], (id) => otherIds.includes(id));
      if (group.id !== groupId) continue;
      group.modelIds.push(...modelIds);
      if (otherIds.length > 0) group.otherIds = [...(group.otherIds ?? []), ...otherIds];
    }
    removeWhere(groups, (group) => group.modelIds.length === 0);
  });
}

/** Notes what the positions are made for: a detail, and groups that are closed or open. */
export function setShown(
  design: Design,
  diagramId: Id | undefined,
  { detail, closed = {} }: { detail?: Detail; closed?: Readonly<Record<Id, boolean>> },
): Design {
  return revise(design, (draft) => {
    const sheet = sheetOf(draft, diagramId);
    if (detail) sheet.detail = detail;
    for (const group of sheet.groups ?? [])
      if (Object.hasOwn(closed, group.id)) assign(group, { closed: closed[group.id] || undefined });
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
