import type { ReactElement } from "react";
import { useEditorStore } from "@/components/editor/context";
import { Button, Checkbox, Menu, MenuItem, MenuLabel, Picker, Select } from "@/components/ui";
import type { BelongsTo, Polymorphic } from "@/lib/design/association";
import { addReader, addTarget, readerOf, removeTarget, retarget } from "@/lib/design/edit/associations";
import { canBePolymorphic, makePlain, makePolymorphic, setStorage } from "@/lib/design/edit/polymorphism";
import { newId } from "@/lib/design/id";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import type { AssociationProps } from "./association-form";
import { ColumnList, columnName, modelChoices, modelName } from "./choices";
import { Chips, changed, DEFERRAL, Flags, Hint, More, Property, useForm } from "./form";

const ON_DELETE = {
  cascade: "Delete this too",
  setNull: "Empty the link",
  setDefault: "Set the default",
  restrict: "Refuse at once",
};
const ON_UPDATE = { ...ON_DELETE, cascade: "Follow the key" };

export function BelongsToForm({ design, model, link, form }: AssociationProps<BelongsTo>): ReactElement {
  const { edit } = useEditorStore().getState();
  const { lineage, tableOf } = cachedCompilation(design);
  const target = lineage.model(link.targetId);
  const options = link.foreignKey || {};
  const key = useForm(options, (current, changes) => form.update(current, { foreignKey: changed(options, changes) }));
  const hasKey = link.foreignKey !== false;
  return (
    <>
      <Property label="Belongs to">
        <Picker
          label="Belongs to"
          value={modelName(design, link.targetId)}
          choices={() =>
            modelChoices(
              design,
              ({ id }) => edit("Change the target", (current) => retarget(current, model.id, link, id)),
              ({ id }) => tableOf(id) !== undefined,
            )
          }
        />
      </Property>
      {link.columnIds ? (
        <Hint>
          Stored in {link.columnIds.map((id) => columnName(design, model.id, id)).join(", ")}. Name, type and required
          are that field's.
        </Hint>
      ) : (
        form.text("column", "Column", { code: true, placeholder: `${link.name}_id` })
      )}
      {hasKey && form.choice("onDelete", "On delete", "Refuse", ON_DELETE)}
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
        {hasKey && (
          <>
            {key.text("name", "Key name", { code: true, placeholder: "default" })}
            {key.choice("onUpdate", "On update", "Refuse", ON_UPDATE)}
            {key.choice("deferrable", "Checked", "At once", DEFERRAL)}
            <Flags>
              {key.flag("matchFull", "Match full")}
              {key.flag("notValid", "Not valid")}
            </Flags>
          </>
        )}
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

export function PolymorphicForm({ design, model, link, form }: AssociationProps<Polymorphic>): ReactElement {
  const { edit } = useEditorStore().getState();
  const { tableOf } = cachedCompilation(design);
  const targets = link.targetIds.map((id) => ({ id, name: modelName(design, id) }));
  const isPair = link.storage !== "keys";
  return (
    <>
      <Property label="Targets">
        <Chips
          items={targets}
          onRemove={(id) => edit("Remove a target", (current) => removeTarget(current, model.id, link, id))}
        />
        <Picker
          label="Add a target"
          choices={() =>
            modelChoices(
              design,
              ({ id }) => edit("Add a target", (current) => addTarget(current, model.id, link.id, id)),
              ({ id }) => tableOf(id) !== undefined && !link.targetIds.includes(id),
            )
          }
        />
      </Property>
      <Property label="Storage">
        <Select
          aria-label="Storage"
          value={link.storage ?? "pair"}
          options={[
            { value: "pair", label: "An id and a type" },
            { value: "keys", label: "A foreign key for each" },
          ]}
          onChange={(storage) => edit("Change the storage", (current) => setStorage(current, model.id, link, storage))}
        />
      </Property>
      {isPair && form.choice("stores", "Type holds", "The base class, as Rails", { subclass: "The subclass" })}
      {form.choice("onDelete", "On delete", isPair ? "Leave it" : "Refuse", {
        cascade: ON_DELETE.cascade,
        setNull: ON_DELETE.setNull,
        restrict: ON_DELETE.restrict,
      })}
      {isPair && link.onDelete && (
        <Hint>A pair has no foreign key, so the exported classes do this, not the database.</Hint>
      )}
      <Flags>
        {!(isPair && link.pair) && form.flag("required", "Required")}
        {form.unlessOff("index", "Own index")}
      </Flags>
      <Menu
        trigger={
          <Button size="small" className="w-fit" disabled={targets.length === 0}>
            Make plain
          </Button>
        }
      >
        <MenuLabel>Belong only to</MenuLabel>
        {targets.map(({ id, name }) => (
          <MenuItem key={id} onSelect={() => edit("Make plain", (current) => makePlain(current, model.id, link, id))}>
            {name}
          </MenuItem>
        ))}
      </Menu>
    </>
  );
}
