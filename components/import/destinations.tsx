import type { ReactElement } from "react";

export type Destination = "new" | "merge" | "replace";

export interface DestinationsProps {
  /** Of the open design. */
  name: string;
  isEmpty: boolean;
  value: Destination;
  onChange: (destination: Destination) => void;
}

export function Destinations({ name, isEmpty, value, onChange }: DestinationsProps): ReactElement {
  const intoOpen: [Destination, string, string][] = isEmpty
    ? [["replace", `Put it in ${name}`, "It is empty so far."]]
    : [
        ["merge", `Merge into ${name}`, "Ids, positions and former names stay."],
        ["replace", `Replace ${name}`, "The present state is kept as a version."],
      ];
  const choices: typeof intoOpen = [["new", "Open as a new design", `${name} stays as it is.`], ...intoOpen];
  return (
    <div role="radiogroup" aria-label="Where it goes" className="flex gap-2">
      {choices.map(([destination, label, effect]) => (
        <label
          key={destination}
          className="flex min-w-0 flex-1 cursor-pointer gap-2 rounded-lg border px-3 py-2 has-checked:border-accent has-checked:bg-accent-soft"
        >
          <input
            type="radio"
            name="destination"
            className="mt-0.5 size-4 shrink-0 accent-accent"
            checked={destination === value}
            onChange={() => onChange(destination)}
          />
          <span className="min-w-0">
            <span className="block truncate font-medium">{label}</span>
            <span className="wrap-anywhere line-clamp-2 text-muted text-xs">{effect}</span>
          </span>
        </label>
      ))}
    </div>
  );
}
