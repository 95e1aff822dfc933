"use client";

import { Check } from "lucide-react";
import { Checkbox as RadixCheckbox, Switch as RadixSwitch } from "radix-ui";
import { type ReactElement, type ReactNode, useId } from "react";
import { classes } from "./classes";

export interface ToggleProps {
  label: ReactNode;
  checked: boolean;
  onChange: (checked: boolean) => void;
  disabled?: boolean;
  className?: string;
}

export function Checkbox({ label, checked, onChange, disabled, className }: ToggleProps): ReactElement {
  const id = useId();
  return (
    <label
      htmlFor={id}
      className={classes("inline-flex min-h-6 items-center gap-1.5", disabled && "text-muted", className)}
    >
      <RadixCheckbox.Root
        id={id}
        checked={checked}
        disabled={disabled}
        onCheckedChange={(state) => onChange(state === true)}
        className="grid size-4 shrink-0 place-items-center rounded border border-wire bg-surface text-on-accent disabled:opacity-50 aria-checked:border-accent aria-checked:bg-accent"
      >
        <RadixCheckbox.Indicator>
          <Check aria-hidden className="size-3" strokeWidth={3} />
        </RadixCheckbox.Indicator>
      </RadixCheckbox.Root>
      {label}
    </label>
  );
}

export function Switch({ label, checked, onChange, disabled, className }: ToggleProps): ReactElement {
  const id = useId();
  return (
    <label
      htmlFor={id}
      className={classes("inline-flex min-h-6 items-center gap-2", disabled && "text-muted", className)}
    >
      <RadixSwitch.Root
        id={id}
        checked={checked}
        disabled={disabled}
        onCheckedChange={onChange}
        className="h-4.5 w-8 shrink-0 rounded-full bg-wire p-0.5 transition-colors disabled:opacity-50 aria-checked:bg-accent"
      >
        <RadixSwitch.Thumb className="block size-3.5 rounded-full bg-surface transition-transform data-[state=checked]:translate-x-3.5" />
      </RadixSwitch.Root>
      {label}
    </label>
  );
}
