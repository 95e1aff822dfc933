import { ChevronDown } from "lucide-react";
import type { ComponentProps, ReactElement, ReactNode } from "react";
import { classes } from "./classes";

export const CONTROL =
  "w-full min-w-0 rounded-md border border-line-strong bg-surface px-2 placeholder:text-muted focus-visible:-outline-offset-1 disabled:opacity-50 aria-invalid:border-danger";

/** `code` sets the text in the monospaced font. */
type Coded<Props> = Props & { code?: boolean };

export function Input({ code, className, ...rest }: Coded<ComponentProps<"input">>): ReactElement {
  return (
    <input
      autoComplete="off"
      spellCheck={false}
      className={classes(CONTROL, "h-8 text-ellipsis", code && "font-mono text-xs", className)}
      {...rest}
    />
  );
}

export function Textarea({ code, className, ...rest }: Coded<ComponentProps<"textarea">>): ReactElement {
  return (
    <textarea
      spellCheck={!code}
      className={classes(CONTROL, "block py-1.5", code && "font-mono text-xs leading-5", className)}
      {...rest}
    />
  );
}

export interface SelectProps<Value extends string>
  extends Omit<ComponentProps<"select">, "value" | "onChange" | "children"> {
  value: Value;
  options: readonly { value: Value; label: string; disabled?: boolean }[];
  onChange: (value: Value) => void;
}

/** The browser's own list, for a handful of choices. `Picker` searches a long one. */
export function Select<Value extends string>({
  options,
  onChange,
  className,
  ...rest
}: SelectProps<Value>): ReactElement {
  return (
    <span className={classes("relative block min-w-0", className)}>
      <select
        className={classes(CONTROL, "h-8 appearance-none truncate pr-7")}
        onChange={(event) => {
          const chosen = options[event.target.selectedIndex];
          if (chosen) onChange(chosen.value);
        }}
        {...rest}
      >
        {options.map(({ value, label, disabled }) => (
          <option key={value} value={value} disabled={disabled}>
            {label}
          </option>
        ))}
      </select>
      <ChevronDown aria-hidden className="pointer-events-none absolute top-2.25 right-2 size-3.5 text-muted" />
    </span>
  );
}

/** A label above the one control that it holds. */
export function Labelled({
  label,
  hint,
  children,
}: {
  label: string;
  hint?: ReactNode;
  children: ReactNode;
}): ReactElement {
  return (
    <div className="grid grid-cols-1 gap-1">
      {/* biome-ignore lint/a11y/noLabelWithoutControl: the control is the child. */}
      <label className="grid grid-cols-1 gap-1">
        <span className="wrap-anywhere font-medium">{label}</span>
        {children}
      </label>
      {hint && <p className="wrap-anywhere text-muted text-xs">{hint}</p>}
    </div>
  );
}
