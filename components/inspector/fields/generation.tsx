import type { ReactElement } from "react";
import { useFeatures } from "@/components/editor/dialect";
import { Select } from "@/components/ui";
import type { FieldGeneration } from "@/lib/design/field";
import { changed, orNothing, useForm } from "../forms/form";
import { More, Property } from "../forms/layout";
import { isFilled } from "../forms/text-edit";
import type { FieldProps } from "./field-form";

const GENERATIONS: { value: string; label: string; generation?: FieldGeneration }[] = [
  { value: "", label: "No" },
  { value: "identity", label: "Identity", generation: { kind: "identity" } },
  { value: "serial", label: "Serial", generation: { kind: "serial" } },
  { value: "expression", label: "From an expression", generation: { kind: "expression", expression: "" } },
];
const WITHOUT_SEQUENCES = GENERATIONS.filter(({ value }) => value !== "serial").map((option) =>
  option.value === "identity" ? { ...option, label: "Auto-increment" } : option,
);
const WHOLE = { code: true, placeholder: "default", accepts: (text: string): boolean => /^(-?\d+)?$/.test(text) };

/** How the database makes a field's values: by a sequence, or from other columns. */
export function GenerationProperties({ model, field: { generation }, form }: FieldProps): ReactElement {
  const has = useFeatures();
  const offered = has("sequences") ? GENERATIONS : WITHOUT_SEQUENCES;
  const own = useForm<{ always?: boolean; virtual?: boolean; expression?: string }>(
    generation?.kind === "serial" ? {} : (generation ?? {}),
    (current, changes) => form.update(current, { generation: generation && changed(generation, changes) }),
  );
  const counter = generation?.kind === "expression" ? undefined : generation;
  const options = counter?.sequence ?? {};
  const sequence = useForm(options, (current, changes) =>
    form.update(current, {
      generation: counter && changed(counter, { sequence: orNothing(changed(options, changes)) }),
    }),
  );
  return (
    <>
      <Property label="Generated">
        <Select
          aria-label="Generated"
          value={generation?.kind ?? ""}
          options={offered}
          onChange={(kind) =>
            form.set("Generated", { generation: GENERATIONS.find(({ value }) => value === kind)?.generation })
          }
        />
        {generation?.kind === "identity" && has("sequences") && own.flag("always", "Refuse given values")}
        {generation?.kind === "expression" && own.flag("virtual", "Computed when read")}
      </Property>
      {generation?.kind === "expression" &&
        own.text("expression", "Expression", { sql: { kind: "rule", modelId: model.id }, rows: 2, accepts: isFilled })}
      {counter && has("sequences") && (
        <More label="Sequence options">
          {sequence.text("name", "Sequence", { code: true, placeholder: "default" })}
          {counter.kind === "serial" &&
            sequence.choice("type", "Counts in", "The field's type", {
              smallint: "smallint",
              integer: "integer",
              bigint: "bigint",
            })}
          {sequence.text("start", "Start", WHOLE)}
          {sequence.text("increment", "Increment", WHOLE)}
          {sequence.text("min", "Minimum", WHOLE)}
          {sequence.text("max", "Maximum", WHOLE)}
          {sequence.text("cache", "Cache", WHOLE)}
          {sequence.flag("cycle", "Start again at the end")}
        </More>
      )}
    </>
  );
}
