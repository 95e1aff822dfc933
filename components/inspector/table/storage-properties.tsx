import type { ReactElement } from "react";
import { modelChoices, modelName } from "@/components/editor/choices";
import { useFeatures } from "@/components/editor/dialect";
import { Picker, Select } from "@/components/ui";
import type { Model } from "@/lib/design/model";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { rulesOf, uniqueColumnsOf } from "@/lib/schema/rule";
import { changed, type Form, orNothing, useForm } from "../forms/form";
import { Chips, Flags, Property } from "../forms/layout";
import type { ModelProps } from "../forms/model-props";
import type { TableProps } from "./table-options";

interface OptionProps extends ModelProps {
  own: Form<NonNullable<Model["options"]>>;
}

const IDENTITIES: { value: string; label: string; identity?: "default" | "full" | "nothing" }[] = [
  { value: "", label: "Not stated" },
  { value: "default", label: "The primary key", identity: "default" },
  { value: "full", label: "The whole row", identity: "full" },
  { value: "nothing", label: "Nothing", identity: "nothing" },
];
const AS_THE_DATABASE = { code: true, placeholder: "default" };

/** How the database keeps a model's table. */
export function StorageProperties({ design, model, form }: TableProps): ReactElement {
  const has = useFeatures();
  const options = model.options ?? {};
  const own = useForm(options, (current, changes) =>
    form.update(current, { options: orNothing(changed(options, changes)) }),
  );
  const props = { design, model, own };
  return (
    <>
      {has("engines") && own.text("engine", "Engine", { code: true, placeholder: "InnoDB" })}
      {has("engines") && own.text("rowFormat", "Row format", AS_THE_DATABASE)}
      {has("charsets") && own.text("charset", "Character set", AS_THE_DATABASE)}
      {has("charsets") && own.text("collation", "Collation", AS_THE_DATABASE)}
      {has("partitionBy") &&
        own.text("partitionBy", "Partition by", {
          sql: { kind: "rule", modelId: model.id },
          placeholder: "not partitioned",
        })}
      {has("parameters") && own.parameters("parameters")}
      {has("inherits") && <ParentTables {...props} />}
      {has("replicaIdentity") && <ReplicaIdentity {...props} />}
      <Flags>
        {has("strict") && own.flag("strict", "STRICT")}
        {has("withoutRowid") && own.flag("withoutRowid", "WITHOUT ROWID")}
        {has("unlogged") && own.flag("unlogged", "Unlogged")}
        {form.flag("external", "External: never made or changed")}
      </Flags>
    </>
  );
}

function ParentTables({ design, model, own }: OptionProps): ReactElement {
  const { lineage } = cachedCompilation(design);
  const parentIds = model.options?.inheritsIds ?? [];
  const setParents = (ids: string[]): void => own.set("INHERITS", { inheritsIds: orNothing(ids) });
  return (
    <Property label="INHERITS">
      <Chips
        items={parentIds.map((id) => ({ id, name: modelName(design, id) }))}
        onRemove={(id) => setParents(parentIds.filter((other) => other !== id))}
      />
      <Picker
        label="Add a parent table"
        choices={() =>
          modelChoices(
            design,
            ({ id }) => setParents([...parentIds, id]),
            (other) => other !== model && lineage.baseOf(other) === other && !parentIds.includes(other.id),
          )
        }
      />
    </Property>
  );
}

function ReplicaIdentity({ design, model, own }: OptionProps): ReactElement {
  const [table, identity] = [cachedCompilation(design).tableOf(model.id), model.options?.replicaIdentity];
  const uniqueRules = (table ? rulesOf(table) : []).flatMap((rule) =>
    rule.origin && uniqueColumnsOf(rule) ? { value: rule.origin.id, label: rule.name } : [],
  );
  return (
    <Property label="Replica identity">
      <Select
        aria-label="Replica identity"
        value={typeof identity === "object" ? identity.ruleId : (identity ?? "")}
        options={[...IDENTITIES, ...uniqueRules]}
        onChange={(value) =>
          own.set("Replica identity", {
            replicaIdentity:
              value === "" ? undefined : (IDENTITIES.find((one) => one.value === value)?.identity ?? { ruleId: value }),
          })
        }
      />
    </Property>
  );
}
