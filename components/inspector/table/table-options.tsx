import type { ReactElement } from "react";
import { columnName } from "@/components/editor/choices";
import { useEditor } from "@/components/editor/context";
import { useFeatures } from "@/components/editor/dialect";
import { Checkbox, Select } from "@/components/ui";
import type { Design } from "@/lib/design/design";
import type { Id } from "@/lib/design/id";
import type { Model } from "@/lib/design/model";
import type { KeyColumnOptions, ModelKey } from "@/lib/design/rule";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { ColumnList } from "../forms/choices";
import { changed, DEFERRAL, type Form, ON_CONFLICT, orNothing, useForm } from "../forms/form";
import { More, Property, Subform } from "../forms/layout";
import type { ModelProps } from "../forms/model-props";

export interface TableProps extends ModelProps {
  form: Form<Model>;
}

const KEYS: { value: string; label: string; key: ModelKey }[] = [
  { value: "bigint", label: "Generated bigint", key: { kind: "generated", type: "bigint" } },
  { value: "integer", label: "Generated integer", key: { kind: "generated", type: "integer" } },
  { value: "uuid", label: "Random uuid", key: { kind: "generated", type: "uuid" } },
  { value: "columns", label: "Chosen columns", key: { kind: "columns", columnIds: [] } },
  { value: "none", label: "None", key: { kind: "none" } },
];

/** SQLite has one size of generated key. */
const SQLITE_KEYS = KEYS.filter(({ value }) => value !== "integer").map((option) =>
  option.value === "bigint" ? { ...option, label: "Generated integer" } : option,
);

/** What a primary key of chosen columns and a unique constraint have alike. */
export type KeyOptions = Partial<Omit<Extract<ModelKey, { kind: "columns" }>, "kind">>;

export function KeyProperties({ design, model, form }: TableProps): ReactElement {
  const has = useFeatures();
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
          value={
            key.kind !== "generated"
              ? key.kind
              : design.dialect === "sqlite" && key.type === "integer"
                ? "bigint"
                : key.type
          }
          options={design.dialect === "sqlite" ? SQLITE_KEYS : KEYS}
          onChange={choose}
        />
        {key.kind === "columns" && (
          <ColumnList
            label="Add a key column"
            modelId={model.id}
            ids={key.columnIds}
            onChange={(columnIds = []) => own.set("Primary key", withColumns(key, columnIds))}
          />
        )}
      </Property>
      {key.kind === "generated" && own.text("column", "Key column", { code: true, placeholder: "id" })}
      {key.kind === "columns" && own.text("name", "Key name", { code: true, placeholder: "default" })}
      {key.kind === "columns" && (
        <More label="Key options">
          <KeyOptionProperties modelId={model.id} options={key} update={own.update} />
          {has("nullableKeys") && own.flag("nullable", "Takes NULL in a column that is not required")}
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
  const has = useFeatures();
  const design = useEditor((state) => state.design);
  const form = useForm(options, update);
  const { columnIds = [], columnOptions } = options;
  const withOptions = (place: number, own: KeyColumnOptions): Pick<KeyOptions, "columnOptions"> => {
    const all = columnIds.map((_, at) => (at === place ? own : (columnOptions?.[at] ?? {})));
    return { columnOptions: all.some(orNothing) ? all : undefined };
  };
  return (
    <>
      {has("indexOptions") && (
        <Property label="Include">
          <ColumnList
            label="Include a column"
            modelId={modelId}
            ids={options.include}
            onChange={(include) => form.set("Include", { include })}
          />
        </Property>
      )}
      {has("deferrableKeys") && form.choice("deferrable", "Checked", "At once", DEFERRAL)}
      {has("onConflict") && form.choice("onConflict", "On conflict", "Abort", ON_CONFLICT)}
      {has("indexOptions") && form.parameters("parameters")}
      {has("comments") && form.text("comment", "Key comment")}
      {has("temporalKeys") && form.flag("withoutOverlaps", "The last column is a range, without overlaps")}
      {has("keyColumnOptions") &&
        columnIds.map((id, place) => (
          <KeyColumn
            key={id}
            name={columnName(design, modelId, id)}
            own={columnOptions?.[place] ?? {}}
            replace={(current, own) => update(current, withOptions(place, own))}
          />
        ))}
    </>
  );
}

interface KeyColumnProps {
  name: string;
  own: KeyColumnOptions;
  replace: (design: Design, own: KeyColumnOptions) => Design;
}

function KeyColumn({ name, own, replace }: KeyColumnProps): ReactElement {
  const has = useFeatures();
  const form = useForm(own, (design, changes) => replace(design, changed(own, changes)));
  return (
    <Subform name={name}>
      {has("indexCollations") && form.text("collation", "Collation", { code: true, placeholder: "default" })}
      {has("prefixLengths") && form.number("length", "Prefix length")}
      {form.flag("descending", "Descending")}
    </Subform>
  );
}

/** Other columns for a key. Each that stays keeps its options. */
export function withColumns({ columnIds: old = [], columnOptions }: KeyOptions, columnIds: string[]): KeyOptions {
  const kept = columnIds.map((id) => columnOptions?.[old.indexOf(id)] ?? {});
  return { columnIds, columnOptions: kept.some(orNothing) ? kept : undefined };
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
