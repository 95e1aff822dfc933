import type { ReactElement } from "react";
import { useStores } from "@/components/scene/stores";
import { renamePart } from "@/lib/design/edit/rename";
import { sheetOf, updateGroup } from "@/lib/design/edit/sheets";
import type { Id } from "@/lib/design/id";
import { BoxInput } from "./box-input";

/** Renames a model, an enum, a label, a member or a group in place. Enter or leaving keeps the name, and Escape drops it. */
export function RenameField({ id, name, className }: { id: Id; name: string; className?: string }): ReactElement {
  const { editor, scene } = useStores();
  const finish = (text: string, goesOn: boolean): void => {
    const { prompt, design, edit, amend, ask } = editor.getState();
    if (prompt?.kind !== "rename" || prompt.id !== id) return;
    const isBare =
      (design.models.find((model) => model.id === id)?.fields ?? design.enums.find((item) => item.id === id)?.labels)
        ?.length === 0;
    const { diagramId } = scene.getState().view;
    const isGroup = sheetOf(design, diagramId).groups?.some((group) => group.id === id);
    const newName = text.trim();
    ask(goesOn && isBare ? { kind: "addField" } : undefined);
    if (newName !== "")
      edit("Rename", (now) =>
        isGroup ? updateGroup(now, diagramId, id, { name: newName }) : renamePart(now, id, newName),
      );
    if (prompt.isNew) amend((current) => ({ ...current, formerNames: design.formerNames }));
  };
  return (
    <BoxInput
      label={`New name for ${name}`}
      initial={name}
      className={className}
      onEnter={finish}
      onCancel={() => finish("", false)}
    />
  );
}
