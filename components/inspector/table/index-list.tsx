import { ArrowDownWideNarrow, ListOrdered, X } from "lucide-react";
import type { ReactElement } from "react";
import { addMember } from "@/components/commands/member-commands";
import { columnChoices, columnName } from "@/components/editor/choices";
import { useEditorStore } from "@/components/editor/context";
import { useFeatures } from "@/components/editor/dialect";
import { type Choice, IconButton, Picker } from "@/components/ui";
import type { Design } from "@/lib/design/design";
import { DIALECTS, dialectOf } from "@/lib/design/dialect";
import { addIndex, updateIndex } from "@/lib/design/edit/models";
import type { ModelIndex, ModelIndexKey } from "@/lib/design/rule";
import { ColumnList } from "../forms/choices";
import { changed, type Form, useForm } from "../forms/form";
import { Flags, More, Property, Section, Subform } from "../forms/layout";
import { MemberCard } from "../forms/member-card";
import type { ModelProps } from "../forms/model-props";
import { isFilled, TextEdit } from "../forms/text-edit";

export function IndexList({ design, model }: ModelProps): ReactElement {
  const store = useEditorStore();
  const add = (key: ModelIndexKey): void =>
    addMember(store, "Add an index", model, (current, id) => addIndex(current, model.id, { id, keys: [key] }));
  return (
    <Section title="Indexes" count={model.indexes.length}>
      <ul className="empty:hidden">
        {model.indexes.map((index) => (
          <MemberCard
            key={index.id}
            modelId={model.id}
            id={index.id}
            noun="index"
            icon={ListOrdered}
            title={index.keys.map((key) => keyText(design, model.id, key)).join(", ") || "no columns"}
            detail={[index.unique && "unique", index.method, index.where && "partial"].filter(Boolean).join(" ")}
          >
            <IndexForm design={design} model={model} index={index} />
          </MemberCard>
        ))}
      </ul>
      <KeyPicker label="Add an index" design={design} model={model} onPick={add} />
    </Section>
  );
}

function keyText(design: Design, modelId: string, key: ModelIndexKey): string {
  return "columnId" in key ? columnName(design, modelId, key.columnId) : key.expression;
}

function KeyPicker({
  label,
  design,
  model,
  onPick,
}: ModelProps & { label: string; onPick: (key: ModelIndexKey) => void }): ReactElement {
  const asExpression = (expression: string): Choice => ({
    key: "as typed",
    label: expression,
    hint: "an SQL expression",
    choose: () => onPick({ expression }),
  });
  return (
    <Picker
      label={label}
      choices={() => columnChoices(design, model.id, (columnId) => onPick({ columnId }))}
      freeChoice={asExpression}
    />
  );
}

function IndexForm({ design, model, index }: ModelProps & { index: ModelIndex }): ReactElement {
  const form = useForm(index, (current, changes) => updateIndex(current, model.id, index.id, changes));
  const has = useFeatures();
  const [usual = "", ...methods] = DIALECTS[dialectOf(design)].indexMethods;
  const { keys } = index;
  const rows = keys.map((key, place) => ({
    key,
    place,
    id: `${place} ${"columnId" in key ? key.columnId : ""}`,
    name: keyText(design, model.id, key),
  }));
  return (
    <>
      <Property label="On">
        {rows.map(({ key, place, id, name }) => (
          <div key={id} className="flex items-center">
            {"expression" in key ? (
              <TextEdit
                sql={{ kind: "rule", modelId: model.id }}
                label="Expression"
                value={name}
                accepts={isFilled}
                apply={(current, expression) =>
                  form.update(current, { keys: keys.with(place, { ...key, expression }) })
                }
              />
            ) : (
              <span className="flex-1 truncate py-1.5 font-mono text-xs">{name}</span>
            )}
            <IconButton
              icon={ArrowDownWideNarrow}
              label={`${name} descending`}
              aria-pressed={key.descending === true}
              onClick={() =>
                form.set("Order", {
                  keys: keys.with(place, changed(key, { descending: key.descending ? undefined : true })),
                })
              }
            />
            <IconButton
              icon={X}
              label={`Remove ${name}`}
              disabled={keys.length === 1}
              onClick={() => form.set("Keys", { keys: keys.toSpliced(place, 1) })}
            />
          </div>
        ))}
        <KeyPicker
          label="Column or expression"
          design={design}
          model={model}
          onPick={(key) => form.set("Keys", { keys: [...keys, key] })}
        />
      </Property>
      {form.text("name", "Index name", { code: true, placeholder: "from its columns" })}
      {has("partialIndexes") &&
        form.text("where", "Where", { sql: { kind: "rule", modelId: model.id }, placeholder: "all rows" })}
      <Flags>
        {form.flag("unique", "Unique")}
        {has("indexOptions") && index.unique && form.flag("nullsNotDistinct", "NULLs count as equal")}
      </Flags>
      <More>
        {methods.length > 0 &&
          (has("indexOptions")
            ? form.text("method", "Method", { code: true, placeholder: usual })
            : form.choice("method", "Method", usual, Object.fromEntries(methods.map((method) => [method, method]))))}
        {has("indexOptions") && (
          <Property label="Include">
            <ColumnList
              label="Include a column"
              modelId={model.id}
              ids={index.include}
              onChange={(include) => form.set("Include", { include })}
            />
          </Property>
        )}
        {has("parameters") && form.parameters("parameters")}
        {has("comments") && form.text("comment", "Comment")}
        {has("invisible") && form.flag("invisible", "Invisible to queries")}
        {rows.map(({ id, name, place, key }) => (
          <KeyOptions
            key={id}
            name={name}
            own={key}
            replace={(current, next) => form.update(current, { keys: keys.with(place, next) })}
          />
        ))}
      </More>
    </>
  );
}

function KeyOptions({
  name,
  own,
  replace,
}: {
  name: string;
  own: ModelIndexKey;
  replace: (design: Design, key: ModelIndexKey) => Design;
}): ReactElement {
  const has = useFeatures();
  const form: Form<ModelIndexKey> = useForm(own, (design, changes) => replace(design, changed(own, changes)));
  return (
    <Subform name={name}>
      {has("prefixLengths") && form.number("length", "Prefix length")}
      {has("indexOptions") && form.text("operatorClass", "Operators", { code: true, placeholder: "default class" })}
      {has("indexCollations") && form.text("collation", "Collation", { code: true, placeholder: "default" })}
      {has("indexOptions") && form.choice("nulls", "NULLs", "As usual", { first: "First", last: "Last" })}
    </Subform>
  );
}
