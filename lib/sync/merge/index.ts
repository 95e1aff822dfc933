import { applyChange, changeBetween } from "../../design/change";
import type { Design } from "../../design/design";
import { isSame, type Merge, mergeDesigns, type Path } from "../../design/merge";
import { followRenames } from "../../schema/renames";
import { valuesAlong } from "../places";
import { Deletion } from "./deletion";
import { settleMoves } from "./moves";

/**
 * Joins two people's work on `base`, where `mergeDesigns` only joins values. A deletion stands or falls with all that it took,
 * a moved field is still one field, and one side's new SQL follows the other's renames. In a conflict `winner` stands.
 */
export function mergeWork(base: Design, winner: Design, loser: Design): Merge {
  if (isSame(base, winner) || isSame(base, loser)) return mergeDesigns(base, winner, loser);
  const [standing, yielding] = [new Deletion(base, winner, loser), new Deletion(base, loser, winner)];
  const conflicts: Path[] = [...standing.contestedPaths(), ...yielding.contestedPaths()];
  const sides = settleMoves(base, winner, standing.withoutNewDependants(yielding.takenBack()), conflicts);
  const merged = mergeDesigns(...sides);
  const tidy = yielding.tidy(standing.enforce(merged.design));
  return {
    design: withSqlRenamed(withSqlRenamed(tidy, base, winner, loser), base, loser, winner),
    conflicts: [...conflicts, ...merged.conflicts],
  };
}

/** `author` wrote expressions in the names that it knew. Those that `renamer` has too are already in the new ones. */
function withSqlRenamed(merged: Design, base: Design, author: Design, renamer: Design): Design {
  if (isSame(base.formerNames, renamer.formerNames)) return merged;
  const rewrites = changeBetween(merged, followRenames(author, merged)).filter(
    ({ path }) => path[0] === "models" && !isSame(valuesAlong(merged, path).at(-1), valuesAlong(renamer, path).at(-1)),
  );
  return rewrites.length > 0 ? applyChange(merged, rewrites) : merged;
}
