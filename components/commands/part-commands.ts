import { Asterisk, Split, Table2 } from "lucide-react";
import { modelChoices } from "@/components/editor/choices";
import type { Stores } from "@/components/scene/stores";
import type { Association } from "@/lib/design/association";
import { addTarget } from "@/lib/design/edit/associations";
import { updateField } from "@/lib/design/edit/fields";
import { canBePolymorphic, makePlain, makePolymorphic, setStorage } from "@/lib/design/edit/polymorphism";
import type { Edit } from "@/lib/design/edit/revise";
import type { Model } from "@/lib/design/model";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { canPromote, promoteJoinTable } from "@/lib/schema/promotion";
import type { Command } from "./command";
import { selectedPart } from "./selected-part";

/** What the selected field or association can be turned into. */
export function partCommands(stores: Stores): Command[] {
  const part = selectedPart(stores);
  if (part?.kind === "field") {
    const { model, field } = part;
    const flags = field.virtual ? (["required"] as const) : (["required", "unique", "indexed"] as const);
    return flags.map((flag) =>
      editing(stores, `Make it ${field[flag] ? "not " : ""}${flag}`, Asterisk, (design) =>
        updateField(design, model.id, field.id, { [flag]: !field[flag] || undefined }),
      ),
    );
  }
  const link = part?.kind === "association" && part.model.associations.find(({ id }) => id === part.id);
  return link ? linkCommands(stores, part.model, link) : [];
}

function editing({ editor }: Stores, label: string, icon: Command["icon"], edit: Edit): Command {
  return { label, icon, run: () => editor.getState().edit(label, edit) };
}

function linkCommands(stores: Stores, model: Model, link: Association): Command[] {
  const { design, ask, edit, reveal } = stores.editor.getState();
  if (link.kind === "belongsTo" && canBePolymorphic(link))
    return [editing(stores, "Make polymorphic", Split, (current) => makePolymorphic(current, model.id, link))];
  if (link.kind === "manyToMany" && canPromote(design, model.id, link)) {
    const label = "Promote the join table to a model";
    const run = (): void => {
      edit(label, (current) => promoteJoinTable(current, model.id, link));
      reveal({ modelId: link.id });
    };
    return [{ label, icon: Table2, run }];
  }
  if (link.kind !== "polymorphic") return [];
  const withModel = (label: string, isOffered: (other: Model) => boolean, editOf: (other: Model) => Edit): Command => ({
    label: `${label}…`,
    icon: Split,
    run: () =>
      ask({ kind: "choose", label, choices: modelChoices(design, (other) => edit(label, editOf(other)), isOffered) }),
  });
  const isTarget = ({ id }: Model): boolean => link.targetIds.includes(id);
  const hasKeys = link.storage === "keys";
  return [
    withModel(
      "Add a target",
      (other) => !isTarget(other) && cachedCompilation(design).tableOf(other.id) !== undefined,
      (other) => (current) => addTarget(current, model.id, link.id, other.id),
    ),
    withModel("Make plain", isTarget, (other) => (current) => makePlain(current, model.id, link, other.id)),
    editing(stores, hasKeys ? "Use an id and a type" : "Use a foreign key for each target", Split, (current) =>
      setStorage(current, model.id, link, hasKeys ? "pair" : "keys"),
    ),
  ];
}
