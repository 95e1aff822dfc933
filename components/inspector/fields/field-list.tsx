import { ArrowDown, ArrowUp } from "lucide-react";
import type { ComponentProps, ReactElement } from "react";
import { useEditorStore } from "@/components/editor/context";
import { IconButton } from "@/components/ui";
import { DIALECTS, dialectOf } from "@/lib/design/dialect";
import { reorderField } from "@/lib/design/edit/fields";
import { addTypedLines } from "@/lib/design/edit/typed-lines";
import { typeLabel } from "@/lib/design/field-type";
import type { Id } from "@/lib/design/id";
import { EntryField } from "../forms/entry-field";
import { Section } from "../forms/layout";
import { MemberCard } from "../forms/member-card";
import type { ModelProps } from "../forms/model-props";
import { FieldForm } from "./field-form";
import { FieldSwitches, iconOfType } from "./field-row";

const DRAG_TYPE = "application/x-modelwright-field";

export function FieldList({ design, model }: ModelProps): ReactElement {
  const { edit } = useEditorStore().getState();
  const move = (id: Id, place: number): void =>
    edit("Reorder fields", (current) => reorderField(current, model.id, id, place));
  const handleOf = (id: Id, place: number): ComponentProps<"button"> => ({
    draggable: true,
    onDragStart: (event) => event.dataTransfer.setData(DRAG_TYPE, id),
    onDragOver: (event) => event.dataTransfer.types.includes(DRAG_TYPE) && event.preventDefault(),
    onDrop: (event) => move(event.dataTransfer.getData(DRAG_TYPE), place),
    onKeyDown(event) {
      const step = event.altKey && { ArrowUp: -1, ArrowDown: 1 }[event.key];
      if (!step) return;
      event.preventDefault();
      move(id, place + step);
    },
  });
  const add = (lines: string[]): void => edit("Add a field", (current) => addTypedLines(current, model.id, lines));
  return (
    <Section title="Fields" count={model.fields.length}>
      <ul className="empty:hidden">
        {model.fields.map((field, place) => (
          <MemberCard
            key={field.id}
            modelId={model.id}
            id={field.id}
            noun="field"
            icon={iconOfType(field.type, design.dialect)}
            title={field.name}
            switches={<FieldSwitches modelId={model.id} field={field} />}
            detail={typeLabel(field.type, design.enums, design.dialect) + (field.virtual ? " virtual" : "")}
            handle={handleOf(field.id, place)}
            tools={
              <>
                <IconButton
                  icon={ArrowUp}
                  label="Move up"
                  shortcut="Alt ↑"
                  disabled={place === 0}
                  onClick={() => move(field.id, place - 1)}
                />
                <IconButton
                  icon={ArrowDown}
                  label="Move down"
                  shortcut="Alt ↓"
                  disabled={place === model.fields.length - 1}
                  onClick={() => move(field.id, place + 1)}
                />
              </>
            }
          >
            <FieldForm design={design} model={model} field={field} />
          </MemberCard>
        ))}
      </ul>
      <EntryField
        ownerId={model.id}
        label="Add a field"
        placeholder={`Add a field, as in email:${DIALECTS[dialectOf(design)].types[0]?.name}! unique`}
        help="name:type or name:Model, !, = default, unique, index"
        onEnter={add}
      />
    </Section>
  );
}
