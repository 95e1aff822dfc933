import type { ReactElement } from "react";
import { useEditorStore } from "@/components/editor/context";
import { Checkbox } from "@/components/ui";
import { setRowSecurity, updateTableAccess } from "@/lib/design/edit/access";
import { updateModel } from "@/lib/design/edit/models";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { changed, useForm } from "../forms/form";
import { Flags, Hint, More, Section } from "../forms/layout";
import type { ModelProps } from "../forms/model-props";
import { PolicyList } from "./policy-list";
import { RoleDetails, RoleTable } from "./role-table";

/** Row security, policies and grants of a model's table. */
export function AccessSection({ design, model }: ModelProps): ReactElement | undefined {
  const { edit } = useEditorStore().getState();
  const { lineage, tableOf } = cachedCompilation(design);
  const table = lineage.baseOf(model) === model ? tableOf(model.id) : undefined;
  const options = model.options ?? {};
  const security = useForm(options, (current, changes) =>
    updateModel(current, model.id, { options: changed(options, changes) }),
  );
  const access = useForm(model.access ?? {}, (current, changes) => updateTableAccess(current, model.id, () => changes));
  if (!table) return undefined;
  const props = { design, model, table };
  if (model.external)
    return (
      <Section title="Access">
        <Hint>This table is external. The design can add policies to it, and changes nothing else.</Hint>
        <PolicyList {...props} />
      </Section>
    );
  return (
    <Section title="Access">
      <Flags>
        <Checkbox
          label="Row security"
          checked={options.rowSecurity === true}
          onChange={(isOn) => edit("Change Row security", (current) => setRowSecurity(current, model.id, isOn))}
        />
        {(options.rowSecurity ?? options.forceRowSecurity) && security.flag("forceRowSecurity", "For the owner too")}
      </Flags>
      <PolicyList {...props} />
      <RoleTable {...props} />
      <More label="Owner, columns and other privileges">
        {access.text("owner", "Owner", { code: true, placeholder: "whoever upgrades" })}
        <RoleDetails {...props} />
      </More>
    </Section>
  );
}
