import { Plus, X } from "lucide-react";
import type { ReactElement } from "react";
import { Button, IconButton, Menu, MenuItem } from "@/components/ui";
import type { Design } from "@/lib/design/design";
import type { Validation } from "@/lib/design/validation";
import { ColumnList } from "../forms/choices";
import { changed, orNothing, useForm } from "../forms/form";
import { Property } from "../forms/layout";
import { isFilled, TextEdit } from "../forms/text-edit";
import type { FieldProps } from "./field-form";

const KINDS: Record<Validation["kind"], { label: string; hint: string; start: Validation }> = {
  presence: { label: "Presence", hint: "not empty or blank", start: { kind: "presence" } },
  uniqueness: { label: "Uniqueness", hint: "no other row has it", start: { kind: "uniqueness" } },
  length: { label: "Length", hint: "of a text or list", start: { kind: "length" } },
  range: { label: "Range", hint: "of a number", start: { kind: "range" } },
  format: { label: "Format", hint: "a regular expression", start: { kind: "format", pattern: ".*" } },
  inclusion: { label: "Inclusion", hint: "one of a list", start: { kind: "inclusion", values: [] } },
  acceptance: { label: "Acceptance", hint: "has to be true", start: { kind: "acceptance" } },
};

/** The rules that the exported class checks before it saves. */
export function Validations({ model, field: { validations = [] }, form }: FieldProps): ReactElement {
  const replace = (design: Design, place: number, validation: Validation): Design =>
    form.update(design, { validations: validations.with(place, validation) });
  const remove = (place: number): void =>
    form.set("Validations", { validations: orNothing(validations.toSpliced(place, 1)) });
  return (
    <>
      {validations.map((validation, place) => (
        <fieldset
          key={`${validation.kind}${place}`}
          aria-label={KINDS[validation.kind].label}
          className="grid min-w-0 grid-cols-1 gap-1.5 rounded-md bg-sunken p-2 pt-0.5"
        >
          <div className="flex items-center justify-between font-medium">
            {KINDS[validation.kind].label}
            <IconButton icon={X} label="Remove the validation" className="-mr-1.5" onClick={() => remove(place)} />
          </div>
          <ValidationForm
            modelId={model.id}
            validation={validation}
            replace={(design, next) => replace(design, place, next)}
          />
        </fieldset>
      ))}
      <Menu
        trigger={
          <Button variant="ghost" size="small" icon={Plus} className="-ml-2 w-fit font-normal text-muted text-sm!">
            Add a validation
          </Button>
        }
      >
        {Object.values(KINDS).map(({ label, hint, start }) => (
          <MenuItem
            key={label}
            hint={hint}
            onSelect={() => form.set("Validations", { validations: [...validations, start] })}
          >
            {label}
          </MenuItem>
        ))}
      </Menu>
    </>
  );
}

/** The properties of all kinds together. Each kind shows only its own. */
type AnyValidation = {
  message?: string;
  ignoreCase?: boolean;
  min?: number;
  max?: number;
  pattern?: string;
  values?: string[];
  scopeIds?: string[];
};

interface ValidationFormProps {
  modelId: string;
  validation: Validation;
  replace: (design: Design, next: Validation) => Design;
}

function ValidationForm({ modelId, validation, replace }: ValidationFormProps): ReactElement {
  const form = useForm<AnyValidation>(validation, (design, changes) =>
    replace(design, changed<Validation>(validation, changes)),
  );
  const { kind } = validation;
  const hasBounds = kind === "length" || kind === "range";
  return (
    <>
      {hasBounds && form.number("min", "At least", kind === "range")}
      {hasBounds && form.number("max", "At most", kind === "range")}
      {kind === "format" && form.text("pattern", "Pattern", { code: true, accepts: isFilled })}
      {kind === "inclusion" && (
        <Property label="Values">
          <TextEdit
            label="Values"
            rows={3}
            placeholder="one on each line"
            value={validation.values.join("\n")}
            apply={(design, text) => form.update(design, { values: text.split("\n").filter(Boolean) })}
          />
        </Property>
      )}
      {kind === "uniqueness" && (
        <Property label="Within">
          <ColumnList
            label="Add a scope"
            modelId={modelId}
            ids={validation.scopeIds}
            onChange={(scopeIds) => form.set("Scope", { scopeIds })}
          />
        </Property>
      )}
      {(kind === "format" || kind === "uniqueness") && form.flag("ignoreCase", "Ignore case")}
      {form.text("message", "Message", { placeholder: "the standard one" })}
    </>
  );
}
