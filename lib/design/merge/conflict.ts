import { z } from "zod";
import { applyChange, type Change, changeBetween, changeSchema } from "../change";
import type { Design } from "../design";
import { isSame } from "../same";
import { type FollowRenames, mergeDesigns } from ".";
import { describePlace, isPosition, valuesAlong } from "./places";
import { splitContest } from "./split";
import type { Path } from "./values";

export const conflictSchema = z.strictObject({
  /** What both sides changed, in words. */
  places: z.array(z.string()),
  /** Puts our side back. */
  change: changeSchema,
});
export type Conflict = z.infer<typeof conflictSchema>;

/**
 * Merges two lines of work. Where they clash, what is already saved stands, and ours waits in `conflicts` for the user.
 * Clashes that have nothing to do with each other are separate conflicts, and the boxes that both moved are one more.
 */
export function reconcile(
  base: Design,
  ours: Design,
  saved: Design,
  follow: FollowRenames,
): { design: Design; conflicts: Conflict[] } {
  const { design, conflicts: paths } = mergeDesigns(base, saved, ours, follow);
  if (paths.length === 0) return { design, conflicts: [] };
  const at = (side: Design, path: Path): unknown => valuesAlong(side, path).at(-1);
  const conflictOf = (about: Path[], change: Change): Conflict[] =>
    about.length > 0 && change.length > 0
      ? [{ places: [...new Set(about.map((path) => describePlace(base, path)))], change }]
      : [];

  const positions = paths.filter((path) => isPosition(path) && at(design, path));
  // A box that had no place was given one by each tab, and not by its user.
  const moves = positions.filter((path) => at(base, path) && at(ours, path));
  const placeAs = (side: Design, boxes: Path[]): Change =>
    boxes.map((path) => ({ op: "set", path, value: at(side, path) }));
  const edits = paths.filter((path) => !isPosition(path));
  const withOurs = edits.length > 0 ? mergeDesigns(base, ours, saved, follow).design : design;
  const change = changeBetween(design, applyChange(withOurs, placeAs(design, positions)));
  return {
    design,
    conflicts: [
      ...splitContest(design, { paths: edits, change }).flatMap((part) => conflictOf(part.paths, part.change)),
      ...conflictOf(moves, placeAs(ours, moves)),
    ],
  };
}

/** Whether it is only about where boxes are. */
export function isMove({ change }: Conflict): boolean {
  return change.every(({ path }) => isPosition(path));
}

/** The earlier conflicts and the new ones, without those in which all of our side has since been replaced by our own later edit. */
export function withConflicts(earlier: Conflict[], later: Conflict[]): Conflict[] {
  const paths = later.flatMap(({ change }) => change.map(({ path }) => path));
  const isReplaced = ({ change }: Conflict): boolean =>
    change.every((operation) => paths.some((path) => isSame(path, operation.path)));
  return [...earlier.filter((conflict) => !isReplaced(conflict)), ...later];
}
