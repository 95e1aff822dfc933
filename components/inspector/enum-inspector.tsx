import { ArrowDown, ArrowUp, List, X } from "lucide-react";
import type { ReactElement } from "react";
import { useEditor, useEditorStore } from "@/components/editor/context";
import { useFeatures } from "@/components/editor/dialect";
import { classes, IconButton } from "@/components/ui";
import type { Design, DesignEnum } from "@/lib/design/design";
import { DIALECTS, dialectOf } from "@/lib/design/dialect";
import { addLabels, removeLabel, renameLabel, reorderLabel, updateEnum } from "@/lib/design/edit/enums";
import { EntryField } from "./forms/entry-field";
import { listOf, useForm } from "./forms/form";
import { Heading } from "./forms/heading";
import { Hint, More, Section } from "./forms/layout";
import { PlaceLinks } from "./forms/place-links";
import { isFilled, TextEdit } from "./forms/text-edit";
import { UpgradeNotes } from "./forms/upgrade-notes";

export function EnumInspector({ design, item }: { design: Design; item: DesignEnum }): ReactElement {
  const { edit } = useEditorStore().getState();
  const has = useFeatures();
  const selectedId = useEditor(({ selection }) => selection.memberId);
  const form = useForm(item, (current, changes) => updateEnum(current, item.id, changes));
  const move = (id: string, place: number): void =>
    edit("Reorder labels", (current) => reorderLabel(current, item.id, id, place));
  const uses = design.models.flatMap((model) =>
    model.fields
      .filter(({ type }) => type.kind === "enum" && type.enumId === item.id)
      .map(({ id, name }) => ({
        name: `${model.name}.${name}`,
        icon: List,
        place: { modelId: model.id, memberId: id },
      })),
  );
  return (
    <>
      <Heading noun="enum" name={item.name} id={item.id}>
        {form.text("name", "Name", { accepts: isFilled, className: "font-medium" })}
        {has("enumTypes") ? (
          <More>
            {form.text("schema", "Schema", { code: true, placeholder: "public" })}
            {form.text("comment", "Comment", { rows: 2 })}
            {form.flag("external", "External: never made or changed")}
          </More>
        ) : (
          <Hint>{DIALECTS[dialectOf(design)].label} has no enum types, so each column lists these labels itself.</Hint>
        )}
      </Heading>
      <Section title="Labels" count={item.labels.length}>
        {item.labels.map(({ id, name }, place) => (
          <div key={id} className="flex items-center">
            <TextEdit
              label={`Label ${place + 1}`}
              value={name}
              accepts={isFilled}
              className={classes("mr-1", id === selectedId && "border-accent! bg-accent-soft!")}
              apply={(current, text) => renameLabel(current, item.id, id, text)}
            />
            <IconButton
              icon={ArrowUp}
              label={`Move ${name} up`}
              disabled={place === 0}
              onClick={() => move(id, place - 1)}
            />
            <IconButton
              icon={ArrowDown}
              label={`Move ${name} down`}
              disabled={place === item.labels.length - 1}
              onClick={() => move(id, place + 1)}
            />
            <IconButton
              icon={X}
              label={`Remove ${name}`}
              onClick={() => edit("Remove a label", (current) => removeLabel(current, item.id, id))}
            />
          </div>
        ))}
        <EntryField
          ownerId={item.id}
          label="Add labels"
          placeholder="Add labels, as in draft, sent, paid"
          help="Press Enter to add them."
          onEnter={(lines) => edit("Add labels", (current) => addLabels(current, item.id, lines.flatMap(listOf)))}
        />
      </Section>
      <UpgradeNotes design={design} parts={[item, ...item.labels]} />
      <Section title="Used by" count={uses.length}>
        {uses.length === 0 && <Hint>No field yet. Give one the type {item.name}.</Hint>}
        <PlaceLinks links={uses} />
      </Section>
    </>
  );
}
