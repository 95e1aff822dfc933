import { Check } from "lucide-react";
import type { ReactElement } from "react";
import { cssColour, TINTS } from "@/components/canvas/appearance/colours";
import { modelChoices, modelName } from "@/components/editor/choices";
import { useEditorStore } from "@/components/editor/context";
import { Button, Picker } from "@/components/ui";
import { COLOURS, type Colour, type Design, type Diagram, type Group, type Note } from "@/lib/design/design";
import {
  moveToGroup,
  removeDiagram,
  renameDiagram,
  showOnDiagram,
  updateGroup,
  updateNote,
} from "@/lib/design/edit/sheets";
import type { Id } from "@/lib/design/id";
import { useForm } from "../forms/form";
import { Heading } from "../forms/heading";
import { Chips, Property, Section } from "../forms/layout";
import { isFilled, TextEdit } from "../forms/text-edit";

export function NoteInspector({ diagramId, note }: { diagramId: Id | undefined; note: Note }): ReactElement {
  const form = useForm(note, (design, changes) => updateNote(design, diagramId, note.id, changes));
  return (
    <Heading noun="note" id={note.id}>
      <TextEdit
        label="Text"
        rows={8}
        autoFocus={note.text === ""}
        value={note.text}
        apply={(design, text) => form.update(design, { text })}
      />
      <Swatches value={note.colour} onChange={(colour) => form.set("Colour", { colour })} />
    </Heading>
  );
}

export function GroupInspector({
  design,
  diagramId,
  group,
}: {
  design: Design;
  diagramId: Id | undefined;
  group: Group;
}): ReactElement {
  const { edit, select } = useEditorStore().getState();
  const form = useForm(group, (current, changes) => updateGroup(current, diagramId, group.id, changes));
  return (
    <Heading noun="group" id={group.id}>
      {form.text("name", "Name", { accepts: isFilled })}
      <Swatches value={group.colour} onChange={(colour) => form.set("Colour", { colour })} />
      <ModelList
        design={design}
        ids={group.modelIds}
        onChange={(id, isIn) =>
          edit("Change the group", (current) => moveToGroup(current, diagramId, [id], isIn ? group.id : undefined))
        }
      />
      <Button size="small" className="w-fit" onClick={() => select(group.modelIds)}>
        Select its models, to move them together
      </Button>
    </Heading>
  );
}

export function DiagramSection({ design, diagram }: { design: Design; diagram: Diagram }): ReactElement {
  const { edit } = useEditorStore().getState();
  return (
    <Section title="This diagram">
      <Property label="Name">
        <TextEdit
          label="Diagram name"
          value={diagram.name}
          accepts={isFilled}
          apply={(current, name) => renameDiagram(current, diagram.id, name)}
        />
      </Property>
      <ModelList
        design={design}
        ids={diagram.modelIds}
        onChange={(id, isIn) => edit("Change the diagram", (current) => showOnDiagram(current, diagram.id, [id], isIn))}
      />
      <Button
        size="small"
        className="w-fit"
        onClick={() => edit("Delete the diagram", (current) => removeDiagram(current, diagram.id))}
      >
        Delete the diagram, and keep its models
      </Button>
    </Section>
  );
}

function ModelList({
  design,
  ids,
  onChange,
}: {
  design: Design;
  ids: Id[];
  onChange: (id: Id, isIn: boolean) => void;
}): ReactElement {
  return (
    <Property label="Models">
      <Chips items={ids.map((id) => ({ id, name: modelName(design, id) }))} onRemove={(id) => onChange(id, false)} />
      <Picker
        label="Add a model"
        choices={() =>
          modelChoices(
            design,
            ({ id }) => onChange(id, true),
            ({ id }) => !ids.includes(id),
          )
        }
      />
    </Property>
  );
}

function Swatches({ value, onChange }: { value: Colour; onChange: (colour: Colour) => void }): ReactElement {
  return (
    <Property label="Colour">
      <div className="flex min-h-8 flex-wrap items-center gap-1">
        {COLOURS.map((colour) => (
          <button
            key={colour}
            type="button"
            aria-label={colour}
            aria-pressed={colour === value}
            className="grid size-5.5 place-items-center rounded-full text-on-accent"
            style={{ background: cssColour(TINTS[colour][0]) }}
            onClick={() => onChange(colour)}
          >
            {colour === value && <Check aria-hidden className="size-3.5" />}
          </button>
        ))}
      </div>
    </Property>
  );
}
