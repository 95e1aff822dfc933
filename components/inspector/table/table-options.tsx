import type { ReactElement } from "react";
import { modelChoices, modelName } from "@/components/editor/choices";
import { Checkbox, Picker, Select } from "@/components/ui";
import type { Id } from "@/lib/design/id";
import type { Model } from "@/lib/design/model";
import type { ModelKey } from "@/lib/design/rule";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { rulesOf, uniqueColumnsOf } from "@/lib/schema/rule";
import { ColumnList } from "../forms/choices";
import { changed, DEFERRAL, type Form, orNothing, useForm } from "../forms/form";
import { Chips, Flags, More, Property } from "../forms/layout";
import type { ModelProps } from "../forms/model-props";

interface TableProps extends ModelProps {
  form: Form<Model>;
}

const KEYS: { value: string; label: string; key: ModelKey }[] = [
  { value: "bigint", label: "Generated bigint", key: { kind: "generated", type: "bigint" } },
  { value: "integer", label: "Generated integer", key: { kind: "generated", type: "integer" } },
  { value: "uuid", label: "Random uuid", key: { kind: "generated", type: "uuid" } },
  { value: "columns", label: "Chosen columns", key: { kind: "columns", columnIds: [] } },
  { value: "none", label: "None", key: { kind: "none" } },
];

const IDENTITIES: { value: string; label: string; identity?: "default" | "full" | "nothing" }[] = [
  { value: "", label: "Not stated" },
  { value: "default", label: "The primary key", identity: "default" },
  { value: "full", label: "The whole row", identity: "full" },
  { value: "nothing", label: "Nothing", identity: "nothing" },
];

/** What a primary key of chosen columns and a unique constraint have alike. */
export type KeyOptions = Partial<Omit<Extract<ModelKey, { kind: "columns" }>, "kind">>;

export function KeyProperties({ design, model, form }: TableProps): ReactElement {
  const { lineage } = cachedCompilation(design);
  const key: ModelKey = [model, ...lineage.ancestorsOf(model)].find((other) => other.key)?.key ?? {
    kind: "generated",
    type: "bigint",
  };
  const own = useForm<KeyOptions & { column?: string }>(key.kind === "none" ? {} : key, (current, changes) =>
    form.update(current, { key: changed<ModelKey>(key, changes) }),
  );
  const choose = (value: string): void => {
    const chosen = KEYS.find((option) => option.value === value)?.key;
    form.set("Primary key", {
      key: key.kind === "generated" && chosen?.kind === "generated" ? { ...key, type: chosen.type } : chosen,
    });
  };
  return (
    <>
      <Property label="Primary key">
        <Select
          aria-label="Primary key"
          value={key.kind === "generated" ? key.type : key.kind}
          options={KEYS}
          onChange={choose}
        />
        {key.kind === "columns" && (
          <ColumnList
            label="Add a key column"
            modelId={model.id}
            ids={key.columnIds}
            onChange={(columnIds = []) => form.set("Primary key", { key: { ...key, columnIds } })}
          />
        )}
      </Property>
      {key.kind === "generated" && own.text("column", "Key column", { code: true, placeholder: "id" })}
      {key.kind === "columns" && own.text("name", "Key name", { code: true, placeholder: "default" })}
      {key.kind === "columns" && (
        <More label="Key options">
          <KeyOptionProperties modelId={model.id} options={key} update={own.update} />
        </More>
      )}
    </>
  );
}

interface KeyOptionProps {
  modelId: Id;
  options: KeyOptions;
  update: Form<KeyOptions>["update"];
}

export function KeyOptionProperties({ modelId, options, update }: KeyOptionProps): ReactElement {
  const form = useForm(options, update);
  return (
    <>
      <Property label="Include">
        <ColumnList
          label="Include a column"
          modelId={modelId}
          ids={options.include}
          onChange={(include) => form.set("Include", { include })}
        />
      </Property>
      {form.choice("deferrable", "Checked", "At once", DEFERRAL)}
      {form.parameters("parameters")}
      {form.text("comment", "Key comment")}
      {form.flag("withoutOverlaps", "The last column is a range, without overlaps")}
    </>
  );
}

export function TypeColumnProperties({ design, model, form }: TableProps): ReactElement {
  const { lineage } = cachedCompilation(design);
  const hasSubclasses = lineage.childrenOf(model).length > 0;
  const fields = [model, ...lineage.ancestorsOf(model)].flatMap((owner) =>
    owner.fields.filter((field) => !field.virtual).map(({ id, name }) => [id, name]),
  );
  const typeColumn = model.typeColumn ?? {};
  const own = useForm(typeColumn, (current, changes) => {
    const next = changed(typeColumn, changes);
    return form.update(current, { typeColumn: hasSubclasses ? orNothing(next) : next });
  });
  const toggle = !hasSubclasses && (
    <Checkbox
      label="A type column, with no subclass yet"
      checked={model.typeColumn !== undefined}
      onChange={(checked) => form.set("Type column", { typeColumn: checked ? {} : undefined })}
    />
  );
  const isTyped = hasSubclasses || model.typeColumn !== undefined;
  return (
    <>
      {toggle}
      {isTyped && own.choice("columnId", "Type is in", "A column of its own", Object.fromEntries(fields))}
      {isTyped &&
        typeColumn.columnId === undefined &&
        own.text("column", "Type column", { code: true, placeholder: "type" })}
      {isTyped && own.unlessOff("index", "Index the type")}
    </>
  );
}

export function StorageProperties({ design, model, form }: TableProps): ReactElement {
  const options = model.options ?? {};
  const own = useForm(options, (current, changes) =>
    form.update(current, { options: orNothing(changed(options, changes)) }),
  );
  const { lineage, tableOf } = cachedCompilation(design);
  const [table, identity] = [tableOf(model.id), options.replicaIdentity];
  const uniqueRules = (table ? rulesOf(table) : []).flatMap((rule) =>
    rule.origin && uniqueColumnsOf(rule) ? { value: rule.origin.id, label: rule.name } : [],
  );
  const parentIds = options.inheritsIds ?? [];
  const setParents = (ids: string[]): void => own.set("INHERITS", { inheritsIds: orNothing(ids) });
  return (
    <>
      {own.text("partitionBy", "Partition by", {
        sql: { kind: "rule", modelId: model.id },
        placeholder: "not partitioned",
      })}
      {own.parameters("parameters")}
      <Property label="INHERITS">
        <Chips
          items={parentIds.map((id) => ({ id, name: modelName(design, id) }))}
          onRemove={(id) => setParents(parentIds.filter((other) => other !== id))}
        />
        <Picker
          label="Add a parent table"
          choices={() =>
            modelChoices(
              design,
              ({ id }) => setParents([...parentIds, id]),
              (other) => other !== model && lineage.baseOf(other) === other && !parentIds.includes(other.id),
            )
          }
        />
      </Property>
      <Property label="Replica identity">
        <Select
          aria-label="Replica identity"
          value={typeof identity === "object" ? identity.ruleId : (identity ?? "")}
          options={[...IDENTITIES, ...uniqueRules]}
          onChange={(value) =>
            own.set("Replica identity", {
              replicaIdentity:
                value === ""
                  ? undefined
                  : (IDENTITIES.find((one) => one.value === value)?.identity ?? { ruleId: value }),
            })
          }
        />
      </Property>
      <Flags>
        {own.flag("unlogged", "Unlogged")}
        {form.flag("external", "External: never made or changed")}
      </Flags>
    </>
  );
}
