import type { Design, DesignEnum } from "../design";
import { type Id, newId } from "../id";
import { unusedName } from "./names";
import { assignById, removeWhere, reorder, revise } from "./revise";

export function addEnum(design: Design, id: Id, stem = "new_enum"): Design {
  const name = unusedName(
    stem,
    design.enums.map((other) => other.name),
  );
  return revise(design, (draft) => draft.enums.push({ id, name, labels: [] }));
}

export function updateEnum(design: Design, id: Id, changes: Partial<DesignEnum>): Design {
  return revise(design, (draft) => assignById(draft.enums, id, changes));
}

/** Passes over those that the enum already has. */
export function addLabels(design: Design, enumId: Id, names: string[]): Design {
  return reviseLabels(design, enumId, (labels) => {
    for (const name of names) if (!labels.some((label) => label.name === name)) labels.push({ id: newId(), name });
  });
}

export function renameLabel(design: Design, enumId: Id, id: Id, name: string): Design {
  return reviseLabels(design, enumId, (labels) => assignById(labels, id, { name }));
}

export function reorderLabel(design: Design, enumId: Id, id: Id, place: number): Design {
  return reviseLabels(design, enumId, (labels) => reorder(labels, id, place));
}

export function removeLabel(design: Design, enumId: Id, id: Id): Design {
  return reviseLabels(design, enumId, (labels) => removeWhere(labels, (label) => label.id === id));
}

function reviseLabels(design: Design, enumId: Id, recipe: (labels: DesignEnum["labels"]) => void): Design {
  return revise(design, (draft) => recipe(draft.enums.find(({ id }) => id === enumId)?.labels ?? []));
}
