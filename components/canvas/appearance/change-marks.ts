import type { Mark } from "@/components/editor/store";
import type { Id } from "@/lib/design/id";
import { itemIdOf } from "@/lib/design/place";
import { closedGroupOf } from "@/lib/layout/areas";
import type { Box, Picture, Row } from "@/lib/layout/picture";
import type { Subject } from "@/lib/upgrade/plan";

export type Effect = Subject["effect"];

/** Each effect has a sign and a word as well as a colour. */
export const EFFECTS = {
  add: { sign: "+", word: "added", colour: "success" },
  change: { sign: "~", word: "changed", colour: "warning" },
  remove: { sign: "−", word: "removed", colour: "danger" },
} as const;

/** A plan's subjects by the box that shows them. In a folded family or among tables, that is the base's, and in a closed group the group's. */
export function marksByBox(
  marks: readonly Mark[],
  picture: Picture,
  baseIdOf: (modelId: Id) => Id | undefined,
): Map<Id, Mark[]> {
  const { boxes } = picture;
  const byBox = new Map<Id, Mark[]>();
  for (const mark of marks) {
    // A table that only the database has is drawn as a ghost.
    const itemId = itemIdOf(mark) ?? `table ${mark.table}`;
    const ownBox = boxes.get(mark.memberId ?? "")?.kind === "model" ? mark.memberId : undefined;
    const shownId = boxes.has(itemId) ? itemId : (baseIdOf(itemId) ?? itemId);
    const id = ownBox ?? (boxes.has(shownId) ? shownId : closedGroupOf(picture, shownId));
    if (id !== undefined) byBox.set(id, [...(byBox.get(id) ?? []), mark]);
  }
  return byBox;
}

export function rowEffect({ ids, kind }: Row, marks: readonly Subject[]): Effect | undefined {
  if (kind === "model") return boxEffect(marks.filter(({ modelId }) => modelId === ids[0]));
  const own = marks.filter(({ memberId, columnId }) => ids.includes(columnId ?? "") || ids.includes(memberId ?? ""));
  if (own.length === 0) return undefined;
  // The row is still there, so whatever is removed from it only changes it.
  return own.every(({ effect }) => effect === "add") && own.some(({ column }) => column !== undefined)
    ? "add"
    : "change";
}

/** A box is new when its table, enum or view is, whatever is then added to that. */
export function boxEffect(marks: readonly Subject[], box?: Box): Effect | undefined {
  if (marks.length === 0) return undefined;
  if (box?.kind === "group") return "change";
  const isNew = marks.some(
    ({ effect, modelId, memberId, column, definitionId }) =>
      effect === "add" && (memberId ?? column) === undefined && (modelId === undefined || definitionId === undefined),
  );
  return isNew ? "add" : "change";
}

/** What calls for a closer look, in words. */
export function warningsOf(marks: readonly Mark[]): string[] {
  return [
    ...(marks.some(({ changesAccess }) => changesAccess) ? ["access changes"] : []),
    ...(marks.some(({ undoesHandChange }) => undoesHandChange) ? ["changed by hand"] : []),
  ];
}

/** Columns that the plan drops have no row any more. */
export function removedColumns({ rows }: Box, marks: readonly Subject[]): string[] {
  const dropped = marks.filter((mark) => mark.effect === "remove" && !rows.some((row) => rowEffect(row, [mark])));
  return [...new Set(dropped.flatMap(({ column }) => column ?? []))];
}
