import { type ReactElement, useState } from "react";
import { useEditorStore } from "@/components/editor/context";
import { useFeatures } from "@/components/editor/dialect";
import { Button, type Choice, Notice, Picker, Select } from "@/components/ui";
import { DIALECTS, dialectOf } from "@/lib/design/dialect";
import { moveField, separateField, sharersOf, updateField } from "@/lib/design/edit/fields";
import { readDefault, readType } from "@/lib/design/edit/shorthand";
import type { Field, FieldDefault, FieldType } from "@/lib/design/field";
import { commonType, typeLabel } from "@/lib/design/field-type";
import { isSame } from "@/lib/design/same";
import { isSelfContainedType } from "@/lib/export/typescript/type-text";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { changed, type Form, ON_CONFLICT, useForm } from "../forms/form";
import { Flags, Hint, More, Property } from "../forms/layout";
import type { ModelProps } from "../forms/model-props";
import { isFilled, NumberEdit, TextEdit } from "../forms/text-edit";
import { GenerationProperties } from "./generation";
import { Validations } from "./validations";

export interface FieldProps extends ModelProps {
  field: Field;
  form: Form<Field>;
}

export function FieldForm({ design, model, field }: Omit<FieldProps, "form">): ReactElement {
  const form = useForm(field, (current, changes) => updateField(current, model.id, field.id, changes));
  const { edit } = useEditorStore().getState();
  const has = useFeatures();
  const props = { design, model, field, form };
  const common = field.type.kind === "sql" ? commonType(field.type.name, design.dialect) : undefined;
  const type = useForm<{ array?: boolean; unsigned?: boolean }>(field.type, (current, changes) =>
    form.update(current, { type: changed(field.type, changes) }),
  );
  const sharers = sharersOf(design, model.id, field).map((sharer) => sharer.model.name);
  return (
    <>
      {form.text("name", "Field name", { accepts: isFilled })}
      {sharers.length > 0 && (
        <Notice
          className="text-xs"
          action={
            <Button
              size="small"
              onClick={() =>
                edit("Give a field its own column", (current) => separateField(current, model.id, field.id))
              }
            >
              Give it a column of its own
            </Button>
          }
        >
          It shares its column with {sharers.join(", ")}, and is renamed with them.
        </Notice>
      )}
      <TypeProperties {...props} />
      {(field.generation?.kind ?? "serial") === "serial" && <DefaultProperty {...props} />}
      {has("onUpdate") &&
        (/^(datetime|timestamp)/.test(common?.name ?? "") || field.onUpdate) &&
        form.text("onUpdate", "On update", { code: true, placeholder: "nothing, or CURRENT_TIMESTAMP" })}
      <Flags>
        {form.flag("required", "Required")}
        {!field.virtual && form.flag("unique", "Unique")}
        {!field.virtual && form.flag("indexed", "Indexed")}
        {has("arrays") && type.flag("array", "Array")}
        {common?.signed && type.flag("unsigned", "Unsigned")}
      </Flags>
      <OwnerProperty {...props} />
      <Validations {...props} />
      <More>
        <Flags>
          {form.flag("virtual", "Virtual")}
          {form.flag("hidden", "Hidden from JSON")}
          {(common?.name === "bigint" || field.exact) && form.flag("exact", "Exact, as a BigInt")}
        </Flags>
        {field.virtual ? (
          <Hint>A virtual field has no column. It lives only on the exported class.</Hint>
        ) : (
          <>
            {form.text("column", "Column", { code: true, placeholder: field.name })}
            <GenerationProperties {...props} />
            {form.choice("defaultFn", "Code fills in", "Nothing", { uuid: "A random UUID", now: "The time" })}
            {(common?.name.startsWith("json") || field.typescript !== undefined) &&
              form.text("typescript", "TypeScript", { code: true, placeholder: "unknown" })}
            {field.typescript !== undefined && !isSelfContainedType(field.typescript) && (
              <Hint>An export uses a type only if it needs no import line, such as import("../types").Theme.</Hint>
            )}
            {has("charsets") && form.text("charset", "Character set", { code: true, placeholder: "the table's" })}
            {form.text("collation", "Collation", { code: true, placeholder: "default" })}
            {has("srid") &&
              (/geom|point|line|polygon/.test(typeLabel(field.type, [])) || field.srid !== undefined) &&
              form.number("srid", "SRID")}
            {has("onConflict") &&
              (field.required || field.onConflict) &&
              form.choice("onConflict", "Given NULL", "Abort", ON_CONFLICT)}
            {has("invisible") && form.flag("invisible", "Left out of SELECT *")}
          </>
        )}
        {has("comments") && form.text("comment", "Comment", { rows: 2 })}
      </More>
      {/* Last, so that nothing moves under the pointer when an edit takes it away. */}
      {design.adopt?.[field.id]?.column && (
        <Hint>An upgrade leaves this column as the database has it, until you change its type or rules here.</Hint>
      )}
    </>
  );
}

function TypeProperties({ design, field: { type }, form }: FieldProps): ReactElement {
  const dialect = dialectOf(design);
  const { types, label: database } = DIALECTS[dialect];
  const choice = (key: string, label: string, hint: string | undefined, chosen: FieldType): Choice => ({
    key,
    label,
    hint,
    choose: () => form.set("Type", { type: chosen }),
  });
  const choices = (): Choice[] => [
    ...types.map(({ name, aliases }) => ({
      ...choice(name, name, undefined, { kind: "sql", name }),
      keywords: aliases?.join(" "),
    })),
    ...design.enums.map(({ id, name }) => choice(id, name, "enum", { kind: "enum", enumId: id })),
  ];
  const modifiers = type.kind === "sql" ? commonType(type.name, dialect)?.modifiers : undefined;
  const size = (key: "limit" | "precision" | "scale", label: string): ReactElement | false =>
    type.kind === "sql" && (
      <NumberEdit
        label={label}
        placeholder={label.toLowerCase()}
        value={type[key]}
        apply={(current, value) => form.update(current, { type: changed(type, { [key]: value }) })}
      />
    );
  return (
    <>
      <Property label="Type">
        <Picker
          code
          label="Type"
          value={typeLabel(type, design.enums, dialect) || "no type"}
          choices={choices}
          freeChoice={(text) => choice("as typed", text, `any ${database} type`, readType(text, design.enums, dialect))}
        />
      </Property>
      {modifiers === "limit" && <Property label="Limit">{size("limit", "Limit")}</Property>}
      {modifiers === "precision" && <Property label="Precision">{size("precision", "Precision")}</Property>}
      {modifiers === "precisionAndScale" && (
        <Property label="Digits, scale">
          <div className="flex gap-1.5">
            {size("precision", "Precision")}
            {size("scale", "Scale")}
          </div>
        </Property>
      )}
    </>
  );
}

function DefaultProperty({ field: { default: given }, form }: FieldProps): ReactElement {
  const isSql = given?.kind === "expression";
  // A value that turns out to be a call stays in its field until that is left.
  const [isTyping, setTyping] = useState(false);
  const text = given?.kind === "value" ? given.value : given?.expression;
  const flipped: FieldDefault = isSql
    ? { kind: "value", value: text ?? "" }
    : { kind: "expression", expression: text ?? "" };
  // Quotes keep apart an empty text from no default, and a value that looks like a call from SQL.
  const needsQuotes =
    given?.kind === "value" && (given.value !== given.value.trim() || !isSame(readDefault(given.value), given));
  return (
    <Property label="Default">
      {/* biome-ignore lint/a11y/noStaticElementInteractions: the events come from the field inside. */}
      <div
        className="flex gap-1.5"
        onFocus={({ target }) => setTyping(target instanceof HTMLInputElement)}
        onBlur={() => setTyping(false)}
      >
        <TextEdit
          code
          sql={isSql && !isTyping ? { kind: "value" } : undefined}
          label="Default"
          placeholder="none"
          value={needsQuotes ? `'${text}'` : text}
          apply={(current, typed) =>
            form.update(current, {
              default: isSql && typed ? { kind: "expression", expression: typed } : readDefault(typed),
            })
          }
        />
        <Button
          aria-pressed={isSql}
          title="Run it as SQL, in place of taking it as a value"
          disabled={!text}
          className="px-2 text-xs aria-pressed:border-accent aria-pressed:bg-accent-soft aria-pressed:text-accent"
          onClick={() => form.set("Default", { default: flipped })}
        >
          SQL
        </Button>
      </div>
    </Property>
  );
}

/** Moves the field up or down its family. */
function OwnerProperty({ design, model, field }: FieldProps): ReactElement | undefined {
  const { edit, select } = useEditorStore().getState();
  const { lineage } = cachedCompilation(design);
  const line = [...lineage.ancestorsOf(model).toReversed(), model, ...lineage.descendantsOf(model)];
  const isKey = model.key?.kind === "columns" && model.key.columnIds.includes(field.id);
  if (line.length === 1 || isKey) return undefined;
  return (
    <Property label="Declared on">
      <Select
        aria-label="Declared on"
        value={model.id}
        options={line.map(({ id, name }) => ({ value: id, label: name }))}
        onChange={(toId) => {
          edit("Move a field", (current) => moveField(current, model.id, field.id, toId));
          select([toId], field.id);
        }}
      />
    </Property>
  );
}
