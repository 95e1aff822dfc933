import { type ReactElement, useMemo, useState } from "react";
import { useEditor, useEditorStore } from "@/components/editor/context";
import type { EditorStore } from "@/components/editor/store";
import { Button, Dialog, Labelled, ScrollRegion, Select } from "@/components/ui";
import type { Design } from "@/lib/design/design";
import { boundDefinitions } from "@/lib/design/edit/bound-definitions";
import { consequencesOf, successionsOf } from "@/lib/design/edit/consequences";
import { withDependants } from "@/lib/design/edit/dependants";
import { removeParts } from "@/lib/design/edit/removal";
import type { Id } from "@/lib/design/id";
import { counted } from "@/lib/design/inflection";
import { membersOf } from "@/lib/design/parts";

const MOST_LISTED = 200;

/** Deletes at once what takes nothing else with it, and otherwise asks first. */
export function requestDeletion(store: EditorStore, ids: Id[]): void {
  const { design, ask } = store.getState();
  if (successionsOf(design, ids).length > 0 || consequencesOf(design, ids).length > 0) ask({ kind: "delete", ids });
  else remove(store, ids);
}

export function DeletionDialog({ ids, onClose }: { ids: Id[]; onClose: () => void }): ReactElement {
  const store = useEditorStore();
  const design = useEditor((state) => state.design);
  const successions = useMemo(() => successionsOf(design, ids), [design, ids]);
  const [chosen, setChosen] = useState<Record<Id, Id>>({});
  const heirs = new Map(
    successions.map(({ model, candidates }) => [model.id, chosen[model.id] ?? candidates[0]?.id ?? ""]),
  );
  const consequences = consequencesOf(design, ids, heirs);
  const confirm = (): void => {
    onClose();
    remove(store, ids, heirs);
  };
  return (
    <Dialog
      title={`Delete ${titleOf(design, ids)}?`}
      description="One undo brings it all back. No database changes until you apply an upgrade."
      onClose={onClose}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button variant="danger" autoFocus={successions.length === 0} onClick={confirm}>
            Delete
          </Button>
        </>
      }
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
      {consequences.length > 0 && (
        <ScrollRegion label="What goes with it" className="max-h-72">
          <ul className="wrap-anywhere list-disc pl-5">
            {consequences.slice(0, MOST_LISTED).map((consequence) => (
              <li key={consequence}>{consequence}</li>
            ))}
            {consequences.length > MOST_LISTED && <li>and {consequences.length - MOST_LISTED} more</li>}
          </ul>
        </ScrollRegion>
      )}
    </Dialog>
  );
}

function remove(store: EditorStore, ids: Id[], heirs?: Map<Id, Id>): void {
  const { edit, select, selection } = store.getState();
  edit("Delete", (design) => {
    const { attached } = boundDefinitions(design, withDependants(design, ids));
    return removeParts(design, [...ids, ...attached.map(({ id }) => id)], heirs);
  });
  select(selection.ids.filter((id) => !ids.includes(id)));
}

function titleOf({ models, enums, definitions }: Design, ids: Id[]): string {
  const [id] = ids;
  if (ids.length > 1) return counted(ids.length, "item");
  const owner = models.find((model) => membersOf(model).some((member) => member.id === id));
  const member = owner && membersOf(owner).find((candidate) => candidate.id === id);
  return member
    ? `${owner.name}.${member.name}`
    : ([...models, ...enums, ...definitions].find((item) => item.id === id)?.name ?? "this");
}
