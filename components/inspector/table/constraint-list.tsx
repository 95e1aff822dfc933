import { Plus, ShieldCheck } from "lucide-react";
import type { ReactElement } from "react";
import { columnName } from "@/components/editor/choices";
import { useEditorStore } from "@/components/editor/context";
import { useFeatures } from "@/components/editor/dialect";
import { Button, Menu, MenuItem } from "@/components/ui";
import { addConstraint, updateConstraint } from "@/lib/design/edit/models";
import { newId } from "@/lib/design/id";
import type { ModelConstraint } from "@/lib/design/rule";
import { ColumnList } from "../forms/choices";
import { useForm } from "../forms/form";
import { Flags, More, Property, Section } from "../forms/layout";
import { MemberCard } from "../forms/member-card";
import type { ModelProps } from "../forms/model-props";
import { isFilled } from "../forms/text-edit";
import { KeyOptionProperties, withColumns } from "./table-options";

type Kind<Name> = Extract<ModelConstraint, { kind: Name }>;

export function ConstraintList({ design, model }: ModelProps): ReactElement {
  const has = useFeatures();
  const { edit, select } = useEditorStore().getState();
  const add = (constraint: ModelConstraint): void => {
    edit("Add a constraint", (current) => addConstraint(current, model.id, constraint));
    select([model.id], constraint.id);
  };
  const textOf = (constraint: ModelConstraint): string =>
    constraint.kind === "unique"
      ? constraint.columnIds.map((id) => columnName(design, model.id, id)).join(", ")
      : constraint.kind === "check"
        ? constraint.expression
        : constraint.definition;
  return (
    <Section title="Constraints" count={model.constraints.length}>
      <ul className="empty:hidden">
        {model.constraints.map((constraint) => (
          <MemberCard
            key={constraint.id}
            modelId={model.id}
            id={constraint.id}
            noun="constraint"
            icon={ShieldCheck}
            title={textOf(constraint) || `New ${constraint.kind}`}
            detail={constraint.kind}
          >
            <ConstraintForm modelId={model.id} constraint={constraint} />
          </MemberCard>
        ))}
      </ul>
      <Menu
        trigger={
          <Button icon={Plus} className="justify-start! border-dashed px-2! font-normal text-muted">
            Add a constraint
          </Button>
        }
      >
        <MenuItem hint="a condition on each row" onSelect={() => add({ kind: "check", id: newId(), expression: "" })}>
          Check
        </MenuItem>
        <MenuItem hint="on some columns" onSelect={() => add({ kind: "unique", id: newId(), columnIds: [] })}>
          Unique
        </MenuItem>
        {has("exclusions") && (
          <MenuItem hint="no two rows overlap" onSelect={() => add({ kind: "exclusion", id: newId(), definition: "" })}>
            Exclusion
          </MenuItem>
        )}
      </Menu>
    </Section>
  );
}

/** The properties of all kinds together. Each kind shows only its own. */
type AnyConstraint = Partial<
  Omit<Kind<"check">, "kind"> & Omit<Kind<"unique">, "kind"> & Omit<Kind<"exclusion">, "kind">
>;

function ConstraintForm({ modelId, constraint }: { modelId: string; constraint: ModelConstraint }): ReactElement {
  const form = useForm<AnyConstraint>(constraint, (design, changes) =>
    updateConstraint(design, modelId, constraint.id, changes),
  );
  const has = useFeatures();
  const sql = { sql: { kind: "rule", modelId } as const, rows: 2, accepts: isFilled };
  return (
    <>
      {constraint.kind === "check" &&
        form.text("expression", "Check", {
          ...sql,
          placeholder: "price >= 0",
          autoFocus: constraint.expression === "",
        })}
      {constraint.kind === "exclusion" &&
        form.text("definition", "Exclude", { ...sql, placeholder: "USING gist (during WITH &&)" })}
      {constraint.kind === "unique" && (
        <Property label="Unique on">
          <ColumnList
            label="Add a column"
            modelId={modelId}
            ids={constraint.columnIds}
            onChange={(columnIds = []) => form.set("Columns", withColumns(constraint, columnIds))}
          />
        </Property>
      )}
      {form.text("name", "Rule name", { code: true, placeholder: "default" })}
      {(constraint.kind === "unique" || has("comments")) && (
        <More>
          {constraint.kind === "check" && (
            <Flags>
              {has("notValid") && form.flag("notValid", "Not valid")}
              {has("notEnforced") && form.flag("notEnforced", "Not enforced")}
              {has("inherits") && form.flag("noInherit", "No inherit")}
            </Flags>
          )}
          {constraint.kind === "unique" ? (
            <>
              <KeyOptionProperties modelId={modelId} options={constraint} update={form.update} />
              {has("indexOptions") && form.flag("nullsNotDistinct", "NULLs count as equal")}
            </>
          ) : (
            has("comments") && form.text("comment", "Comment")
          )}
        </More>
      )}
    </>
  );
}
