import { Focus, GitFork } from "lucide-react";
import type { ReactElement } from "react";
import { createModel } from "@/components/commands/creation";
import { useEditorStore } from "@/components/editor/context";
import { useStores } from "@/components/scene/stores";
import { Checkbox, type Choice, IconButton, Picker } from "@/components/ui";
import { canInherit, setParent, updateModel } from "@/lib/design/edit/models";
import { defaultTableName } from "@/lib/design/naming";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { AssociationList } from "./associations/association-list";
import { FieldList } from "./fields/field-list";
import { modelChoices, modelName } from "./forms/choices";
import { useForm } from "./forms/form";
import { Heading } from "./forms/heading";
import { Flags, More, Property, Section } from "./forms/layout";
import type { ModelProps } from "./forms/model-props";
import { isFilled } from "./forms/text-edit";
import { ModelNotes } from "./forms/upgrade-notes";
import { ConstraintList } from "./table/constraint-list";
import { DerivedTables } from "./table/derived-tables";
import { IndexList } from "./table/index-list";
import { KeyProperties, StorageProperties, TypeColumnProperties } from "./table/table-options";

export function ModelInspector({ design, model }: ModelProps): ReactElement {
  const stores = useStores();
  const { edit } = stores.editor.getState();
  const form = useForm(model, (current, changes) => updateModel(current, model.id, changes));
  const { lineage } = cachedCompilation(design);
  const [isSubclass, isBase] = [lineage.isSubclass(model), lineage.baseOf(model) === model];
  const props = { design, model, form };
  const inherit = (parentId?: string): void => edit("Inherit", (current) => setParent(current, model.id, parentId));
  const parents = (): Choice[] => [
    { key: "no parent", label: "Nothing", choose: () => inherit() },
    ...modelChoices(
      design,
      ({ id }) => inherit(id),
      (other) => canInherit(lineage, model, other),
    ),
  ];
  const lendsTimestamps =
    lineage.ancestorsOf(model).find(({ timestamps }) => timestamps !== undefined)?.timestamps ?? false;
  const storedAs = !model.abstract && form.text("storedAs", "Stored as", { code: true, placeholder: model.name });
  const tools = (
    <>
      <IconButton icon={GitFork} label="Add a subclass" shortcut="S" onClick={() => createModel(stores, model.id)} />
      <IconButton
        icon={Focus}
        label="Focus on the neighbours"
        shortcut="F"
        onClick={() => stores.scene.getState().look({ focus: { modelIds: [model.id], depth: 1 } })}
      />
    </>
  );
  return (
    <>
      <Heading noun="model" id={model.id} tools={tools}>
        {form.text("name", "Name", { accepts: isFilled, className: "font-medium" })}
        {isBase && form.text("table", "Table", { code: true, placeholder: defaultTableName(model.name) })}
        <Property label="Extends">
          <Picker
            label="Extends"
            value={model.parentId === undefined ? "Nothing" : modelName(design, model.parentId)}
            choices={parents}
          />
        </Property>
        {isSubclass && storedAs}
        <Flags>
          {!isSubclass && (
            <Checkbox
              label="Timestamps"
              checked={model.timestamps ?? lendsTimestamps}
              onChange={(checked) =>
                form.set("Timestamps", { timestamps: checked === lendsTimestamps ? undefined : checked })
              }
            />
          )}
          {form.flag("abstract", "Abstract")}
        </Flags>
        {!isSubclass && (
          <More label="Key and table options">
            <KeyProperties {...props} />
            {form.text("schema", "Schema", { code: true, placeholder: "public" })}
            {storedAs}
            {isBase && <TypeColumnProperties {...props} />}
            {form.text("comment", "Comment", { rows: 2 })}
            {isBase && <StorageProperties {...props} />}
          </More>
        )}
      </Heading>
      <FieldList design={design} model={model} />
      <Inherited design={design} model={model} />
      <AssociationList design={design} model={model} />
      <IndexList design={design} model={model} />
      <ConstraintList design={design} model={model} />
      <ModelNotes design={design} model={model} />
      <DerivedTables design={design} model={model} />
    </>
  );
}

function Inherited({ design, model }: ModelProps): ReactElement[] {
  const { reveal } = useEditorStore().getState();
  const ancestors = cachedCompilation(design).lineage.ancestorsOf(model);
  return ancestors
    .filter(({ fields, associations }) => fields.length + associations.length > 0)
    .map(({ id: modelId, name, fields, associations }) => (
      <Section key={modelId} title={`Inherited from ${name}`}>
        <div className="-mx-1.5 flex flex-wrap">
          {[...fields, ...associations].map((member) => (
            <button
              key={member.id}
              type="button"
              className="h-6 truncate rounded px-1.5 text-muted hover:bg-hover hover:text-ink"
              onClick={() => reveal({ modelId, memberId: member.id })}
            >
              {member.name}
            </button>
          ))}
        </div>
      </Section>
    ));
}
