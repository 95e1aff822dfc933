import { type ReactElement, useCallback, useState } from "react";
import { listValues } from "@/app/actions/values";
import { useEditor, useEditorStore } from "@/components/editor/context";
import { Labelled, Textarea } from "@/components/ui";
import { FormDialog } from "@/components/workspace/form-dialog";
import { resultOf, useLoaded } from "@/components/workspace/requests";
import { useConnection, useWorkspaceStore } from "@/components/workspace/store";
import type { Design } from "@/lib/design/design";
import type { Field } from "@/lib/design/field";
import type { Id } from "@/lib/design/id";
import { counted } from "@/lib/design/inflection";
import { toEnum, toSubclasses } from "@/lib/schema/refactorings/values";

interface ValuesDialogProps {
  into: "enum" | "subclasses";
  modelId: Id;
  fieldId: Id;
  onClose: () => void;
}

/** Starts from the values that the design names and those that the chosen database holds. */
export function ValuesDialog({ into, modelId, fieldId, onClose }: ValuesDialogProps): ReactElement | undefined {
  const [editor, workspace, connection] = [useEditorStore(), useWorkspaceStore(), useConnection()];
  const design = useEditor((state) => state.design);
  const connectionId = connection?.id;
  const held = useLoaded(
    useCallback(async () => {
      if (connectionId === undefined) return [];
      const { id: designId, save } = workspace.getState();
      await save();
      return resultOf(listValues({ designId, connectionId, modelId, fieldId }));
    }, [workspace, connectionId, modelId, fieldId]),
  );
  const [typed, setTyped] = useState<string>();
  const model = design.models.find(({ id }) => id === modelId);
  const field = model?.fields.find(({ id }) => id === fieldId);
  if (!model || !field) return undefined;
  const text = typed ?? [...new Set([...namedValues(design, field), ...(held.value ?? [])])].join("\n");
  const values = [...new Set(text.split("\n").filter((line) => line.trim() !== ""))];
  const label = `${model.name}.${field.name}`;
  const hint = !connection
    ? "Choose a connection in the top bar to start from the values that it holds."
    : held.loading
      ? `Reading the values in ${connection.name}…`
      : (held.error ?? `${connection.name} holds ${counted(held.value?.length ?? 0, "different value")}.`);
  const title = into === "enum" ? `Make ${label} an enum` : `Make subclasses of ${label}`;
  return (
    <FormDialog
      title={title}
      description={
        into === "enum"
          ? "A row with any other value will block the upgrade."
          : `${field.name} becomes the type column, and each value a subclass. No row has to change.`
      }
      verb={into === "enum" ? "Make the enum" : "Make the subclasses"}
      disabled={values.length === 0}
      onSubmit={async () =>
        editor
          .getState()
          .edit(title, (current) => (into === "enum" ? toEnum : toSubclasses)(current, model, field, values))
      }
      onClose={onClose}
    >
      <Labelled label="Values, one on each line" hint={hint}>
        <Textarea autoFocus code rows={7} value={text} onChange={({ target }) => setTyped(target.value)} />
      </Labelled>
    </FormDialog>
  );
}

function namedValues({ enums }: Design, { type, validations = [], default: given }: Field): string[] {
  return [
    ...(enums.find(({ id }) => type.kind === "enum" && id === type.enumId)?.labels.map(({ name }) => name) ?? []),
    ...validations.flatMap((rule) => (rule.kind === "inclusion" ? rule.values : [])),
    ...(given?.kind === "value" ? [given.value] : []),
  ];
}
