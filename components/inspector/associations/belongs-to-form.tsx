import type { ReactElement } from "react";
import { columnName } from "@/components/editor/choices";
import { useEditorStore } from "@/components/editor/context";
import { useFeatures } from "@/components/editor/dialect";
import { Button, Checkbox } from "@/components/ui";
import type { BelongsTo } from "@/lib/design/association";
import { addReader, readerOf, retarget } from "@/lib/design/edit/associations";
import { canBePolymorphic, makePolymorphic } from "@/lib/design/edit/polymorphism";
import { newId } from "@/lib/design/id";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { ColumnList, TargetPicker } from "../forms/choices";
import { changed, DEFERRAL, orNothing, useForm } from "../forms/form";
import { Flags, Hint, More, Property } from "../forms/layout";
import type { AssociationProps } from "./association-form";
import { OnDelete, useActions } from "./on-delete";

export function BelongsToForm({ design, model, link, form }: AssociationProps<BelongsTo>): ReactElement {
  const { edit } = useEditorStore().getState();
  const target = cachedCompilation(design).lineage.model(link.targetId);
  const actions = useActions();
  const hasKey = link.foreignKey !== false;
  return (
    <>
      <TargetPicker
        label="Belongs to"
        design={design}
        targetId={link.targetId}
        onChange={(id) => edit("Change the target", (current) => retarget(current, model.id, link, id))}
      />
      {link.columnIds ? (
        <Hint>
          Stored in {link.columnIds.map((id) => columnName(design, model.id, id)).join(", ")}. Name, type and required
          are that field's.
        </Hint>
      ) : (
        form.text("column", "Column", { code: true, placeholder: `${link.name}_id` })
      )}
      <OnDelete link={link} update={form.update} hasKey={hasKey} actions={actions} />
      <Flags>
        {!link.columnIds && form.flag("required", "Required")}
        {form.unlessOff("index", "Own index")}
        <Checkbox
          label="Foreign key"
          checked={hasKey}
          onChange={(checked) => form.set("Foreign key", { foreignKey: checked ? undefined : false })}
        />
      </Flags>
      <More>
        <Property label="Uses">
          <ColumnList
            label="An existing column"
            modelId={model.id}
            ids={link.columnIds}
            onChange={(columnIds) => form.set("Columns", { columnIds })}
          />
        </Property>
        <Property label="Points at">
          <ColumnList
            label="Other than the key"
            modelId={link.targetId}
            ids={link.targetColumnIds}
            onChange={(targetColumnIds) => form.set("Target columns", { targetColumnIds })}
          />
        </Property>
        {hasKey && <ForeignKeyProperties design={design} model={model} link={link} form={form} />}
      </More>
      <div className="flex flex-wrap gap-1.5">
        <Button
          size="small"
          disabled={!canBePolymorphic(link)}
          onClick={() => edit("Make polymorphic", (current) => makePolymorphic(current, model.id, link))}
        >
          Make polymorphic
        </Button>
        {target && !readerOf(target, link.id) && (
          <Button
            size="small"
            onClick={() =>
              edit("Add the other side", (current) => addReader(current, "hasMany", target, model, link.id, newId()))
            }
          >
            Add the other side
          </Button>
        )}
      </div>
    </>
  );
}

function ForeignKeyProperties({ model, link, form }: AssociationProps<BelongsTo>): ReactElement {
  const has = useFeatures();
  const actions = useActions();
  const options = link.foreignKey || {};
  const key = useForm(options, (current, changes) =>
    form.update(current, { foreignKey: orNothing(changed(options, changes)) }),
  );
  return (
    <>
      {key.text("name", "Key name", { code: true, placeholder: "default" })}
      {key.choice("onUpdate", "On update", "Refuse", { ...actions, cascade: "Follow the key" })}
      {has("foreignKeyOptions") && (link.onDelete === "setNull" || link.onDelete === "setDefault") && (
        <Property label="Delete sets">
          <ColumnList
            label="Only some columns"
            modelId={model.id}
            ids={options.onDeleteColumnIds}
            onChange={(onDeleteColumnIds) => key.set("Columns", { onDeleteColumnIds })}
          />
        </Property>
      )}
      {has("deferrableForeignKeys") && key.choice("deferrable", "Checked", "At once", DEFERRAL)}
      {has("foreignKeyOptions") && (
        <Flags>
          {key.flag("matchFull", "Match full")}
          {key.flag("notValid", "Not valid")}
          {key.flag("notEnforced", "Not enforced")}
          {key.flag("period", "The last column is a period")}
        </Flags>
      )}
      {has("foreignKeyOptions") && key.text("comment", "Comment")}
    </>
  );
}
