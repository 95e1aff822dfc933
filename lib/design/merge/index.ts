import { applyChange, changeBetween } from "../change";
import type { Design } from "../design";
import { isSame } from "../same";
import { Deletion } from "./deletion";
import { settleMoves } from "./moves";
import { valuesAlong } from "./places";
import { type Merge, mergeByValue, type Path } from "./values";

/** Completes an edit with what follows from its renames. `followRenames` in lib/schema is the one, and knows the columns. */
export type FollowRenames = (before: Design, after: Design) => Design;

/**
 * The three-way merge: joins two people's work on `base`. A deletion stands or falls with all that it took, a moved field
 * is still one field, and one side's new SQL follows the other's renames. In a conflict `winner` stands, and
 * `describePlace` says where it is.
 */
export function mergeDesigns(base: Design, winner: Design, loser: Design, follow: FollowRenames): Merge {
  if (isSame(base, winner) || isSame(base, loser)) return mergeByValue(base, winner, loser);
  const [standing, yielding] = [new Deletion(base, winner, loser), new Deletion(base, loser, winner)];
  const conflicts: Path[] = [...standing.contestedPaths(), ...yielding.contestedPaths()];
  const sides = settleMoves(base, winner, standing.withoutNewDependants(yielding.takenBack()), conflicts);
  const merged = mergeByValue(...sides);
  const tidy = yielding.tidy(standing.enforce(merged.design));
  return {
    design: withSqlRenamed(withSqlRenamed(tidy, base, [winner, loser], follow), base, [loser, winner], follow),
    conflicts: [...conflicts, ...merged.conflicts],
  };
}

/** `author` wrote expressions in the names that it knew. Those that `renamer` has too are already in the new ones. */
function withSqlRenamed(
  merged: Design,
  base: Design,
  [author, renamer]: [Design, Design],
  follow: FollowRenames,
): Design {
  if (isSame(base.formerNames, renamer.formerNames)) return merged;
  const rewrites = changeBetween(merged, follow(author, merged)).filter(
    ({ path }) =>
      ["models", "definitions"].includes(path[0] ?? "") &&
      !isSame(valuesAlong(merged, path).at(-1), valuesAlong(renamer, path).at(-1)),
  );
  return rewrites.length > 0 ? applyChange(merged, rewrites) : merged;
}
