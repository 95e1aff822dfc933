import type { ReactElement } from "react";
import { RadioCards } from "@/components/ui";

export type Destination = "new" | "merge" | "replace";

export interface DestinationsProps {
  /** Of the open design. */
  name: string;
  isEmpty: boolean;
  /** Only what is for the same database can be merged. */
  canMerge: boolean;
  value: Destination;
  onChange: (destination: Destination) => void;
}

export function Destinations({ name, isEmpty, canMerge, value, onChange }: DestinationsProps): ReactElement {
  const intoOpen: [Destination, string, string][] = isEmpty
    ? [["replace", `Put it in ${name}`, "It is empty so far."]]
    : [
        ["merge", `Merge into ${name}`, "Ids, positions and former names stay."],
        ["replace", `Replace ${name}`, "The present state is kept as a version."],
      ];
  const choices: typeof intoOpen = [["new", "Open as a new design", `${name} stays as it is.`], ...intoOpen];
  const cards = choices
    .filter(([destination]) => canMerge || destination !== "merge")
    .map(([destination, label, hint]) => ({ value: destination, label, hint }));
  return <RadioCards label="Where it goes" choices={cards} value={value} onChange={onChange} />;
}
