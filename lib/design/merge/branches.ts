import { applyChange, type Change, changeBetween } from "../change";
import type { Design } from "../design";
import { isSame } from "../same";
import { type FollowRenames, mergeDesigns } from ".";
import type { Conflict } from "./conflict";
import { describePlace, isPosition, valuesAlong } from "./places";
import type { Path } from "./values";

/** One part in which two branches clash. Its change takes their side of it. */
export interface Question extends Conflict {
  id: string;
}

export interface BranchMerge {
  /** With our side wherever the two clash. */
  ours: Design;
  /** With theirs. */
  theirs: Design;
  questions: Question[];
}

/** Merges two branches of a repository. A box that both moved stays where ours has it, which is not worth a question. */
export function mergeBranches(base: Design, ours: Design, theirs: Design, follow: FollowRenames): BranchMerge {
  const { design, conflicts } = mergeDesigns(base, ours, theirs, follow);
  const paths = conflicts.filter((path) => !isPosition(path));
  if (paths.length === 0) return { ours: design, theirs: design, questions: [] };
  const change = changeBetween(design, mergeDesigns(base, theirs, ours, follow).design).filter(
    ({ path }) => !conflicts.some((moved) => isPosition(moved) && isWithin(path, moved)),
  );
  const parts = [...new Map(paths.map((path) => [JSON.stringify(partAt(path)), partAt(path)])).values()];
  const owners = change.map((operation) => ownerOf(operation, design, paths, parts));
  const questions = parts.flatMap((part) => {
    const own = change.filter((_, place) => isSame(owners[place], part));
    const path = paths.find((one) => isSame(partAt(one), part)) ?? part;
    const known = [base, ours, theirs].find((side) => valuesAlong(side, part).at(-1) !== undefined) ?? base;
    return own.length > 0 ? { id: part.join("/"), places: [describePlace(known, path)], change: own } : [];
  });
  return { ours: design, theirs: applyChange(design, change), questions };
}

/** The model, member or other entry that holds the place. */
function partAt(path: Path): Path {
  const hasInner = path.length >= 4 && /^(fields|associations|indexes|constraints|labels)$/.test(path[2] ?? "");
  return path.slice(0, hasInner ? 4 : path[0] === "layout" ? 3 : 2);
}

/**
 * An operation belongs to the clash that it lies in, or else to one whose part it names, as an association names a
 * deleted model. What is left follows from a rename, and an edit works that out anew unless there is but one part.
 */
function ownerOf(operation: Change[number], design: Design, paths: Path[], parts: Path[]): Path | undefined {
  const direct = paths.filter((path) => isWithin(operation.path, path)).sort((one, other) => other.length - one.length);
  if (direct[0]) return partAt(direct[0]);
  if (parts.length === 1) return parts[0];
  const replaced = operation.op === "order" ? undefined : valuesAlong(design, operation.path).at(-1);
  const text = JSON.stringify([operation.path[0] === "models" ? { ...operation, path: [] } : operation, replaced]);
  return parts.find((part) => part.length > 1 && text.includes(`"${part.at(-1)}`));
}

function isWithin(path: Path, outer: Path): boolean {
  return outer.every((key, step) => path[step] === key);
}
