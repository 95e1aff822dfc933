import { type ReactElement, useMemo, useState } from "react";
import { useEditor, useEditorStore } from "@/components/editor/context";
import type { EditorStore } from "@/components/editor/store";
import { Labelled, Select } from "@/components/ui";
import type { Design } from "@/lib/design/design";
import { removeParts } from "@/lib/design/edit/removal";
import { successionsOf } from "@/lib/design/edit/successions";
import type { Id } from "@/lib/design/id";
import { counted } from "@/lib/design/inflection";
import { membersOf } from "@/lib/design/parts";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { outcomeOf } from "@/lib/schema/consequences";
import { describeMember } from "@/lib/schema/references/describe";
import { ConsequenceDialog } from "./consequence-dialog";

/** Deletes at once what takes nothing else with it, and otherwise asks first. */
export function requestDeletion(store: EditorStore, ids: Id[]): void {
  const { design, ask } = store.getState();
  if (successionsOf(design, ids).length > 0 || consequencesOf(design, ids).length > 0) ask({ kind: "delete", ids });
  else remove(store, ids);
}

function consequencesOf(design: Design, ids: Id[], heirs?: Map<Id, Id>): string[] {
  const { consequences } = outcomeOf(design, removeParts(design, ids, heirs));
  return [...new Set(consequences.flatMap(({ id, text }) => (ids.includes(id) ? [] : text)))];
}

export function DeletionDialog({ ids, onClose }: { ids: Id[]; onClose: () => void }): ReactElement {
  const store = useEditorStore();
  const design = useEditor((state) => state.design);
  const successions = useMemo(() => successionsOf(design, ids), [design, ids]);
  const [chosen, setChosen] = useState<Record<Id, Id>>({});
  const heirs = new Map(
    successions.map(({ model, candidates }) => [model.id, chosen[model.id] ?? candidates[0]?.id ?? ""]),
  );
  return (
    <ConsequenceDialog
      title={`Delete ${titleOf(design, ids)}?`}
      verb="Delete"
      consequences={consequencesOf(design, ids, heirs)}
      proceed={() => remove(store, ids, heirs)}
      onClose={onClose}
    >
      {successions.map(({ model, candidates }) => (
        <Labelled key={model.id} label={`Rows of ${model.name} become`}>
          <Select
            value={heirs.get(model.id) ?? ""}
            options={candidates.map(({ id, name }) => ({ value: id, label: name }))}
            onChange={(id) => setChosen({ ...chosen, [model.id]: id })}
          />
        </Labelled>
      ))}
    </ConsequenceDialog>
  );
}

function remove(store: EditorStore, ids: Id[], heirs?: Map<Id, Id>): void {
  const { commit, select, selection } = store.getState();
  commit("Delete", (design) => removeParts(design, ids, heirs));
  select(selection.ids.filter((id) => !ids.includes(id)));
}

function titleOf(design: Design, ids: Id[]): string {
  const { models, enums, definitions } = design;
  const [id] = ids;
  if (ids.length > 1) return counted(ids.length, "item");
  const owner = models.find((model) => membersOf(model).some((member) => member.id === id));
  const member = owner && membersOf(owner).find((candidate) => candidate.id === id);
  return member
    ? describeMember(cachedCompilation(design), owner, member).replace(/^The /, "the ")
    : ([...models, ...enums, ...definitions].find((item) => item.id === id)?.name ?? "this");
}
