import { type ReactElement, useState } from "react";
import { useEditor } from "@/components/editor/context";
import type { Stores } from "@/components/scene/stores";
import { Checkbox, Input, Labelled, ScrollRegion } from "@/components/ui";
import { FormDialog } from "@/components/workspace/form-dialog";
import { showOnDiagram } from "@/lib/design/edit/sheets";
import { type Id, newId } from "@/lib/design/id";
import { extractFields } from "@/lib/schema/refactorings/fields";
import { movableFields } from "@/lib/schema/refactorings/members";

interface ExtractDialogProps {
  stores: Stores;
  modelId: Id;
  /** The field that is ticked at first. */
  fieldId?: Id;
  onClose: () => void;
}

export function ExtractDialog({ stores, modelId, fieldId, onClose }: ExtractDialogProps): ReactElement | undefined {
  const design = useEditor((state) => state.design);
  const [name, setName] = useState("");
  const [fieldIds, setFieldIds] = useState(fieldId === undefined ? [] : [fieldId]);
  const [merges, setMerges] = useState(false);
  const model = design.models.find(({ id }) => id === modelId);
  if (!model) return undefined;
  const isTaken = design.models.some((other) => other.name === name.trim());
  const extract = async (): Promise<void> => {
    const id = newId();
    const { diagramId } = stores.scene.getState().view;
    const { edit, reveal } = stores.editor.getState();
    edit(`Extract ${name.trim()} from ${model.name}`, (current) =>
      showOnDiagram(extractFields(current, model, { id, name: name.trim(), fieldIds, merges }), diagramId, [id], true),
    );
    if (stores.editor.getState().design !== design) reveal({ modelId: id });
  };
  return (
    <FormDialog
      title={`Extract a model from ${model.name}`}
      description={`${model.name} will belong to it, and an upgrade moves the values.`}
      verb="Extract"
      disabled={name.trim() === "" || isTaken || fieldIds.length === 0}
      onSubmit={extract}
      onClose={onClose}
    >
      <Labelled label="Name of the new model" hint={isTaken ? "The design has a model of this name." : undefined}>
        <Input autoFocus value={name} placeholder="Address" onChange={({ target }) => setName(target.value)} />
      </Labelled>
      <fieldset className="grid min-w-0 grid-cols-1 gap-1">
        <legend className="mb-1 font-medium">Fields that move</legend>
        <ScrollRegion label="Fields" className="grid max-h-56 grid-cols-2 gap-x-3">
          {movableFields(design, model).map(({ id, name: label }) => (
            <Checkbox
              key={id}
              label={<span className="truncate">{label}</span>}
              checked={fieldIds.includes(id)}
              onChange={(isOn) => setFieldIds(isOn ? [...fieldIds, id] : fieldIds.filter((other) => other !== id))}
            />
          ))}
        </ScrollRegion>
      </fieldset>
      <div className="grid gap-0.5 border-t pt-3">
        <Checkbox label="Merge equal rows" checked={merges} onChange={setMerges} />
        <p className="text-muted text-xs">
          {merges
            ? "Rows with the same values share one new row, and a unique index keeps it so."
            : "Each row gets a new row of its own."}
        </p>
      </div>
    </FormDialog>
  );
}
