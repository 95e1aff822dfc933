import { GitFork, Link2, ListOrdered, ShieldCheck } from "lucide-react";
import { columnChoices, modelChoices, modelName } from "@/components/editor/choices";
import { type Stores, selectedModels } from "@/components/scene/stores";
import type { Choice } from "@/components/ui";
import type { Design } from "@/lib/design/design";
import { addAssociation, connect, type LinkKind } from "@/lib/design/edit/associations";
import { addConstraint, addIndex, canInherit } from "@/lib/design/edit/models";
import { throughWaysOf } from "@/lib/design/edit/through";
import { type Id, newId } from "@/lib/design/id";
import type { Model } from "@/lib/design/model";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { joinFamily } from "@/lib/schema/refactorings/families";
import type { Command } from "./command";
import { LINK_WORDS } from "./link-menu";

type Editor = Stores["editor"];

/** Adds a member to a model, and opens its form. */
export function addMember(editor: Editor, label: string, model: Model, add: (design: Design, id: Id) => Design): void {
  const id = newId();
  editor.getState().edit(label, (design) => add(design, id));
  editor.getState().select([model.id], id);
}

/** The associations of one kind that the model could gain. */
export function associationChoices(editor: Editor, model: Model, kind: LinkKind | "through"): Choice[] {
  const { design } = editor.getState();
  const { lineage, tableOf } = cachedCompilation(design);
  const add = (edit: (current: Design, id: Id) => Design): void => addMember(editor, "Add an association", model, edit);
  if (kind !== "through")
    return modelChoices(
      design,
      (target) => add((current, id) => connect(current, kind, model.id, target.id, id)),
      ({ id }) => tableOf(id) !== undefined,
    );
  return throughWaysOf(lineage, model).map(({ way, association }) => ({
    key: `${association.throughId} ${association.sourceId} ${association.targetId}`,
    label: way,
    hint: modelName(design, association.targetId),
    choose: () => add((current, id) => addAssociation(current, model.id, { ...association, id })),
  }));
}

export function parentChoices(editor: Editor, model: Model): Choice[] {
  const { design, edit } = editor.getState();
  const { lineage } = cachedCompilation(design);
  const inherit = (parent?: Model): void =>
    edit(`Make ${model.name} extend ${parent?.name ?? "nothing"}`, (current) => joinFamily(current, model, parent?.id));
  return [
    { key: "no parent", label: "Nothing", choose: () => inherit() },
    ...modelChoices(design, inherit, (other) => canInherit(lineage, model, other)),
  ];
}

/** The commands that add to a model. Each asks in the palette for what it needs: the model too, if none is selected. */
export function memberCommands(stores: Stores): Command[] {
  const { editor } = stores;
  const { design, selection, ask, reveal } = editor.getState();
  const [only] = selection.ids.length === 1 ? selectedModels(stores) : [];
  const choose = (label: string, choices: Choice[]): void => ask({ kind: "choose", label, choices });
  const command = (about: Omit<Command, "run">, run: (model: Model) => void): Command => {
    const runOn = (model: Model): void => {
      reveal({ modelId: model.id });
      run(model);
    };
    return {
      ...about,
      menu: only && "selection",
      enabled: design.models.length > 0,
      run: () => (only ? run(only) : choose("For which model?", modelChoices(design, runOn))),
    };
  };
  const kindsFor = (model: Model): Choice[] =>
    (Object.entries({ ...LINK_WORDS, through: "Through" }) as [LinkKind | "through", string][]).map(
      ([kind, label]) => ({
        key: kind,
        label,
        choose: () => choose(`${model.name}: ${label.toLowerCase()}…`, associationChoices(editor, model, kind)),
      }),
    );
  const indexOn = (model: Model, unique: boolean): void =>
    choose(
      `Index which column of ${model.name}?`,
      columnChoices(design, model.id, (columnId) =>
        addMember(editor, "Add an index", model, (current, id) =>
          addIndex(current, model.id, { id, keys: [{ columnId }], ...(unique && { unique }) }),
        ),
      ),
    );
  const keywords = "link connect relation foreign key belongs to has one many polymorphic through";
  return [
    command({ label: "Add an association…", icon: Link2, shortcut: "L", keywords }, (model) =>
      choose(`What kind of association does ${model.name} get?`, kindsFor(model)),
    ),
    command({ label: "Add an index…", icon: ListOrdered }, (model) => indexOn(model, false)),
    {
      ...command({ label: "Add a unique index…", icon: ListOrdered }, (model) => indexOn(model, true)),
      menu: undefined,
    },
    command({ label: "Add a check", icon: ShieldCheck, keywords: "constraint rule" }, (model) => {
      addMember(editor, "Add a constraint", model, (current, id) =>
        addConstraint(current, model.id, { kind: "check", id, expression: "" }),
      );
      ask({ kind: "inspect" });
    }),
    command({ label: "Inherit from…", icon: GitFork, keywords: "extends parent subclass" }, (model) =>
      choose(`${model.name} extends…`, parentChoices(editor, model)),
    ),
  ];
}
