import { type ReactElement, useId } from "react";

export interface RadioCardsProps<Value extends string> {
  label: string;
  choices: readonly { value: Value; label: string; hint: string }[];
  value: Value;
  onChange: (value: Value) => void;
}

/** A few choices side by side, each with a line that explains it. */
export function RadioCards<Value extends string>({
  label,
  choices,
  value,
  onChange,
}: RadioCardsProps<Value>): ReactElement {
  const name = useId();
  return (
    <div role="radiogroup" aria-label={label} className="flex gap-2">
      {choices.map((choice) => (
        <label
          key={choice.value}
          className="flex min-w-0 flex-1 cursor-pointer gap-2 rounded-lg border px-3 py-2 has-checked:border-accent has-checked:bg-accent-soft"
        >
          <input
            type="radio"
            name={name}
            className="mt-0.5 size-4 shrink-0 accent-accent"
            checked={choice.value === value}
            onChange={() => onChange(choice.value)}
          />
          <span className="min-w-0">
            <span className="block truncate font-medium">{choice.label}</span>
            <span className="wrap-anywhere line-clamp-2 text-muted text-xs">{choice.hint}</span>
          </span>
        </label>
      ))}
    </div>
  );
}
