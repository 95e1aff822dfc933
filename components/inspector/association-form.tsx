import type { ReactElement } from "react";
import { useEditorStore } from "@/components/editor/context";
import { Button, Select } from "@/components/ui";
import type { Association, Has, ManyToMany, Through } from "@/lib/design/association";
import type { Design } from "@/lib/design/design";
import { updateAssociation } from "@/lib/design/edit/associations";
import type { Id } from "@/lib/design/id";
import { inverseNameOf } from "@/lib/design/naming";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { canPromote, promoteJoinTable } from "@/lib/schema/promotion";
import { modelName } from "./choices";
import type { ModelProps } from "./field-list";
import { type Form, Hint, More, Property, useForm } from "./form";
import { BelongsToForm, PolymorphicForm } from "./link-forms";
import { isFilled } from "./text-edit";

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
    </>
  );
}

function HasForm({ design, link, form }: AssociationProps<Has>): ReactElement {
  return (
    <>
      <Property label="Has">
        <Select
          aria-label="Has"
          value={link.kind}
          options={[
            { value: "hasMany", label: `many of ${modelName(design, link.targetId)}` },
            { value: "hasOne", label: `one ${modelName(design, link.targetId)}` },
          ]}
          onChange={(kind) => form.set("Has", { kind })}
        />
      </Property>
      <Reference label="Reads" design={design} id={link.inverseId} />
    </>
  );
}

function ThroughForm({ design, link }: AssociationProps<Through>): ReactElement {
  return (
    <>
      <Reference label="Through" design={design} id={link.throughId} />
      <Reference label="Then" design={design} id={link.sourceId} />
      <Hint>
        It finds {link.kind === "hasOneThrough" ? "one record" : "records"} of {modelName(design, link.targetId)}, and
        makes nothing in the database.
      </Hint>
    </>
  );
}

/** Leads to another association. */
function Reference({ label, design, id }: { label: string; design: Design; id: Id }): ReactElement {
  const { reveal } = useEditorStore().getState();
  const owner = design.models.find(({ associations }) => associations.some((link) => link.id === id));
  const name = owner?.associations.find((link) => link.id === id)?.name;
  return (
    <Property label={label}>
      <button
        type="button"
        disabled={!owner}
        className="h-8 truncate text-left text-accent hover:underline"
        onClick={() => reveal({ modelId: owner?.id, memberId: id })}
      >
        {owner ? `${owner.name}.${name}` : "missing association"}
      </button>
    </Property>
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
