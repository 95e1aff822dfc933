import { changeBetween } from "../design/change";
import type { Design } from "../design/design";
import { mergeDesigns } from "../design/merge";
import type { Conflict } from "./outbox";

/** Merges two lines of work. Where they clash, what is already saved stands, and ours waits in `conflict` for the user. */
export function reconcile(base: Design, ours: Design, saved: Design): { design: Design; conflict?: Conflict } {
  const { design, conflicts } = mergeDesigns(base, saved, ours);
  // Two tabs place the same new box by themselves, and former names only follow a name that is listed itself.
  const shown = conflicts.filter((path) => !path.includes("positions") && path[0] !== "formerNames");
  if (shown.length === 0) return { design };
  const withOurs = mergeDesigns(base, ours, saved).design;
  const places = [...new Set(shown.map((path) => describePlace(base, path)))];
  return { design, conflict: { places, change: changeBetween(design, withOurs) } };
}

/** "Person.email", from `["models", id, "fields", id, "required"]`. */
export function describePlace(design: Design, path: string[]): string {
  const names: string[] = [];
  let part: unknown = design;
  for (const key of path) {
    part = Array.isArray(part) ? part.find((item) => item?.id === key) : Object(part)[key];
    const { name } = Object(part);
    if (typeof name === "string" && Object(part).id === key) names.push(name);
  }
  return names.join(".") || `the design's ${path[0]}`;
}
