import type { ReactElement } from "react";
import { columnChoices, columnName, modelChoices, modelName } from "@/components/editor/choices";
import { useEditorStore } from "@/components/editor/context";
import { Button, Checkbox, Menu, MenuItem, MenuLabel, Picker, Select } from "@/components/ui";
import type { Polymorphic } from "@/lib/design/association";
import { addTarget, removeTarget } from "@/lib/design/edit/associations";
import { makePlain, setStorage } from "@/lib/design/edit/polymorphism";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { Chips, Flags, More, Property } from "../forms/layout";
import type { AssociationProps } from "./association-form";
import { ON_DELETE, OnDelete } from "./on-delete";

const ACTIONS = { cascade: ON_DELETE.cascade, setNull: ON_DELETE.setNull, restrict: ON_DELETE.restrict };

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
          onRemove={(id) =>
            edit(`Remove the target ${modelName(design, id)}`, (current) => removeTarget(current, model.id, link, id))
          }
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
      <OnDelete link={link} update={form.update} hasKey={!isPair} actions={ACTIONS} />
      <Flags>
        {!(isPair && link.pair) && form.flag("required", "Required")}
        {form.unlessOff("index", "Own index")}
      </Flags>
      {isPair && (
        <More>
          <PairProperties design={design} model={model} link={link} form={form} />
        </More>
      )}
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

/** Whether the association makes its id and type columns, or uses two fields. */
function PairProperties({ design, model, link: { name, pair }, form }: AssociationProps<Polymorphic>): ReactElement {
  const { lineage } = cachedCompilation(design);
  const fields = [model, ...lineage.ancestorsOf(model)].flatMap((owner) =>
    owner.fields.filter(({ virtual }) => !virtual),
  );
  const likely = (suffix: string): string =>
    (
      fields.find((field) => field.name === name + suffix) ??
      fields.find((field) => field.name.endsWith(suffix)) ??
      fields[0]
    )?.id ?? "";
  const picker = (key: "idColumnId" | "typeColumnId", label: string): ReactElement | undefined =>
    pair && (
      <Property label={label}>
        <Picker
          code
          label={label}
          value={columnName(design, model.id, pair[key])}
          choices={() => columnChoices(design, model.id, (id) => form.set(label, { pair: { ...pair, [key]: id } }))}
        />
      </Property>
    );
  return (
    <>
      <Checkbox
        label="Use two existing fields"
        checked={pair !== undefined}
        disabled={!pair && fields.length < 2}
        onChange={(checked) =>
          form.set("Columns", {
            pair: checked ? { idColumnId: likely("_id"), typeColumnId: likely("_type") } : undefined,
          })
        }
      />
      {picker("idColumnId", "Id is in")}
      {picker("typeColumnId", "Type is in")}
    </>
  );
}
