import type { ReactElement } from "react";
import { useEditorStore } from "@/components/editor/context";
import { Button } from "@/components/ui";
import type { Association, ManyToMany } from "@/lib/design/association";
import { updateAssociation } from "@/lib/design/edit/associations";
import { inverseNameOf } from "@/lib/design/naming";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { canPromote, promoteJoinTable } from "@/lib/schema/promotion";
import { TargetPicker } from "../forms/choices";
import { type Form, useForm } from "../forms/form";
import { More } from "../forms/layout";
import type { ModelProps } from "../forms/model-props";
import { isFilled } from "../forms/text-edit";
import { BelongsToForm } from "./belongs-to-form";
import { PolymorphicForm } from "./polymorphic-form";
import { HasForm, ThroughForm } from "./reader-forms";
import { ScopeForm } from "./scope-form";

export interface AssociationProps<Kind> extends ModelProps {
  link: Kind;
  form: Form<Kind>;
}

export function AssociationForm({
  design,
  model,
  association: link,
}: ModelProps & { association: Association }): ReactElement {
  const form = useForm(link, (current, changes) => updateAssociation(current, model.id, link.id, changes));
  // The form is for `link`, and so of whatever kind that is found to be.
  const propsOf = <Kind extends Association>(narrowed: Kind): AssociationProps<Kind> => ({
    design,
    model,
    link: narrowed,
    form: form as unknown as Form<Kind>,
  });
  return (
    <>
      {form.text("name", "Link name", { accepts: isFilled })}
      {link.kind === "belongsTo" && <BelongsToForm {...propsOf(link)} />}
      {link.kind === "polymorphic" && <PolymorphicForm {...propsOf(link)} />}
      {link.kind === "manyToMany" && <ManyToManyForm {...propsOf(link)} />}
      {"inverseId" in link && <HasForm {...propsOf(link)} />}
      {"throughId" in link && <ThroughForm {...propsOf(link)} />}
      {link.kind !== "belongsTo" && link.kind !== "polymorphic" && <ScopeForm {...propsOf(link)} />}
    </>
  );
}

function ManyToManyForm({ design, model, link, form }: AssociationProps<ManyToMany>): ReactElement {
  const { edit, reveal } = useEditorStore().getState();
  const join = cachedCompilation(design).joinTableOf(model.id, link.id);
  const promote = (): void => {
    edit("Promote a join table", (current) => promoteJoinTable(current, model.id, link));
    reveal({ modelId: link.id });
  };
  return (
    <>
      <TargetPicker
        label="Joins"
        design={design}
        targetId={link.targetId}
        onChange={(targetId) => form.set("Target", { targetId })}
      />
      {form.text("inverseName", "Other side", { placeholder: inverseNameOf(link, model) })}
      {form.text("joinTable", "Join table", { code: true, placeholder: join?.table.name })}
      <More>
        {form.text("ownerColumn", "Own column", { code: true, placeholder: join?.owner.columns[0]?.name })}
        {form.text("targetColumn", "Other column", { code: true, placeholder: join?.target.columns[0]?.name })}
        {form.unlessOff("foreignKeys", "Foreign keys")}
      </More>
      <Button size="small" disabled={!canPromote(design, model.id, link)} onClick={promote}>
        Promote the join table to a model
      </Button>
    </>
  );
}
