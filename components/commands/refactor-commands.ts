import { ArrowRightLeft, Combine, GitFork, KeyRound, List, type LucideIcon, Table2, Ungroup } from "lucide-react";
import { type Stores, selectedModels } from "@/components/scene/stores";
import type { Association } from "@/lib/design/association";
import { DIALECTS, dialectOf } from "@/lib/design/dialect";
import type { Edit } from "@/lib/design/edit/revise";
import type { Field } from "@/lib/design/field";
import type { Model } from "@/lib/design/model";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { outcomeOf } from "@/lib/schema/consequences";
import { leaveFamily } from "@/lib/schema/refactorings/families";
import {
  canInline,
  inlineModel,
  inliningLosses,
  moveAlong,
  type Way,
  waysFrom,
} from "@/lib/schema/refactorings/fields";
import { canBeUuid, toUuid } from "@/lib/schema/refactorings/keys";
import { canBeBelongsTo, canBeManyToMany, toBelongsTo, toManyToMany } from "@/lib/schema/refactorings/links";
import { movableFields } from "@/lib/schema/refactorings/members";
import { canBeSubclasses, isPlainText } from "@/lib/schema/refactorings/values";
import type { Command } from "./command";
import { selectedPart } from "./selected-part";

/** One that `leavesRows` where they are works on every database. */
type Offered = ((Command & { leavesRows?: true }) | false | undefined)[];

/** The changes to what is selected in which an upgrade carries the rows along. */
export function refactorCommands(stores: Stores): Command[] {
  const { selection, design } = stores.editor.getState();
  const [model] = selection.ids.length === 1 ? selectedModels(stores) : [];
  if (!model) return [];
  const part = selectedPart(stores);
  const link = model.associations.find(({ id }) => id === part?.id);
  const offered =
    part?.kind === "field"
      ? ofField(stores, model, part.field)
      : link
        ? ofLink(stores, model, link)
        : ofModel(stores, model);
  const { refactorings } = DIALECTS[dialectOf(design)].upgrades;
  return offered.flatMap((command) =>
    command && (refactorings || command.leavesRows) ? { ...command, keywords: "refactor rows" } : [],
  );
}

function editing({ editor }: Stores, label: string, icon: LucideIcon, edit: Edit): Command {
  return { label, icon, run: () => editor.getState().edit(label, edit) };
}

function extracting({ editor }: Stores, model: Model, field?: Field): Command {
  const run = (): void => editor.getState().ask({ kind: "extract", modelId: model.id, fieldId: field?.id });
  return { label: "Extract into a new model…", icon: Ungroup, run };
}

function ofModel(stores: Stores, model: Model): Offered {
  const { design } = stores.editor.getState();
  const isSubclass = cachedCompilation(design).lineage.isSubclass(model);
  return [
    movableFields(design, model).length > 0 && extracting(stores, model),
    isSubclass && editing(stores, "Give it a table of its own", Table2, (current) => leaveFamily(current, model)),
    canBeUuid(design, model) && editing(stores, "Make the key a uuid", KeyRound, (current) => toUuid(current, model)),
  ];
}

function ofField(stores: Stores, model: Model, field: Field): Offered {
  const { design, ask, edit } = stores.editor.getState();
  const isMovable = movableFields(design, model).includes(field);
  const choices = waysFrom(design, model).map((way) => ({
    key: way.association.id,
    label: way.other.name,
    hint: `along ${way.association.name}`,
    choose: () => edit(`Move ${field.name} to ${way.other.name}`, (current) => moveAlong(current, model, field, way)),
  }));
  const valuesInto = (into: "enum" | "subclasses") => (): void =>
    ask({ kind: "values", into, modelId: model.id, fieldId: field.id });
  return [
    isMovable && extracting(stores, model, field),
    isMovable &&
      choices.length > 0 && {
        label: "Move to a linked model…",
        icon: ArrowRightLeft,
        run: () => ask({ kind: "choose", label: `Move ${field.name} to…`, choices }),
      },
    isPlainText(design, model, field) && {
      label: "Make an enum of its values…",
      icon: List,
      run: valuesInto("enum"),
      leavesRows: true,
    },
    canBeSubclasses(design, model, field) && {
      label: "Make subclasses of its values…",
      icon: GitFork,
      run: valuesInto("subclasses"),
      leavesRows: true,
    },
  ];
}

function ofLink(stores: Stores, model: Model, link: Association): Offered {
  const { design } = stores.editor.getState();
  const way = waysFrom(design, model).find(({ association }) => association === link);
  return [
    link.kind === "belongsTo" &&
      canBeManyToMany(design, model, link) &&
      editing(stores, "Make it many to many", ArrowRightLeft, (current) => toManyToMany(current, model, link)),
    link.kind === "manyToMany" &&
      canBeBelongsTo(design, model, link) &&
      editing(stores, "Make it a belongs-to", ArrowRightLeft, (current) => toBelongsTo(current, model, link)),
    way && canInline(design, way) && inlining(stores, model, way),
  ];
}

function inlining({ editor }: Stores, model: Model, way: Way): Command {
  const label = `Inline ${way.other.name}`;
  const edit: Edit = (current) => inlineModel(current, model, way);
  const run = (): void => {
    const { design, ask, commit } = editor.getState();
    // Its links go with the model, which the first line says.
    const others = outcomeOf(design, edit(design)).consequences.filter(({ id }) => id !== way.association.id);
    const consequences = [...inliningLosses(design, model, way), ...others.map(({ text }) => text)];
    ask({ kind: "confirm", label, consequences: [...new Set(consequences)], proceed: () => commit(label, edit) });
  };
  return { label: `${label}…`, icon: Combine, run };
}
