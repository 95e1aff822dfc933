import { Focus, GitFork } from "lucide-react";
import type { ReactElement } from "react";
import { createModel } from "@/components/commands/creation";
import { parentChoices } from "@/components/commands/member-commands";
import { modelName } from "@/components/editor/choices";
import { useFeatures } from "@/components/editor/dialect";
import { useStores } from "@/components/scene/stores";
import { Checkbox, IconButton, Picker } from "@/components/ui";
import { updateModel } from "@/lib/design/edit/models";
import { typeLabel } from "@/lib/design/field-type";
import { defaultTableName } from "@/lib/design/naming";
import type { Place } from "@/lib/design/place";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { AccessSection } from "./access/access-section";
import { AssociationList } from "./associations/association-list";
import { ASSOCIATION_ICONS, summaryOf } from "./associations/summary";
import { ReferenceRowsSection } from "./data-steps";
import { FieldList } from "./fields/field-list";
import { iconOfType } from "./fields/field-row";
import { useForm } from "./forms/form";
import { Heading } from "./forms/heading";
import { Flags, More, Property, Section } from "./forms/layout";
import type { ModelProps } from "./forms/model-props";
import { PlaceLinks } from "./forms/place-links";
import { isFilled } from "./forms/text-edit";
import { ModelNotes } from "./forms/upgrade-notes";
import { UsedBySql } from "./related-sql";
import { ConstraintList } from "./table/constraint-list";
import { IndexList } from "./table/index-list";
import { StorageProperties } from "./table/storage-properties";
import { KeyProperties, TypeColumnProperties } from "./table/table-options";

const SECTIONS = ["Fields", "Associations", "Indexes", "Constraints"];

export function ModelInspector({ design, model }: ModelProps): ReactElement {
  const has = useFeatures();
  const stores = useStores();
  const form = useForm(model, (current, changes) => updateModel(current, model.id, changes));
  const { lineage, tableOf } = cachedCompilation(design);
  const table = tableOf(model.id);
  const [isSubclass, isBase] = [lineage.isSubclass(model), lineage.baseOf(model) === model];
  const props = { design, model, form };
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
      <Heading
        noun="model"
        name={model.name}
        sections={has("access") ? [...SECTIONS, "Access"] : SECTIONS}
        id={model.id}
        tools={tools}
      >
        {form.text("name", "Name", { accepts: isFilled, className: "font-medium" })}
        {isBase && form.text("table", "Table", { code: true, placeholder: defaultTableName(model.name) })}
        <Property label="Extends">
          <Picker
            label="Extends"
            value={model.parentId === undefined ? "Nothing" : modelName(design, model.parentId)}
            choices={() => parentChoices(stores.editor, model)}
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
            {has("schemas") && form.text("schema", "Schema", { code: true, placeholder: "public" })}
            {storedAs}
            {isBase && <TypeColumnProperties {...props} />}
            {has("comments") && form.text("comment", "Comment", { rows: 2 })}
            {isBase && <StorageProperties {...props} />}
          </More>
        )}
      </Heading>
      <FieldList design={design} model={model} />
      <AssociationList design={design} model={model} />
      <IndexList design={design} model={model} />
      <ConstraintList design={design} model={model} />
      {has("access") && <AccessSection design={design} model={model} />}
      <ReferenceRowsSection design={design} model={model} />
      <Inherited design={design} model={model} />
      {table && <UsedBySql design={design} relation={table} />}
      <ModelNotes design={design} model={model} />
    </>
  );
}

function Inherited({ design, model }: ModelProps): ReactElement[] {
  return cachedCompilation(design)
    .lineage.ancestorsOf(model)
    .filter(({ fields, associations }) => fields.length + associations.length > 0)
    .map((owner) => {
      const placeOf = (memberId: string): Place => ({ modelId: owner.id, memberId });
      const links = [
        ...owner.fields.map(({ id, name, type }) => ({
          name,
          detail: typeLabel(type, design.enums, design.dialect),
          icon: iconOfType(type, design.dialect),
          place: placeOf(id),
        })),
        ...owner.associations.map((link) => ({
          name: link.name,
          detail: summaryOf(design, owner, link),
          icon: ASSOCIATION_ICONS[link.kind],
          place: placeOf(link.id),
        })),
      ];
      return (
        <Section key={owner.id} title={`Inherited from ${owner.name}`} count={links.length}>
          <PlaceLinks links={links} />
        </Section>
      );
    });
}
