import { Plus } from "lucide-react";
import type { ReactElement } from "react";
import { useEditor } from "@/components/editor/context";
import { useDialect } from "@/components/editor/dialect";
import { useStores } from "@/components/scene/stores";
import { addLabels } from "@/lib/design/edit/enums";
import { fieldLine, withFieldLine } from "@/lib/design/edit/field-line";
import { addTypedLines } from "@/lib/design/edit/typed-lines";
import type { Id } from "@/lib/design/id";
import type { Box } from "@/lib/layout/picture";
import { BoxInput } from "./box-input";

const HELP = "! required, = default, unique, index";

/** Hangs under a selected model or enum, and takes one field or label after another. */
export function NewFieldEntry({ box, isOpen }: { box: Box; isOpen: boolean }): ReactElement {
  const { editor, scene } = useStores();
  const { typeOn } = scene.getState();
  const noun = box.kind === "enum" ? "label" : "field";
  const add = (text: string, isByKey: boolean): void => {
    const lines = text.split(/\r?\n/).flatMap((line) => line.trim() || []);
    const addLines = box.kind === "enum" ? addLabels : addTypedLines;
    if (lines.length > 0) editor.getState().edit(`Add a ${noun}`, (now) => addLines(now, box.id, lines));
    if (!isByKey || lines.length === 0) typeOn(undefined);
  };
  return (
    <div data-entry className="absolute top-full left-0 mt-1.5 flex">
      {isOpen ? (
        <div style={{ width: Math.max(box.width, 216) }} className="flex">
          <BoxInput
            label={`New ${noun} of ${box.title}`}
            initial=""
            placeholder={box.kind === "enum" ? "A label" : "email:text! unique"}
            help={box.kind === "enum" ? undefined : `name:type, ${HELP}`}
            onEnter={add}
            onCancel={() => typeOn(undefined)}
          />
        </div>
      ) : (
        <button
          type="button"
          tabIndex={-1}
          className="nodrag flex h-6 items-center gap-1 rounded-md border border-accent/40 bg-raised pr-2 pl-1.5 font-medium text-accent text-xs hover:bg-accent-soft"
          onClick={() => typeOn({ boxId: box.id })}
        >
          <Plus aria-hidden className="size-3" />
          New {noun}
        </button>
      )}
    </div>
  );
}

/** A field's type, default and flags, as one line in the place of its row. */
export function FieldLineEntry({ modelId, fieldId }: { modelId: Id; fieldId: Id }): ReactElement | undefined {
  const { editor, scene } = useStores();
  const enums = useEditor(({ design }) => design.enums);
  const dialect = useDialect();
  const field = useEditor(({ design }) =>
    design.models.find(({ id }) => id === modelId)?.fields.find(({ id }) => id === fieldId),
  );
  if (!field) return undefined;
  const close = (): void => scene.getState().typeOn(undefined);
  return (
    <>
      {field.name}:
      <BoxInput
        label={`Type of ${field.name}`}
        initial={fieldLine(field, enums, dialect)}
        help={`type, ${HELP}`}
        className="-mr-2 min-w-44! font-mono text-xs"
        onEnter={(line) => {
          if (scene.getState().typing?.fieldId !== fieldId) return;
          editor.getState().edit("Change a field", (design) => withFieldLine(design, modelId, fieldId, line));
          close();
        }}
        onCancel={close}
      />
    </>
  );
}
