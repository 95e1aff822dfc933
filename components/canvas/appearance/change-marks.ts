import type { Id } from "@/lib/design/id";
import { itemIdOf } from "@/lib/design/place";
import type { Box, Row } from "@/lib/layout/picture";
import type { Subject } from "@/lib/upgrade/plan";

export type Effect = Subject["effect"];

/** Each effect has a sign and a word as well as a colour. */
export const EFFECTS = {
  add: { sign: "+", word: "added", colour: "success" },
  change: { sign: "~", word: "changed", colour: "warning" },
  remove: { sign: "−", word: "removed", colour: "danger" },
} as const;

/** A plan's subjects by the box that shows them. In a folded family or among tables, that is the base's. */
export function marksByBox(
  marks: readonly Subject[],
  boxes: ReadonlyMap<Id, Box>,
  baseIdOf: (modelId: Id) => Id | undefined,
): Map<Id, Subject[]> {
  const byBox = new Map<Id, Subject[]>();
  for (const mark of marks) {
    const itemId = itemIdOf(mark) ?? "";
    const ownBox = boxes.get(mark.memberId ?? "")?.kind === "model" ? mark.memberId : undefined;
    const id = ownBox ?? (boxes.has(itemId) ? itemId : baseIdOf(itemId));
    if (id !== undefined) byBox.set(id, [...(byBox.get(id) ?? []), mark]);
  }
  return byBox;
}

export function rowEffect({ ids }: Row, marks: readonly Subject[]): Effect | undefined {
  const own = marks.filter(({ memberId, columnId }) => ids.includes(columnId ?? "") || ids.includes(memberId ?? ""));
  if (own.length === 0) return undefined;
  // The row is still there, so whatever is removed from it only changes it.
  return own.every(({ effect }) => effect === "add") && own.some(({ column }) => column !== undefined)
    ? "add"
    : "change";
}

/** A box is new when its table or enum is. A new table brings its columns, so a column that is added means an old one. */
export function boxEffect(marks: readonly Subject[]): Effect | undefined {
  if (marks.length === 0) return undefined;
  const isNew =
    marks.every(({ effect, column }) => effect === "add" && column === undefined) &&
    marks.some(({ memberId }) => memberId === undefined);
  return isNew ? "add" : "change";
}

/** Columns that the plan drops have no row any more. */
export function removedColumns({ rows }: Box, marks: readonly Subject[]): string[] {
  const dropped = marks.filter((mark) => mark.effect === "remove" && !rows.some((row) => rowEffect(row, [mark])));
  return [...new Set(dropped.flatMap(({ column }) => column ?? []))];
}
